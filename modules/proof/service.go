package proof

import (
	"sync"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

// Deps is what the service is built from.
type Deps struct {
	System, Data Ledger
	// Location is where the segments are read from.
	Location place.Source
	Audit    *audit.Log
	// Key is derived as keyring.AuditSigning.
	Key keyring.Key
	Now func() time.Time
}

// Service keeps the checkpoints of both databases.
type Service struct {
	deps   Deps
	signer evidence.Signer
	// signing lets one checkpoint be made at a time. whole keeps erasing and removing from those who read a whole stream.
	signing sync.Mutex
	whole   sync.RWMutex
}

// New returns the service.
func New(deps Deps) (*Service, error) {
	signer, err := evidence.NewSigner(deps.Key)
	return &Service{deps: deps, signer: signer}, err
}
