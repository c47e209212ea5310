package mail

import (
	"sync/atomic"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/sealed"
	"strongroom/storage/database"
)

// Deps is what the service is built from.
type Deps struct {
	System, Data *database.DB
	Audit        *audit.Log
	Jobs         *jobs.Queue
	Secrets      sealed.Box
	// Translate returns an English format in the language of a tag such as a user's Locale.
	Translate func(locale, format string) string
	Now       func() time.Time
}

// Service sends mail. Sending checks no rights and records nothing: the module that has something to send does both.
type Service struct {
	deps      Deps
	listening atomic.Pointer[string]
}

// New returns the service, and has the job table deliver queued mail.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	deps.Jobs.Handle(SendJob, jobs.Handler{Run: s.deliver, Parallel: 1, Attempts: attemptLimit})
	return s
}

// Words returns a text in a recipient's language.
func (s *Service) Words(locale string, text fault.Text) string {
	return text.In(func(format string) string { return s.deps.Translate(locale, format) })
}
