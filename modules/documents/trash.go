package documents

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/feed"
	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/header"
)

// ForgetJob is the kind of job that removes a destroyed document's text and previews. Its subject is the document's id.
const ForgetJob jobs.Kind = "forget_document"

// Delete puts a document in the trash, where it answers as absent to all but
// Trash, Restore and Destroy. All of these need the right Delete.
func (s *Service) Delete(ctx context.Context, actor rights.Actor, id ID, match etag.Match) error {
	return s.deps.DB.Write(ctx, func(tx *database.Tx) error { return s.DeleteIn(tx, actor, id, match) })
}

// DeleteIn is Delete inside a transaction on data.db.
func (s *Service) DeleteIn(tx *database.Tx, actor rights.Actor, id ID, match etag.Match) error {
	return s.trash(tx, actor, id, match, "")
}

// DeleteFor is DeleteIn with a reason for the audit trail.
func (s *Service) DeleteFor(tx *database.Tx, actor rights.Actor, id ID, detail string) error {
	return s.trash(tx, actor, id, "", detail)
}

func (s *Service) trash(tx *database.Tx, actor rights.Actor, id ID, match etag.Match, detail string) error {
	_, err := s.ReviseIn(tx, actor, id, Change{Right: rights.Delete, Action: audit.Delete, Match: match, Apply: func(_ *database.Tx, draft *Draft) error {
		draft.Trashed, draft.CheckedOut, draft.Detail = s.eventBy(actor), Event{}, detail
		return nil
	}})
	return err
}

// Trash returns a page of the deleted documents that the actor may restore, as
// Shown and the last deleted first, and how many there are. The cabinet may be empty.
func (s *Service) Trash(ctx context.Context, actor rights.Actor, cabinet cabinets.ID, offset, limit int) (docs []Document, total int, err error) {
	where, args := inCabinets(actor, func(access rights.Access) filter.Expr { return access.Where(rights.Delete) })
	from := ` FROM documents d WHERE d.trashed_at IS NOT NULL AND ` + where + ` AND ? IN ('', d.cabinet_id)`
	args = append(args, cabinet)
	err = s.deps.DB.Read(ctx, func(tx *database.Tx) error {
		ids, err := database.Column[ID](tx, `SELECT d.id`+from+` ORDER BY d.trashed_at DESC, d.id LIMIT ? OFFSET ?`, slices.Concat(args, []any{limit, offset})...)
		if err != nil {
			return err
		}
		for _, id := range ids {
			doc, err := s.authorizeTrashed(tx, actor, id, audit.View)
			if err != nil {
				return err
			}
			docs = append(docs, doc.Shown())
		}
		total, err = database.Value[int](tx, `SELECT count(*)`+from, args...)
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	return docs, total, s.recordTrashRead(ctx, actor)
}

func (s *Service) recordTrashRead(ctx context.Context, actor rights.Actor) error {
	event := audit.Event{Scope: actor.Scope(), Action: audit.Read, Object: audit.Object{Type: "trash"}}
	return s.deps.Audit.Note(ctx, s.deps.DB, actor, event, audit.Success)
}

// InTrash returns, in order and as Shown, those of the documents that Trash would list.
func (s *Service) InTrash(ctx context.Context, actor rights.Actor, ids []ID) ([]Document, error) {
	if err := s.recordTrashRead(ctx, actor); err != nil {
		return nil, err
	}
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (docs []Document, _ error) {
		for _, id := range ids {
			if doc, err := s.authorizeTrashed(tx, actor, id, audit.View); err == nil {
				docs = append(docs, doc.Shown())
			} else if !fault.Is(err, fault.KindNotFound) {
				return nil, err
			}
		}
		return docs, nil
	})
}

func (s *Service) authorizeTrashed(tx *database.Tx, actor rights.Actor, id ID, action audit.Action) (Document, error) {
	doc, err := s.loadAny(tx, id)
	if err != nil || !doc.Trashed.Applies() {
		return Document{}, cmp.Or(err, errNoDocument())
	}
	if doc.Access = actor.In(doc.Cabinet.ID).On(doc.Record()); !doc.Access.Has(rights.Delete) {
		return Document{}, s.deps.Audit.Refuse(tx, actor, doc.Event(action), errNoDocument())
	}
	return doc, nil
}

// Restore takes a document out of the trash, unless another has taken one of its unique values meanwhile.
func (s *Service) Restore(ctx context.Context, actor rights.Actor, id ID) (Document, error) {
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (Document, error) { return s.RestoreIn(tx, actor, id) })
}

