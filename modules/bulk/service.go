package bulk

import (
	"context"

	"github.com/rs/zerolog"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/rights"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Permitted(context.Context, rights.Actor, []documents.ID, rights.Right) ([]documents.Document, error)
	InTrash(context.Context, rights.Actor, []documents.ID) ([]documents.Document, error)
	Update(context.Context, rights.Actor, documents.ID, etag.Match, documents.Edit) (documents.Document, error)
	Move(context.Context, rights.Actor, documents.ID, etag.Match, cabinets.ID, documents.Filing) (documents.Document, error)
	Delete(context.Context, rights.Actor, documents.ID, etag.Match) error
	Restore(context.Context, rights.Actor, documents.ID) (documents.Document, error)
	Destroy(context.Context, rights.Actor, documents.ID) error
	Use(context.Context, rights.Actor, documents.ID, documents.Selector, audit.Action) ([]documents.Source, error)
}

// Deps is what the service is built from.
type Deps struct {
	Documents Documents
	Log       zerolog.Logger
}

// Service holds no state.
type Service struct {
	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
