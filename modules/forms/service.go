package forms

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/modules/throttle"
	"strongroom/modules/workflow"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Begin(context.Context, rights.Actor, cabinets.ID) (*documents.Upload, error)
}

// Printer is what this package needs of package extract.
type Printer interface {
	TextPDF(ctx context.Context, text string) (pdf []byte, missing string, _ error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Jobs      *jobs.Queue
	Documents Documents
	Printer   Printer
	Workflows *workflow.Service
	Actors    rule.Actors
	// Words returns a text in the language of a locale.
	Words func(locale string, text fault.Text) string
	Now   func() time.Time
}

// Service keeps the forms, in system.db.
type Service struct {
	Forms settings.Store[Form, WebForm]

	deps             Deps
	addresses, links throttle.Buckets
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{
		deps:      deps,
		addresses: throttle.Buckets{Now: deps.Now, Burst: AddressBurst, Refill: AddressPause},
		links:     throttle.Buckets{Now: deps.Now, Burst: LinkBurst, Refill: LinkPause},
	}
	s.Forms = settings.New(deps.Settings, settings.Kind[Form, WebForm]{
		Name: "form", Level: settings.Organization, Function: rights.ManageForms, Parse: s.parse,
		About: func(f Form) cabinets.ID { return f.Cabinet },
		Show: func(f Form, schema fields.Schema) WebForm {
			return f.withFields(func(_, id string) string { return rule.FieldName(schema, fields.ID(id)) })
		},
	})
	return s
}
