-- unchosen, watch or protect. A site from before there were modes is legacy until its owner chooses.
ALTER TABLE sites ADD COLUMN mode TEXT NOT NULL DEFAULT 'unchosen';
UPDATE sites SET mode = 'legacy';
ALTER TABLE sites ADD COLUMN allows_final_removal BIGINT NOT NULL DEFAULT 0;
ALTER TABLE sites ADD COLUMN stops_authors BIGINT NOT NULL DEFAULT 0;
ALTER TABLE sites ADD COLUMN clears_authors BIGINT NOT NULL DEFAULT 0;
-- Set when people have reversed too many automatic removals.
ALTER TABLE sites ADD COLUMN holds_only_because TEXT;
-- Reversals count from the action after this one, since the owner has seen those before.
ALTER TABLE sites ADD COLUMN reversals_after BIGINT NOT NULL DEFAULT 0;

-- held, removed, refused or restored: what the latest action made of the report's post.
ALTER TABLE reports ADD COLUMN fate TEXT;

-- Both the queue and the log. A row is written with the report or the verdict that causes it.
CREATE TABLE actions (
    id {ID},
    site_id BIGINT NOT NULL REFERENCES sites (id),
    report_id BIGINT NOT NULL REFERENCES reports (id),
    -- That of the report's post, or of another by the same author.
    post_key {BLOB} NOT NULL,
    kind TEXT NOT NULL,
    -- automatic, verdict, person or site.
    cause TEXT NOT NULL,
    -- waiting, done, impossible or withheld.
    state TEXT NOT NULL,
    ordered_by TEXT NOT NULL,
    remark TEXT,
    -- It is counted before the site is asked, so with 0 nothing can have happened.
    attempts BIGINT NOT NULL DEFAULT 0,
    is_reversed BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    -- For one that no longer waits: when it was settled.
    due_at BIGINT NOT NULL
);
CREATE INDEX actions_by_post ON actions (post_key);
CREATE INDEX actions_by_report ON actions (report_id);
CREATE INDEX actions_by_site ON actions (site_id, id);
CREATE INDEX actions_waiting ON actions (site_id, due_at) WHERE state = 'waiting';

CREATE TABLE action_switches (
    id {ID},
    is_stopped BIGINT NOT NULL,
    changed_by TEXT NOT NULL,
    changed_at BIGINT NOT NULL,
    reason TEXT
);
