// Package proof makes the audit trail provable. It signs checkpoints, copies the
// entries to the storage location, checks the databases against both, and is
// the only way in which anything is erased or removed.
//
// It checks no rights: package report does, before it calls.
package proof

import (
	"sync"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/jobs"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

const (
	// Interval is how often the streams that have grown get a checkpoint.
	Interval = 15 * time.Minute
	// segmentLimit bounds the entries between two checkpoints, and so the work of one transaction.
	segmentLimit = 2000
)

// The kinds of job that call Checkpoint and Expire.
const (
	CheckpointJob jobs.Kind = "audit_checkpoint"
	RetentionJob  jobs.Kind = "audit_retention"
)

// Ledger is one database with its audit streams.
type Ledger struct {
	DB     *database.DB
	Outbox *blob.Outbox
}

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

// Signer returns the public side of the key that signs the checkpoints.
func (s *Service) Signer() evidence.Verifier { return s.signer.Verifier }

// Sign signs a statement about something else than a stream.
func (s *Service) Sign(st evidence.Statement) (evidence.Statement, error) { return s.signer.Sign(st) }

// stream is one chain, with the database that holds it.
type stream struct {
	Ledger
	name  string
	scope audit.Scope
}

func (s *Service) streamsOf(scope audit.Scope) []stream {
	return []stream{
		{s.deps.System, scope.Stream(database.System), scope},
		{s.deps.Data, scope.Stream(database.Data), scope},
	}
}
