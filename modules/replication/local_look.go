package replication

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/storage/database"
)

// Look implements Endpoint. Like a search, it is one entry in the audit trail.
func (l *Local) Look(ctx context.Context, r LookRequest) ([]State, error) {
	if len(r.Refs) > batchSize {
		return nil, fault.TooLarge("ask for at most %d documents at once", batchSize)
	}
	bound, err := l.bind(r.Filter)
	if err != nil {
		return nil, err
	}
	states, shown := make([]State, len(r.Refs)), 0
	err = l.deps.Data.Read(ctx, func(tx *database.Tx) (err error) {
		for i, ref := range r.Refs {
			if states[i], err = l.state(tx, bound, ref); err != nil {
				return err
			}
			if states[i].Presence == Live {
				shown++
			}
		}
		return nil
	})
	if err != nil || shown == 0 {
		return states, err
	}
	event := l.cabinet.Event(audit.Read)
	event.Detail = fmt.Sprintf("documents compared with those of another cabinet: %d", shown)
	return states, l.deps.Audit.Note(ctx, l.deps.Data, l.actor, event, audit.Success)
}

func (l *Local) state(tx *database.Tx, bound filter.Bound, ref Ref) (State, error) {
	k, err := l.links.byKey(tx, ref.Key)
	if err != nil {
		return State{}, err
	}
	if k.key == "" {
		if k.document, err = l.unlinked(tx, ref); err != nil {
			return State{}, err
		}
		if k.document == "" {
			_, kin, err := l.load(tx, ref.Kin)
			return State{HasKin: kin == Live || kin == Hidden}, err
		}
		if other, err := l.links.byDocument(tx, k.document); err != nil || other.key != "" {
			return State{Alias: other.key}, err
		}
	}
	doc, presence, err := l.load(tx, k.document)
	if err != nil || presence != Live && presence != Trashed && !l.knows(k) {
		return State{}, err
	}
	state := State{Presence: presence, Agreement: k.agreement, Handed: k.handed}
	// A digest would let someone guess at a value.
	maps.DeleteFunc(state.Agreement.Parts, func(part Part, _ [2]string) bool {
		access, field := doc.Access, part.Field(l.channel.Side)
		if presence == Gone || presence == Hidden { // It has no values to be covered by.
			access = l.actor.In(l.cabinet.ID)
		}
		return field != "" && !access.HasField(field, rights.ReadField)
	})
	if presence == Live || presence == Trashed {
		state.Document, state.Revision = doc.ID, doc.Revision
	}
	if presence != Live {
		return state, nil
	}
	err = l.describe(tx, &state, doc, k)
	state.Matches = rule.Applies(l.actor, bound, doc, doc.Record())
	return state, err
}

func (l *Local) describe(tx *database.Tx, state *State, doc documents.Document, k link) (err error) {
	if state.Face, err = face(tx, doc); err != nil {
		return err
	}
	state.Unchanged, state.Face.Values = state.Face.mark() == k.mark, doc.Shown().Values
	for _, field := range l.cabinet.Fields {
		if !doc.Access.HasField(field.ID, rights.ReadField) {
			state.Face.Unread = append(state.Face.Unread, field.ID)
		}
	}
	if !doc.Access.Has(rights.Display) {
		state.Face.Marks = veiled(state.Face.Marks)
	}
	state.CheckedOut, state.Origin, state.Retained = doc.CheckedOut.Applies(), doc.Origin, doc.Retained(l.deps.Now())
	state.Protection = Protection{Held: doc.Held, Reason: doc.HoldReason, RetainedUntil: doc.RetainedUntil}
	state.Via, err = via(tx, doc.ID)
	return err
}

func face(tx *database.Tx, doc documents.Document) (Face, error) {
	overlays, err := documents.OverlaysOf(tx, doc)
	return faceOf(doc, overlays), err
}

// unlinked finds the document of a key that has no link: the one that it was made for, a copy of that, or the hint.
func (l *Local) unlinked(tx *database.Tx, ref Ref) (documents.ID, error) {
	copies, err := documents.CopiesOf(tx, l.cabinet.ID, ref.Key.first())
	if err != nil {
		return "", err
	}
	for _, id := range slices.Concat([]documents.ID{ref.Key.first(), ref.Hint}, copies) {
		if id == "" {
			continue
		}
		doc, presence, err := l.load(tx, id)
		if err != nil {
			return "", err
		}
		copied := l.isCopy(doc) && ref.Key == keyOf(documents.ID(doc.Origin.Document), doc.Origin.Number)
		if (presence == Live || presence == Trashed) && (ref.Key.madeFor(doc.ID, doc.Number) || id == ref.Hint || copied) {
			return id, nil
		}
	}
	return "", nil
}
