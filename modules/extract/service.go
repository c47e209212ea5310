package extract

import (
	"context"
	"io"
	"runtime"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/extract/ocr"
	"strongroom/modules/extract/soffice"
	"strongroom/modules/extract/worker"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/sealed"
	"strongroom/storage/cache"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Use(context.Context, rights.Actor, documents.ID, documents.Selector, audit.Action) ([]documents.Source, error)
	SourceOf(context.Context, documents.FileID) (documents.Source, error)
	ChangeReading(*database.Tx, documents.FileID, func(*documents.Reading)) error
	ReadAgain(context.Context, documents.Source) error
	ReadAwaiting(ctx context.Context, tesseract, soffice bool) error
	Locked(context.Context, rights.Actor, documents.ID, documents.FileID) (documents.Source, error)
	NoteWrongPassword(context.Context, rights.Actor, documents.Source) error
	KeepPassword(context.Context, rights.Actor, documents.Source, sealed.Secret) (documents.Document, error)
}

// Workers is what this package needs of a worker.Pool.
type Workers interface {
	Do(context.Context, worker.Task, *io.SectionReader) (worker.Result, error)
}

// Deps is what the service is built from.
type Deps struct {
	Documents Documents
	Cache     *cache.Cache
	Workers   Workers
	Jobs      *jobs.Queue
	Secrets   sealed.Box
	Languages *ocr.Settings
	Soffice   *soffice.Converter
	Log       zerolog.Logger
	Now       func() time.Time
}

// Service reads files.
type Service struct {
	deps Deps
	// People never wait for a place in the lane of the jobs.
	background, interactive lane
	// recognizers bounds the jobs' runs of tesseract, and converter those of soffice.
	recognizers, converter lane
	failures               failures
}

// New returns the service.
func New(deps Deps) *Service {
	cores := min(runtime.GOMAXPROCS(0), laneLimit)
	return &Service{deps: deps, background: make(lane, cores), interactive: make(lane, max(cores, 2)), recognizers: make(lane, cores), converter: make(lane, 1)}
}
