-- The pieces of lists' earlier versions, each kept once.
CREATE TABLE list_chunks (
    hash {BLOB} NOT NULL PRIMARY KEY,
    content {BLOB} NOT NULL
);

-- The hashes of the chunks of the list before the change, end to end. New rows have it in place of `previous_content`.
ALTER TABLE list_changes ADD COLUMN previous_chunks {BLOB};
