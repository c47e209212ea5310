package trays

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	SaveTray(tx *database.Tx, organization rights.OrganizationID, id cabinets.ID, name string) error
}

// Documents is what this package needs of package documents.
type Documents interface {
	Permitted(context.Context, rights.Actor, []documents.ID, rights.Right) ([]documents.Document, error)
	Count(context.Context, rights.Actor, cabinets.ID) (int, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Cabinets  Cabinets
	Documents Documents
}

// Service keeps the trays.
type Service struct {
	// Shared holds the trays that several users work in.
	Shared   Store
	personal Store
	deps     Deps
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	kind := settings.Kind[TrayDefinition, TrayDefinition]{
		Name: "tray", Level: settings.Organization, Function: rights.ManageTrays, Releasing: s.releaseIfEmpty,
		Parse: func(_ settings.Edit[TrayDefinition], d TrayDefinition) (TrayDefinition, error) { return d, nil },
		Show:  func(d TrayDefinition, _ fields.Schema) TrayDefinition { return d },
		Saved: func(tx *database.Tx, tray setting) error {
			return deps.Cabinets.SaveTray(tx, tray.Organization, cabinets.ID(tray.ID), tray.Name)
		},
	}
	s.Shared = settings.New(deps.Settings, kind)
	kind.Name, kind.Level = "personal_tray", settings.Private
	s.personal = settings.New(deps.Settings, kind)
	return s
}
