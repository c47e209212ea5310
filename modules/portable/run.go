package portable

import (
	"context"
	"errors"
	"io"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/storage/place"
)

func (s *Service) run(ctx context.Context, run jobs.Job) (jobs.Outcome, error) {
	job, err := s.Jobs.Find(ctx, settings.ID(run.Subject))
	if fault.Is(err, fault.KindNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	actor, err := s.deps.Actors.Owner(ctx, job.Head, rights.ManageArchives)
	if err != nil {
		return nil, rule.Final(err)
	}
	to, err := s.placeFor(ctx, actor, job.Value.Place)
	if err != nil {
		return nil, rule.Final(err)
	}
	order, err := s.orderOf(ctx, actor, job)
	if err != nil {
		return nil, err
	}
	if len(order.Documents) == 0 {
		run.Summarize(fault.Say("no document matches, so no archive was written"))
		return nil, nil
	}
	archive, err := s.Prepare(ctx, actor, order)
	if err != nil {
		return nil, jobs.Final(err)
	}
	key := string(job.ID) + "/" + archive.FileName()
	archive.Progress = run.Advance
	if err := s.put(ctx, to, key, func(out io.Writer) error { return archive.Write(ctx, out) }); err != nil {
		return nil, err
	}
	m := archive.Manifest
	if len(m.Faults) > 0 { // Earlier archives may be all that is left of those documents, so they stay.
		return nil, jobs.Final(fault.Damaged("%s was written without %d documents whose files cannot be read, the first being number %d", key, len(m.Faults), m.Faults[0].Number))
	}
	run.Summarize(fault.Say("documents: %d, in %s", m.Documents, key))
	if job.Value.Keep > 0 {
		err = prune(ctx, to, key, job.Value.Keep)
	}
	if err = errors.Join(err, place.Tidy(to, s.deps.Now())); err != nil { // Trying again would only write one more.
		run.Summarize(fault.Say("documents: %d, in %s; older files could not be removed", m.Documents, key))
	}
	return nil, nil
}

func (s *Service) placeFor(ctx context.Context, actor rights.Actor, id settings.ID) (place.Place, error) {
	allowed, err := s.Places.Find(ctx, id)
	if fault.Is(err, fault.KindNotFound) || err == nil && !s.Places.CanUse(actor, allowed.Head) {
		return nil, fault.Forbidden("whoever last saved this job may no longer use its archive place")
	}
	if err != nil {
		return nil, err
	}
	return s.deps.Book.Open(allowed.Value)
}

func (s *Service) orderOf(ctx context.Context, actor rights.Actor, job settings.Setting[Job]) (order Order, err error) {
	if order.Passphrase, err = s.deps.Book.Secrets.Open(job.Value.Passphrase); err != nil {
		return order, jobs.Final(err)
	}
	if order.Passphrase == "" || job.Value.Passphrase.For != string(job.Owner) {
		return order, jobs.Final(fault.Invalid("someone else has chosen the stored passphrase; choose your own, since the job will export with your rights"))
	}
	order.Title = job.Name
	err = rule.Each(ctx, s.deps.Documents, job.Cabinet, exported(actor, job), func(ids []documents.ID) error {
		order.Documents = append(order.Documents, ids...)
		return nil
	})
	return order, err
}
