package workflow

import (
	"context"
	"errors"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/storage/database"
)

// Limits on a user's list of tasks.
const (
	// TaskLimit is how many it shows, the oldest first.
	TaskLimit = 500
	// CountLimit is where their count stops.
	CountLimit = 20
)

// Task is a task as someone who can decide it sees it.
type Task struct {
	ID       TaskID
	Run      RunID
	Workflow string
	Step     string
	Text     string
	Choices  []Decision
	// Approval says that its choices are Approved and Rejected.
	Approval bool
	// Fields holds those that are asked for and that the actor may read, with the task's own Required.
	Fields       fields.Schema
	Created, Due time.Time
	// Substitute says that it is someone else's, who is away.
	Substitute bool
	// Document is as Shown. A decision names its Tag.
	Document documents.Document
}

func errNoTask() error {
	return fault.NotFound("there is no such task; someone may have decided it already")
}

// held is a task with all that belongs to it.
type held struct {
	*task
	run *run
	doc documents.Document
	// others are the other tasks of its step.
	others []*task
}

// hold loads what belongs to a task, and returns errNoTask unless the actor can decide it.
func (s *Service) hold(tx *database.Tx, actor rights.Actor, standsFor []rights.UserID, t *task) (h held, err error) {
	if h.task = t; t.Decision != "" || !slices.ContainsFunc(t.Users, func(user rights.UserID) bool { return slices.Contains(standsFor, user) }) {
		return h, errNoTask()
	}
	if h.run, err = loadRun(tx, t.run); err != nil {
		return h, err
	}
	if h.doc, err = s.deps.Documents.UncheckedIn(tx, h.run.document); err != nil {
		return h, err
	}
	if h.others, err = tasksWhere(tx, `run_id = ? AND id <> ?`, t.run, t.id); err != nil {
		return h, err
	}
	// Two approvals take two people, also when one stands in for the other.
	twice := slices.ContainsFunc(h.others, func(other *task) bool { return other.By == actor.User.ID && other.Content == contentOf(h.doc) })
	var seen bool
	if h.doc, seen = rule.Seen(actor, h.doc, h.doc.Record()); !seen || twice || h.run.barred(actor.User.ID, h.doc) || h.doc.Cabinet.ID != h.run.Cabinet {
		return h, errNoTask()
	}
	return h, nil
}

func (h held) shown(actor rights.Actor) Task {
	step := h.run.step()
	t := Task{
		ID: h.id, Run: h.run.id, Workflow: h.run.Name, Step: step.Name, Text: step.Text, Choices: step.Choices(), Approval: step.Kind == Approve,
		Created: h.Created, Due: h.Due, Substitute: !slices.Contains(h.Users, actor.User.ID), Document: h.doc.Shown(),
	}
	for _, asked := range step.Fields {
		if field, readable := t.Document.Cabinet.Fields.Find(asked.Field); readable {
			field.Required = asked.Required
			t.Fields = append(t.Fields, field)
		}
	}
	return t
}

func (s *Service) tasks(ctx context.Context, actor rights.Actor, limit int) (list []Task, _ error) {
	const page = 50
	standsFor, err := s.deps.Staff.StandsInFor(ctx, actor.Organization.ID, actor.User.ID)
	if err != nil {
		return nil, err
	}
	users, args := database.In(standsFor)
	for after, more := TaskID(""), true; more && err == nil && len(list) < limit; {
		err = s.deps.Data.Read(ctx, func(tx *database.Tx) error {
			open, err := tasksWhere(tx, `id IN (SELECT task_id FROM task_users WHERE user_id IN `+users+`) AND is_open AND id > ? ORDER BY id LIMIT ?`,
				slices.Concat(args, []any{after, min(page, limit)})...)
			more = len(open) == min(page, limit)
			for _, t := range open {
				h, failed := s.hold(tx, actor, standsFor, t)
				if after = t.id; failed == nil {
					list = append(list, h.shown(actor))
				} else if !fault.Is(failed, fault.KindNotFound) {
					return failed
				}
			}
			return err
		})
	}
	return list[:min(len(list), limit)], err
}

// Tasks returns what the actor can decide: their own tasks and those of people they stand in for, on documents that they may see.
func (s *Service) Tasks(ctx context.Context, actor rights.Actor) ([]Task, error) {
	list, err := s.tasks(ctx, actor, TaskLimit)
	if err != nil {
		return nil, err
	}
	event := audit.Event{Scope: actor.Scope(), Action: audit.Read, Object: audit.Object{Type: "tasks", ID: string(actor.User.ID), Name: actor.User.Name}}
	return list, s.deps.Audit.Note(ctx, s.deps.Data, actor, event, audit.Success)
}

// Count counts the actor's tasks, up to CountLimit.
func (s *Service) Count(ctx context.Context, actor rights.Actor) (int, error) {
	list, err := s.tasks(ctx, actor, CountLimit)
	return len(list), err
}

// authorize loads one task for someone who can decide it, and puts a refusal on record.
func (s *Service) authorize(tx *database.Tx, actor rights.Actor, id TaskID, action audit.Action) (held, error) {
	standsFor, staffErr := s.deps.Staff.StandsInFor(context.Background(), actor.Organization.ID, actor.User.ID)
	found, err := tasksWhere(tx, `id = ?`, id)
	if err = errors.Join(err, staffErr); err != nil {
		return held{}, err
	}
	if len(found) == 0 {
		return held{}, errNoTask()
	}
	h, err := s.hold(tx, actor, standsFor, found[0])
	if !fault.Is(err, fault.KindNotFound) {
		return h, err
	}
	r, err := loadRun(tx, found[0].run)
	if err != nil {
		return held{}, err
	}
	event, err := s.deps.Documents.EventOn(tx, r.document, action)
	if err != nil {
		return held{}, err
	}
	return held{}, s.deps.Audit.Refuse(tx, actor, event, errNoTask())
}

// Task returns one of the actor's Tasks, and records that they have seen its document.
func (s *Service) Task(ctx context.Context, actor rights.Actor, id TaskID) (Task, error) {
	h, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (held, error) { return s.authorize(tx, actor, id, audit.View) })
	if err != nil {
		return Task{}, err
	}
	return h.shown(actor), s.deps.Audit.Note(ctx, s.deps.Data, actor, h.doc.Event(audit.View), audit.Success)
}
