package disks

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// authorize wants the right Migrate, as does all that people do with disks.
func (s *Service) authorize(ctx context.Context, actor rights.Actor, id cabinets.ID, action audit.Action) (cabinets.Cabinet, error) {
	cabinet, err := s.Cabinets.Definition(ctx, id)
	if err != nil {
		return cabinet, err
	}
	if err := actor.NeedIn(id, rights.Migrate); err != nil {
		return cabinet, errors.Join(err, s.deps.Audit.Note(ctx, s.deps.DB, actor, event(Disk{Cabinet: id}, action), audit.Refused))
	}
	return cabinet, nil
}

func event(d Disk, action audit.Action) audit.Event {
	return audit.Event{Scope: audit.Cabinet(d.Cabinet), Action: action, Object: audit.Object{Type: "disk", ID: d.Folder(), Name: strconv.Itoa(d.Number)}}
}

func (d Disk) state() audit.State {
	return audit.State{"number": strconv.Itoa(d.Number), "location": string(d.Location), "capacity": strconv.FormatInt(d.Capacity, 10)}
}

// List returns a cabinet's disks, in order.
func (s *Service) List(ctx context.Context, actor rights.Actor, cabinet cabinets.ID) ([]Disk, error) {
	if _, err := s.authorize(ctx, actor, cabinet, audit.Read); err != nil {
		return nil, err
	}
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]Disk, error) { return all(tx, cabinet) })
}

func all(tx *database.Tx, cabinet cabinets.ID) ([]Disk, error) {
	list, err := load(tx, `cabinet_id = ?`, cabinet)
	if err != nil || len(list) > 0 {
		return list, err
	}
	first, err := open(tx, cabinet)
	return []Disk{first}, err
}

// Configure sets where a cabinet's new documents go, and the capacity of its disks from the open one on. What is nil stays.
func (s *Service) Configure(ctx context.Context, actor rights.Actor, cabinet cabinets.ID, location *blob.LocationID, capacity *int64) (Disk, error) {
	if _, err := s.authorize(ctx, actor, cabinet, audit.Modify); err != nil {
		return Disk{}, err
	}
	if capacity != nil && *capacity < LeastCapacity {
		return Disk{}, fault.At("capacity", fault.Invalid("a disk holds at least 1 MB"))
	}
	present, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (Disk, error) { return open(tx, cabinet) })
	if err == nil && location != nil && *location != present.Location {
		err = s.Locations.Prepare(ctx, actor, *location)
	}
	if err != nil {
		return Disk{}, err
	}
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (Disk, error) {
		before, err := open(tx, cabinet)
		after := before
		if err == nil && location != nil && *location != before.Location {
			after, err = successor(tx, before, *location)
		}
		after.Capacity = *cmp.Or(capacity, &after.Capacity)
		change := event(after, audit.Modify)
		change.Changes = audit.Diff(before.state(), after.state())
		s.refreshAfter(tx)
		return after, errors.Join(err, save(tx, after), s.deps.Audit.Record(tx, actor, change))
	})
}

// Target says where a disk's documents are to go: Into another disk, by its number, or else to a new one in the Location.
type Target struct {
	Into     int
	Location blob.LocationID
}

// Migrate starts the job that moves a disk's documents, and returns the disk that they go to. That takes the new documents too, if the source did.
func (s *Service) Migrate(ctx context.Context, actor rights.Actor, id cabinets.ID, number int, target Target) (Disk, error) {
	cabinet, err := s.authorize(ctx, actor, id, audit.Migrate)
	if err == nil && target.Into == 0 {
		err = s.Locations.Prepare(ctx, actor, target.Location)
	}
	if err != nil {
		return Disk{}, err
	}
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (to Disk, err error) {
		list, err := all(tx, id)
		if err != nil {
			return to, err
		}
		from, to, err := pair(list, number, target)
		if err == nil && target.Into == 0 {
			to, err = successor(tx, from, target.Location)
		}
		if err != nil {
			return to, err
		}
		if from.State == Open {
			to.State = Open
		}
		from.State, from.MovingTo = Closed, to.Number
		change := event(from, audit.Migrate)
		change.Changes = audit.Diff(from.state(), to.state())
		s.refreshAfter(tx)
		return to, errors.Join(save(tx, from), save(tx, to), s.deps.Audit.Record(tx, actor, change), s.deps.Jobs.AddOnce(tx, migration(from, cabinet.Organization)))
	})
}

func pair(list []Disk, number int, target Target) (from, to Disk, _ error) {
	find := func(number int) (Disk, bool) {
		i := slices.IndexFunc(list, func(d Disk) bool { return d.Number == number && d.State != Retired })
		return list[max(i, 0)], i >= 0
	}
	from, found := find(number)
	to, merges := find(target.Into)
	switch {
	case !found:
		return from, to, fault.NotFound("there is no such disk")
	case from.MovingTo != 0 || slices.ContainsFunc(list, func(d Disk) bool { return d.MovingTo == number }):
		return from, to, fault.Conflict("this disk is part of a move that has not finished")
	case target.Into == 0 && target.Location == from.Location:
		return from, to, fault.At("location", fault.Invalid("the disk is already there"))
	case target.Into == 0:
	case !merges || to.Number == number || to.MovingTo != 0:
		return from, to, fault.At("into", fault.Invalid("choose another disk of this cabinet, which is not being moved"))
	case from.Used+to.Used > to.Capacity:
		return from, to, fault.At("into", fault.Conflict("disk %d has no room for these documents", to.Number))
	}
	return from, to, nil
}
