package disks

import (
	"context"
	"sync"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// Locations is what this package needs of package locations.
type Locations interface {
	Prepare(context.Context, rights.Actor, blob.LocationID) error
}

// Deps is what the service is built from.
type Deps struct {
	DB    *database.DB
	Audit *audit.Log
	Jobs  *jobs.Queue
}

// Service keeps the disks, in data.db.
type Service struct {
	// These are built after this service, and set then.
	Cabinets interface {
		Definition(context.Context, cabinets.ID) (cabinets.Cabinet, error)
	}
	Documents interface {
		Relocate(ctx context.Context, id documents.ID, disk string) error
	}
	Locations Locations

	deps Deps

	routes sync.Map // blob.LocationID by folder
	mu     sync.Mutex
	inUse  []blob.LocationID
	// refreshes keeps a slow Refresh from undoing a later one.
	refreshes int
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
