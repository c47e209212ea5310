package standby

import (
	"context"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/documents"
	"strongroom/modules/feed"
	"strongroom/modules/jobs"
	"strongroom/modules/settings"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
)

// Checks is what this package needs of package recovery.
type Checks struct {
	Absent func(context.Context, *datadir.Still) ([]string, error)
	Damage func(context.Context, *datadir.Still) []string
}

// Documents is what this package needs of package documents.
type Documents interface {
	Holdings(context.Context) ([]documents.Holding, error)
	Totals(context.Context) (count int, bytes int64, _ error)
}

// Deps is what the service is built from.
type Deps struct {
	Dir       *datadir.Dir
	Settings  settings.Deps
	Jobs      *jobs.Queue
	Feed      *feed.Feed
	Checks    Checks
	Documents Documents
	// IsText tells the items of the cache that are worth sending.
	IsText func(name string) bool
	Log    zerolog.Logger
	Now    func() time.Time
}

// Service is the primary's side: it keeps the registrations, serves rounds, and lets itself be fenced.
type Service struct {
	Standbys settings.Store[Registration, StandbyForm]
	deps     Deps
	key      keyring.Key
	started  time.Time
	fenced   chan struct{}
	fencing  sync.Mutex
	// successor is set before fenced closes.
	successor string

	mu        sync.Mutex
	contacts  map[settings.ID]*contact
	promotion *Promotion
}

// New returns the service. It must be closed.
func New(deps Deps) (s *Service, err error) {
	s = &Service{
		Standbys: newStore(deps.Settings), deps: deps, key: deps.Dir.Key(keyring.Standby), started: deps.Now(),
		fenced: make(chan struct{}), contacts: map[settings.ID]*contact{},
	}
	s.promotion, err = ReadPromotion(deps.Dir.Path)
	return s, err
}
