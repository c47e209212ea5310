package selectlists

import (
	"context"

	"strongroom/modules/cabinets"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Get(context.Context, rights.Actor, cabinets.ID) (cabinets.Cabinet, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings settings.Deps
	Cabinets Cabinets
}

// Service keeps the select lists, in system.db.
type Service struct {
	Store    settings.Store[SelectList, SelectList]
	cabinets Cabinets
	outlines rights.Cabinets
	// keyed holds each list's entries by their TextKey.
	keyed *database.Memo[settings.ID, map[string]string]
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{cabinets: deps.Cabinets, outlines: deps.Settings.Cabinets}
	s.Store = settings.New(deps.Settings, settings.Kind[SelectList, SelectList]{
		Name: "select_list", Level: settings.Organization, Function: rights.ManageSelectLists,
		Parse:    func(_ settings.Edit[SelectList], list SelectList) (SelectList, error) { return list.tidy() },
		Show:     func(list SelectList, _ fields.Schema) SelectList { return list },
		Deleting: s.refuseAttached,
	})
	s.keyed = database.NewMemo(deps.Settings.DB, s.loadKeyed)
	return s
}
