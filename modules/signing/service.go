package signing

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/passhash"
	"strongroom/modules/rights"
	"strongroom/modules/signing/pdfsig"
	"strongroom/modules/throttle"
	"strongroom/modules/timestamp"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	BeginAddition(context.Context, rights.Actor, documents.ID, rights.Right, audit.Action) (*documents.Addition, error)
	Permitted(context.Context, rights.Actor, []documents.ID, rights.Right) ([]documents.Document, error)
	Sources(documents.Document) []documents.Source
	Use(context.Context, rights.Actor, documents.ID, documents.Selector, audit.Action) ([]documents.Source, error)
}

// Workers is what this package needs of package extract.
type Workers interface {
	Signatures(context.Context, documents.Source) ([]pdfsig.Signature, error)
	PrepareSignature(context.Context, documents.Source, pdfsig.Request) (pdfsig.Update, error)
}

// Timestamps is what this package needs of package timestamp.
type Timestamps interface {
	Ready(context.Context) (bool, error)
	Stamp(context.Context, []byte) (timestamp.Token, error)
}

// Deps is what the service is built from.
type Deps struct {
	System, Data *database.DB
	Audit        *audit.Log
	Documents    Documents
	Workers      Workers
	Timestamps   Timestamps
	Now          func() time.Time
}

// A user may try AttemptLimit wrong passwords, and then one in each AttemptPause.
const (
	AttemptLimit = 10
	AttemptPause = 10 * time.Minute
)

// Service keeps certificates in system.db. Signatures are in the files alone.
type Service struct {
	deps     Deps
	hasher   *passhash.Hasher
	attempts *throttle.Buckets
}

// New returns the service.
func New(deps Deps) *Service {
	return &Service{deps: deps, hasher: passhash.New(), attempts: &throttle.Buckets{Now: deps.Now, Burst: AttemptLimit, Refill: AttemptPause}}
}
