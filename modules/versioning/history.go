package versioning

import (
	"context"
	"reflect"
	"slices"
	"strconv"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Status says where a version stands.
type Status string

// The statuses. The current version is in progress while it is checked out.
const (
	UpToDate   Status = "up_to_date"
	InProgress Status = "in_progress"
	OutOfDate  Status = "out_of_date"
)

// Version is one entry of a document's history.
type Version struct {
	documents.Version
	Status Status
}

// History returns a document's versions, the newest first. It needs the right History, as does At.
func (s *Service) History(ctx context.Context, actor rights.Actor, id documents.ID) ([]Version, error) {
	return readHistory(ctx, s, actor, id, "versions", func(tx *database.Tx, doc documents.Document) ([]Version, error) {
		stored, err := documents.VersionsOf(tx, doc)
		versions := make([]Version, len(stored))
		for i, version := range stored {
			versions[i] = Version{Version: version, Status: OutOfDate}
			if version.Number == doc.Version && doc.CheckedOut.Applies() {
				versions[i].Status = InProgress
			} else if version.Number == doc.Version {
				versions[i].Status = UpToDate
			}
		}
		return versions, err
	})
}

// At returns a document as it was in one version, with the fields that the actor may read today.
func (s *Service) At(ctx context.Context, actor rights.Actor, id documents.ID, version int) (documents.Document, error) {
	return readHistory(ctx, s, actor, id, "version "+strconv.Itoa(version), func(tx *database.Tx, doc documents.Document) (documents.Document, error) {
		doc, err := documents.AtVersion(tx, doc, version)
		return doc.Shown(), err
	})
}

func readHistory[T any](ctx context.Context, s *Service, actor rights.Actor, id documents.ID, what string,
	read func(*database.Tx, documents.Document) (T, error),
) (T, error) {
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (result T, _ error) {
		doc, err := s.deps.Documents.Authorize(tx, actor, id, rights.History, audit.ReadHistory)
		if err != nil {
			return result, err
		}
		event := doc.Event(audit.ReadHistory)
		event.Detail = what
		if err := s.deps.Audit.Record(tx, actor, event); err != nil {
			return result, err
		}
		return read(tx, doc)
	})
}

// MakeCurrent adds a version that equals an earlier one, but for the fields that the
// actor may not read. Beside History it needs the rights to change what differs.
func (s *Service) MakeCurrent(ctx context.Context, actor rights.Actor, id documents.ID, match etag.Match, version int, comment string) (documents.Document, error) {
	return s.deps.Documents.Revise(ctx, actor, id, documents.Change{
		Right: rights.History, Action: audit.RestoreVersion, Match: match,
		Apply: func(tx *database.Tx, draft *documents.Draft) error {
			old, err := documents.AtVersion(tx, draft.Document, version)
			if err != nil {
				return err
			}
			if err := mayRestore(actor, draft.Document, old); err != nil {
				return s.deps.Audit.Refuse(tx, actor, draft.Event(audit.RestoreVersion), err)
			}
			if draft.Comment, err = fields.ParseLines(comment, fields.TextLimit); err != nil {
				return fault.At("comment", err)
			}
			values := fields.Input{}
			for _, field := range draft.Shown().Cabinet.Fields {
				values[string(field.ID)] = fields.Entry{List: old.Values[field.ID], Exact: true}
			}
			draft.Version++
			draft.Files, draft.Overlays, draft.Detail = old.Files, old.Overlays, "version "+strconv.Itoa(version)
			return draft.Edit(documents.Edit{Name: &old.Name, Values: values}, actor.Locale)
		},
	})
}

func mayRestore(actor rights.Actor, now, old documents.Document) error {
	needed := []rights.Right{rights.EditIndex}
	if !slices.EqualFunc(now.Files, old.Files, func(a, b documents.File) bool { return a.ID == b.ID }) {
		needed[0] = rights.EditDocument
	}
	if len(now.Overlays)+len(old.Overlays) > 0 && !reflect.DeepEqual(now.Overlays, old.Overlays) {
		needed = append(needed, rights.ChangeAnnotations, rights.DeleteAnnotations)
	}
	for _, right := range needed {
		if !now.Access.Has(right) {
			return actor.Lacks(right)
		}
	}
	if old.Version == now.Version {
		return fault.Conflict("this version is already the current one")
	}
	return nil
}
