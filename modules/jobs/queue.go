package jobs

import (
	"context"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/audit"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// ID identifies a job.
type ID string

// Kind names the handler of a job.
type Kind string

// Job is one piece of work.
type Job struct {
	ID   ID
	Kind Kind
	// Subject is the id of what to work on, never users' words.
	Subject      string
	Organization rights.OrganizationID
	// Owner is the user whom the job acts as, and empty for the server's own upkeep.
	Owner    rights.UserID
	Attempts int
	// RunAt is zero once the job has failed for good.
	RunAt     time.Time
	Failure   string
	CreatedAt time.Time
	// Running, and how much is Done of what Total, are filled in for people to see.
	Running     bool
	Done, Total int64

	progress *progress
}

// Outcome saves a job's result, in the transaction that removes the job. It may be nil.
type Outcome func(*database.Tx) error

// Handler does one kind of job.
type Handler struct {
	// Run's errors are logged and shown to administrators, so they hold no document data.
	Run func(context.Context, Job) (Outcome, error)
	// GiveUp, if set, records the consequence of a job that has failed for good.
	GiveUp func(*database.Tx, Job) error
	// Parallel is how many jobs of the kind run at once.
	Parallel int
	// Attempts, if set, replaces the usual number, for work that waits for another system.
	Attempts int
	// Logged puts each attempt in the audit and in the log of the job's runs. It is for work that people define or start.
	Logged bool
}

type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

// Final marks a failure that another attempt would not mend.
func Final(err error) error { return finalError{err} }

type lane struct {
	Handler
	wake chan struct{}
}

// Queue holds and runs the jobs.
type Queue struct {
	db      *database.DB
	audit   *audit.Log
	log     zerolog.Logger
	now     func() time.Time
	lanes   map[Kind]lane
	running sync.Map // *progress by ID
}

// New returns the queue of data.db.
func New(db *database.DB, auditLog *audit.Log, log zerolog.Logger, now func() time.Time) *Queue {
	return &Queue{db: db, audit: auditLog, log: log, now: now, lanes: map[Kind]lane{}}
}

// Handle sets the handler of a kind. All handlers are set before the queue is used.
func (q *Queue) Handle(kind Kind, handler Handler) {
	q.lanes[kind] = lane{Handler: handler, wake: make(chan struct{}, 1)}
}

// Add puts a job in the transaction that calls for it.
func (q *Queue) Add(tx *database.Tx, job Job) error {
	now := q.now().UnixMilli()
	q.wakeAfter(tx, job.Kind)
	return tx.Exec(`INSERT INTO jobs (`+columns+`) VALUES (?, ?, ?, ?, ?, 0, ?, '', ?)`,
		database.NewID[ID](), job.Kind, job.Subject, job.Organization, job.Owner, now, now)
}

// AddOnce is Add, unless the same work still waits or runs. It takes the place of one that has failed for good.
func (q *Queue) AddOnce(tx *database.Tx, job Job) error {
	if err := tx.Exec(`DELETE FROM jobs WHERE kind = ? AND subject = ? AND run_at IS NULL`, job.Kind, job.Subject); err != nil {
		return err
	}
	waiting, err := database.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM jobs WHERE kind = ? AND subject = ?)`, job.Kind, job.Subject)
	if err != nil || waiting {
		return err
	}
	return q.Add(tx, job)
}

// Now is AddOnce for a person who does not want to wait: work that is waiting after a failure runs at once.
func (q *Queue) Now(tx *database.Tx, job Job) error {
	if err := q.AddOnce(tx, job); err != nil {
		return err
	}
	q.wakeAfter(tx, job.Kind)
	return tx.Exec(`UPDATE jobs SET attempts = 0, run_at = ? WHERE kind = ? AND subject = ?`, q.now().UnixMilli(), job.Kind, job.Subject)
}

func (q *Queue) wakeAfter(tx *database.Tx, kind Kind) {
	tx.AfterCommit(func() error { q.lanes[kind].signal(); return nil })
}

func (l lane) signal() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

const columns = `id, kind, subject, organization_id, owner_id, attempts, run_at, failure, created_at`

func scanJob(r database.Row) (j Job, err error) {
	err = r.Scan(&j.ID, &j.Kind, &j.Subject, &j.Organization, &j.Owner, &j.Attempts,
		database.Time(&j.RunAt), &j.Failure, database.Time(&j.CreatedAt))
	return j, err
}
