-- spam or abusive.
ALTER TABLE flags ADD COLUMN kind TEXT NOT NULL DEFAULT 'spam';
-- In hundredths of the site's own unit, if the site weighs flags and this one was weighed.
ALTER TABLE flags ADD COLUMN weight BIGINT;

-- What a connector was told of, and has yet to ask its site about.
CREATE TABLE connector_errands (
    id {ID},
    connector_id BIGINT NOT NULL REFERENCES connectors (id),
    -- JSON, in the connector's own words.
    errand TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

-- Who the members of rooms are, in a chat that numbers its users apart from their accounts.
CREATE TABLE chat_members (
    chat TEXT NOT NULL,
    account TEXT NOT NULL,
    chat_user BIGINT NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (chat, account)
);

-- What people say of a report, apart from their verdicts.
CREATE TABLE report_comments (
    id {ID},
    report_id BIGINT NOT NULL REFERENCES reports (id),
    author_name TEXT NOT NULL,
    comment TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    -- The room and the message that it came from, so that an edit there replaces it.
    origin TEXT
);
CREATE UNIQUE INDEX report_comments_by_origin ON report_comments (report_id, origin);
