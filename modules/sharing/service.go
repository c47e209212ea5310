package sharing

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/passhash"
	"strongroom/modules/rights"
	"strongroom/modules/throttle"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	Permitted(context.Context, rights.Actor, []documents.ID, rights.Right) ([]documents.Document, error)
	Sources(documents.Document) []documents.Source
	EventOn(*database.Tx, documents.ID, audit.Action) (audit.Event, error)
}

// Actors is what this package needs of package rights.
type Actors interface {
	Actor(context.Context, rights.UserID, rights.OrganizationID) (rights.Actor, error)
}

// Deps is what the service is built from.
type Deps struct {
	System, Data *database.DB
	Audit        *audit.Log
	Documents    Documents
	Actors       Actors
	Now          func() time.Time
}

// A link takes AttemptLimit wrong passwords, and then one in each AttemptPause.
const (
	AttemptLimit = 10
	AttemptPause = 10 * time.Minute
)

// Service keeps the links in data.db, and what organizations allow in system.db.
type Service struct {
	deps   Deps
	hasher *passhash.Hasher
	// attempts counts wrong passwords by link. refusals keeps a dead link from filling the audit trail.
	attempts, refusals *throttle.Buckets
}

// New returns the service.
func New(deps Deps) *Service {
	return &Service{
		deps: deps, hasher: passhash.New(),
		attempts: &throttle.Buckets{Now: deps.Now, Burst: AttemptLimit, Refill: AttemptPause},
		refusals: &throttle.Buckets{Now: deps.Now, Burst: 60, Refill: time.Minute},
	}
}
