package trays

import (
	"context"
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// TrayDefinition is empty: a tray has only its name and its rights.
type TrayDefinition struct{}

// Store holds the settings of one kind of tray.
type Store = settings.Store[TrayDefinition, TrayDefinition]

type setting = settings.Setting[TrayDefinition]

// Tray is a tray that an actor may use.
type Tray struct {
	ID   cabinets.ID
	Name string
	// Personal is set on the actor's own.
	Personal bool
	// Of is, in a list, the user whom a personal tray is named after.
	Of string
}

func errNoTray() error { return fault.NotFound("there is no such tray") }

// releaseIfEmpty deletes the setting while no document can arrive.
func (s *Service) releaseIfEmpty(ctx context.Context, id settings.ID, remove func(refusal error) error) error {
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		holds, err := documents.AnyIn(tx, cabinets.ID(id))
		if err == nil && holds {
			err = fault.Conflict("the tray still has documents, in it or in the trash; file or destroy them first")
		}
		return remove(err)
	})
}

// Exists implements documents.Trays.
func (s *Service) Exists(ctx context.Context, id cabinets.ID) (bool, error) {
	for _, store := range []Store{s.personal, s.Shared} {
		if _, err := store.Find(ctx, settings.ID(id)); !fault.Is(err, fault.KindNotFound) {
			return err == nil, err
		}
	}
	return false, nil
}

// Adjust opens the trays that an actor may use. It is a rights.Adjuster.
func (s *Service) Adjust(tx *database.Tx, actor rights.Actor) (rights.Adjustment, error) {
	a := rights.Adjustment{Grants: map[cabinets.ID]rights.Grant{}}
	for _, store := range []Store{s.personal, s.Shared} {
		all, err := store.AllIn(tx)
		if err != nil {
			return a, err
		}
		for _, tray := range all {
			if !store.CanUse(actor, tray.Head) {
				continue
			}
			a.Grants[cabinets.ID(tray.ID)], a.Usable = grant(actor.HasOn(tray.ID, rights.Administer)), append(a.Usable, tray.ID)
			if store == s.personal && tray.Owner == actor.User.ID {
				a.Personal = append(a.Personal, tray.ID)
			}
		}
	}
	return a, nil
}

// grant leaves out searching, so that unfiled documents stay out of the results, and checking out, since a tray keeps no versions.
func grant(administers bool) rights.Grant {
	held := slices.DeleteFunc(slices.Concat(rights.GeneralRights(), rights.OverlayRights()), func(right rights.Right) bool {
		return right == rights.Search || right == rights.CheckOut
	})
	if administers {
		held = append(held, rights.Audit)
	}
	return rights.Grant{Tray: true, Rights: held, Filter: filter.Everything()}
}
