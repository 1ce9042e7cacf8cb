-- What has happened, as JSON, and has not had its consequences yet. A row is deleted in the transaction that draws them.
CREATE TABLE events (
    id {ID},
    event TEXT NOT NULL
);

-- 0 if somebody with only the reviewer's role sent the post in. It then counts towards no weight and no floor.
ALTER TABLE posts ADD COLUMN is_counted BIGINT NOT NULL DEFAULT 1;
ALTER TABLE reports ADD COLUMN is_counted BIGINT NOT NULL DEFAULT 1;
DROP INDEX reports_by_weight;
CREATE INDEX reports_by_weight ON reports (first_weight, reputation, reason_count, site_id, is_tp, is_fp, is_naa, is_proven, is_counted)
    WHERE is_proven = 1 AND is_counted = 1;

-- That of the report's post, so that an author's latest verdicts are found at once.
ALTER TABLE feedback ADD COLUMN author_key {BLOB};
UPDATE feedback SET author_key =
    (SELECT p.author_key FROM reports r JOIN posts p ON p.id = r.post_id WHERE r.id = feedback.report_id)
    WHERE kind IN ('tpu', 'fp', 'fpu');
CREATE INDEX feedback_by_author ON feedback (author_key, kind, ended_at, id) WHERE author_key IS NOT NULL;

-- The list that the author was last put on by hand, and the id of the latest feedback at that time. The verdicts
-- after it are applied to that list, which gives `list`.
ALTER TABLE authors ADD COLUMN list_by_hand TEXT;
ALTER TABLE authors ADD COLUMN by_hand_after BIGINT NOT NULL DEFAULT 0;
-- Format 1 did not say how a row came about. It was by hand if no verdict on the author came or went at that moment.
UPDATE authors SET list_by_hand = list, by_hand_after = COALESCE(
    (SELECT MAX(f.id) FROM feedback f WHERE f.author_key = authors.author_key AND f.created_at <= authors.changed_at), 0)
    WHERE NOT EXISTS (SELECT 1 FROM feedback f WHERE f.author_key = authors.author_key
        AND (authors.changed_at - f.created_at IN (0, 1) OR authors.changed_at - f.ended_at IN (0, 1)));

-- A burst is noticed in memory, before it has a row. Its mark is what it is known by there.
ALTER TABLE bursts ADD COLUMN mark BIGINT NOT NULL DEFAULT 0;
UPDATE bursts SET mark = id;
CREATE UNIQUE INDEX bursts_by_mark ON bursts (mark);
-- Whether some of its first hundred reports were called not spam, and none spam.
ALTER TABLE bursts ADD COLUMN is_false_alarm BIGINT NOT NULL DEFAULT 0;
UPDATE bursts SET is_false_alarm = 1 WHERE (SELECT MAX(is_fp) - MAX(is_tp) FROM reports WHERE id IN
    (SELECT report_id FROM burst_reports WHERE burst_id = bursts.id ORDER BY report_id LIMIT 100)) = 1;
CREATE INDEX bursts_of_false_alarms ON bursts (mark) WHERE is_false_alarm = 1;

-- The reports whose flags are yet to be chosen.
CREATE TABLE flags_to_plan (
    report_id BIGINT PRIMARY KEY REFERENCES reports (id)
);

-- How many mistakes have counted against the terms since they were last held to the floor.
ALTER TABLE volunteers ADD COLUMN unchecked_mistakes BIGINT NOT NULL DEFAULT 0;
