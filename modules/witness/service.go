package witness

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/mail"
	"strongroom/modules/settings"
	"strongroom/modules/timestamp"
	"strongroom/storage/database"
)

// Proof is what this package needs of package proof.
type Proof interface {
	Signer() evidence.Verifier
	Latest(context.Context, audit.Scope) ([]evidence.Statement, error)
	SaveTimestamp(context.Context, evidence.Timestamp) error
}

// Mailer is what this package needs of package mail.
type Mailer interface {
	Words(locale string, text fault.Text) string
	Send(context.Context, mail.Message) error
}

// Authority is what this package needs of package timestamp.
type Authority interface {
	Stamp(context.Context, []byte) (timestamp.Token, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Jobs      *jobs.Queue
	Proof     Proof
	Mailer    Mailer
	Authority Authority
}

// Service keeps the plans, and carries them out.
type Service struct {
	Plans settings.Store[CheckpointPlan, CheckpointPlan]
	deps  Deps
}

// New returns the service, and has the job table run its plans.
func New(deps Deps) *Service {
	s := &Service{deps: deps, Plans: settings.New(deps.Settings, settings.Kind[CheckpointPlan, CheckpointPlan]{
		Name: "checkpoint_plan", Level: settings.System, Parse: parse,
		Show: func(p CheckpointPlan, _ fields.Schema) CheckpointPlan { return p },
	})}
	deps.Jobs.Handle(Job, jobs.Handler{Parallel: 1, Logged: true, Run: func(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
		return nil, s.run(ctx, job)
	}})
	return s
}
