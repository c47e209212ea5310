package notify

import (
	"context"
	"errors"
	"time"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// remind tells of each date once, when it is no further ahead than the rule says. It looks back
// to its last run, so that no date slips through while the server is down.
func (s *Service) remind(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
	setting, err := s.Rules.Find(ctx, settings.ID(job.Subject))
	if fault.Is(err, fault.KindNotFound) || err == nil && (setting.Value.DateField == "" || setting.Value.Paused) {
		return nil, nil
	}
	r, actors := &round{Setting: setting}, s.deps.Actors.Remembered()
	if err == nil {
		r.owner, err = actors.Owner(ctx, r.Head, rights.ManageNotifications)
	}
	if err != nil {
		return nil, rule.Final(err)
	}
	history, err := s.deps.Jobs.HistoryOf(ctx, RuleJob, job.Subject)
	if err != nil {
		return nil, err
	}
	last, _ := history.LastSuccess()
	told := 0
	err = rule.Each(ctx, s.deps.Documents, r.Cabinet, s.near(r, last.Started), func(ids []documents.ID) error {
		docs, err := s.deps.Documents.Unchecked(ctx, ids)
		r.firings = nil
		for _, doc := range docs {
			if len(doc.Values[r.Value.DateField]) > 0 {
				err = errors.Join(err, s.add(ctx, actors, r, doc, Nearing))
			}
		}
		if err != nil {
			return err
		}
		return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
			for _, f := range r.firings {
				fresh, err := rule.Remind(tx, r.ID, f.doc.ID, f.doc.Values[r.Value.DateField][0])
				if err == nil && fresh {
					told, err = told+1, s.fire(tx, r, f)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	})
	job.Summarize(summary(told))
	return nil, err
}

func (s *Service) near(r *round, last time.Time) filter.Expr {
	zone := r.Value.Daily.Location()
	now := s.deps.Now().In(zone)
	if last.Before(r.Value.Since) {
		last = r.Value.Since
	}
	bound := func(op filter.Op, day time.Time) filter.Bound {
		return filter.Bound{Field: r.Value.DateField, Type: r.Value.DateType, Op: op, Value: day.In(zone).Format(time.DateOnly)}
	}
	return rule.Where(r.owner, r.Cabinet, filter.Bound{All: []filter.Bound{r.Value.Filter, bound(filter.Ge, last), bound(filter.Le, now.AddDate(0, 0, r.Value.DaysBefore))}})
}
