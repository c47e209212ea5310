package standby

import (
	"context"
	"errors"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/health"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// Phase says in a word how a standby is doing.
type Phase string

// The phases.
const (
	// NoToken cannot connect.
	NoToken Phase = "no_token"
	// Silent has not called for longer than it should have, or not since this server has started.
	Silent Phase = "silent"
	// Copying is at its first round, or at a long one.
	Copying   Phase = "copying"
	Following Phase = "following"
	Failing   Phase = "failing"
)

// silenceLimit is how long beyond its pause a standby may stay away before it counts as silent.
const silenceLimit = 30 * time.Second

// State is how a standby is doing, as its primary sees it. It knows nothing from before the primary's start.
type State struct {
	settings.Head
	Phase    Phase
	Seen     time.Time
	Received Received
	// Behind is the age of the newest moment that the standby has confirmed, and Changes counts the changes to documents since.
	// Both are unknown while Received is zero.
	Behind   time.Duration
	Changes  int64
	Progress Progress
	Failure  string
	// HasAddress says that this server can ask it for its role.
	HasAddress bool
}

// State is for those who may use or administer the standby's setting.
func (s *Service) State(ctx context.Context, actor rights.Actor, id settings.ID) (State, error) {
	if _, err := s.Standbys.Reach(ctx, actor, id); err != nil {
		return State{}, err
	}
	standby, err := s.Standbys.Find(ctx, id)
	if err != nil {
		return State{}, err
	}
	return s.stateOf(ctx, standby)
}

func (s *Service) contactOf(id settings.ID) contact {
	s.mu.Lock()
	defer s.mu.Unlock()
	if c := s.contacts[id]; c != nil {
		return *c
	}
	return contact{}
}

func (s *Service) stateOf(ctx context.Context, standby setting) (State, error) {
	c := s.contactOf(standby.ID)
	head, err := s.deps.Feed.Head(ctx)
	now := s.deps.Now()
	state := State{Head: standby.Head, Phase: Following, Seen: c.seen, Received: c.received, Progress: c.progress, Failure: c.failure}
	state.HasAddress = standby.Value.Address != ""
	if !c.caughtUp.IsZero() {
		state.Behind, state.Changes = now.Sub(c.caughtUp), max(0, head.Sequence-c.received.Feed.Sequence)
	}
	switch working := c.round != nil && !c.round.over.Load(); {
	case standby.Value.TokenHash == "":
		state.Phase = NoToken
	case now.Sub(c.seen) > time.Duration(standby.Value.PauseSeconds)*time.Second+silenceLimit && !working:
		state.Phase = Silent
	case c.failure != "":
		state.Phase = Failing
	case c.caughtUp.IsZero() || working && now.Sub(c.round.began) > silenceLimit:
		state.Phase = Copying
	}
	return state, err
}

// History returns the log of a standby's rounds, to those who may administer it.
func (s *Service) History(ctx context.Context, actor rights.Actor, id settings.ID) (jobs.History, error) {
	if _, err := s.Standbys.Open(ctx, actor, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Jobs.HistoryOf(ctx, Job, string(id))
}

// StandbyPreview is what a new standby would receive.
type StandbyPreview struct {
	Documents     int   `json:"documents" doc:"Those in trays and in the trash included"`
	FileBytes     int64 `json:"file_bytes"`
	DatabaseBytes int64 `json:"database_bytes"`
}

// Preview is for a system administrator.
func (s *Service) Preview(ctx context.Context, actor rights.Actor) (p StandbyPreview, err error) {
	if err := actor.NeedSystemAdmin(); err != nil {
		return p, err
	}
	data, dataErr := s.deps.Dir.Data.Size()
	system, systemErr := s.deps.Dir.System.Size()
	p.DatabaseBytes = data + system
	p.Documents, p.FileBytes, err = s.deps.Documents.Totals(ctx)
	return p, errors.Join(err, dataErr, systemErr)
}

// Alerts is a health.Source: it names the standbys with a token that are too far behind.
func (s *Service) Alerts(ctx context.Context) (alerts []health.Alert, _ error) {
	all, err := s.Standbys.All(ctx)
	for _, standby := range all {
		if standby.Value.TokenIssued == nil {
			continue
		}
		c := s.contactOf(standby.ID)
		now := s.deps.Now()
		behind := min(now.Sub(c.caughtUp), now.Sub(s.started), now.Sub(*standby.Value.TokenIssued))
		if behind <= time.Duration(standby.Value.WarnMinutes)*time.Minute {
			continue
		}
		text := fault.Say("the standby %q is at least %d minutes behind", standby.Name, int(behind.Minutes()))
		if behind < 2*time.Minute {
			text = fault.Say("the standby %q is at least a minute behind", standby.Name)
		}
		if c.failure != "" {
			text = fault.Say("the standby %q is behind, and has failed: %s", standby.Name, c.failure)
		}
		alerts = append(alerts, health.Alert{Topic: health.Standby, Key: string(standby.ID), Text: text})
	}
	return alerts, err
}
