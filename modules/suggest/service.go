package suggest

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Use(context.Context, rights.Actor, documents.ID, documents.Selector, audit.Action) ([]documents.Source, error)
	Permitted(context.Context, rights.Actor, []documents.ID, rights.Right) ([]documents.Document, error)
	Newest(ctx context.Context, actor rights.Actor, cabinet cabinets.ID, limit int) ([]documents.Document, error)
	Sources(documents.Document) []documents.Source
}

// Readers is what this package needs of package extract.
type Readers interface {
	InvoiceOf(context.Context, documents.Source) (*format.Invoice, error)
	OutlineOf(context.Context, documents.Source) (format.Outline, error)
	LayoutOf(ctx context.Context, source documents.Source, n int) (format.Layout, error)
	Stored(context.Context, documents.Source) ([]string, error)
	Opening(source documents.Source, limit int) string
}

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Get(context.Context, rights.Actor, cabinets.ID) (cabinets.Cabinet, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Documents Documents
	Readers   Readers
	Cabinets  Cabinets
}

// Service makes suggestions, and keeps the templates in system.db.
type Service struct {
	Templates settings.Store[RecognitionTemplate, RecognitionTemplate]
	deps      Deps
}

// New returns the service.
func New(deps Deps) *Service {
	return &Service{deps: deps, Templates: settings.New(deps.Settings, templateKind())}
}
