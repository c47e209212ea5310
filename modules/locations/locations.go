package locations

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/place"
)

// ID identifies a location.
type ID = blob.LocationID

// trustInterval is how long a bucket that has shown its marker is not asked again. A folder is asked each time: it may have been unmounted.
const trustInterval = 2 * time.Second

type opened struct {
	place.Place
	revision int
	trusted  time.Time
}

func markRemoved(tx *database.Tx, outbox *blob.Outbox, id settings.ID) error {
	return outbox.Add(tx, descriptionFolder(id), blob.Entry{Name: removedName, Content: []byte(removedName), Final: true})
}

// LeaveAll deletes the settings of all locations, and touches nothing in them. No disk may lie in one. It checks no rights.
func (s *Service) LeaveAll(tx *database.Tx) error {
	all, err := s.Store.AllIn(tx)
	for _, setting := range all {
		err = errors.Join(err, s.Store.Withdraw(tx, setting.ID), markRemoved(tx, s.deps.Outbox, setting.ID))
	}
	return err
}

// Others implements blob.Router. It leaves out the locations that hold nothing.
func (s *Service) Others(ctx context.Context) (ids []ID, _ error) {
	all, err := s.Store.All(ctx)
	for _, setting := range all {
		id := ID(setting.ID)
		if _, err := s.Place(ctx, id); err == nil || s.deps.InUse(id) || s.isDescribed(ctx, setting.ID) {
			ids = append(ids, id)
		}
	}
	return ids, err
}

func (s *Service) connect(ctx context.Context, id ID) (*opened, error) {
	setting, err := s.Store.Find(ctx, settings.ID(id))
	if err != nil {
		return nil, &place.UnreachableError{Place: "the location " + string(id), Cause: errors.New("its setting is gone")}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if o := s.open[id]; o == nil || o.revision != setting.Revision {
		p, err := s.deps.Book.Open(setting.Value)
		if err != nil {
			return nil, err
		}
		s.open[id] = &opened{Place: p, revision: setting.Revision}
	}
	return s.open[id], nil
}

// Place implements blob.Router. A place without the location's marker is not the location: a mount point with nothing mounted, for instance.
func (s *Service) Place(ctx context.Context, id ID) (place.Place, error) {
	o, err := s.connect(ctx, id)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	_, isBucket := o.Place.(*place.Bucket)
	trusted := isBucket && time.Since(o.trusted) < trustInterval
	s.mu.Unlock()
	if trusted {
		return o.Place, nil
	}
	switch found, err := markerIn(ctx, o.Place); {
	case errors.As(err, new(*place.UnreachableError)) || ctx.Err() != nil:
		return nil, errors.Join(err, ctx.Err())
	case errors.Is(err, fs.ErrNotExist) || err == nil && found != id:
		return nil, &place.UnreachableError{Place: o.String(), Cause: fmt.Errorf("it lacks the file %s with %s; is it mounted?", blob.MarkerKey, markerOf(id))}
	case err != nil:
		return nil, &place.UnreachableError{Place: o.String(), Cause: err}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	o.trusted = time.Now()
	return o.Place, nil
}

type marker struct {
	Format   int `json:"format"`
	Location ID  `json:"location"`
}

func markerOf(id ID) []byte {
	content, _ := json.Marshal(marker{Format: 1, Location: id}) // A number and a text have a JSON form.
	return content
}

func markerIn(ctx context.Context, p place.Place) (ID, error) {
	content, err := place.Read(ctx, p, blob.MarkerKey)
	var m marker
	if err == nil {
		err = json.Unmarshal(content, &m)
	}
	return m.Location, err
}

// Prepare readies a location that the actor may use for a disk. The first time, its place has to be empty.
func (s *Service) Prepare(ctx context.Context, actor rights.Actor, id ID) error {
	if id == blob.Home {
		return nil
	}
	setting, err := s.Store.Use(ctx, actor, settings.ID(id))
	if err != nil {
		return fault.At("location", err)
	}
	o, err := s.connect(ctx, id)
	if err != nil {
		return err
	}
	if _, err := markerIn(ctx, o.Place); errors.Is(err, fs.ErrNotExist) && !s.deps.InUse(id) {
		if err := s.claim(ctx, o.Place, id); err != nil {
			return fault.At("location", err)
		}
	}
	return s.spreadTo(ctx, setting)
}

func (s *Service) claim(ctx context.Context, p place.Place, id ID) error {
	keys, err := place.Keys(ctx, p, "")
	if err != nil {
		return err
	}
	if len(keys) > 0 {
		return fault.Conflict("the place of this location is not empty; a system administrator has to choose an empty folder or prefix")
	}
	return p.Put(ctx, blob.MarkerKey, place.Bytes(markerOf(id)))
}

// Test tries an address that need not be saved yet, for a system administrator. id is that of the setting that it would change, if any.
func (s *Service) Test(ctx context.Context, actor rights.Actor, id settings.ID, form Address) error {
	before, _ := s.Store.Find(ctx, id) // A new one has no stored secret.
	if err := s.Store.Attempt(ctx, actor, before.Head, audit.Test); err != nil {
		return err
	}
	stored, err := s.deps.Book.Parse(before.Value, form)
	if err != nil {
		return err
	}
	return s.deps.Book.Probe(ctx, stored)
}
