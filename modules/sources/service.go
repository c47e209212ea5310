package sources

import (
	"context"

	"strongroom/modules/cabinets"
	"strongroom/modules/fields"
	"strongroom/modules/intake"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Get(context.Context, rights.Actor, cabinets.ID) (cabinets.Cabinet, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Roots     settings.Store[intake.IntakeRoot, intake.IntakeRoot]
	Secrets   sealed.Box
	Cabinets  Cabinets
	Documents rule.Documents
	Actors    rule.Actors
}

// Service keeps the sources, in system.db.
type Service struct {
	Store settings.Store[Source, DataSource]
	deps  Deps
	keep  Keeper
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Store = settings.New(deps.Settings, settings.Kind[Source, DataSource]{
		Name: "data_source", Level: settings.Organization, Function: rights.ManageIndexing, Parse: s.parse,
		Needed: func(tx *database.Tx, actor rights.Actor, id settings.ID) error { return s.keep(tx, actor, id) },
		About:  func(source Source) cabinets.ID { return source.Cabinet },
		Show: func(source Source, schema fields.Schema) DataSource {
			if source.Kind == Cabinet {
				source.Key = rule.FieldName(schema, fields.ID(source.Key))
			}
			return DataSource{Origin: source.Origin, PasswordMark: source.Password.Mark()}
		},
	})
	return s
}
