-- The pieces of lists' earlier versions, each kept once.
CREATE TABLE list_chunks (
    hash {BLOB} NOT NULL PRIMARY KEY,
    content {BLOB} NOT NULL
);

-- The hashes of the chunks of the list before the change, end to end. New rows have it in place of `previous_content`.
ALTER TABLE list_changes ADD COLUMN previous_chunks {BLOB};

-- Compressing a list takes 40 ms for each megabyte, in a write that others wait for.
{POSTGRES} ALTER TABLE lists ALTER COLUMN content SET STORAGE EXTERNAL;
{POSTGRES} ALTER TABLE list_chunks ALTER COLUMN content SET STORAGE EXTERNAL;
