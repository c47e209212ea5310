package report

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	Unchecked(context.Context, []documents.ID) ([]documents.Document, error)
}

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Definition(context.Context, cabinets.ID) (cabinets.Cabinet, error)
}

// Deps is what the service is built from.
type Deps struct {
	System, Data *database.DB
	Audit        *audit.Log
	Documents    Documents
	Cabinets     Cabinets
	Rights       Rights
	Now          func() time.Time
}

// Service makes the reports.
type Service struct {
	// Proof is built after this service, and set then.
	Proof Proof

	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
