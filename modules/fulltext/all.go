package fulltext

import (
	"cmp"
	"context"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/index"
)

// All returns the ids of every document that a query finds, in its order, and records the search. The caller checks
// each against the database. It refuses a result of more than limit documents, and one from which some may be missing.
func (s *Service) All(ctx context.Context, actor rights.Actor, query Query, limit int) (ids []documents.ID, _ error) {
	plan, err := s.prepare(ctx, actor, Query{Text: query.Text, Cabinet: query.Cabinet, Filter: query.Filter, Sort: query.Sort})
	if err != nil {
		return nil, err
	}
	var result Result
	plan.Limit = limit
	incomplete, err := s.read(ctx, actor, func(view *index.View) error {
		result, ids = plan.run(view)
		return nil
	})
	switch err := cmp.Or(err, s.record(ctx, actor, plan.scope, plan.Text)); {
	case err != nil:
		return nil, err
	case incomplete:
		return nil, fault.Unavailable("the search index is catching up, so documents could be missing; try again in a moment")
	case result.Total > limit:
		return nil, fault.TooLarge("the search finds %d documents, and the limit is %d; narrow it", result.Total, limit)
	}
	return ids, nil
}
