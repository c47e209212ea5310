package witness

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"strongroom/modules/audit/evidence"
	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/mail"
	"strongroom/modules/rights"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Job is the kind of job that carries out the plan that is its subject.
const Job jobs.Kind = "send_checkpoints"

// CheckpointPlan says where the checkpoints go, and when.
type CheckpointPlan struct {
	Schedule  schedule.Rhythm `json:"schedule,omitzero" required:"false" doc:"The default is every day"`
	MailTo    []string        `json:"mail_to,omitempty"`
	Timestamp bool            `json:"timestamp,omitempty" doc:"Whether the timestamp authority vouches for them"`
}

// Blank returns what a new plan starts from.
func Blank() CheckpointPlan {
	return CheckpointPlan{Schedule: schedule.Rhythm{Every: schedule.Daily, At: "23:00"}}
}

func parse(edit settings.Edit[CheckpointPlan], plan CheckpointPlan) (_ CheckpointPlan, err error) {
	var faults fault.Fields
	plan.Schedule, err = cmp.Or(plan.Schedule, Blank().Schedule).Parse(edit.Actor.Locale.Location())
	faults.Check("schedule", err)
	faults.Check("mail_to", mail.CheckRecipients(plan.MailTo))
	if len(plan.MailTo) == 0 && !plan.Timestamp {
		faults.Check("mail_to", fault.Invalid("name a recipient, or ask for a timestamp"))
	}
	return plan, faults.Err()
}

// run tries both ways, so that one which fails does not hold up the other.
func (s *Service) run(ctx context.Context, job jobs.Job) error {
	plan, err := s.Plans.Find(ctx, settings.ID(job.Subject))
	if fault.Is(err, fault.KindNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	latest, err := s.deps.Proof.Latest(ctx, "")
	if err != nil {
		return err
	}
	var notes []string
	for _, st := range latest {
		notes = append(notes, st.Note)
	}
	job.Summarize(fault.Say("checkpoints sent: %d", len(notes)))
	if len(plan.Value.MailTo) > 0 {
		err = s.mail(ctx, plan, notes)
	}
	if plan.Value.Timestamp {
		err = errors.Join(err, s.stamp(ctx, notes))
	}
	return err
}

func (s *Service) stamp(ctx context.Context, notes []string) error {
	stamped := evidence.NewTimestamp(notes)
	token, err := s.deps.Authority.Stamp(ctx, []byte(stamped.Digests))
	if err != nil {
		return err
	}
	stamped.Token = token.DER
	return s.deps.Proof.SaveTimestamp(ctx, stamped)
}

func (s *Service) mail(ctx context.Context, plan settings.Setting[CheckpointPlan], notes []string) error {
	owner, err := database.Fetch(ctx, s.deps.Settings.DB, func(tx *database.Tx) (rights.User, error) { return rights.UserByID(tx, plan.Owner) })
	if err != nil && !errors.Is(err, database.ErrNoRow) {
		return err
	}
	say := func(text fault.Text) string { return s.deps.Mailer.Words(owner.Locale, text) }
	return s.deps.Mailer.Send(ctx, mail.Message{
		To: plan.Value.MailTo, Subject: say(fault.Say("Checkpoints of the Strongroom audit trail")),
		Text: say(fault.Say("Keep this mail. With its attachment, this command shows whether a later evidence file still holds all that was on record today:")) +
			"\n\nstrongroom audit verify FILE --checkpoint checkpoints.txt --fingerprint " + s.deps.Proof.Signer().Fingerprint() + "\n",
		Attachments: []mail.Attachment{{Name: "checkpoints.txt", MediaType: "text/plain", Content: []byte(strings.Join(notes, "\n"))}},
	})
}
