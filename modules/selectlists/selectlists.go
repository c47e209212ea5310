package selectlists

import (
	"context"
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// The limits of one list. Within them, its form fits in one request.
const (
	EntryLimit = 10_000
	ByteLimit  = 300_000
)

// SelectList is the definition of a list, as it is stored and as people write it.
type SelectList struct {
	Entries []string `json:"entries" required:"false" doc:"In the order in which they are offered"`
}

// tidy drops blank entries, and those that repeat an earlier one.
func (l SelectList) tidy() (SelectList, error) {
	tidy, seen, size := SelectList{Entries: []string{}}, map[string]bool{"": true}, 0
	for _, text := range l.Entries {
		entry, err := fields.ParseLine(text, fields.TextLimit)
		if err != nil {
			return tidy, fault.At("entries", err)
		}
		if key := fields.TextKey(entry); !seen[key] {
			seen[key], size, tidy.Entries = true, size+len(entry), append(tidy.Entries, entry)
		}
	}
	if len(tidy.Entries) > EntryLimit || size > ByteLimit {
		return tidy, fault.At("entries", fault.Invalid("a select list holds at most %d entries, of %d bytes in all", EntryLimit, ByteLimit))
	}
	return tidy, nil
}

// Replace gives a list new entries, from whatever source. The actor must be able to administer it.
func (s *Service) Replace(ctx context.Context, actor rights.Actor, id settings.ID, match etag.Match, entries []string) (settings.Shown[SelectList], error) {
	return s.Store.Update(ctx, actor, id, match, settings.Change[SelectList]{Form: &SelectList{Entries: entries}})
}

// Review refuses to attach a list to a field for an actor who may not use the list. It is a cabinets.Review.
func (s *Service) Review(tx *database.Tx, actor rights.Actor, before, after cabinets.Cabinet) error {
	for _, field := range after.Fields {
		if old, _ := before.Fields.Find(string(field.ID)); field.SelectList == "" || field.SelectList == old.SelectList {
			continue
		}
		list, err := s.Store.FindIn(tx, settings.ID(field.SelectList))
		if fault.Is(err, fault.KindNotFound) || err == nil && !s.Store.CanUse(actor, list.Head) {
			err = fault.At("select_list", fault.Invalid("there is no such select list among those that you may use"))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// refuseAttached does not name the cabinet, which the actor may not be allowed to know of.
func (s *Service) refuseAttached(tx *database.Tx, list settings.Setting[SelectList]) error {
	all, err := s.outlines(tx, list.Organization)
	for _, cabinet := range all {
		if slices.ContainsFunc(cabinet.Fields, func(f fields.Field) bool { return settings.ID(f.SelectList) == list.ID }) {
			return fault.Conflict("an index field uses this select list; the owner of its cabinet has to take it off first")
		}
	}
	return err
}
