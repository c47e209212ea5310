package replication

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
	"strongroom/storage/header"
)

// mayChoose asks for the rights that making either choice by hand would need.
func (d Dispute) mayChoose(actor rights.Actor, all []Difference) error {
	access, needed := d.view.access, []rights.Right{}
	if d.Sides[Source].Deleted || d.Sides[Target].Deleted {
		needed = append(needed, rights.Delete)
	}
	for _, difference := range all {
		field := difference.Part.Field(d.Own)
		if len(difference.Rivals) > 0 {
			needed = append(needed, rights.Display)
		}
		if difference.Part == ContentPart {
			needed = append(needed, rights.EditDocument)
		} else if needed = append(needed, rights.EditIndex); field != "" && !access.HasField(field, rights.ModifyField) {
			return fault.Forbidden("only someone who may change every field that differs can choose")
		}
	}
	for _, right := range needed {
		if !access.Has(right) {
			return actor.Lacks(right)
		}
	}
	return nil
}

// mayUndo asks for the rights that it takes by hand to undo what a decision would of the overlays.
func (d Dispute) mayUndo(actor rights.Actor, decision Decision) error {
	for _, difference := range d.Differences {
		chosen := decision.side(difference.Part, difference.Changed)
		for _, r := range difference.Rivals {
			if decision.Keep == KeepBoth || !r.Undone(chosen) {
				continue
			}
			m := cmp.Or(r.At[chosen.Other()], r.At[chosen])
			_, err := documents.RightToRemove(actor, d.view.access, documents.Overlay{Kind: m.Kind, Made: m.Made})
			// Nobody can change another's comment, so replacing its words counts as removing them.
			changes := r.At[chosen].Key != "" && m.Page > 0 && m.Kind != header.Comment
			if changes && d.view.access.Has(rights.ChangeAnnotations) {
				continue
			}
			if own := m.Made.UserID == string(actor.User.ID); changes && (!own || err != nil) {
				err = actor.Lacks(rights.ChangeAnnotations)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Resolve records a choice, and runs the job to carry it out. It lapses if either document changes before that.
func (s *Service) Resolve(ctx context.Context, actor rights.Actor, id settings.ID, key Key, match etag.Match, keep Keep, parts map[Part]Role) error {
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		d, err := s.dispute(tx, actor, id, key)
		if err != nil {
			return err
		}
		event := s.eventOn(d, audit.Decide, "a conflict: keep "+string(keep))
		if d.Refusal != nil {
			return s.deps.Audit.Refuse(tx, actor, event, d.Refusal)
		}
		if err := d.checkChoice(keep, parts); err != nil {
			return err
		}
		if match.Check(d.Tag) != nil {
			return fault.Stale("one of the documents has changed since you looked; look again, then choose")
		}
		decision := Decision{Seen: d.seen, Keep: keep, Parts: parts}
		if err := d.mayUndo(actor, decision); err != nil {
			return s.deps.Audit.Refuse(tx, actor, event, err)
		}
		for _, difference := range d.Differences {
			if role := decision.side(difference.Part, difference.Changed).Role(); keep != KeepBoth && Keep(role) != keep {
				event.Detail += ", but the " + string(role) + "'s " + difference.Label()
			}
		}
		return errors.Join(
			tx.Exec(`UPDATE replication_items SET decision = ? WHERE job_id = ? AND pair_key = ?`, database.JSON(&decision), id, key),
			s.request(tx, d.Job), s.deps.Audit.Record(tx, actor, event))
	})
}

// Label names the part in English.
func (d Difference) Label() string {
	if d.Field != "" {
		return d.Field
	}
	return string(d.Part)
}

func (d Dispute) checkChoice(keep Keep, parts map[Part]Role) error {
	if !slices.Contains([]Keep{KeepSource, KeepTarget, KeepBoth}, keep) {
		return fault.At("keep", fault.Invalid("choose which to keep"))
	}
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		known := slices.ContainsFunc(d.Differences, func(difference Difference) bool { return difference.Part == part })
		if !known || keep == KeepBoth || parts[part] != AsSource && parts[part] != AsTarget {
			return fault.At("parts", fault.Invalid("name only parts that differ, each with source or target"))
		}
	}
	return nil
}
