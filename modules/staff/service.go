package staff

import (
	"time"

	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// Deps is what the service is built from.
type Deps struct {
	Settings settings.Deps
	Now      func() time.Time
}

// Service keeps workflow roles and absences, in system.db.
type Service struct {
	Roles settings.Store[WorkflowRole, WorkflowRole]

	deps       Deps
	others     []Members
	keepMapped rights.KeepMapped
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Roles = settings.New(deps.Settings, s.roleKind())
	return s
}
