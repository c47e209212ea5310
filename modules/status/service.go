package status

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/health"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/recovery"
	"strongroom/storage/database"
)

// Deps is what the service is built from.
type Deps struct {
	DB    *database.DB
	Audit *audit.Log
	Now   func() time.Time

	Alerts       health.Source
	Jobs         func(context.Context) (map[jobs.Kind]jobs.Counts, error)
	Storage      func(context.Context) ([]locations.State, error)
	Backup       func(context.Context) (time.Time, error)
	Verification func(context.Context) (recovery.Report, error)
	IndexLag     func(context.Context) (int, error)
}

// Service asks the other modules, through functions that check no rights. It keeps the metrics token in system.db.
type Service struct {
	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
