-- +goose Up
-- Which document of a cabinet stands for a key in its exchange with another cabinet. A link outlives its document.
CREATE TABLE replication_links (
    cabinet_id  TEXT NOT NULL,
    channel     TEXT NOT NULL,
    pair_key    TEXT NOT NULL,
    document_id TEXT,
    user_id     TEXT NOT NULL, -- who last wrote the link
    handed      INTEGER NOT NULL, -- how often the document has been handed out
    mark        TEXT NOT NULL, -- stands for what the other side has last seen of it
    agreement   TEXT NOT NULL, -- JSON
    PRIMARY KEY (cabinet_id, channel, pair_key)
);
CREATE UNIQUE INDEX replication_links_by_document ON replication_links (document_id, cabinet_id, channel);
CREATE INDEX documents_by_origin ON documents (json_extract(standing, '$.origin.document')) WHERE json_extract(standing, '$.origin.document') IS NOT NULL;

-- How far each job has read the two change feeds.
CREATE TABLE replication_progress (
    job_id    TEXT PRIMARY KEY,
    progress  TEXT NOT NULL, -- JSON
    requested BOOLEAN NOT NULL -- a person has asked for a run since the last one began
);

-- The pairs that a job has yet to look at, or that wait for a person.
CREATE TABLE replication_items (
    job_id      TEXT NOT NULL,
    pair_key    TEXT NOT NULL,
    due         BOOLEAN NOT NULL,
    kind        TEXT NOT NULL DEFAULT '', -- conflict, problem or wave
    passing     BOOLEAN NOT NULL DEFAULT FALSE, -- each run tries it again
    document_id TEXT NOT NULL DEFAULT '', -- in the job's own cabinet
    note        TEXT, -- JSON
    seen        TEXT NOT NULL DEFAULT '', -- stands for both documents as the note has them
    decision    TEXT, -- JSON
    PRIMARY KEY (job_id, pair_key)
);
CREATE INDEX replication_items_due ON replication_items (job_id, pair_key) WHERE due;
CREATE INDEX replication_items_by_kind ON replication_items (job_id, kind, pair_key) WHERE kind <> '';
CREATE INDEX replication_conflicts ON replication_items (document_id) WHERE kind = 'conflict';
