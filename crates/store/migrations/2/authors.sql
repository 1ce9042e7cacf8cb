-- What the site told of the author, and what the store knew of them when the post came.
ALTER TABLE posts ADD COLUMN author_created_at BIGINT;
ALTER TABLE posts ADD COLUMN author_role TEXT;
ALTER TABLE posts ADD COLUMN author_seen_for BIGINT;
ALTER TABLE posts ADD COLUMN author_good_posts BIGINT;

-- 1 for any revision of a post but its first.
ALTER TABLE posts ADD COLUMN is_repeat BIGINT NOT NULL DEFAULT 0;
UPDATE posts SET is_repeat = 1 WHERE id IN
    (SELECT later.id FROM posts later JOIN posts earlier ON earlier.post_key = later.post_key AND earlier.id < later.id);
-- Authors' records are read from this at each start, so that no post's text is.
CREATE INDEX posts_of_authors ON posts (is_repeat, is_counted, id, author_key, post_key, received_at, created_at, author_seen_for);

-- How many of an author's posts were called spam. A change makes a new row, so that a process can ask what is new.
CREATE TABLE author_spam (
    id {ID},
    author_key {BLOB} NOT NULL UNIQUE,
    posts BIGINT NOT NULL
);
INSERT INTO author_spam (author_key, posts)
    SELECT p.author_key, COUNT(*) FROM reports r JOIN posts p ON p.id = r.post_id
    WHERE r.is_tp = 1 AND r.is_counted = 1 AND p.author_key IS NOT NULL GROUP BY p.author_key;

-- With so many good posts, an author is spared all but the blacklists and the rules. NULL spares nobody.
ALTER TABLE sites ADD COLUMN spare_after BIGINT;

-- What a batch of posts added to the counts of rates. Each process counts in memory, and learns here what the others did.
CREATE TABLE rate_marks (
    id {ID},
    -- A number that the process chose at its start.
    writer BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    -- JSON, with hashes for authors, addresses and texts.
    marks TEXT NOT NULL
);