// RestoreIn is Restore inside a transaction on data.db.
func (s *Service) RestoreIn(tx *database.Tx, actor rights.Actor, id ID) (Document, error) {
	doc, err := s.authorizeTrashed(tx, actor, id, audit.Restore)
	if err != nil {
		return Document{}, err
	}
	if doc.Overlays, err = OverlaysOf(tx, doc); err != nil {
		return Document{}, err
	}
	if err := checkUnique(tx, doc, doc.Cabinet.Fields); err != nil {
		return Document{}, err
	}
	doc.Trashed = Event{}
	err = s.save(tx, actor, &doc, revision{event: doc.Event(audit.Restore)})
	return doc.Shown(), err
}

// Destroy removes a document in the trash for good: its files, headers, key,
// previews and index terms. A marker takes their place in the storage location.
func (s *Service) Destroy(ctx context.Context, actor rights.Actor, id ID) error {
	return s.deps.DB.Write(ctx, func(tx *database.Tx) error { return s.destroy(tx, actor, id) })
}

// Purge is Delete, unless the document is in the trash already, and then Destroy.
func (s *Service) Purge(tx *database.Tx, actor rights.Actor, id ID) error {
	doc, err := s.loadAny(tx, id)
	if err == nil && !doc.Trashed.Applies() {
		err = s.DeleteIn(tx, actor, id, "")
	}
	if err != nil {
		return err
	}
	return s.destroy(tx, actor, id)
}

func (s *Service) destroy(tx *database.Tx, actor rights.Actor, id ID) error {
	doc, err := s.authorizeTrashed(tx, actor, id, audit.Destroy)
	if err != nil {
		return err
	}
	if err := s.Allow(tx, actor, doc, Existence, audit.Destroy); err != nil {
		return err
	}
	marker, err := s.deps.Headers.EncodeMarker(header.Revision{ID: string(id), Number: doc.Revision + 1, Previous: doc.headerHash},
		append(doc.Former, header.Number{Cabinet: string(doc.Cabinet.ID), Number: doc.Number}))
	if err != nil {
		return err
	}
	return errors.Join(s.forget(tx, actor, doc), s.saveMarker(tx, id, doc.folder, marker), s.deps.Audit.Record(tx, actor, doc.Event(audit.Destroy)))
}

// forget removes a document from the database, and from all that is derived from it.
func (s *Service) forget(tx *database.Tx, actor rights.Actor, doc Document) error {
	bytes, err := storedBytes(tx, doc.ID)
	return errors.Join(err,
		s.deps.Disks.Count(tx, blob.DiskOf(doc.folder), -bytes),
		tx.Exec(`DELETE FROM documents WHERE id = ?`, doc.ID),
		s.deps.Jobs.Add(tx, jobs.Job{Kind: ForgetJob, Subject: string(doc.ID), Organization: doc.Cabinet.Organization}),
		s.deps.Feed.Append(tx, doc.change(feed.Destroyed, actor)))
}

// saveMarker leaves nothing but the marker in a folder.
func (s *Service) saveMarker(tx *database.Tx, id ID, folder string, marker header.Encoded) error {
	return errors.Join(
		tx.Exec(`INSERT INTO markers (document_id, folder, name, content) VALUES (?1, ?2, ?3, ?4)
			ON CONFLICT (document_id) DO UPDATE SET folder = ?2, name = ?3, content = ?4`, id, folder, marker.Name, marker.Content),
		s.deps.Outbox.Add(tx, folder, blob.Entry{Name: marker.Name, Content: marker.Content, Final: true}))
}

// EmptyTrash destroys what Trash lists, one document at a time, and counts those that are gone and those that a guard has kept.
func (s *Service) EmptyTrash(ctx context.Context, actor rights.Actor, cabinet cabinets.ID) (destroyed, kept int, _ error) {
	for {
		docs, _, err := s.Trash(ctx, actor, cabinet, kept, readPage)
		if err != nil || len(docs) == 0 {
			return destroyed, kept, err
		}
		for _, doc := range docs {
			switch err := s.Destroy(ctx, actor, doc.ID); {
			case err == nil:
				destroyed++
			case fault.Is(err, fault.KindConflict):
				kept++
			case !fault.Is(err, fault.KindNotFound):
				return destroyed, kept, err
			}
		}
	}
}
