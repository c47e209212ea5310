package portable

import (
	"context"
	"io"
	"sync"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/extract"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// Limit is how many documents an archive can have.
const Limit = 100_000

// Documents is what this package needs of package documents.
type Documents interface {
	rule.Documents
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	PackIn(tx *database.Tx, actor rights.Actor, id documents.ID, detail string) (documents.Parcel, error)
	Sources(documents.Document) []documents.Source
	Whereabouts(context.Context, documents.ID) (documents.Document, bool, error)
	BeginDelivery(context.Context, rights.Actor, documents.Delivery) (*documents.Reception, error)
}

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	List(context.Context, rights.Actor) ([]cabinets.Cabinet, error)
	Definition(context.Context, cabinets.ID) (cabinets.Cabinet, error)
}

// Readers is what this package needs of package extract.
type Readers interface {
	Stored(context.Context, documents.Source) ([]string, error)
	Copy(context.Context, rights.Actor, documents.ID, documents.Selector) (extract.Copy, error)
}

// Trail is what this package needs of package report.
type Trail interface {
	WriteExcerpt(context.Context, io.Writer, rights.Actor, cabinets.ID, map[documents.ID]rights.Right) error
}

// Signer is what this package needs of package proof.
type Signer interface {
	Signer() evidence.Verifier
	Sign(evidence.Statement) (evidence.Statement, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Queue     *jobs.Queue
	Blobs     *blob.Locations
	Book      locations.Book
	Locations settings.Store[locations.Stored, locations.Address]
	Documents Documents
	Cabinets  Cabinets
	Readers   Readers
	Trail     Trail
	Signer    Signer
	Actors    rule.Actors
	Now       func() time.Time
}

// Service keeps the archive jobs and their places in system.db, and in data.db what has been imported.
type Service struct {
	Jobs   settings.Store[Job, ArchiveJob]
	Places settings.Store[locations.Stored, locations.Address]
	deps   Deps
	// importing makes one step of looking whether a document is there and storing it.
	importing sync.Mutex
}

// New returns the service, and sets the handler of its job.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Jobs, s.Places = settings.New(deps.Settings, s.jobKind()), settings.New(deps.Settings, s.placeKind())
	deps.Queue.Handle(RunJob, jobs.Handler{Run: s.run, Parallel: 1, Logged: true})
	return s
}
