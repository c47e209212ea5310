package rights

import (
	"time"

	"strongroom/modules/audit"
	"strongroom/storage/database"
)

// Deps is what the service is built from.
type Deps struct {
	DB       *database.DB
	Audit    *audit.Log
	Cabinets Cabinets
	Now      func() time.Time
}

// Service keeps organizations, users, groups, roles and profiles, in system.db.
type Service struct {
	db        *database.DB
	audit     *audit.Log
	cabinets  Cabinets
	now       func() time.Time
	actors    *database.Memo[seat, holdings]
	adjusters []Adjuster
	objects   Objects

	predefiners    []Predefiner
	securityGroups SecurityGroups
	keepMapped     KeepMapped
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{db: deps.DB, audit: deps.Audit, cabinets: deps.Cabinets, now: deps.Now}
	s.actors = database.NewMemo(deps.DB, s.load)
	return s
}
