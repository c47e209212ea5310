-- +goose Up
-- What each document of a portable archive has become in a cabinet, so that importing it again makes no second one.
CREATE TABLE portable_imports (
    cabinet_id      TEXT NOT NULL,
    source_id       TEXT NOT NULL,
    source_revision INTEGER NOT NULL,
    source_version  INTEGER NOT NULL,
    document_id     TEXT NOT NULL,
    revision        INTEGER NOT NULL,
    PRIMARY KEY (cabinet_id, source_id)
) WITHOUT ROWID;
