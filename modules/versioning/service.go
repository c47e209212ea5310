package versioning

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	Revise(context.Context, rights.Actor, documents.ID, documents.Change) (documents.Document, error)
	ReviseIn(*database.Tx, rights.Actor, documents.ID, documents.Change) (documents.Document, error)
	DeleteIn(*database.Tx, rights.Actor, documents.ID, etag.Match) error
	BeginCopy(ctx context.Context, actor rights.Actor, of documents.Document, place cabinets.ID, action audit.Action) (*documents.Upload, error)
	Sources(documents.Document) []documents.Source
	Allow(*database.Tx, rights.Actor, documents.Document, documents.Aspect, audit.Action) error
	BeginAddition(context.Context, rights.Actor, documents.ID, rights.Right, audit.Action) (*documents.Addition, error)
}

// Texts is what this package needs of package extract.
type Texts interface {
	Text(context.Context, rights.Actor, documents.ID, documents.Selector) (string, error)
}

// Deps is what the service is built from.
type Deps struct {
	DB        *database.DB
	Audit     *audit.Log
	Documents Documents
	Texts     Texts
	Now       func() time.Time
}

// Service works on data.db.
type Service struct {
	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
