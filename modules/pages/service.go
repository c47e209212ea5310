package pages

import (
	"context"
	"io"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/extract"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	Allow(*database.Tx, rights.Actor, documents.Document, documents.Aspect, audit.Action) error
	Sources(documents.Document) []documents.Source
	BeginAddition(context.Context, rights.Actor, documents.ID, rights.Right, audit.Action) (*documents.Addition, error)
	BeginCopy(ctx context.Context, actor rights.Actor, of documents.Document, place cabinets.ID, action audit.Action) (*documents.Upload, error)
	DeleteIn(*database.Tx, rights.Actor, documents.ID, etag.Match) error
}

// PDFs is what this package needs of package extract.
type PDFs interface {
	CountPDF(context.Context, documents.Source) (int, error)
	Assemble(ctx context.Context, sources []documents.Source, pages []extract.Leaf, attachments bool, out io.Writer) error
}

// Deps is what the service is built from.
type Deps struct {
	DB        *database.DB
	Audit     *audit.Log
	Documents Documents
	PDFs      PDFs
}

// Service works on data.db.
type Service struct {
	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
