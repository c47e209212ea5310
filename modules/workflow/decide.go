package workflow

import (
	"context"
	"errors"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Verdict is what someone answers to a task.
type Verdict struct {
	// Decision is the label of one of its Choices.
	Decision, Comment string
	// Seen is the Tag of the document as it was shown with the task.
	Seen   etag.Tag
	Values fields.Input
}

// Decide ends a task. It is refused if the document is no longer as it was seen.
func (s *Service) Decide(ctx context.Context, actor rights.Actor, id TaskID, v Verdict) error {
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		h, err := s.authorize(tx, actor, id, audit.Decide)
		if err != nil {
			return err
		}
		if actor.Login.Scoped && !h.doc.Access.Has(rights.EditIndex) {
			return s.deps.Audit.Refuse(tx, actor, h.doc.Event(audit.Decide), actor.Lacks(rights.EditIndex))
		}
		choice, err := h.check(&v)
		if err != nil {
			return err
		}
		event := Event{Text: fault.Say("decided: %s", choice.Label), Comment: v.Comment, Version: h.doc.Version}
		if h.run.step().Kind == Approve {
			event.Text = map[string]fault.Text{Approved: fault.Say("approved"), Rejected: fault.Say("rejected")}[choice.Label]
		}
		if event.Substitute = !slices.Contains(h.Users, actor.User.ID); len(v.Values) > 0 || !choice.Rejects {
			if h.doc, err = s.fill(tx, actor, h, v.Values, !choice.Rejects); err != nil {
				return err
			}
		}
		h.Decision, h.By, h.Content = choice.Label, actor.User.ID, contentOf(h.doc)
		if err := errors.Join(h.save(tx), s.note(tx, h.run, actor, audit.Decide, event)); err != nil {
			return err
		}
		return s.conclude(tx, h, choice)
	})
}

func (h held) check(v *Verdict) (choice Decision, err error) {
	choices := h.run.step().Choices()
	i := slices.IndexFunc(choices, func(d Decision) bool { return fields.TextKey(d.Label) == fields.TextKey(v.Decision) })
	switch {
	case i < 0:
		return choice, fault.At("decision", fault.Invalid("choose one of the options"))
	case v.Seen == "":
		return choice, fault.At("seen", fault.Invalid("a value is required"))
	case v.Seen != h.doc.Tag():
		return choice, fault.Stale("the document has changed since you opened the task; look at it again, and then decide")
	}
	v.Comment, err = fields.ParseLines(v.Comment, fields.TextLimit)
	return choices[i], fault.At("comment", err)
}

// fill writes what was entered with the actor's own rights.
func (s *Service) fill(tx *database.Tx, actor rights.Actor, h held, values fields.Input, complete bool) (doc documents.Document, err error) {
	asked := h.shown(actor).Fields
	for name := range values {
		if _, known := asked.Find(name); !known {
			return doc, fault.At("fields", asked.Unknown(name))
		}
	}
	if doc = h.doc; len(values) > 0 {
		doc, err = s.revise(tx, h.run, actor, documents.Change{Right: rights.EditIndex, Action: audit.IndexChange, Apply: func(_ *database.Tx, draft *documents.Draft) error {
			return draft.Edit(documents.Edit{Values: values}, actor.Locale)
		}})
	}
	if err != nil || !complete {
		return doc, err
	}
	var faults fault.Fields
	for _, wanted := range h.run.step().Fields {
		switch field, readable := asked.Find(wanted.Field); {
		case wanted.Required && !readable:
			return doc, fault.Forbidden("this task asks for a field that you may not read")
		case wanted.Required && len(doc.Values[field.ID]) == 0:
			faults.Check(field.Name, fault.Invalid("a value is required"))
		}
	}
	return doc, faults.Err()
}

// conclude moves the run on if this decision settles its step. An approval of what has changed since is asked for again.
func (s *Service) conclude(tx *database.Tx, h held, choice Decision) error {
	r, step := h.run, h.run.step()
	if needsAll := step.Kind == Approve && step.ByAll == (choice.Label == Approved); needsAll {
		waiting := false
		for _, other := range h.others {
			if other.Decision != "" && other.Content != h.Content {
				other.Decision, other.By, other.Content = "", "", ""
				_, err := s.announce(tx, r, other, h.doc, fault.Say("New task: %s (%s)", step.Name, r.Name))
				if err = errors.Join(err, other.save(tx), s.ofServer(tx, r, fault.Say("the document was changed after the decision, which is asked for again"))); err != nil {
					return err
				}
			}
			waiting = waiting || other.Decision == ""
		}
		if waiting {
			return nil
		}
	}
	r.Decided, r.Content = r.Step, h.Content
	return s.enter(tx, r, target(r.Definition.Steps, r.Step, choice.Next))
}
