package documents

import (
	"context"
	"sync"
	"time"

	"github.com/gabriel-vasile/mimetype"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/feed"
	"strongroom/modules/jobs"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/header"
	"strongroom/storage/keyring"
)

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Definition(context.Context, cabinets.ID) (cabinets.Cabinet, error)
	WrapKey(ctx context.Context, id cabinets.ID, document string, key keyring.Key) (header.WrappedKey, error)
	UnwrapKey(ctx context.Context, document string, wrapped header.WrappedKey) (keyring.Key, error)
}

// Disks is what this package needs of package disks. A disk is named by its folder.
type Disks interface {
	Current(*database.Tx, cabinets.ID) (disk string, _ error)
	Choose(tx *database.Tx, cabinet cabinets.ID, bytes int64) (disk string, _ error)
	Count(tx *database.Tx, disk string, bytes int64) error
}

// Deps is what the service is built from.
type Deps struct {
	DB       *database.DB
	Blobs    *blob.Locations
	Outbox   *blob.Outbox
	Headers  header.Codec
	Audit    *audit.Log
	Feed     *feed.Feed
	Jobs     *jobs.Queue
	Cabinets Cabinets
	Disks    Disks
	Now      func() time.Time
}

// Service keeps the documents, in data.db and the storage location.
type Service struct {
	deps      Deps
	guards    []Guard
	dialogs   Dialogs
	lists     SelectLists
	trays     Trays
	retention Retention
	// relocating lets one document at a time change its disk.
	relocating sync.Mutex
}

// New returns the service.
func New(deps Deps) *Service {
	mimetype.SetLimit(sniffLimit)
	s := &Service{deps: deps}
	s.guards = []Guard{guardHold, s.guardRetention, guardOrigin}
	return s
}
