package standby

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"strongroom/storage/datadir"
	"strongroom/storage/durable"
)

// A command asks a running standby for its promotion through a file, so it needs no login and no network.
const (
	pollInterval = 50 * time.Millisecond
	forced       = "force"
)

// Claim lets one process at a time act as a directory's standby, and reports whether this is the one.
// Unlike the directory's lock, it is held while the promoted directory is opened anew.
func Claim(data string) (release func() error, claimed bool, _ error) {
	lock := flock.New(filepath.Join(data, "lock.standby"), flock.SetPermissions(durable.FileMode))
	claimed, err := lock.TryLock()
	return lock.Unlock, claimed, err
}

// RequestPromotion has the process that holds the claim promote the directory. If none does, it calls promote under the claim.
func RequestPromotion(ctx context.Context, data string, force bool, promote func() error) error {
	request, content := ownFile(data, requestFile), ""
	if force {
		content = forced
	}
	defer os.Remove(request) //nolint:errcheck // It is gone unless this command was interrupted.
	for asked := false; ; asked = true {
		release, claimed, err := Claim(data)
		_, gone := os.Stat(request)
		switch {
		case err != nil:
			return err
		case datadir.RoleOf(data) != datadir.Standby:
			return release()
		case claimed:
			return errors.Join(promote(), release())
		case !asked:
			err = durable.WriteFile(request, []byte(content))
		case gone != nil:
			status, err := ReadStatus(data, time.Now())
			return errors.Join(err, errors.New(status.Refusal))
		}
		if err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pollInterval):
		}
	}
}

// Serve runs the follower until it has been promoted, which it reports, or until ctx ends. Its process holds the claim.
func (f *Follower) Serve(ctx context.Context) (promoted bool, _ error) {
	request := f.dir.Own(requestFile)
	for {
		// A promotion that was decided and then cut short has changed the databases, so no round may follow it.
		if decided, err := ReadPromotion(f.dir.Path()); err != nil {
			return false, err
		} else if decided != nil {
			err = f.Promote(ctx, true)
			return err == nil, err
		}
		content, asked := f.runUntil(ctx, request)
		if !asked {
			return false, nil
		}
		err := f.Promote(ctx, string(content) == forced)
		if err == nil {
			return true, nil
		}
		f.log.Error().Err(err).Msg("promote")
		f.update(func(s *Status) { s.Refusal = err.Error() })
		if err := os.RemoveAll(request); err != nil {
			return false, err
		}
	}
}

func (f *Follower) runUntil(ctx context.Context, request string) (content []byte, asked bool) {
	running, stop := context.WithCancel(ctx)
	var rounds sync.WaitGroup
	rounds.Go(func() { f.Run(running) })
	defer rounds.Wait()
	defer stop()
	for {
		if content, err := os.ReadFile(request); err == nil {
			return content, true
		}
		select {
		case <-ctx.Done():
			return nil, false
		case <-time.After(4 * pollInterval):
		}
	}
}
