package cabinets

import (
	"context"
	"sync"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/header"
)

// Profiles is what this package needs of package rights.
type Profiles interface {
	AddCabinet(*database.Tx, rights.Actor, ID) error
	MarkCabinet(tx *database.Tx, actor rights.Actor, id ID, highSecurity bool) error
	ReviveOrganization(*database.Tx, audit.Actor, rights.Organization) error
	ReviveCabinet(tx *database.Tx, org rights.OrganizationID, id ID, highSecurity bool) error
}

// Usage tells how documents use a field.
type Usage interface {
	HasRepeatedValues(context.Context, fields.ID) (bool, error)
}

// Deps is what the service is built from.
type Deps struct {
	DB       *database.DB
	Outbox   *blob.Outbox
	Headers  header.Codec
	Audit    *audit.Log
	Profiles Profiles
	Usage    Usage
	Now      func() time.Time
}

// Service keeps the cabinets, in system.db.
type Service struct {
	deps     Deps
	reviews  []Review
	cabinets *database.Memo[ID, Cabinet]
	keys     *database.Memo[ID, []privateKey]
	pairs    sync.Map // keyring.Pair by seed, since expanding a seed is slow
}

// New returns the service.
func New(deps Deps) *Service {
	return &Service{deps: deps, cabinets: database.NewMemo(deps.DB, load), keys: database.NewMemo(deps.DB, loadKeys)}
}
