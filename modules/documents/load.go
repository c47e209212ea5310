package documents

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/filter"
	"strongroom/storage/database"
)

// One read lists up to readPage documents, or loads up to loadPage, so that commits never wait long.
const (
	readPage = 100
	loadPage = 25
)

// load answers for a document in the trash as for one that does not exist.
func (s *Service) load(tx *database.Tx, id ID) (Document, error) {
	doc, err := s.loadAny(tx, id)
	if doc.Trashed.Applies() {
		return Document{}, errNoDocument()
	}
	return doc, err
}

func (s *Service) loadAny(tx *database.Tx, id ID) (Document, error) {
	doc, err := database.One(tx, func(r database.Row) (d Document, err error) {
		err = r.Scan(&d.ID, &d.Cabinet.ID, &d.Number, &d.Name, database.JSON(&d.Values), database.JSON(&d.fileIDs),
			&d.Version, &d.Revision, &d.headerHash, &d.folder,
			&d.Stored.UserID, &d.Stored.User, database.Time(&d.Stored.At),
			&d.Modified.UserID, &d.Modified.User, database.Time(&d.Modified.At),
			&d.Accessed.UserID, &d.Accessed.User, database.Time(&d.Accessed.At), database.JSON(&d.Standing))
		return d, err
	}, `SELECT id, cabinet_id, number, name, index_values, file_ids, version, revision, header_hash, folder,
		stored_by_id, stored_by, stored_at, modified_by_id, modified_by, modified_at, accessed_by_id, accessed_by, accessed_at, standing
		FROM documents WHERE id = ?`, id)
	if errors.Is(err, database.ErrNoRow) {
		return doc, errNoDocument()
	}
	if err != nil {
		return doc, err
	}
	if doc.Cabinet, err = s.deps.Cabinets.Definition(context.Background(), doc.Cabinet.ID); err != nil {
		return doc, err
	}
	doc.written = doc.RetainedUntil
	doc.Files, err = loadFiles(tx, id, doc.fileIDs)
	err = errors.Join(err, s.retain(&doc))
	return doc, err
}

// EventOn returns an audit event on a document, even on one in the trash. It checks no rights.
func (s *Service) EventOn(tx *database.Tx, id ID, action audit.Action) (audit.Event, error) {
	doc, err := s.loadAny(tx, id)
	return doc.Event(action), err
}

func loadFiles(tx *database.Tx, document ID, ids []FileID) ([]File, error) {
	files := make([]File, len(ids))
	for i, id := range ids {
		var err error
		files[i], err = database.One(tx, func(r database.Row) (f File, err error) {
			err = r.Scan(&f.ID, &f.Name, &f.Size, &f.SHA256, &f.MediaType, &f.LooksSigned, database.JSON(&f.Reading))
			return f, err
		}, `SELECT id, name, size, sha256, media_type, looks_signed, reading FROM files WHERE id = ? AND document_id = ?`, id, document)
		if err != nil {
			return nil, fmt.Errorf("file %s of document %s: %w", id, document, err)
		}
	}
	return files, nil
}

// Unchecked returns those of the documents that exist, in order and with every
// value. It checks no rights: it is for the server's own upkeep, such as indexing.
func (s *Service) Unchecked(ctx context.Context, ids []ID) ([]Document, error) {
	docs := make([]Document, 0, len(ids))
	for page := range slices.Chunk(ids, loadPage) {
		err := s.deps.DB.Read(ctx, func(tx *database.Tx) error {
			for _, id := range page {
				doc, err := s.load(tx, id)
				if err == nil {
					docs = append(docs, doc)
				} else if !fault.Is(err, fault.KindNotFound) {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return docs, nil
}

// IDs returns up to limit ids after the given one, in order. It checks no rights.
func (s *Service) IDs(ctx context.Context, after ID, limit int) ([]ID, error) {
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]ID, error) {
		return database.Column[ID](tx, `SELECT id FROM documents WHERE id > ? AND trashed_at IS NULL ORDER BY id LIMIT ?`, after, limit)
	})
}

// Matching is IDs for the documents of one cabinet that match a filter. It checks no rights.
func (s *Service) Matching(ctx context.Context, cabinet cabinets.ID, expr filter.Expr, after ID, limit int) ([]ID, error) {
	where, args := Where(expr)
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]ID, error) {
		return database.Column[ID](tx, `SELECT d.id FROM documents d WHERE `+where+` AND +d.cabinet_id = ? AND d.id > ? ORDER BY d.id LIMIT ?`,
			append(args, cabinet, after, limit)...)
	})
}

// Exists reports whether a document exists, be it in the trash. It checks no rights.
func Exists(tx *database.Tx, id ID) (bool, error) {
	return database.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM documents WHERE id = ?)`, id)
}

// UncheckedIn is Unchecked for one document, inside a transaction on data.db.
func (s *Service) UncheckedIn(tx *database.Tx, id ID) (Document, error) { return s.load(tx, id) }

// UncheckedAny is UncheckedIn for a document that may be in the trash.
func (s *Service) UncheckedAny(tx *database.Tx, id ID) (Document, error) { return s.loadAny(tx, id) }

// Remaining returns those of the documents that exist, be it in the trash. It checks no rights.
func (s *Service) Remaining(ctx context.Context, ids []ID) (remaining []ID, _ error) {
	for page := range slices.Chunk(ids, readPage) {
		in, args := database.In(page)
		found, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]ID, error) {
			return database.Column[ID](tx, `SELECT id FROM documents WHERE id IN `+in, args...)
		})
		if err != nil {
			return nil, err
		}
		remaining = append(remaining, found...)
	}
	return remaining, nil
}
