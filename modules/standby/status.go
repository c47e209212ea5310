package standby

import (
	"encoding/json"
	"errors"
	"os"
	"time"

	"strongroom/storage/durable"
)

// Status is how a standby is doing, as it sees itself. It names only what is durable on its disk.
type Status struct {
	Primary string `json:"primary"`
	// Promotable is false until the first round has ended.
	Promotable bool     `json:"promotable"`
	Received   Received `json:"received,omitzero"`
	// CaughtUp is when it has asked for its last whole round, by its own clock. BehindSeconds is the time since, or nil if that is unknown.
	CaughtUp      time.Time `json:"caught_up_at,omitzero"`
	BehindSeconds *float64  `json:"behind_seconds"`
	Progress      Progress  `json:"progress,omitzero"`
	Failure       string    `json:"failure,omitempty"`
	// Refusal says why the promotion that was asked for last has not taken place.
	Refusal string `json:"promotion_refused,omitempty"`
}

func (s Status) at(now time.Time) Status {
	if s.BehindSeconds = nil; !s.CaughtUp.IsZero() {
		s.BehindSeconds = new(max(0, now.Sub(s.CaughtUp)).Round(time.Millisecond).Seconds())
		s.CaughtUp = s.CaughtUp.UTC()
	}
	return s
}

// Status returns the present status.
func (f *Follower) Status() Status {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.status.at(f.now())
}

// update changes the status, and leaves it in a file for commands. That is not synced, since no round depends on it.
func (f *Follower) update(change func(*Status)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	change(&f.status)
	f.saved = time.Now()
	path := f.dir.Own(statusFile)
	text, err := json.Marshal(f.status)
	if err = errors.Join(err, os.WriteFile(path+".new", text, durable.FileMode)); err == nil {
		err = os.Rename(path+".new", path)
	}
	if err != nil {
		f.log.Debug().Err(err).Msg("write the standby's status")
	}
}

func (f *Follower) advance(progress Progress) {
	if f.Watch != nil {
		f.Watch(progress.Done, progress.Total)
	}
	if time.Since(f.saved) > time.Second {
		f.update(func(s *Status) { s.Progress = progress })
	}
}

// ReadStatus returns the status of a standby's directory, whether or not its server is running. It needs no key.
func ReadStatus(data string, now time.Time) (s Status, _ error) {
	text, err := os.ReadFile(ownFile(data, statusFile))
	if err == nil {
		err = json.Unmarshal(text, &s)
	}
	return s.at(now), err
}
