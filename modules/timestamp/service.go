package timestamp

import (
	"strongroom/modules/audit"
	"strongroom/storage/database"
)

// Deps is what the service is built from.
type Deps struct {
	DB    *database.DB
	Audit *audit.Log
}

// Service asks the one authority that a system administrator has set. It works on system.db.
type Service struct {
	deps Deps
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
