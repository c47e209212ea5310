package standby

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"strongroom/modules/feed"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/replica"
)

// fileBatch is how many files one request asks for.
const fileBatch = 1000

var errPrimaryBehind = errors.New(`the primary lacks changes that this standby has, as after a restore or a rebuild, so the standby keeps what it has; ` +
	`promote it, or give those changes up with "strongroom standby setup --rewind"`)

// receive returns the id of the round if the primary waits for a report.
func (f *Follower) receive(ctx context.Context) (string, error) {
	if decided, err := ReadPromotion(f.dir.Path()); err != nil || decided != nil {
		return "", cmp.Or(err, errors.New(`its promotion was cut short; run "strongroom standby promote" again`))
	}
	request := roundRequest{Cursor: f.held.Cursor, Feed: f.held.Received.Feed}
	_, err := os.Stat(f.dir.Own(rewindFile))
	rewind := err == nil
	if rewind {
		request.Feed = feed.Position{}
		if err := f.dropTexts(); err != nil {
			return "", err
		}
	}
	if !rewind && len(request.Cursor.Databases) > 0 && f.now().Sub(f.held.Compared).Abs() < compareInterval {
		if head, err := f.attempt(ctx, request); err != nil || head.Kind != roundUnknown {
			return head.reportID(), err
		}
	}
	request.Sums = map[database.Name]replica.Sums{}
	for _, name := range databases() {
		sums, err := f.dir.Sums(ctx, name)
		if err != nil {
			return "", err
		}
		request.Sums[name] = sums
	}
	head, err := f.attempt(ctx, request)
	if err == nil {
		err = os.RemoveAll(f.dir.Own(rewindFile))
	}
	return head.reportID(), err
}

func (h roundHead) reportID() string {
	if h.Kind == roundIdle {
		return ""
	}
	return h.ID
}

func (f *Follower) attempt(ctx context.Context, request roundRequest) (head roundHead, err error) {
	asked := f.now()
	round, err := f.dir.Begin()
	if err != nil {
		return head, err
	}
	defer func() { err = errors.Join(err, round.Close()) }()
	err = call(ctx, f.primary, stepRound, request, func(in *receiver) (err error) {
		if head, err = receiveJSON[roundHead](in); err != nil {
			return err
		}
		if err := head.check(); err != nil {
			return err
		}
		return readRound(ctx, in, round)
	})
	if err != nil || head.Kind == roundUnknown {
		return head, err
	}
	f.pause = time.Duration(head.PauseSeconds) * time.Second
	if head.Kind != roundIdle {
		if err := f.complete(ctx, head, round); err != nil {
			return head, err
		}
	}
	f.held.Received = head.Received
	f.update(func(s *Status) { s.Promotable, s.Received, s.CaughtUp = true, head.Received, asked })
	return head, f.dir.Finish()
}

// check keeps out what this standby could not be promoted with.
func (h roundHead) check() error {
	for _, name := range databases() {
		if h.Schemas[name] > name.Schema() {
			return errors.New("the primary runs a newer Strongroom; install that release here too")
		}
	}
	if h.Kind == roundBehind {
		return errPrimaryBehind
	}
	return nil
}

func readRound(ctx context.Context, in *receiver, round *replica.Round) error {
	for {
		kind, content, err := in.next()
		switch {
		case err != nil || kind == frameEnd:
			return err
		case kind == frameFolders:
			err = readFolders(ctx, content, round)
		case kind == framePages && len(content) > 9 && int(content[0]) < len(databases()):
			err = round.WritePages(databases()[content[0]], int64(binary.BigEndian.Uint64(content[1:])), content[9:])
		default:
			err = errFrame(kind)
		}
		if err != nil {
			return err
		}
	}
}

func readFolders(ctx context.Context, content []byte, round *replica.Round) error {
	var lists []folderList
	err := json.Unmarshal(content, &lists)
	for _, list := range lists {
		if err == nil {
			err = round.List(ctx, list.Folder, list.Names, list.Exact)
		}
	}
	return err
}

// complete fetches the files that the standby lacks, and commits the round.
func (f *Follower) complete(ctx context.Context, head roundHead, round *replica.Round) error {
	next := held{Format: replica.Format, Cursor: head.Cursor, Received: head.Received, Compared: f.held.Compared}
	if head.Kind == roundWhole {
		keep := map[string]bool{}
		for _, folder := range head.Keep {
			keep[folder] = true
		}
		if err := round.ListedAll(ctx, keep); err != nil {
			return err
		}
		next.Compared = f.now()
	}
	if err := f.fetch(ctx, head.ID, round); err != nil {
		if errors.As(err, new(failedThere)) { // Comparing everything tells which files the primary has lost.
			f.held.Cursor = datadir.Cursor{}
		}
		return err
	}
	state, err := json.Marshal(next)
	if err = errors.Join(err, f.dir.AdoptKeyring(head.Keyring)); err != nil {
		return err
	}
	if err := round.Commit(head.Sizes, state); err != nil {
		return fmt.Errorf("write to the standby's disk: %w", err)
	}
	f.held, f.whole = next, true
	return nil
}

func (f *Follower) fetch(ctx context.Context, id string, round *replica.Round) error {
	wanted := round.Wanted()
	progress := Progress{Total: int64(len(wanted))}
	for batch := range slices.Chunk(wanted, fileBatch) {
		err := call(ctx, f.primary, stepFiles, filesRequest{Round: id, Wanted: batch, Progress: progress}, func(in *receiver) error {
			for _, want := range batch {
				if err := round.Receive(want, in.file); err != nil {
					return err
				}
				f.advance(progress)
				progress.Done++
			}
			return in.end()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *receiver) file(to io.Writer) error {
	for {
		kind, content, err := r.next()
		if err != nil || kind == frameFileEnd {
			return err
		}
		if kind != frameData {
			return errFrame(kind)
		}
		if _, err := to.Write(content); err != nil {
			return err
		}
	}
}
