-- clean, suspect or spam: what the scan made of the post when it came. NULL for an archive's, and for older reports.
ALTER TABLE reports ADD COLUMN verdict TEXT;
CREATE INDEX reports_by_day ON reports (created_at, verdict, is_tp, is_fp) WHERE verdict IS NOT NULL;
CREATE INDEX reports_live_by_site ON reports (site_id, id) WHERE verdict IS NOT NULL;

-- Its hits only make a post suspect, whatever its format.
ALTER TABLE lists ADD COLUMN is_on_trial BIGINT NOT NULL DEFAULT 0;

-- Its reports stay, since weights and models stand on them.
ALTER TABLE sites ADD COLUMN is_removed BIGINT NOT NULL DEFAULT 0;
