package documents

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/etag"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Aspect is a set of the things that a change can touch.
type Aspect int

// The aspects of a document.
const (
	// Index is its name and index values.
	Index Aspect = 1 << iota
	Files
	Overlays
	// Place is its cabinet, and whether it is in the trash.
	Place
	// Existence is touched by destroying it.
	Existence
	// Removal comes with Place when it goes into the trash.
	Removal
	// Signing comes with Files when all that happens to them is a signature.
	Signing
	// Delivered comes with all that a parcel changes.
	Delivered
)

// Guard can refuse a change that the actor's rights allow. It gets the document as it was before.
type Guard func(tx *database.Tx, actor rights.Actor, doc Document, touched Aspect) error

// GuardBy adds a guard. All are added before the service is used.
func (s *Service) GuardBy(guard Guard) { s.guards = append(s.guards, guard) }

// Allow asks the guards, and puts a refusal on record as an attempt at action.
func (s *Service) Allow(tx *database.Tx, actor rights.Actor, doc Document, touched Aspect, action audit.Action) error {
	for _, guard := range s.guards {
		if err := guard(tx, actor, doc, touched); err != nil {
			return s.deps.Audit.Refuse(tx, actor, doc.Event(action), err)
		}
	}
	return nil
}

// Change is one operation on a stored document.
type Change struct {
	Right  rights.Right
	Action audit.Action
	Match  etag.Match
	// Unguarded is for a change to the standing alone, which has to work on a locked document.
	Unguarded bool
	// Apply makes the change. It may replace the draft's slices and maps, or write into them.
	Apply func(*database.Tx, *Draft) error
}

// Draft is a document that is being changed, with every index value and its overlays.
// Raising its Version makes a new version in any cabinet.
type Draft struct {
	Document
	// Comment belongs to the version, if the change makes one.
	Comment string
	// Detail and Changes go into the audit entry, beside the changed values and files.
	Detail  string
	Changes []audit.Change
	// HandedOn holds the overlays that go, with their pages, to another document of the cabinet.
	HandedOn []Overlay
}

// Revise applies a change, and returns the document as Shown. The right must come from
// a profile that covers the document both before and after, and changing a value
// needs EditIndex and the field's right. A change that changes nothing leaves no trace.
func (s *Service) Revise(ctx context.Context, actor rights.Actor, id ID, change Change) (Document, error) {
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (Document, error) { return s.ReviseIn(tx, actor, id, change) })
}

// ReviseIn is Revise inside a transaction on data.db.
func (s *Service) ReviseIn(tx *database.Tx, actor rights.Actor, id ID, change Change) (Document, error) {
	return s.revise(tx, actor, id, change, nil)
}

func (s *Service) revise(tx *database.Tx, actor rights.Actor, id ID, change Change, uploaded []File) (Document, error) {
	before, err := s.Authorize(tx, actor, id, change.Right, change.Action)
	if err != nil {
		return Document{}, err
	}
	if err := change.Match.Check(before.Tag()); err != nil {
		return Document{}, err
	}
	draft, err := draftOf(tx, &before)
	if err != nil {
		return Document{}, err
	}
	if err := change.Apply(tx, draft); err != nil {
		return Document{}, err
	}
	touched := draft.touches(before)
	if touched == 0 && draft.Version == before.Version && reflect.DeepEqual(draft.Standing, before.Standing) {
		return before.Shown(), nil
	}
	if change.Action == audit.Sign {
		touched |= Signing
	}
	if !change.Unguarded {
		if err := s.Allow(tx, actor, before, touched, change.Action); err != nil {
			return Document{}, err
		}
	}
	edited := touched&(Index|Files|Overlays) != 0 || draft.Version != before.Version
	if edited {
		// Without a new version, replacing its files would be a way to delete a retained document.
		kept := touched&Files != 0 && before.Retained(s.deps.Now())
		if draft.Modified = s.eventBy(actor); draft.Cabinet.Versioning == cabinets.Automatic || kept {
			draft.Version = max(draft.Version, before.Version+1)
		}
	}
	if err := s.admitChange(tx, actor, before, draft.Document, change); err != nil {
		return Document{}, err
	}
	if touched&Files != 0 {
		if err := draft.noteLostOverlays(actor, before); err != nil {
			return Document{}, s.deps.Audit.Refuse(tx, actor, before.Event(change.Action), err)
		}
	}
	draft.Access = actor.In(draft.Cabinet.ID).On(draft.Record())
	if draft.Duplicates, err = s.duplicates(tx, actor, draft.Document); err != nil {
		return Document{}, err
	}
	added := slices.DeleteFunc(slices.Clone(uploaded), func(f File) bool { return !slices.Contains(fileIDs(draft.Files), f.ID) })
	err = s.save(tx, actor, &draft.Document, revision{added: added, comment: draft.Comment, standing: !edited, event: draft.event(before, change.Action)})
	return draft.Shown(), err
}

