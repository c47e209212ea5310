package notify

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/jobs"
	"strongroom/modules/mail"
	"strongroom/modules/rule"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/modules/staff"
	"strongroom/storage/database"
)

// The kinds of job. MailJob runs every MailInterval, and when a mail is owed at once.
const (
	RuleJob    jobs.Kind = "notify"
	MailJob    jobs.Kind = "mail_messages"
	WebhookJob jobs.Kind = "call_webhook"

	MailInterval = time.Minute
	// webhookAttempts has a call outlast an outage of about three days.
	webhookAttempts = 300
)

// Documents is what this package needs of package documents.
type Documents interface {
	rule.Documents
	Unchecked(context.Context, []documents.ID) ([]documents.Document, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Jobs      *jobs.Queue
	Secrets   sealed.Box
	Mail      *mail.Service
	Staff     *staff.Service
	Documents Documents
	Actors    rule.Actors
	Now       func() time.Time
}

// Service keeps rules and webhook targets in system.db, and messages in data.db.
type Service struct {
	Rules   settings.Store[Rule, NotificationForm]
	Targets settings.Store[Target, WebhookForm]

	deps Deps
}

// New returns the service, and sets the handlers of its jobs.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Rules, s.Targets = settings.New(deps.Settings, s.ruleKind()), settings.New(deps.Settings, s.targetKind())
	deps.Jobs.Handle(RuleJob, jobs.Handler{Run: s.remind, Parallel: 1, Logged: true})
	deps.Jobs.Handle(MailJob, jobs.Handler{Run: s.mailDue, Parallel: 1})
	deps.Jobs.Handle(WebhookJob, jobs.Handler{Run: s.callWebhook, Parallel: 4, Attempts: webhookAttempts})
	return s
}
