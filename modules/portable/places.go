package portable

import (
	"context"
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/locations"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
	"strongroom/storage/durable"
	"strongroom/storage/place"
)

func (s *Service) placeKind() settings.Kind[locations.Stored, locations.Address] {
	return settings.Kind[locations.Stored, locations.Address]{
		Name: "archive_place", Level: settings.System, Parse: s.parsePlace,
		Show: func(stored locations.Stored, _ fields.Schema) locations.Address { return stored.Shown() },
		Deleting: func(tx *database.Tx, p settings.Setting[locations.Stored]) error {
			all, err := s.Jobs.AllIn(tx)
			if slices.ContainsFunc(all, func(job settings.Setting[Job]) bool { return job.Value.Place == p.ID }) {
				return fault.Conflict("an archive job still writes there; delete that one first, or let nobody use this place")
			}
			return err
		},
	}
}

func (s *Service) parsePlace(edit settings.Edit[locations.Stored], form locations.Address) (locations.Stored, error) {
	stored, err := s.deps.Book.Parse(edit.Before.Value, form)
	if err != nil {
		return stored, err
	}
	all, allErr := s.deps.Locations.AllIn(edit.Tx)
	p, err := stored.Place()
	if err = errors.Join(err, allErr); err == nil && locations.CheckApart(p, all) != nil {
		err = fault.At("folder", fault.Invalid("choose a place outside every storage location"))
	}
	return stored, err
}

// TestPlace writes, reads and removes a file in a place, saved or not. It is for a system administrator.
func (s *Service) TestPlace(ctx context.Context, actor rights.Actor, id settings.ID, form locations.Address) error {
	before, _ := s.Places.Find(ctx, id) // A new one has no stored secret.
	if err := s.Places.Attempt(ctx, actor, before.Head, audit.Test); err != nil {
		return err
	}
	stored, err := database.Fetch(ctx, s.Places.DB(), func(tx *database.Tx) (locations.Stored, error) { return s.Places.ParseIn(tx, actor, before, form) })
	if err != nil {
		return err
	}
	return s.deps.Book.Probe(ctx, stored)
}

// put writes an archive to a place, whole or not at all. A bucket needs to know its size, so for one it is spooled first.
func (s *Service) put(ctx context.Context, to place.Place, key string, write func(io.Writer) error) error {
	if folder, ok := to.(*place.Folder); ok {
		return putInFolder(folder, key, write)
	}
	reader, writer := io.Pipe()
	written := make(chan struct{})
	go func() {
		defer close(written)
		writer.CloseWithError(write(writer))
	}()
	file, err := s.deps.Blobs.Spool(reader)
	reader.CloseWithError(err)
	if <-written; err != nil {
		return err
	}
	return errors.Join(to.Put(ctx, key, file), file.Close())
}

func putInFolder(folder *place.Folder, key string, write func(io.Writer) error) error {
	if err := durable.MkdirAll(folder.Path(place.Incoming)); err != nil {
		return err
	}
	prefix := durable.TempPrefix + path.Dir(key) + "-"
	if err := removeUnfinished(folder, prefix); err != nil {
		return err
	}
	temp, err := os.CreateTemp(folder.Path(place.Incoming), prefix)
	if err != nil {
		return err
	}
	if err = write(temp); err == nil {
		err = temp.Sync()
	}
	if err = errors.Join(err, temp.Close()); err == nil {
		err = folder.Adopt(temp.Name(), key)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	return durable.SyncDir(folder.Path(path.Dir(key)))
}

// removeUnfinished removes what a kill has left of a job's archives. A job never runs twice at once, so nobody writes them.
func removeUnfinished(folder *place.Folder, prefix string) error {
	entries, err := os.ReadDir(folder.Path(place.Incoming))
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			err = errors.Join(err, os.Remove(folder.Path(path.Join(place.Incoming, entry.Name()))))
		}
	}
	return err
}

// prune removes all but the newest archives of a job. The one that has just been written stays, whatever the clock has said.
func prune(ctx context.Context, in place.Place, written string, keep int) error {
	keys, err := place.Keys(ctx, in, path.Dir(written))
	keys = slices.DeleteFunc(keys, func(key string) bool {
		return key == written || !strings.HasPrefix(key, path.Dir(written)+"/archive-") || !strings.HasSuffix(key, "Z.zip.age")
	})
	slices.Sort(keys)
	for _, key := range keys[:max(0, len(keys)-(keep-1))] {
		err = errors.Join(err, in.Remove(ctx, key))
	}
	return err
}
