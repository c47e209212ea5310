package disks

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// The capacity of a disk, in bytes.
const (
	DefaultCapacity = 50_000_000_000
	LeastCapacity   = 1_000_000
)

// State says whether a disk takes documents.
type State string

// The states. A cabinet has one Open disk. A disk that was moved stays as Retired, so that its number is not used again.
const (
	Open    State = "open"
	Closed  State = "closed"
	Retired State = "retired"
)

// Disk is a folder in one storage location, for good. A document's later files join it there even when it is full.
type Disk struct {
	Cabinet        cabinets.ID
	Number         int
	Location       blob.LocationID
	Capacity, Used int64
	State          State
	// MovingTo is the number of the disk that its documents are on their way to, or 0.
	MovingTo int
}

// Folder returns the disk's folder.
func (d Disk) Folder() string { return fmt.Sprintf("%s/disk-%04d", d.Cabinet, d.Number) }

func load(tx *database.Tx, where string, args ...any) ([]Disk, error) {
	return database.All(tx, func(r database.Row) (d Disk, err error) {
		err = r.Scan(&d.Cabinet, &d.Number, &d.Location, &d.Capacity, &d.Used, &d.State, &d.MovingTo)
		return d, err
	}, `SELECT cabinet_id, number, location_id, capacity, used, state, moving_to FROM disks WHERE `+where+` ORDER BY cabinet_id, number`, args...)
}

func save(tx *database.Tx, d Disk) error {
	return tx.Exec(`INSERT INTO disks (folder, cabinet_id, number, location_id, capacity, used, state, moving_to) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)
		ON CONFLICT (folder) DO UPDATE SET capacity = ?5, used = ?6, state = ?7, moving_to = ?8`,
		d.Folder(), d.Cabinet, d.Number, d.Location, d.Capacity, d.Used, d.State, d.MovingTo)
}

// open returns a cabinet's open disk. The first exists only once it is saved.
func open(tx *database.Tx, cabinet cabinets.ID) (Disk, error) {
	found, err := load(tx, `cabinet_id = ? AND state = ?`, cabinet, Open)
	if err != nil || len(found) == 0 {
		return Disk{Cabinet: cabinet, Number: 1, Capacity: DefaultCapacity, State: Open}, err
	}
	return found[0], nil
}

// successor adds an empty disk like d, in a location.
func successor(tx *database.Tx, d Disk, location blob.LocationID) (next Disk, err error) {
	next = Disk{Cabinet: d.Cabinet, Location: location, Capacity: d.Capacity, State: d.State}
	if next.Number, err = database.Value[int](tx, `SELECT max(coalesce(max(number), 0), ?) + 1 FROM disks WHERE cabinet_id = ?`, d.Number, d.Cabinet); err != nil {
		return next, err
	}
	d.State = Closed
	return next, errors.Join(save(tx, d), save(tx, next))
}

// Current returns the folder of the disk that takes a cabinet's new documents.
func (s *Service) Current(tx *database.Tx, cabinet cabinets.ID) (string, error) {
	d, err := open(tx, cabinet)
	return d.Folder(), err
}

// Choose returns the folder of the disk for a new document, and opens the next one if that is full.
func (s *Service) Choose(tx *database.Tx, cabinet cabinets.ID, bytes int64) (string, error) {
	d, err := open(tx, cabinet)
	switch {
	case err != nil:
	case d.Used == 0:
		err = save(tx, d)
	case d.Used+bytes > d.Capacity:
		d, err = successor(tx, d, d.Location)
	}
	return d.Folder(), err
}

// Count adds to what a disk holds. It refuses to add to one that was retired meanwhile.
func (s *Service) Count(tx *database.Tx, folder string, bytes int64) error {
	counted, err := tx.Affect(`UPDATE disks SET used = used + ? WHERE folder = ? AND state <> ?`, bytes, folder, Retired)
	if err == nil && !counted && bytes > 0 {
		return fmt.Errorf("the disk %s takes no documents", folder)
	}
	return err
}

// LocationOf implements blob.Router.
func (s *Service) LocationOf(ctx context.Context, folder string) (blob.LocationID, error) {
	known, _ := s.routes.Load(folder)
	if location, ok := known.(blob.LocationID); ok {
		return location, nil
	}
	found, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]Disk, error) { return load(tx, `folder = ?`, folder) })
	if err != nil || len(found) == 0 {
		return blob.Home, err
	}
	s.routes.Store(folder, found[0].Location)
	return found[0].Location, nil
}

// Refresh reads which locations are in use. It is called at the start.
func (s *Service) Refresh(ctx context.Context) error {
	s.mu.Lock()
	s.refreshes++
	mine := s.refreshes
	s.mu.Unlock()
	inUse, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]blob.LocationID, error) {
		return database.Column[blob.LocationID](tx, `SELECT DISTINCT location_id FROM disks WHERE state <> ?`, Retired)
	})
	s.mu.Lock()
	defer s.mu.Unlock()
	if err == nil && mine == s.refreshes {
		s.inUse = inUse
	}
	return err
}

func (s *Service) refreshAfter(tx *database.Tx) {
	tx.AfterCommit(func() error { return s.Refresh(context.Background()) })
}

// CabinetsIn returns the cabinets that have a disk in a location. It checks no rights.
func (s *Service) CabinetsIn(ctx context.Context, location blob.LocationID) ([]string, error) {
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]string, error) {
		return database.Column[string](tx, `SELECT DISTINCT cabinet_id FROM disks WHERE location_id = ? AND state <> ?`, location, Retired)
	})
}

// InUse reports whether a disk lies in a location. It may be called inside any transaction.
func (s *Service) InUse(location blob.LocationID) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Contains(s.inUse, location)
}
