-- The token that made this one, and with which it ends. NULL if a person made it, signed in or on the command line.
ALTER TABLE tokens ADD COLUMN made_by BIGINT REFERENCES tokens (id) ON DELETE CASCADE;
CREATE INDEX tokens_by_maker ON tokens (made_by) WHERE made_by IS NOT NULL;
