package bulk

import (
	"context"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
)

// Limit is how many documents a selection can have.
const Limit = 500

// Result is what became of one document.
type Result struct {
	ID documents.ID
	// Name is empty for a document that the actor may not see.
	Name string
	// Err is nil if the action was taken.
	Err error
	// Remarks warn of what an action that was taken has left behind.
	Remarks []fault.Text
}

// Edit sets index values, by field name, on each document.
func (s *Service) Edit(ctx context.Context, actor rights.Actor, ids []documents.ID, values fields.Input) ([]Result, error) {
	if len(values) == 0 {
		return nil, fault.Invalid("give at least one value to change")
	}
	return s.each(ctx, actor, ids, s.shown, func(r *Result) error {
		_, err := s.deps.Documents.Update(ctx, actor, r.ID, "", documents.Edit{Values: values})
		return err
	})
}

// Move moves or files each document.
func (s *Service) Move(ctx context.Context, actor rights.Actor, ids []documents.ID, target cabinets.ID, filing documents.Filing) ([]Result, error) {
	return s.each(ctx, actor, ids, s.shown, func(r *Result) error {
		moved, err := s.deps.Documents.Move(ctx, actor, r.ID, "", target, filing)
		if err == nil {
			r.Remarks = moved.Remarks
		}
		return err
	})
}

// Delete puts each document in the trash.
func (s *Service) Delete(ctx context.Context, actor rights.Actor, ids []documents.ID) ([]Result, error) {
	return s.each(ctx, actor, ids, s.shown, func(r *Result) error { return s.deps.Documents.Delete(ctx, actor, r.ID, "") })
}

// Restore takes each document out of the trash.
func (s *Service) Restore(ctx context.Context, actor rights.Actor, ids []documents.ID) ([]Result, error) {
	return s.each(ctx, actor, ids, s.deps.Documents.InTrash, func(r *Result) error {
		_, err := s.deps.Documents.Restore(ctx, actor, r.ID)
		return err
	})
}

// Destroy removes each document in the trash for good.
func (s *Service) Destroy(ctx context.Context, actor rights.Actor, ids []documents.ID) ([]Result, error) {
	return s.each(ctx, actor, ids, s.deps.Documents.InTrash, func(r *Result) error { return s.deps.Documents.Destroy(ctx, actor, r.ID) })
}

// Check returns the refusal for a selection that is empty or too large.
func Check(ids []documents.ID) error {
	switch {
	case len(ids) == 0:
		return fault.Invalid("select at least one document")
	case len(ids) > Limit:
		return fault.TooLarge("a selection can have at most %d documents", Limit)
	}
	return nil
}

// finder returns those of the documents that the actor may know of.
type finder func(context.Context, rights.Actor, []documents.ID) ([]documents.Document, error)

func (s *Service) shown(ctx context.Context, actor rights.Actor, ids []documents.ID) ([]documents.Document, error) {
	return s.deps.Documents.Permitted(ctx, actor, ids, documents.See)
}

// each takes the action once for each document, also for one that is not found, so that the attempt goes on record.
func (s *Service) each(ctx context.Context, actor rights.Actor, ids []documents.ID, find finder, act func(*Result) error) (results []Result, _ error) {
	if err := Check(ids); err != nil {
		return nil, err
	}
	docs, err := find(ctx, actor, ids)
	if err != nil {
		return nil, err
	}
	names, done := map[documents.ID]string{}, map[documents.ID]bool{}
	for _, doc := range docs {
		names[doc.ID] = doc.Name
	}
	for _, id := range ids {
		if done[id] {
			continue
		}
		r := Result{ID: id, Name: names[id]}
		if r.Err = act(&r); ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if fault.Is(r.Err, fault.KindInternal) {
			s.deps.Log.Error().Err(r.Err).Str("document", string(id)).Msg("act on a selection")
		}
		done[id], results = true, append(results, r)
	}
	return results, nil
}
