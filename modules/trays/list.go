package trays

import (
	"context"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// List returns the trays that the actor may use: their own first, if they have opened it before, and the others by name.
func (s *Service) List(ctx context.Context, actor rights.Actor) ([]Tray, error) {
	list := []Tray{}
	for _, store := range []Store{s.personal, s.Shared} {
		all, err := store.All(ctx)
		if err != nil {
			return nil, err
		}
		for _, one := range all {
			tray := Tray{ID: cabinets.ID(one.ID), Name: one.Name, Personal: store == s.personal && one.Owner == actor.User.ID}
			if user, named := strings.CutPrefix(one.Name, personalPrefix); named && store == s.personal {
				tray.Of = user
			}
			switch {
			case !actor.In(tray.ID).InTray():
			case tray.Personal:
				list = slices.Insert(list, 0, tray)
			default:
				list = append(list, tray)
			}
		}
	}
	return list, nil
}

// Get returns a tray that the actor may use.
func (s *Service) Get(ctx context.Context, actor rights.Actor, id cabinets.ID) (Tray, error) {
	list, err := s.List(ctx, actor)
	if err != nil {
		return Tray{}, err
	}
	if i := slices.IndexFunc(list, func(tray Tray) bool { return tray.ID == id }); i >= 0 {
		return list[i], nil
	}
	return Tray{}, errNoTray()
}

// Contents returns a page of a tray's documents, the first to arrive first, and how many there are.
func (s *Service) Contents(ctx context.Context, actor rights.Actor, id cabinets.ID, offset, limit int) (docs []documents.Document, total int, err error) {
	tray, err := s.Get(ctx, actor, id)
	if err != nil {
		return nil, 0, err
	}
	event := audit.Event{Scope: audit.Cabinet(id), Action: audit.Read, Object: audit.Object{Type: "tray", ID: string(id), Name: tray.Name}}
	if err := s.deps.Audit.Note(ctx, s.deps.Data, actor, event, audit.Success); err != nil {
		return nil, 0, err
	}
	ids, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) ([]documents.ID, error) { return documents.InOrder(tx, id, offset, limit) })
	if err != nil {
		return nil, 0, err
	}
	if docs, err = s.deps.Documents.Permitted(ctx, actor, ids, documents.See); err != nil {
		return nil, 0, err
	}
	total, err = s.deps.Documents.Count(ctx, actor, id)
	return docs, total, err
}

// Next returns the document to work on after one of a tray, or "" if it is the only one.
func (s *Service) Next(ctx context.Context, actor rights.Actor, doc documents.Document) (documents.ID, error) {
	if access := actor.In(doc.Cabinet.ID); !access.InTray() || !access.Shows() {
		return "", errNoTray()
	}
	return database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (documents.ID, error) { return documents.After(tx, doc.Cabinet.ID, doc.Number) })
}

// Personal returns the actor's own tray, and makes it on first use. The
// actor's rights include a new tray only once they have been loaded again.
func (s *Service) Personal(ctx context.Context, actor rights.Actor) (Tray, error) {
	if actor.User.ID == "" {
		return Tray{}, errNoTray()
	}
	own := func(all []setting) int {
		return slices.IndexFunc(all, func(one setting) bool { return one.Owner == actor.User.ID && one.Organization == actor.Organization.ID })
	}
	personal := func(h settings.Head) Tray { return Tray{ID: cabinets.ID(h.ID), Name: h.Name, Personal: true} }
	if all, err := s.personal.All(ctx); err == nil && own(all) >= 0 {
		return personal(all[own(all)].Head), nil
	}
	return database.Change(ctx, s.deps.Settings.DB, func(tx *database.Tx) (Tray, error) {
		all, err := s.personal.AllIn(tx)
		if err != nil {
			return Tray{}, err
		}
		if i := own(all); i >= 0 {
			return personal(all[i].Head), nil
		}
		made, err := s.personal.Provide(tx, actor, "", settings.Change[TrayDefinition]{Name: new(personalName(actor.User))})
		return personal(made.Head), err
	})
}

const personalPrefix = "Tray of "

// personalName is what others know a personal tray by: a successor, or whoever finds it after a rebuild.
func personalName(user rights.User) string {
	const room = 90 // of the 100 characters of a name
	name := []rune(user.Name)
	return personalPrefix + string(name[:min(len(name), room)])
}
