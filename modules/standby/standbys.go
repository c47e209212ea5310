package standby

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// Job is the kind under which a standby's rounds are logged. The standby drives them, so the job table has no row for it.
const Job jobs.Kind = "standby"

const kindName audit.ObjectType = "standby"

const (
	tokenPrefix = "srstandby_"
	// pauseLimit is the longest pause between two rounds, in seconds.
	pauseLimit = 3600
)

// Registration is a standby as its primary knows it.
type Registration struct {
	StandbyForm
	TokenHash string `json:"token_hash,omitempty"`
}

// StandbyForm is a registration as people write it. Like StandbyPreview, it needs a name that no other type of the API has.
type StandbyForm struct {
	Address      string     `json:"address,omitempty" doc:"Where the standby serves. This server asks there, when it starts, whether it has been succeeded"`
	Certificate  string     `json:"certificate,omitempty" doc:"The standby's own certificate or its authority's, as PEM, unless the system trusts it"`
	PauseSeconds int        `json:"pause_seconds,omitempty" doc:"Between two rounds. The default is 1"`
	WarnMinutes  int        `json:"warn_minutes,omitempty" doc:"How far behind it may be without an alert. The default is 5"`
	TokenIssued  *time.Time `json:"token_issued_at,omitempty" readOnly:"true" doc:"Absent while it has no token"`

	// newHash replaces the token if it is set.
	newHash *string
}

type setting = settings.Setting[Registration]

// Blank returns what a new registration starts from.
func Blank() StandbyForm { return StandbyForm{PauseSeconds: 1, WarnMinutes: 5} }

func newStore(deps settings.Deps) settings.Store[Registration, StandbyForm] {
	return settings.New(deps, settings.Kind[Registration, StandbyForm]{
		Name: kindName, Level: settings.System, Parse: parse,
		Show: func(r Registration, _ fields.Schema) StandbyForm { return r.StandbyForm },
	})
}

func parse(edit settings.Edit[Registration], form StandbyForm) (r Registration, err error) {
	var faults fault.Fields
	if r = edit.Before.Value; form.newHash != nil {
		r.TokenHash, r.TokenIssued = *form.newHash, form.TokenIssued
		return r, nil
	}
	if r.Address = ""; form.Address != "" {
		r.Address, err = parseAddress(form.Address)
		faults.Check("address", err)
	}
	r.Certificate, err = parseCertificate(form.Certificate)
	faults.Check("certificate", err)
	r.PauseSeconds, r.WarnMinutes = cmp.Or(form.PauseSeconds, Blank().PauseSeconds), cmp.Or(form.WarnMinutes, Blank().WarnMinutes)
	if r.PauseSeconds < 1 || r.PauseSeconds > pauseLimit {
		faults.Check("pause_seconds", fault.Invalid("choose from 1 to %d seconds", pauseLimit))
	} else if r.WarnMinutes <= r.PauseSeconds/60 || r.WarnMinutes > 7*24*60 {
		faults.Check("warn_minutes", fault.Invalid("choose a time that is longer than the pause, and at most a week"))
	}
	return r, faults.Err()
}

func hashOf(token string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(token))) }

// IssueToken returns a new token for a standby, in place of any earlier one. It is kept nowhere, and opens nothing but this link.
func (s *Service) IssueToken(ctx context.Context, actor rights.Actor, id settings.ID) (string, error) {
	token := tokenPrefix + rand.Text() + rand.Text()
	return token, s.setToken(ctx, actor, id, StandbyForm{newHash: new(hashOf(token)), TokenIssued: new(s.deps.Now().UTC().Truncate(time.Millisecond))})
}

// RevokeToken shuts a standby out from its next request on. It can then no longer fence this server either.
func (s *Service) RevokeToken(ctx context.Context, actor rights.Actor, id settings.ID) error {
	return s.setToken(ctx, actor, id, StandbyForm{newHash: new("")})
}

func (s *Service) setToken(ctx context.Context, actor rights.Actor, id settings.ID, form StandbyForm) error {
	_, err := s.Standbys.Update(ctx, actor, id, "", settings.Change[StandbyForm]{Form: &form})
	return err
}

func (s *Service) byToken(ctx context.Context, token string) (setting, error) {
	all, err := s.Standbys.All(ctx)
	for _, standby := range all {
		if subtle.ConstantTimeCompare([]byte(standby.Value.TokenHash), []byte(hashOf(token))) == 1 {
			return standby, nil
		}
	}
	return setting{}, cmp.Or(err, errToken())
}

func errToken() error {
	return fault.Unauthenticated("this is no standby's token, or it has been revoked; make a new one on the primary, under Settings, Standby servers")
}

// Test asks the server at a form's address whether it belongs to this system. id is that of the setting that the form would change, if any.
func (s *Service) Test(ctx context.Context, actor rights.Actor, id settings.ID, form StandbyForm) error {
	before, _ := s.Standbys.Find(ctx, id) // A new one has no token.
	if err := s.Standbys.Attempt(ctx, actor, before.Head, audit.Test); err != nil {
		return err
	}
	r, err := parse(settings.Edit[Registration]{Before: before}, form)
	if err != nil {
		return err
	}
	if r.Address == "" {
		return fault.At("address", fault.Invalid("write the address like https://archive.example.com:8420"))
	}
	switch found, err := s.ask(ctx, r); {
	case err != nil:
		return fault.At("address", fault.Invalid("the standby does not answer as it should: %s", err))
	case found.TokenHash == "" || found.TokenHash != r.TokenHash:
		return fault.At("address", fault.Invalid("the server there has this system's keys, but not this standby's token"))
	}
	return nil
}

func (s *Service) ask(ctx context.Context, r Registration) (role, error) {
	c := Link{Address: r.Address, Certificate: r.Certificate}.client(s.key)
	defer c.close()
	return c.role(ctx)
}
