package documents

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Commit stores the parcel, and returns the document as Shown. A value of an earlier version that
// does not fit its field is left out, and named in the Remarks. An update that changes nothing leaves no trace.
func (r *Reception) Commit(ctx context.Context) (Document, error) {
	return database.Change(ctx, r.arrived.service.deps.DB, r.CommitIn)
}

// CommitIn is Commit inside a transaction on data.db.
func (r *Reception) CommitIn(tx *database.Tx) (Document, error) {
	if wanted := r.Wanted(); len(wanted) > 0 {
		return Document{}, fault.Invalid("the file %q has not arrived", wanted[0].File.Name)
	}
	if r.delivery.Into == "" {
		return r.create(tx)
	}
	return r.update(tx)
}

func (r *Reception) create(tx *database.Tx) (_ Document, err error) {
	s, ctx := r.arrived.service, context.Background()
	before := Document{ID: r.arrived.id, Stored: r.delivery.Parcel.Stored.exact()}
	if before.Cabinet, err = s.deps.Cabinets.Definition(ctx, r.delivery.Cabinet); err != nil {
		return Document{}, err
	}
	defaults, own := fields.Values{}, r.delivery.Parcel.Fields
	for _, field := range before.Cabinet.Fields {
		values, err := field.DefaultValues(s.deps.Now(), r.actor.Locale.Location())
		if err == nil && len(values) > 0 && !slices.ContainsFunc(own, func(f ParcelField) bool { return fields.TextKey(f.Name) == fields.TextKey(field.Name) }) {
			defaults[field.ID] = values
		}
	}
	before.Values = defaults
	states, err := r.states(before)
	if err != nil {
		return Document{}, err
	}
	last := &states[len(states)-1].Document
	if err := checkWhole(*last); err != nil {
		return Document{}, err
	}
	if err := s.admitNew(tx, r.actor, last, newValues{values: last.Values, written: changedFields(before, *last)}); err != nil {
		return Document{}, err
	}
	if err := r.mayHold(before, *last); err != nil {
		return Document{}, s.deps.Audit.Refuse(tx, r.actor, before.Cabinet.Event(audit.Receive), err)
	}
	first := revision{key: r.arrived.key}
	if first.wrapped, err = s.deps.Cabinets.WrapKey(ctx, before.Cabinet.ID, string(before.ID), first.key); err != nil {
		return Document{}, err
	}
	before.Number, before.folder, before.Values = last.Number, last.folder, nil
	return r.saveAll(tx, before, states, first)
}

func checkWhole(doc Document) error {
	var faults fault.Fields
	for _, field := range doc.Cabinet.Fields {
		if faults.Check(field.Name, checkMask(field, doc.Values[field.ID], nil)); field.Required && len(doc.Values[field.ID]) == 0 {
			faults.Check(field.Name, errRequired())
		}
	}
	return faults.Err()
}

func (r *Reception) update(tx *database.Tx) (Document, error) {
	s := r.arrived.service
	before, err := r.target(tx)
	if err == nil {
		before.Overlays, err = OverlaysOf(tx, before)
	}
	if err != nil {
		return Document{}, err
	}
	states, err := r.states(before)
	if err != nil {
		return Document{}, err
	}
	var touched Aspect
	for _, state := range states {
		touched |= state.touches(before)
	}
	last := &states[len(states)-1]
	if touched == 0 && last.Version == before.Version {
		if last.Modified = before.Modified; reflect.DeepEqual(last.Standing, before.Standing) {
			return before.Shown(), nil
		}
	} else if last.Version == before.Version && (before.Cabinet.Versioning == cabinets.Automatic || touched&Files != 0 && s.keepsFiles(before)) {
		last.Version, last.Comment = before.Version+1, ""
	}
	if err := cmp.Or(r.mayHold(before, last.Document), r.mayTouch(before, touched), r.mayOverwrite(before, last.Overlays)); err != nil {
		return Document{}, s.deps.Audit.Refuse(tx, r.actor, before.Event(audit.Receive), err)
	}
	if guarded := before; touched != 0 {
		if !last.Held.Applies() || r.delivery.Parcel.Held.exact() == before.Held && last.Version > before.Version {
			guarded.Held = Event{} // The hold ends now, or has travelled with the document and every held file is kept.
		}
		if last.Version > before.Version {
			touched |= Signing // The signed file stays in its version.
		}
		if err := s.Allow(tx, r.actor, guarded, touched|Delivered, audit.Receive); err != nil {
			return Document{}, err
		}
	}
	if err := s.admitChange(tx, r.actor, before, last.Document, Change{Right: rights.Migrate, Action: audit.Receive}); err != nil {
		return Document{}, err
	}
	return r.saveAll(tx, before, states, revision{standing: touched == 0 && last.Version == before.Version})
}

// keepsFiles reports whether a document's files must stay in a version of their own when others are delivered.
func (s *Service) keepsFiles(doc Document) bool {
	return doc.Retained(s.deps.Now()) || slices.ContainsFunc(doc.Files, File.Signed)
}

func (r *Reception) mayTouch(before Document, touched Aspect) error {
	for aspect, right := range map[Aspect]rights.Right{Files: rights.EditDocument, Overlays: rights.ChangeAnnotations} {
		if touched&aspect != 0 && !before.Access.Has(right) {
			return r.actor.Lacks(right)
		}
	}
	return nil
}

func (r *Reception) mayHold(before, after Document) error {
	differs := after.Held != before.Held || after.HoldReason != before.HoldReason || after.RetainedUntil.After(before.RetainedUntil)
	if differs && !r.actor.In(after.Cabinet.ID).On(after.Record()).Has(rights.Hold) {
		return r.actor.Lacks(rights.Hold)
	}
	return nil
}

// saveAll writes a header revision for each state. first has what only the first of them needs.
func (r *Reception) saveAll(tx *database.Tx, doc Document, states []Draft, first revision) (Document, error) {
	waiting, rev := slices.Clone(r.arrived.files), first
	for _, state := range states {
		state.Number, state.folder, state.Revision, state.headerHash = doc.Number, doc.folder, doc.Revision, doc.headerHash
		state.Changes = audit.Diff(doc.protection(), state.protection())
		waiting = slices.DeleteFunc(waiting, func(f File) bool {
			used := slices.Contains(fileIDs(state.Files), f.ID)
			if used {
				rev.added = append(rev.added, f)
			}
			return used
		})
		rev.comment, rev.event = state.Comment, state.event(doc, audit.Receive)
		if err := r.arrived.service.save(tx, r.actor, &state.Document, rev); err != nil {
			return Document{}, err
		}
		doc, rev = state.Document, revision{}
	}
	doc.Access = r.actor.In(doc.Cabinet.ID).On(doc.Record())
	return doc.Shown(), nil
}

func (s Standing) protection() audit.State {
	state := audit.State{"reason": s.HoldReason, "master": s.Origin.String()}
	if !s.RetainedUntil.IsZero() {
		state["retained_until"] = fields.Moment(s.RetainedUntil)
	}
	return state
}

// exact returns the event as the database will give it back.
func (e Event) exact() Event {
	if !e.Applies() {
		return Event{}
	}
	e.At = e.At.UTC().Truncate(time.Millisecond)
	return e
}
