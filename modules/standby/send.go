package standby

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"sync"

	"strongroom/modules/feed"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
	"strongroom/storage/replica"
)

// folderBatch is how many folders are listed in one frame.
const folderBatch = 500

func (s *Service) sendRound(ctx context.Context, standby setting, request roundRequest, to *sender) (err error) {
	r := &round{began: s.deps.Now(), head: roundHead{
		ID: database.NewID[string](), Keyring: s.deps.Dir.Keyring(), PauseSeconds: standby.Value.PauseSeconds,
		Sizes: map[database.Name]int64{}, Schemas: map[database.Name]int64{database.Data: database.Data.Schema(), database.System: database.System.Schema()},
	}}
	r.head.Received = Received{Until: r.began.UTC(), Feed: request.Feed}
	s.begin(standby.ID, r)
	defer r.use()()
	defer func() {
		if err != nil {
			r.end()
		}
	}()
	switch _, err := s.deps.Feed.Since(ctx, request.Feed, 1); {
	case errors.Is(err, feed.ErrUnknownPosition):
		r.head.Kind = roundBehind
		return sendJSON(to, frameJSON, r.head)
	case err != nil:
		return err
	case request.Sums != nil:
		return s.sendWhole(ctx, r, request.Sums, to)
	}
	now, err := s.deps.Dir.Cursor(ctx)
	if err != nil {
		return err
	}
	if !now.Equal(request.Cursor) {
		return s.sendChanges(ctx, r, request.Cursor, to)
	}
	r.head.Kind = roundIdle
	return errors.Join(s.takeReport(ctx, standby, report{Round: r.head.ID}), sendJSON(to, frameJSON, r.head))
}

func (s *Service) sendChanges(ctx context.Context, r *round, since datadir.Cursor, to *sender) error {
	advance, err := s.deps.Dir.FreezeSince(ctx, since, func(tx *database.Tx) (err error) {
		r.head.Received.Feed, err = feed.Newest(tx)
		return err
	})
	if errors.Is(err, datadir.ErrUnknownCursor) {
		r.head.Kind = roundUnknown
		return sendJSON(to, frameJSON, r.head)
	} else if err != nil {
		return err
	}
	r.still, r.head.Kind = advance.Still, roundChanges
	for name, patch := range advance.Patches {
		r.head.Sizes[name] = patch.Size
	}
	if err := r.sendHead(to, advance.Cleared); err != nil {
		return err
	}
	return r.eachCopy(func(name database.Name, file place.File) error {
		var from int64
		for _, extent := range advance.Patches[name].Extents {
			if err := r.sendPages(to, name, extent, io.NewSectionReader(file, from, extent.Size)); err != nil {
				return err
			}
			from += extent.Size
		}
		return nil
	})
}

// sendWhole compares everything. It fails for a primary that is less sound than the standby may be.
func (s *Service) sendWhole(ctx context.Context, r *round, sums map[database.Name]replica.Sums, to *sender) (err error) {
	if r.still, err = s.deps.Dir.FreezeFollowed(ctx); err != nil {
		return err
	}
	if r.head.Kind = roundWhole; len(r.still.Image.Unreachable) > 0 {
		return errors.Join(slices.Collect(maps.Values(r.still.Image.Unreachable))...)
	}
	if err := s.describeWhole(ctx, r); err != nil {
		return err
	}
	var damage []string
	var checking sync.WaitGroup
	checking.Go(func() { damage = s.deps.Checks.Damage(ctx, r.still) })
	defer checking.Wait()
	if err := r.sendHead(to, nil); err != nil {
		return err
	}
	err = r.eachCopy(func(name database.Name, file place.File) error {
		extents, err := sums[name].Differences(ctx, file)
		for _, extent := range extents {
			if err == nil {
				err = r.sendPages(to, name, extent, io.NewSectionReader(file, extent.Offset, extent.Size))
			}
		}
		return err
	})
	if checking.Wait(); err == nil && len(damage) > 0 {
		err = fmt.Errorf("%s; the standby keeps what it has", damage[0])
	}
	return err
}

func (s *Service) describeWhole(ctx context.Context, r *round) error {
	if err := r.still.Connect(ctx); err != nil {
		return err
	}
	absent, err := s.deps.Checks.Absent(ctx, r.still)
	if err != nil {
		return err
	}
	r.head.Keep = []string{keyring.CopiesFolder}
	for _, key := range absent { // Of an audit segment, only the folder is known.
		r.head.Keep = append(r.head.Keep, key, path.Dir(key))
	}
	for _, db := range []*database.DB{r.still.Data, r.still.System} {
		if r.head.Sizes[db.Name()], err = db.Size(); err != nil {
			return err
		}
	}
	r.head.Received.Feed, err = database.Fetch(ctx, r.still.Data, feed.Newest)
	return err
}

func (r *round) sendHead(to *sender, exact map[string]bool) error {
	r.head.Cursor = r.still.Cursor
	if err := sendJSON(to, frameJSON, r.head); err != nil {
		return err
	}
	folders := slices.AppendSeq(r.still.Image.Folders(), maps.Keys(exact))
	slices.Sort(folders)
	for batch := range slices.Chunk(slices.Compact(folders), folderBatch) {
		lists := make([]folderList, len(batch))
		for i, folder := range batch {
			lists[i] = folderList{Folder: folder, Names: r.still.Image.Names(folder), Exact: exact[folder]}
		}
		if err := sendJSON(to, frameFolders, lists); err != nil {
			return err
		}
	}
	return nil
}

func (r *round) eachCopy(visit func(database.Name, place.File) error) error {
	for _, name := range databases() {
		file, err := place.OpenFile(r.still.Databases()[name.File()])
		if err != nil {
			return err
		}
		if err := errors.Join(visit(name, file), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

// sendPages puts before each piece the database's place among databases, and the offset in its file.
func (r *round) sendPages(to *sender, name database.Name, extent database.Extent, content *io.SectionReader) error {
	r.bytes.Add(extent.Size)
	return to.sendData(framePages, content, func(offset int64) []byte {
		return binary.BigEndian.AppendUint64([]byte{byte(slices.Index(databases(), name))}, uint64(extent.Offset+offset))
	})
}

// sendFiles serves only the files of the standby's open round.
func (s *Service) sendFiles(ctx context.Context, standby setting, request filesRequest, to *sender) error {
	r := s.openRound(standby.ID, request.Round)
	defer r.use()()
	if r == nil || r.still == nil {
		return errors.New("the round is over; does a second standby use the same token?")
	}
	for i, want := range request.Wanted {
		s.advance(standby.ID, Progress{Done: request.Progress.Done + int64(i), Total: request.Progress.Total})
		if err := r.sendFile(ctx, want, to); err != nil {
			return fmt.Errorf("send %s: %w", want.Key, err)
		}
	}
	return nil
}

func (r *round) sendFile(ctx context.Context, want replica.Want, to *sender) error {
	file, err := r.still.Image.Open(ctx, want.Key)
	if err != nil {
		return err
	}
	defer file.Close()
	rest := io.NewSectionReader(file, want.Offset, max(0, file.Size()-want.Offset))
	if err := to.sendData(frameData, rest, func(int64) []byte { return nil }); err != nil {
		return err
	}
	r.files.Add(1)
	r.bytes.Add(rest.Size())
	return to.send(frameFileEnd, nil)
}
