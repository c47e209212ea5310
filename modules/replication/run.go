package replication

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

const (
	// passes bounds how often a run reads the feeds again after it has written, so that it ends in a busy office too.
	passes = 3
	// retryEvery is how often a problem is tried again that only a person can mend.
	retryEvery = time.Hour
)

// run is one run of a job, or its preview.
type run struct {
	*Service
	job      settings.Setting[Job]
	client   *client
	ends     [2]Endpoint
	terms    terms
	progress progress
	// limit is how many harmed documents make a wave.
	limit int

	mu     sync.Mutex
	counts tally
	// outage is a failure that the next attempt may not have, and that has held up only some documents.
	outage error
}

// tally counts the documents that a run has written, each way.
type tally struct {
	carried        [2]int
	deleted, steps int
}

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

func (s *Service) runJob(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
	id := settings.ID(job.Subject)
	for {
		setting, err := s.Jobs.Find(ctx, id)
		if fault.Is(err, fault.KindNotFound) {
			return nil, s.forget(ctx, id)
		}
		if err == nil {
			err = s.runOnce(ctx, job, setting)
		}
		if errors.Is(err, errChanged) {
			continue
		}
		asked, failed := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (bool, error) { return isRequested(tx, id) })
		if err != nil && asked && failed == nil {
			continue
		}
		if err != nil {
			return nil, finalUnlessPassing(err, job, setting.Value)
		}
		return func(tx *database.Tx) error { // Someone may have asked for a run just as this one ended.
			if asked, err := isRequested(tx, id); err != nil || !asked {
				return err
			}
			return s.deps.Queue.AddOnce(tx, rule.JobOf(RunJob, setting.Head))
		}, nil
	}
}

func isRequested(tx *database.Tx, id settings.ID) (bool, error) {
	_, requested, err := loadProgress(tx, id)
	return requested, err
}

// finalUnlessPassing ends the attempts at a job that has been refused, or whose schedule would try again sooner than they do.
func finalUnlessPassing(err error, job jobs.Job, setting Job) error {
	if isRefusal(err) || setting.Minutes > 0 && job.Attempts >= 2 {
		return jobs.Final(err)
	}
	return err
}

// isRefusal reports an error that an endpoint has meant, unlike one of a connection or a disk.
func isRefusal(err error) bool {
	switch fault.Of(err).Kind {
	case fault.KindInvalid, fault.KindForbidden, fault.KindNotFound, fault.KindConflict, fault.KindTooLarge:
		return true
	default:
		return false
	}
}

func (s *Service) runOnce(ctx context.Context, job jobs.Job, setting settings.Setting[Job]) error {
	asked, err := database.Change(ctx, s.deps.Data, func(tx *database.Tx) (bool, error) {
		if asked, err := isRequested(tx, setting.ID); err != nil || !asked {
			return false, err
		}
		return true, errors.Join(setRequested(tx, setting.ID, false), wake(tx, setting.ID, true))
	})
	if err != nil {
		return err
	}
	owner, err := s.deps.Actors.Owner(ctx, setting.Head, rights.ManageReplication)
	if err != nil {
		return err
	}
	r, err := s.open(ctx, setting, owner)
	defer r.close()
	if err != nil {
		return err
	}
	if err := r.begin(ctx, asked); err != nil {
		return err
	}
	for range passes {
		before := r.counts.steps
		if err := r.pass(ctx, job); err != nil {
			return err
		}
		if r.counts.steps == before {
			break
		}
	}
	return r.end(ctx, job)
}

// begin stores what open has found, and makes due what is to be tried again.
func (r *run) begin(ctx context.Context, asked bool) error {
	now := r.deps.Now()
	maps.DeleteFunc(r.progress.Harmed, func(_ Key, at time.Time) bool { return now.Sub(at).Abs() > waveWindow })
	retry := now.Sub(r.progress.Retried).Abs() > retryEvery
	if retry || asked {
		r.progress.Retried = now
	}
	return r.deps.Data.Write(ctx, func(tx *database.Tx) error {
		stored, _, err := loadProgress(tx, r.job.ID)
		if err == nil && stored.Definition != r.progress.Definition {
			err = tx.Exec(`DELETE FROM replication_items WHERE job_id = ?`, r.job.ID)
		} else if err == nil && r.progress.Cursors == [2]Cursor{} {
			err = tx.Exec(`UPDATE replication_items SET due = TRUE WHERE job_id = ?`, r.job.ID)
		}
		return errors.Join(err, wake(tx, r.job.ID, retry), saveProgress(tx, r.job.ID, r.progress))
	})
}

func (r *run) pass(ctx context.Context, job jobs.Job) error {
	if err := r.gather(ctx); err != nil {
		return err
	}
	due, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) (int, error) { return countDue(tx, r.job.ID) })
	if err != nil || due == 0 {
		return err
	}
	job.Advance(0, int64(due))
	if err := r.watchForWave(ctx, due); err != nil {
		return err
	}
	done := 0
	return r.eachDue(ctx, func(items []item) error {
		err := r.work(ctx, items)
		done += len(items)
		job.Advance(int64(done), int64(due))
		return err
	})
}

// gather makes the pairs due that have changed on either side. Each page commits with its cursor.
func (r *run) gather(ctx context.Context) error {
	for _, side := range sides {
		for more := true; more; {
			page, err := r.ends[side].Changes(ctx, ChangesRequest{Filter: r.terms.filters[side], Cursor: r.progress.Cursors[side]})
			if err != nil {
				return err
			}
			if page.Cursor == r.progress.Cursors[side] {
				break
			}
			more, r.progress.Cursors[side] = page.More, page.Cursor
			err = r.deps.Data.Write(ctx, func(tx *database.Tx) error {
				return errors.Join(addDue(tx, r.job.ID, page.Keys), saveProgress(tx, r.job.ID, r.progress))
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) eachDue(ctx context.Context, visit func([]item) error) error {
	for after := Key(""); ; {
		items, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) ([]item, error) { return dueItems(tx, r.job.ID, after) })
		if err != nil || len(items) == 0 {
			return err
		}
		after = items[len(items)-1].key
		if err := visit(items); err != nil {
			return err
		}
	}
}

func (r *run) end(ctx context.Context, job jobs.Job) error {
	waiting, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) (Counts, error) { return countItems(tx, r.job.ID) })
	switch {
	case err != nil:
		return err
	case waiting.Wave > 0:
		return errWave(waiting.Wave)
	case r.outage != nil:
		return r.outage
	}
	own := r.job.Value.Role.Side()
	if job.Summarize(fault.Say("nothing to do")); r.counts.steps > 0 || waiting != (Counts{}) {
		job.Summarize(fault.Say("sent: %d, received: %d, deleted: %d, conflicts: %d, problems: %d",
			r.counts.carried[own.Other()], r.counts.carried[own], r.counts.deleted, waiting.Conflicts, waiting.Problems))
	}
	return nil
}
