package proof

import (
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/jobs"
	"strongroom/storage/blob"
	"strongroom/storage/database"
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
