package timestamp

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Stamp returns a timestamp for data. It checks no rights, and must not be called in a transaction.
func (s *Service) Stamp(ctx context.Context, data []byte) (Token, error) {
	address, err := database.Fetch(ctx, s.deps.DB, loadAddress)
	if err != nil {
		return Token{}, err
	}
	if address == "" {
		return Token{}, ErrNoAuthority()
	}
	return request(ctx, address, data)
}

// ErrNoAuthority is the refusal for a timestamp while no authority is set.
func ErrNoAuthority() error {
	return fault.Invalid("no timestamp authority is set; a system administrator can do that under Settings")
}

// Ready reports whether an authority is set.
func (s *Service) Ready(ctx context.Context) (bool, error) {
	address, err := database.Fetch(ctx, s.deps.DB, loadAddress)
	return address != "", err
}

// Address returns the authority's address, to a system administrator.
func (s *Service) Address(ctx context.Context, actor rights.Actor) (string, error) {
	if err := s.authorize(ctx, actor, audit.Read); err != nil {
		return "", err
	}
	return database.Fetch(ctx, s.deps.DB, loadAddress)
}

// SetAddress sets the authority, or none for an empty address, for a system administrator.
func (s *Service) SetAddress(ctx context.Context, actor rights.Actor, address string) (_ string, err error) {
	if err := s.authorize(ctx, actor, audit.Modify); err != nil {
		return "", err
	}
	if address = strings.TrimSpace(address); address != "" {
		if err := checkAddress(address); err != nil {
			return "", err
		}
	}
	return address, s.deps.DB.Write(ctx, func(tx *database.Tx) error {
		before, err := loadAddress(tx)
		if err != nil || before == address {
			return err
		}
		if err := tx.Exec(`UPDATE timestamp_authority SET address = ?`, address); err != nil {
			return err
		}
		change := event(audit.Modify)
		change.Changes = []audit.Change{{Field: "address", Old: before, New: address}}
		return s.deps.Audit.Record(tx, actor, change)
	})
}

// Test gets a timestamp from an address that need not be saved yet, for a system administrator.
func (s *Service) Test(ctx context.Context, actor rights.Actor, address string) (Token, error) {
	if err := s.authorize(ctx, actor, audit.Test); err != nil {
		return Token{}, err
	}
	address = strings.TrimSpace(address)
	if err := checkAddress(address); err != nil {
		return Token{}, err
	}
	trial, result := event(audit.Test), audit.Success
	trial.Detail = address
	token, err := request(ctx, address, []byte("Strongroom"))
	if err != nil {
		result = audit.Failed
	}
	return token, errors.Join(err, s.deps.Audit.Note(ctx, s.deps.DB, actor, trial, result))
}

func (s *Service) authorize(ctx context.Context, actor rights.Actor, action audit.Action) error {
	if err := actor.NeedSystemAdmin(); err != nil {
		return errors.Join(err, s.deps.Audit.Note(ctx, s.deps.DB, actor, event(action), audit.Refused))
	}
	return nil
}

func event(action audit.Action) audit.Event {
	return audit.Event{Scope: audit.System, Action: action, Object: audit.Object{Type: "timestamp_authority"}}
}

func loadAddress(tx *database.Tx) (string, error) {
	return database.Value[string](tx, `SELECT address FROM timestamp_authority`)
}

func checkAddress(address string) error {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "" || parsed.User != nil {
		return fault.At("address", fault.Invalid("write an address like https://timestamp.example.com/tsr, without a name or password"))
	}
	return nil
}
