package locations

import (
	"sync"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/settings"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/keyring"
)

// Deps is what the service is built from.
type Deps struct {
	Settings settings.Deps
	Book     Book
	Blobs    *blob.Locations
	Outbox   *blob.Outbox
	// Key is derived as keyring.Credentials.
	Key keyring.Key
	// InUse reports whether a disk lies in a location. It reads no database.
	InUse func(ID) bool
	Now   func() time.Time
}

// Service keeps the locations.
type Service struct {
	Store settings.Store[Stored, Address]
	deps  Deps

	mu   sync.Mutex
	open map[ID]*opened
	// spread holds the pairs of a place and a key that Spread has seen to.
	spread sync.Map
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{deps: deps, open: map[ID]*opened{}}
	store := settings.New(deps.Settings, settings.Kind[Stored, Address]{
		Name: "storage_location", Level: settings.System,
		Parse: func(edit settings.Edit[Stored], form Address) (Stored, error) {
			return deps.Book.Parse(edit.Before.Value, form)
		},
		Show: func(stored Stored, _ fields.Schema) Address { return stored.Shown() },
		Deleting: func(tx *database.Tx, setting settings.Setting[Stored]) error {
			if deps.InUse(ID(setting.ID)) {
				return fault.Conflict("disks lie in this location; move them elsewhere first")
			}
			return markRemoved(tx, deps.Outbox, setting.ID)
		},
	})
	s.Store = probingStore{store, deps.Book}
	return s
}