// draftOf loads a document's overlays, and returns a copy that shares nothing with it.
func draftOf(tx *database.Tx, doc *Document) (_ *Draft, err error) {
	if doc.Overlays, err = OverlaysOf(tx, *doc); err != nil {
		return nil, err
	}
	draft := &Draft{Document: *doc}
	draft.Values, draft.Files = maps.Clone(doc.Values), slices.Clone(doc.Files)
	draft.Overlays, err = OverlaysOf(tx, *doc)
	return draft, err
}

func (d *Draft) touches(before Document) (touched Aspect) {
	for aspect, differs := range map[Aspect]bool{
		Index:    d.Name != before.Name || len(changedFields(before, d.Document)) > 0,
		Files:    !slices.Equal(fileIDs(d.Files), fileIDs(before.Files)),
		Overlays: len(d.Overlays)+len(before.Overlays) > 0 && !reflect.DeepEqual(d.Overlays, before.Overlays),
		Place:    d.Trashed != before.Trashed,
		Removal:  d.Trashed.Applies() && !before.Trashed.Applies(),
	} {
		if differs {
			touched |= aspect
		}
	}
	return touched
}

func changedFields(before, after Document) fields.Schema {
	return after.Cabinet.Fields.Only(func(id fields.ID) bool { return !slices.Equal(before.Values[id], after.Values[id]) })
}

// admitChange checks the document that a change has led to.
func (s *Service) admitChange(tx *database.Tx, actor rights.Actor, before, after Document, change Change) error {
	covering, changed := before.Access.On(after.Record()), changedFields(before, after)
	var err error
	if change.Right != See {
		err = mayWrite(covering.With(change.Right), nil, rights.ModifyField)
	}
	if err == nil && (len(changed) > 0 || after.Name != before.Name) {
		if err = mayWrite(covering.With(rights.EditIndex), changed, rights.ModifyField); !before.Access.Has(rights.EditIndex) {
			err = actor.Lacks(rights.EditIndex)
		}
	}
	if err != nil {
		return s.deps.Audit.Refuse(tx, actor, before.Event(change.Action), err)
	}
	if len(after.Files) == 0 || len(after.Files) > FilesLimit {
		return errFileCount()
	}
	if err := s.checkChanged(covering, changed, before, after); err != nil {
		return err
	}
	return checkUnique(tx, after, changed)
}

func (d *Draft) event(before Document, action audit.Action) audit.Event {
	event := d.Event(action)
	event.Detail = d.Detail
	event.Changes = slices.Concat(d.Changes, valueChanges(d.Cabinet.Fields, before.Values, d.Values), audit.Diff(
		audit.State{"name": before.Name, "files": describeFiles(before.Files)}, audit.State{"name": d.Name, "files": describeFiles(d.Files)}))
	return event
}

func fileIDs(files []File) []FileID {
	ids := make([]FileID, len(files))
	for i, file := range files {
		ids[i] = file.ID
	}
	return ids
}
