package privacy

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fulltext"
	"strongroom/modules/report"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Permitted(context.Context, rights.Actor, []documents.ID, rights.Right) ([]documents.Document, error)
	InTrash(context.Context, rights.Actor, []documents.ID) ([]documents.Document, error)
	Use(context.Context, rights.Actor, documents.ID, documents.Selector, audit.Action) ([]documents.Source, error)
	Purge(*database.Tx, rights.Actor, documents.ID) error
	Remaining(context.Context, []documents.ID) ([]documents.ID, error)
}

// Searcher is what this package needs of package fulltext.
type Searcher interface {
	Search(context.Context, rights.Actor, fulltext.Query) (fulltext.Result, error)
}

// Deps is what the service is built from.
type Deps struct {
	System, Data *database.DB
	Audit        *audit.Log
	Documents    Documents
	Search       Searcher
	Reports      *report.Service
}

// Service holds no state.
type Service struct {
	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
