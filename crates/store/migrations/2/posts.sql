-- A second key for a post whose sender has no id for it, made of what it says. Several posts can share one.
ALTER TABLE posts ADD COLUMN content_key {BLOB};
CREATE INDEX posts_by_content ON posts (content_key, id) WHERE content_key IS NOT NULL;

-- The imported posts that format 1 may have misnamed. Hashes are made outside the database, so the service works this off.
CREATE TABLE posts_to_mend (
    post_id BIGINT PRIMARY KEY
);
INSERT INTO posts_to_mend (post_id)
    SELECT id FROM posts WHERE is_archive = 1 AND (external_id LIKE '%:%' OR (url IS NOT NULL AND kind IN ('question', 'answer')));

-- Deleting a post checks that no report refers to it, which would otherwise read them all.
CREATE INDEX reports_by_post ON reports (post_id);

-- A backtest must find the same links in a post as its scan did.
ALTER TABLE posts ADD COLUMN linked_endings TEXT;
