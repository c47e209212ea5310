package replication

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"strongroom/modules/fault"
	"strongroom/storage/database"
)

const (
	// workers is how many documents of a full batch travel at once. A few go in order, and so get their numbers in order.
	workers = 16
	// stepLimit is more steps than any pair needs unless it keeps changing.
	stepLimit = 12
)

// task is an item while a run works on it.
type task struct {
	item
	// again asks for another look.
	again bool
	// verdict outlasts the decision that it is from, which the first step outdates.
	verdict Verdict
	failed  map[attempt]error
}

type attempt struct {
	action Action
	on     Side
}

// work takes the steps for some items until none is left, and then stores what has become of them.
func (r *run) work(ctx context.Context, items []item) error {
	tasks := make([]*task, len(items))
	for i, one := range items {
		tasks[i] = &task{item: one, again: true, failed: map[attempt]error{}}
	}
	for turn := range stepLimit {
		if err := r.turn(ctx, tasks, turn == stepLimit-1); err != nil {
			return err
		}
	}
	if err := r.checkpoint(ctx); err != nil {
		return err
	}
	return r.deps.Data.Write(ctx, func(tx *database.Tx) (err error) {
		for _, t := range tasks {
			err = errors.Join(err, saveItem(tx, r.job.ID, t.item, false))
		}
		return errors.Join(err, saveProgress(tx, r.job.ID, r.progress))
	})
}

// turn looks at the tasks that ask for it, and takes one step for each.
func (r *run) turn(ctx context.Context, all []*task, last bool) error {
	var tasks []*task
	var keys []Key
	for _, t := range all {
		if t.again {
			tasks, keys = append(tasks, t), append(keys, t.key)
		}
	}
	if len(tasks) == 0 {
		return nil
	}
	pairs, err := r.look(ctx, keys)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	if group.SetLimit(1); len(all) == batchSize {
		group.SetLimit(workers)
	}
	for i, t := range tasks {
		group.Go(func() error {
			err := r.advance(ctx, t, pairs[i])
			if t.again && last {
				t.report(errMoved())
			}
			return err
		})
	}
	return group.Wait()
}

// advance takes the first step of a pair's plan that works. If none does, the task is left with what a person has to know.
func (r *run) advance(ctx context.Context, t *task, p pair) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	decision, inWave := t.decision.about(p), t.kind == Wave
	t.verdict = cmp.Or(t.verdict, decision.Wave)
	t.item, t.again = r.itemOf(t.item, p), false
	for _, s := range r.terms.plan(p, decision) {
		if s.harms && t.verdict == Skip {
			s = r.terms.spare(p, s)
		}
		if s.action == Clash {
			t.kind, t.note.Clash = Conflict, r.terms.clashOf(p)
			continue
		}
		if s.harms && t.verdict != Pass && !r.admitHarm(p.key, inWave) {
			t.kind, t.note.Action, t.note.On = Wave, s.action, s.on
			return nil
		}
		err := r.try(ctx, t, p, s)
		if t.again = err == nil || fault.Is(err, fault.KindStale); t.again {
			return nil
		}
		if !isRefusal(err) {
			if err := r.weather(ctx, err); err != nil {
				return err
			}
		}
		if t.report(err); decision.Keep != "" { // The person may have to choose otherwise.
			t.kind, t.note.Clash = Conflict, r.terms.clashOf(p)
		}
	}
	return nil
}

// try takes a step, unless one like it has failed for the task before.
func (r *run) try(ctx context.Context, t *task, p pair, s step) error {
	if err := t.failed[attempt{s.action, s.on}]; err != nil && s.action != Refuse {
		return err
	}
	err := r.take(ctx, p, s)
	if !fault.Is(err, fault.KindStale) {
		t.failed[attempt{s.action, s.on}] = err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		if s.harms {
			delete(r.progress.Harmed, p.key)
		}
		return err
	}
	switch r.counts.steps++; {
	case s.action == Create || s.action == Action(Restore) || s.action == Update && len(s.carried)+len(s.except) > 0:
		r.counts.carried[s.on]++
	case s.action == Remove || s.action == Action(Trash):
		r.counts.deleted++
	}
	return nil
}

// weather lets the run go on after a failure that is no refusal, if both sides still answer: it may be one document's.
func (r *run) weather(ctx context.Context, cause error) error {
	if _, err := r.survey(ctx); err != nil || fault.Is(cause, fault.KindFull) {
		return cause
	}
	if fault.Is(cause, fault.KindInternal) {
		r.deps.Log.Error().Err(cause).Str("job", string(r.job.ID)).Msg("replicate a document")
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if fault.Is(cause, fault.KindUnavailable) {
		r.outage = cause
	}
	return nil
}

// itemOf returns an item as a pair leaves it if there is nothing to tell.
func (r *run) itemOf(before item, p pair) item {
	own := r.job.Value.Role.Side()
	face := p.at[own].Face
	if !p.live(own) {
		face = p.at[own.Other()].Face
	}
	return item{key: before.key, decision: before.decision, document: p.at[own].Document, seen: p.seen(), note: note{Name: face.Name, Number: face.Number}}
}

// report keeps the first fault of a task.
func (t *task) report(err error) {
	if t.note.Fault != nil {
		return
	}
	t.note.Fault, t.passing = fault.Of(err), !isRefusal(err) || fault.Is(err, fault.KindConflict)
	if t.kind == "" {
		t.kind = Problem
	}
}
