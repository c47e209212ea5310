package workflow

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/notify"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/staff"
	"strongroom/storage/database"
)

// note adds an event to a run's history and to the document's audit trail.
func (s *Service) note(tx *database.Tx, r *run, by audit.Actor, action audit.Action, e Event) error {
	if e.At, e.User = s.deps.Now().UTC(), by.Who().User; r.open() && action != audit.StartWorkflow {
		e.Step = r.step().Name
	}
	event, err := s.deps.Documents.EventOn(tx, r.document, action)
	if err != nil {
		return err
	}
	event.Detail = strings.Join(slices.DeleteFunc([]string{r.Name, e.Step, e.Text.String(), e.Comment}, func(part string) bool { return part == "" }), ": ")
	if e.Version != 0 {
		event.Detail += " (version " + strconv.Itoa(e.Version) + ")"
	}
	return errors.Join(r.save(tx), tx.Exec(`INSERT INTO workflow_events (run_id, event) VALUES (?, ?)`, r.id, database.JSON(&e)), s.deps.Audit.Record(tx, by, event))
}

// ofServer notes what no person has done.
func (s *Service) ofServer(tx *database.Tx, r *run, text fault.Text) error {
	return s.note(tx, r, audit.Who{}, audit.WorkflowStep, Event{Text: text})
}

// enter takes a run to a step, and on from there until it has to wait for a person or a job.
func (s *Service) enter(tx *database.Tx, r *run, position int) error {
	if err := dropTasks(tx, r); err != nil {
		return err
	}
	for waits := false; !waits; {
		if position == len(r.Definition.Steps) {
			r.state = Done
			return errors.Join(s.ofServer(tx, r, fault.Say("finished")), s.deps.Jobs.Log(tx, rule.JobOf(StepJob, r.head()), fault.Say("a run has finished"), nil))
		}
		r.state, r.Step, r.Turn = Running, position, r.Turn+1
		var next string
		var err error
		switch next, waits, err = s.begin(tx, r); {
		case isRefusal(err):
			return s.stall(tx, r, err)
		case err != nil:
			return err
		}
		position = target(r.Definition.Steps, position, next)
	}
	return r.save(tx)
}

func dropTasks(tx *database.Tx, r *run) error {
	return tx.Exec(`DELETE FROM tasks WHERE run_id = ?`, r.id)
}

// isRefusal reports an error that a person has to mend.
func isRefusal(err error) bool {
	return fault.Is(err, fault.KindForbidden) || fault.Is(err, fault.KindNotFound) || fault.Is(err, fault.KindInvalid)
}

// ownersView loads a run's document for its owner, who has to be able to read the fields.
func (s *Service) ownersView(tx *database.Tx, r *run, read func(rights.Actor) []fields.ID) (rights.Actor, documents.Document, error) {
	owner, err := s.deps.Actors.Owner(context.Background(), r.head(), rights.ManageWorkflows)
	if err != nil {
		return owner, documents.Document{}, err
	}
	doc, err := s.deps.Documents.UncheckedIn(tx, r.document)
	if err != nil {
		return owner, doc, err
	}
	if _, seen := rule.Seen(owner, doc, doc.Record(), read(owner)...); !seen || doc.Cabinet.ID != r.Cabinet {
		return owner, doc, fault.Forbidden("the workflow's owner may not see this document, or a field that the step needs")
	}
	return owner, doc, nil
}

// begin does what can be done of a step at once. It returns where to go on, unless the run waits.
func (s *Service) begin(tx *database.Tx, r *run) (next string, waits bool, _ error) {
	step, condition := r.step(), r.Definition.Conditions[r.Step]
	owner, doc, err := s.ownersView(tx, r, func(owner rights.Actor) []fields.ID {
		return append(condition.Resolve(owner.Variables).Fields(), staff.FieldsOf(step.People)...)
	})
	if err != nil {
		return "", false, err
	}
	switch step.Kind {
	case Branch:
		if condition.Resolve(owner.Variables).Match(doc.Record()) {
			return step.Next, false, nil
		}
		return step.Else, false, nil
	case Tell:
		users, err := s.deps.Staff.Resolve(context.Background(), r.Org, step.People, doc.Values, r.Submitter)
		if err != nil {
			return "", false, err
		}
		return step.Next, false, errors.Join(s.tell(tx, r, doc, idsOf(users)), s.ofServer(tx, r, fault.Say("notified")))
	case Set, Stamp:
		job := rule.JobOf(StepJob, r.head())
		job.Subject = string(r.id) + " " + strconv.Itoa(r.Turn)
		return "", true, s.deps.Jobs.Add(tx, job)
	default:
		return "", true, s.assign(tx, r, doc)
	}
}

// tell gives the submitter the step's own words even without access: someone who has sent in a form needs the answer.
func (s *Service) tell(tx *database.Tx, r *run, doc documents.Document, users []rights.UserID) error {
	note := notify.Note{Text: fault.Say("%s: %s", r.Name, cmp.Or(r.step().Text, r.step().Name))}
	if i := slices.Index(users, r.Submitter); i >= 0 && !doc.Cabinet.HighSecurity && !s.sees(r, r.Submitter, doc) {
		if err := s.deps.Messenger.Tell(tx, r.Org, []rights.UserID{r.Submitter}, "", note); err != nil {
			return err
		}
		users = slices.Delete(users, i, i+1)
	}
	return s.deps.Messenger.Tell(tx, r.Org, users, r.document, note)
}

func (s *Service) sees(r *run, user rights.UserID, doc documents.Document) bool {
	actor, _ := s.deps.Actors(context.Background(), user, r.Org) // The zero Actor sees nothing.
	_, seen := rule.Seen(actor, doc, doc.Record())
	return seen
}

func idsOf(users []rights.User) (ids []rights.UserID) {
	for _, user := range users {
		ids = append(ids, user.ID)
	}
	return ids
}

// stall stops a run until it is resumed. A cause that names a field may quote its value, so the history gets none of that.
func (s *Service) stall(tx *database.Tx, r *run, cause error) error {
	if len(fault.Of(cause).Fields) > 0 {
		cause = fault.Invalid("a value that the step sets is not allowed for this document")
	}
	r.state = Stalled
	return errors.Join(s.note(tx, r, audit.Who{}, audit.WorkflowStep, Event{Text: fault.Say("stalled"), Cause: fault.Of(cause).Text}),
		s.deps.Jobs.Log(tx, rule.JobOf(StepJob, r.head()), fault.Text{}, cause), s.deps.Messenger.Report(tx, r.head(), r.document, cause))
}

// atTurn returns the run of a job, and nil if that has moved on.
func atTurn(tx *database.Tx, job jobs.Job) (*run, error) {
	id, turn, _ := strings.Cut(job.Subject, " ")
	found, err := runsWhere(tx, `id = ? AND state = ?`, id, Running)
	if err != nil || len(found) == 0 || strconv.Itoa(found[0].Turn) != turn {
		return nil, err
	}
	return found[0], nil
}

func (s *Service) stallAt(tx *database.Tx, job jobs.Job, cause error) error {
	r, err := atTurn(tx, job)
	if err != nil || r == nil {
		return err
	}
	return s.stall(tx, r, cause)
}

func (s *Service) giveUp(tx *database.Tx, job jobs.Job) error {
	return s.stallAt(tx, job, fault.Conflict("the step has failed for days; the list of background jobs has the cause"))
}
