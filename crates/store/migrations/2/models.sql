-- The most that the model may make of a site's posts: off, suspect or spam. The owner of an earlier site has yet to agree to more than suspect.
ALTER TABLE sites ADD COLUMN model_mode TEXT NOT NULL DEFAULT 'spam';
UPDATE sites SET model_mode = 'suspect';
-- How many in a million of its ordinary posts may resemble spam. NULL is the usual number.
ALTER TABLE sites ADD COLUMN model_aim BIGINT;

-- Who called the post not spam, although nothing had reported it.
ALTER TABLE posts ADD COLUMN cleared_by TEXT;
-- 1 if its author was erased, and it stays only for its report. No model learns from it.
ALTER TABLE posts ADD COLUMN is_erased BIGINT NOT NULL DEFAULT 0;
CREATE INDEX posts_to_learn ON posts (site_id, is_archive, id) WHERE report_id IS NULL;
CREATE INDEX posts_cleared ON posts (site_id, id) WHERE cleared_by IS NOT NULL;

-- JSON: the model's score and evidence when the report was made. Evidence keeps its place but not its text.
ALTER TABLE reports ADD COLUMN learned TEXT;

-- How often something has happened that a site's model must learn or unlearn. Site 0 is the model that sites borrow.
CREATE TABLE model_changes (
    site_id BIGINT PRIMARY KEY,
    changes BIGINT NOT NULL
);
INSERT INTO model_changes (site_id, changes) SELECT id, 1 FROM sites;

-- It is derived from posts and verdicts, and is here so that all replicas judge by the same.
CREATE TABLE models (
    site_id BIGINT PRIMARY KEY,
    -- It grows with each lesson.
    revision BIGINT NOT NULL,
    -- The count in `model_changes` that the lesson began with.
    changes BIGINT NOT NULL,
    learned_at BIGINT NOT NULL,
    -- How many posts it had to learn from.
    spam BIGINT NOT NULL,
    ordinary BIGINT NOT NULL,
    -- JSON: the posts that it is least sure of.
    doubts TEXT NOT NULL,
    -- NULL if there was too little.
    content {BLOB}
);
{POSTGRES} ALTER TABLE models ALTER COLUMN content SET STORAGE EXTERNAL;
