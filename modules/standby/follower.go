package standby

import (
	"context"
	"crypto/subtle"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/fault"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/storage/replica"
)

const (
	// compareInterval is how often everything is compared even so, which mends what has gone wrong on the standby's disk.
	compareInterval = 24 * time.Hour
	// After a failure the pause doubles up to retryLimit. It is also twice as long as the failed round, up to longRetryLimit, to spare the primary.
	retryLimit     = 5 * time.Second
	longRetryLimit = time.Minute
)

// held is what the standby's directory holds. It is committed with each round.
type held struct {
	Format   int            `json:"format"`
	Cursor   datadir.Cursor `json:"cursor"`
	Received Received       `json:"received"`
	// Compared is by the standby's own clock.
	Compared time.Time `json:"compared"`
}

// Follower is the standby's side. It opens no database and runs no job. Only Status and Answer may be called concurrently.
type Follower struct {
	// Watch, if set, is told of the progress of each round.
	Watch func(done, total int64)

	dir     *replica.Dir
	primary *client
	log     zerolog.Logger
	now     func() time.Time
	held    held
	whole   bool
	pause   time.Duration

	mu     sync.Mutex
	status Status
	saved  time.Time
}

// Follow returns the follower of a standby's directory. It must be closed before the shell is.
func Follow(shell datadir.Shell, log zerolog.Logger, now func() time.Time) (*Follower, error) {
	link, _, err := readLink(shell)
	if err != nil {
		return nil, err
	}
	f := &Follower{primary: link.client(shell.Key(keyring.Standby)), log: log, now: now, pause: time.Second}
	if f.dir, err = replica.Open(shell); err != nil {
		return nil, err
	}
	if f.held, f.whole, err = replica.State[held](f.dir); err != nil {
		return nil, err
	}
	before, _ := ReadStatus(shell.Path(), now()) // It is not synced, and may be lost.
	f.update(func(s *Status) {
		if *s = (Status{Primary: link.Address, Promotable: f.whole, Received: f.held.Received}); before.Received.Feed == f.held.Received.Feed && f.whole {
			s.CaughtUp = before.CaughtUp
		}
	})
	return f, nil
}

// Close ends the connections.
func (f *Follower) Close() error {
	f.primary.close()
	return nil
}

// Run receives round after round until ctx ends.
func (f *Follower) Run(ctx context.Context) {
	for retry := time.Duration(0); ctx.Err() == nil; {
		start, failedBefore := time.Now(), f.Status().Failure
		err := f.Round(ctx)
		wait := f.pause
		f.log.Debug().Err(err).Dur("ms", time.Since(start)).Msg("round")
		switch {
		case ctx.Err() != nil:
		case err != nil:
			if err.Error() != failedBefore {
				f.log.Error().Err(err).Msg("receive from the primary")
			}
			retry = min(max(2*retry, time.Second), retryLimit)
			wait = max(retry, min(2*time.Since(start), longRetryLimit))
		case retry > 0:
			f.log.Info().Msg("receiving from the primary again")
			retry = 0
		}
		select {
		case <-ctx.Done():
		case <-time.After(wait):
		}
	}
}

// Round brings the standby up to the present, or leaves it as it was.
func (f *Follower) Round(ctx context.Context) error {
	id, err := f.receive(ctx)
	if ctx.Err() != nil && err != nil {
		return err
	}
	outcome := report{Round: id}
	if err != nil {
		outcome.Failure = err.Error()
	}
	f.update(func(s *Status) { s.Failure, s.Progress = outcome.Failure, Progress{} })
	if id != "" || errors.As(err, new(failedThere)) {
		_ = tell(ctx, f.primary, stepReport, outcome) // The next round says the same.
	}
	if err == nil {
		if err := f.receiveTexts(ctx); err != nil {
			f.log.Debug().Err(err).Msg("receive the documents' texts")
		}
	}
	return err
}

// Compare is Round, and compares everything.
func (f *Follower) Compare(ctx context.Context) error {
	f.held.Cursor = datadir.Cursor{}
	return f.Round(ctx)
}

// ErrStandby is what a standby tells those who want to work on it.
func ErrStandby() error {
	return fault.Unavailable("this server is a standby, and serves nobody until it is promoted")
}

// Answer implements Answerer.
func (f *Follower) Answer(_ context.Context, c Call, out io.Writer) error {
	if c.Step != stepRole {
		return ErrStandby()
	}
	return answerRole(f.primary.key, c, out, role{TokenHash: hashOf(f.primary.Token), Received: f.Status().Received})
}

// StatusFor is Status for a caller who has to know the standby's token.
func (f *Follower) StatusFor(token string) (Status, error) {
	if subtle.ConstantTimeCompare([]byte(hashOf(token)), []byte(hashOf(f.primary.Token))) != 1 {
		return Status{}, fault.Unauthenticated("send the token that this standby was set up with")
	}
	return f.Status(), nil
}
