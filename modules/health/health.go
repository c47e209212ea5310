package health

import (
	"context"
	"errors"
	"slices"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/mail"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// MailJob is the kind of job that calls Mail, every MailInterval.
const (
	MailJob      jobs.Kind = "mail_alerts"
	MailInterval           = 10 * time.Minute
	// reminderInterval is how long an alert that lasts is not mailed again.
	reminderInterval = 3 * 24 * time.Hour
)

// Topic says what an alert is about, and so where it can be dealt with.
type Topic string

// The topics.
const (
	Backup       Topic = "backup"
	Standby      Topic = "standby"
	Storage      Topic = "storage"
	Verification Topic = "verification"
	Audit        Topic = "audit"
	Checkpoints  Topic = "checkpoints"
	Logs         Topic = "logs"
	Directories  Topic = "directories"
)

// Topics lists every Topic.
func Topics() []Topic {
	return []Topic{Backup, Standby, Storage, Verification, Audit, Checkpoints, Logs, Directories}
}

// Alert is something that is wrong now. It holds no document data.
type Alert struct {
	Topic Topic
	// Key tells it from the other alerts of its topic, whatever its Text says.
	Key  string
	Text fault.Text
}

// Saying returns the alert with a text.
func (a Alert) Saying(text fault.Text) Alert {
	a.Text = text
	return a
}

// Source lists one module's alerts.
type Source func(context.Context) ([]Alert, error)

// Watch adds a source. All are added before the service is used.
func (s *Service) Watch(source Source) { s.sources = append(s.sources, source) }

// Alerts is for a system administrator.
func (s *Service) Alerts(ctx context.Context, actor rights.Actor) ([]Alert, error) {
	if err := actor.NeedSystemAdmin(); err != nil {
		return nil, err
	}
	return s.Present(ctx)
}

// Present returns the alerts. It checks no rights.
func (s *Service) Present(ctx context.Context) (all []Alert, err error) {
	for _, source := range s.sources {
		alerts, failed := source(ctx)
		all, err = append(all, alerts...), errors.Join(err, failed)
	}
	return all, err
}

// Mail sends each system administrator one mail with the alerts that are new, or are due for a reminder.
func (s *Service) Mail(ctx context.Context) error {
	s.mailing.Lock()
	defer s.mailing.Unlock()
	ready, readyErr := s.deps.Mailer.Ready(ctx)
	recipients, err := database.Fetch(ctx, s.deps.System, rights.AlertRecipients)
	if err = errors.Join(err, readyErr); err != nil || !ready || len(recipients) == 0 {
		return err
	}
	alerts, err := s.Present(ctx)
	if err != nil {
		return err
	}
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		due, err := s.due(tx, alerts)
		for _, user := range recipients {
			if err == nil && len(due) > 0 {
				err = s.deps.Mailer.QueueIn(tx, "", s.message(user, due))
			}
		}
		return err
	})
}

func (s *Service) due(tx *database.Tx, alerts []Alert) ([]Alert, error) {
	keys := []string{""}
	for _, alert := range alerts {
		keys = append(keys, string(alert.Topic)+" "+alert.Key)
	}
	present, args := database.In(keys)
	err := tx.Exec(`DELETE FROM mailed_alerts WHERE alert NOT IN `+present+` OR mailed_at < ?`, append(args, s.deps.Now().Add(-reminderInterval).UnixMilli())...)
	due := slices.DeleteFunc(alerts, func(alert Alert) bool {
		fresh, failed := tx.Affect(`INSERT INTO mailed_alerts (alert, mailed_at) VALUES (?, ?) ON CONFLICT DO NOTHING`, string(alert.Topic)+" "+alert.Key, s.deps.Now().UnixMilli())
		err = errors.Join(err, failed)
		return !fresh
	})
	return due, err
}

func (s *Service) message(to rights.User, alerts []Alert) mail.Message {
	m := mail.Message{To: []string{to.Email}, Subject: s.deps.Mailer.Words(to.Locale, fault.Say("Strongroom needs your attention"))}
	for _, alert := range alerts {
		m.Text += "- " + s.deps.Mailer.Words(to.Locale, alert.Text) + "\n"
	}
	return m
}
