package status

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

const metricsToken audit.ObjectType = "metrics_token"

// ForToken is Get for whoever has the metrics token.
func (s *Service) ForToken(ctx context.Context, token string) (Status, error) {
	known, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (bool, error) {
		return database.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM metrics_token WHERE hash = ?)`, hash(token))
	})
	if err != nil {
		return Status{}, err
	}
	if !known {
		return Status{}, fault.Unauthenticated("send the metrics token as a bearer token; a system administrator makes it under Settings, Status")
	}
	return s.gather(ctx)
}

// TokenMade returns when the metrics token was made, or the zero time if there is none.
// It is for a system administrator, as are NewToken and RevokeToken.
func (s *Service) TokenMade(ctx context.Context, actor rights.Actor) (time.Time, error) {
	if _, err := s.authorize(ctx, actor, audit.Read, metricsToken); err != nil {
		return time.Time{}, err
	}
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (time.Time, error) {
		return database.One(tx, func(r database.Row) (made time.Time, err error) {
			err = r.Scan(database.Time(&made))
			return made, err
		}, `SELECT max(created_at) FROM metrics_token`)
	})
}

// NewToken replaces the metrics token. Only its hash is kept.
func (s *Service) NewToken(ctx context.Context, actor rights.Actor) (string, error) {
	event, err := s.authorize(ctx, actor, audit.Create, metricsToken)
	if err != nil {
		return "", err
	}
	token := rand.Text()
	return token, s.deps.DB.Write(ctx, func(tx *database.Tx) error {
		return errors.Join(tx.Exec(`DELETE FROM metrics_token`),
			tx.Exec(`INSERT INTO metrics_token (hash, created_at) VALUES (?, ?)`, hash(token), s.deps.Now().UnixMilli()), s.deps.Audit.Record(tx, actor, event))
	})
}

// RevokeToken switches the metrics off.
func (s *Service) RevokeToken(ctx context.Context, actor rights.Actor) error {
	event, err := s.authorize(ctx, actor, audit.Revoke, metricsToken)
	if err != nil {
		return err
	}
	return s.deps.DB.Write(ctx, func(tx *database.Tx) error {
		return errors.Join(tx.Exec(`DELETE FROM metrics_token`), s.deps.Audit.Record(tx, actor, event))
	})
}

func hash(token string) []byte {
	sum := sha256.Sum256([]byte(token))
	return sum[:]
}
