package recovery

import (
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/disks"
	"strongroom/modules/documents"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/proof"
	"strongroom/modules/rights"
	"strongroom/storage/datadir"
)

// View is the services on one set of databases: the live ones, or the copies of a datadir.Still.
// They are named by their types, since this package's work is to hold them to each other.
type View struct {
	Cabinets  *cabinets.Service
	Documents *documents.Service
	Proof     *proof.Service
}

// Deps is what the service is built from.
type Deps struct {
	Dir  *datadir.Dir
	Live View
	// ViewOf returns the services on copies that are connected. They only read.
	ViewOf    func(*datadir.Still) (View, error)
	Disks     *disks.Service
	Locations *locations.Service
	Rights    *rights.Service
	Audit     *audit.Log
	Jobs      *jobs.Queue
	Now       func() time.Time
}

// Service works on one data directory.
type Service struct {
	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }

// Live returns the services on the databases themselves.
func (s *Service) Live() View { return s.deps.Live }

// ViewOf returns the services on copies that are connected. They only read.
func (s *Service) ViewOf(still *datadir.Still) (View, error) { return s.deps.ViewOf(still) }
