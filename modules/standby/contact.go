package standby

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/settings"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
)

const (
	// abandonLimit is how long a round that no request works on keeps its still, and with it the locations pinned.
	abandonLimit = time.Minute
	// tallyInterval is how often the ordinary rounds are summed up in the log. An entry for each would itself need a round.
	tallyInterval = time.Hour
)

// round is a still that is on its way to a standby.
type round struct {
	head         roundHead
	began        time.Time
	still        *datadir.Still
	files, bytes atomic.Int64

	// mu is held by the request that works on it.
	mu      sync.Mutex
	over    atomic.Bool
	abandon *time.Timer
	failed  func(error)
}

// use keeps the round's still until release is called. A nil round stays nil.
func (r *round) use() (release func()) {
	if r == nil {
		return func() {}
	}
	r.mu.Lock()
	if r.abandon != nil {
		r.abandon.Stop()
	}
	return func() {
		if r.still != nil {
			r.abandon = time.AfterFunc(abandonLimit, r.end)
		} else {
			r.over.Store(true)
		}
		if r.mu.Unlock(); r.over.Load() {
			r.end()
		}
	}
}

// end gives up the still, or leaves that to the request that works on it.
func (r *round) end() {
	if r == nil {
		return
	}
	if r.over.Store(true); !r.mu.TryLock() {
		return
	}
	defer r.mu.Unlock()
	if r.still != nil {
		r.abandon.Stop()
		if err := r.still.Close(); err != nil {
			r.failed(err)
		}
		r.still = nil
	}
}

// contact is what this process knows of a standby. Keeping it in a database would leave no round idle.
type contact struct {
	seen     time.Time
	round    *round
	progress Progress
	received Received
	// caughtUp is when the last round began that the standby has confirmed.
	caughtUp time.Time
	failure  string
	tally    tally
}

type tally struct {
	since                time.Time
	rounds, files, bytes int64
}

// touch is called with the lock held.
func (s *Service) touch(id settings.ID) *contact {
	if s.contacts[id] == nil {
		s.contacts[id] = &contact{tally: tally{since: s.deps.Now()}}
	}
	s.contacts[id].seen = s.deps.Now()
	return s.contacts[id]
}

func (s *Service) begin(id settings.ID, r *round) {
	r.failed = func(err error) { s.deps.Log.Error().Err(err).Msg("end a standby's round") }
	s.mu.Lock()
	c := s.touch(id)
	before := c.round
	c.round, c.progress = r, Progress{}
	s.mu.Unlock()
	before.end()
}

func (s *Service) openRound(id settings.ID, roundID string) *round {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r := s.touch(id).round; r != nil && r.head.ID == roundID {
		return r
	}
	return nil
}

func (s *Service) advance(id settings.ID, progress Progress) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.touch(id).progress = progress
}

func (s *Service) takeReport(ctx context.Context, standby setting, report report) error {
	s.mu.Lock()
	c := s.touch(standby.ID)
	r := c.round
	if r != nil && (r.head.ID == report.Round || report.Failure != "") {
		c.round, c.progress = nil, Progress{}
	} else {
		r = nil
	}
	summary, cause := c.conclude(r, report.Failure)
	s.mu.Unlock()
	if r.end(); summary.Format == "" && cause == nil {
		return nil
	}
	err := s.deps.Dir.Data.Write(ctx, func(tx *database.Tx) error {
		return s.deps.Jobs.Log(tx, jobs.Job{Kind: Job, Subject: string(standby.ID)}, summary, cause)
	})
	if err != nil && !errors.Is(err, database.ErrFenced) { // The standby is needed most when this server can no longer write.
		s.deps.Log.Error().Err(err).Msg("log a standby's round")
	}
	return nil
}

// conclude returns what is to be logged: the first failure in a row, a round that ends such a row or has compared everything, and the tally.
func (c *contact) conclude(r *round, failure string) (summary fault.Text, cause error) {
	failedBefore := c.failure != ""
	switch {
	case failure != "":
		if c.failure = failure; !failedBefore {
			cause = errors.New(failure)
		}
		return summary, cause
	case r == nil:
		return summary, nil
	}
	c.failure, c.received, c.caughtUp = "", r.head.Received, r.began
	if r.head.Kind == roundWhole {
		return fault.Say("everything was compared; files sent: %d, with %d MB in all", r.files.Load(), r.bytes.Load()/1e6), nil
	}
	t := &c.tally
	if r.head.Kind == roundChanges {
		t.rounds, t.files, t.bytes = t.rounds+1, t.files+r.files.Load(), t.bytes+r.bytes.Load()
	}
	if failedBefore || c.seen.Sub(t.since) >= tallyInterval {
		summary = fault.Say("up to date; rounds since the last entry: %d, files sent: %d, with %d MB in all", t.rounds, t.files, t.bytes/1e6)
		*t = tally{since: c.seen}
	}
	return summary, nil
}

// Close ends the open rounds.
func (s *Service) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range s.contacts {
		c.round.end()
	}
	return nil
}
