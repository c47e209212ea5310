package retention

import (
	"context"
	"time"

	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
)

// The kinds of job.
const (
	RuleJob   jobs.Kind = "apply_retention"
	PolicyJob jobs.Kind = "deletion_policy"
)

// Schedule is a schedule.Source. A rule is applied when it is saved, and again each week in case a kill has come between.
func (s *Service) Schedule(ctx context.Context) (entries []schedule.Entry, _ error) {
	rules, err := s.Rules.All(ctx)
	if err != nil {
		return nil, err
	}
	for _, r := range rules {
		entries = append(entries, schedule.Entry{Job: rule.JobOf(RuleJob, r.Head), Times: schedule.Every(7 * 24 * time.Hour)})
	}
	policies, err := s.Policies.All(ctx)
	for _, p := range policies {
		entries = append(entries, schedule.Entry{Job: rule.JobOf(PolicyJob, p.Head), Times: p.Value.Schedule})
	}
	return entries, err
}

// RuleHistory returns the log of a rule's runs, to those who administer it.
func (s *Service) RuleHistory(ctx context.Context, actor rights.Actor, id settings.ID) (jobs.History, error) {
	if _, err := s.Rules.Open(ctx, actor, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Jobs.HistoryOf(ctx, RuleJob, string(id))
}

// PolicyHistory returns the log of a policy's runs, to those who administer it.
func (s *Service) PolicyHistory(ctx context.Context, actor rights.Actor, id settings.ID) (jobs.History, error) {
	if _, err := s.Policies.Open(ctx, actor, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Jobs.HistoryOf(ctx, PolicyJob, string(id))
}
