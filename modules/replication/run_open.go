package replication

import (
	"context"
	"errors"

	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// open connects to both cabinets as an actor, and refuses a job that must not start. The run must be closed.
func (s *Service) open(ctx context.Context, job settings.Setting[Job], actor rights.Actor) (r *run, err error) {
	r = &run{Service: s, job: job}
	if err := r.connect(ctx, actor); err != nil {
		return r, err
	}
	err = s.deps.Data.Read(ctx, func(tx *database.Tx) (err error) {
		r.progress, _, err = loadProgress(tx, job.ID)
		return err
	})
	if err != nil {
		return r, err
	}
	at, err := r.survey(ctx)
	if err != nil {
		return r, err
	}
	if r.progress.Definition != job.Value.definition() {
		r.progress = progress{Definition: job.Value.definition()}
		if r.progress.Pins, err = pin(job.Value, at); err != nil {
			return r, err
		}
	}
	r.progress.Pins.joinByName(at)
	r.terms = termsOf(job.Value, r.progress.Pins, at)
	if err := r.terms.check(); err != nil {
		return r, err
	}
	if at, err = r.survey(ctx); err != nil { // This time with the filter, which a scope depends on.
		return r, err
	}
	if scope := at[Source].Scope + at[Target].Scope; scope != r.progress.Scope || at[Source].Lost || at[Target].Lost {
		r.progress.Scope, r.progress.Cursors = scope, [2]Cursor{}
	}
	r.know(at)
	return r, nil
}

// definition stands for all that decides what becomes of a pair.
func (j Job) definition() string {
	return digest(Job{Own: j.Own, ReplicationJob: ReplicationJob{Kind: j.Kind, Role: j.Role, Other: j.Other, Filter: j.Filter, Mapping: j.Mapping, Deletions: j.Deletions}})
}

// connect makes the endpoints anew, with an actor's present rights.
func (r *run) connect(ctx context.Context, actor rights.Actor) error {
	job := r.job.Value
	own, ids := job.Role.Side(), job.cabinets(r.job.Cabinet)
	for _, side := range sides {
		channel := Channel{Kind: job.Kind, Side: side, Other: ids[side.Other()]}
		if side == own || job.Connection == "" {
			local, err := r.Local(ctx, actor, ids[side], channel)
			if err != nil {
				return err
			}
			r.ends[side] = local
			continue
		}
		connection, err := r.Connections.Use(ctx, actor, job.Connection)
		if err != nil {
			return fault.Forbidden("whoever last saved this job may not use its connection any more")
		}
		if r.client == nil {
			if r.client, err = r.dial(connection.Value); err != nil {
				return err
			}
		}
		r.ends[side] = remote{r.client, ids[side], channel}
	}
	return nil
}

func (r *run) close() {
	if r.client != nil {
		r.client.close()
	}
}

func (r *run) survey(ctx context.Context) (at [2]Survey, err error) {
	for _, side := range sides {
		if at[side], err = r.ends[side].Survey(ctx, SurveyRequest{Filter: r.terms.filters[side], Known: r.progress.Known[side]}); err != nil {
			return at, err
		}
	}
	return at, nil
}

func (r *run) know(at [2]Survey) {
	r.progress.Known[Source], r.progress.Known[Target] = at[Source].Head, at[Target].Head
}

var errChanged = errors.New("the job, its cabinets or its rights have changed")

// checkpoint makes sure that the run still is what the job asks for, and learns where the feeds are now.
func (r *run) checkpoint(ctx context.Context) error {
	job, err := r.Jobs.Find(ctx, r.job.ID)
	if err != nil || job.Revision != r.job.Revision {
		return errChanged
	}
	owner, err := r.deps.Actors.Owner(ctx, job.Head, rights.ManageReplication)
	if err != nil {
		return err
	}
	if err := r.connect(ctx, owner); err != nil {
		return err
	}
	at, err := r.survey(ctx)
	if err != nil {
		return err
	}
	if at[Source].Lost || at[Target].Lost || at[Source].Scope+at[Target].Scope != r.progress.Scope {
		return errChanged
	}
	r.know(at)
	return nil
}
