package workflow

import (
	"context"
	"errors"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/feed"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/overlays"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// change does a step that changes the document. It waits while that is locked.
func (s *Service) change(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
	r, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (*run, error) { return atTurn(tx, job) })
	if err != nil || r == nil {
		return nil, err
	}
	owner, err := s.deps.Actors.Owner(ctx, r.head(), rights.ManageWorkflows)
	change := s.setting(r)
	if err == nil && r.step().Kind == Stamp {
		change, err = s.deps.Stamper.PrepareStamp(ctx, owner, r.document, overlays.Stamping{Stamp: r.step().Stamp})
	}
	if err == nil {
		err = s.deps.Data.Write(ctx, func(tx *database.Tx) error { return s.apply(tx, job, owner, change) })
	}
	switch refusal := err; {
	case isRefusal(err) || fault.Is(err, fault.KindConflict) && len(fault.Of(err).Fields) > 0:
		return func(tx *database.Tx) error { return s.stallAt(tx, job, refusal) }, nil
	case fault.Is(err, fault.KindConflict):
		return nil, errLocked()
	}
	return nil, err
}

func errLocked() error { return fault.Conflict("the document is checked out or locked") }

func (s *Service) setting(r *run) documents.Change {
	return documents.Change{Right: rights.EditIndex, Action: audit.IndexChange, Apply: func(_ *database.Tx, draft *documents.Draft) error {
		input := fields.Input{}
		for _, set := range r.step().Values {
			field, _ := draft.Cabinet.Fields.Find(set.Field)
			field.Default = set.Value
			values, err := field.DefaultValues(s.deps.Now(), r.zone())
			if err != nil {
				return fault.At(field.Name, err)
			}
			input[set.Field] = fields.Entry{List: values, Exact: true}
		}
		draft.Detail = r.Name
		return draft.Edit(documents.Edit{Values: input}, fields.Locale{})
	}}
}

// apply carries a decision out only on what was decided. Otherwise it asks again.
func (s *Service) apply(tx *database.Tx, job jobs.Job, owner rights.Actor, change documents.Change) error {
	r, err := atTurn(tx, job)
	if err != nil || r == nil {
		return err
	}
	doc, err := s.deps.Documents.UncheckedIn(tx, r.document)
	if err != nil {
		return err
	}
	if r.Content != "" && r.Content != contentOf(doc) {
		return errors.Join(s.ofServer(tx, r, fault.Say("the document was changed after the decision, which is asked for again")), s.enter(tx, r, r.Decided))
	}
	if doc, err = s.revise(tx, r, owner, change); err != nil {
		return err
	}
	if r.Content != "" {
		r.Content = contentOf(doc)
	}
	if err := s.ofServer(tx, r, fault.Say("done")); err != nil {
		return err
	}
	return s.enter(tx, r, target(r.Definition.Steps, r.Step, r.step().Next))
}

// revise changes a run's document, and notes that the run has caused that. It returns the document unchecked.
func (s *Service) revise(tx *database.Tx, r *run, actor rights.Actor, change documents.Change) (documents.Document, error) {
	before, err := feed.Last(tx)
	if err == nil {
		_, err = s.deps.Documents.ReviseIn(tx, actor, r.document, change)
	}
	if err != nil {
		return documents.Document{}, err
	}
	causes := append(slices.Clone(r.Causes), r.Workflow)
	after, err := feed.Last(tx)
	if err == nil && after > before {
		err = tx.Exec(`INSERT INTO workflow_effects (sequence, causes) VALUES (?, ?)`, after, database.JSON(&causes))
	}
	if err != nil {
		return documents.Document{}, err
	}
	return s.deps.Documents.UncheckedIn(tx, r.document)
}
