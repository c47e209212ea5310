package intake

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/extract"
	"strongroom/modules/extract/mailparts"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/modules/signing"
	"strongroom/modules/trays"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	Begin(context.Context, rights.Actor, cabinets.ID) (*documents.Upload, error)
	DeleteIn(*database.Tx, rights.Actor, documents.ID, etag.Match) error
	Permitted(context.Context, rights.Actor, []documents.ID, rights.Right) ([]documents.Document, error)
}

// Readers is what this package needs of package extract.
type Readers interface {
	Survey(ctx context.Context, content *io.SectionReader, codes bool) (extract.Scan, error)
	CopyPages(ctx context.Context, scan extract.Scan, pages []int, attachments bool, out io.Writer) error
	TakeApart(context.Context, *io.SectionReader) (mailparts.Mail, error)
}

// Signer is what this package needs of package signing.
type Signer interface {
	Unlock(context.Context, rights.Actor, signing.Order) (*signing.Pen, error)
	Sign(context.Context, rights.Actor, documents.ID, etag.Match, documents.FileID, signing.Order) (documents.Document, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Jobs      *jobs.Queue
	Secrets   sealed.Box
	Documents Documents
	Readers   Readers
	Signer    Signer
	// Actor loads a user's present rights.
	Actor func(context.Context, rights.UserID, rights.OrganizationID) (rights.Actor, error)
	// OwnTray returns an actor's personal tray.
	OwnTray func(context.Context, rights.Actor) (trays.Tray, error)
	// Protected holds the paths that no root may overlap: the data directory and the key file.
	Protected []string
	Log       zerolog.Logger
	Now       func() time.Time
}

// Service keeps the ways in, in system.db, and what has come by them, in data.db.
type Service struct {
	Roots     settings.Store[IntakeRoot, IntakeRoot]
	Folders   settings.Store[Folder, FolderForm]
	Mailboxes settings.Store[Mailbox, MailboxForm]

	deps      Deps
	sightings sightings
	// consents holds, by user, the latest consent that they have begun.
	consents sync.Map
}

// New returns the service, and sets the handlers of its jobs.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Roots, s.Folders, s.Mailboxes = settings.New(deps.Settings, s.rootKind()), settings.New(deps.Settings, s.folderKind()), settings.New(deps.Settings, s.mailboxKind())
	deps.Jobs.Handle(FolderJob, jobs.Handler{Run: s.takeFolder, Parallel: 2, Logged: true})
	deps.Jobs.Handle(MailboxJob, jobs.Handler{Run: s.takeMailbox, Parallel: 2, Logged: true})
	deps.Jobs.Handle(SignJob, jobs.Handler{Run: s.signArrival, Parallel: 1})
	return s
}
