package replication

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Unless a job says otherwise, a wave is a fifth of its documents within waveWindow, between these bounds. In a
// cabinet with fewer than the smallest, it is all of them.
const (
	waveWindow   = time.Hour
	smallestWave = 10
	largestWave  = 200
	// fewestDocuments is how many a job must have for any wave to be unusual.
	fewestDocuments = 4
)

// Verdict is a person's answer to a wave.
type Verdict string

// The verdicts.
const (
	// Pass lets the wave through.
	Pass Verdict = "pass"
	// Skip leaves the other side as it is, and lets the job go on with what changes afterwards.
	Skip Verdict = "skip"
)

func errWave(count int) error {
	return fault.Conflict("stopped at an unusual wave of deletions or changes (documents: %d); look at them, and say whether to pass them on", count)
}

func (r *run) waveLimit(ctx context.Context) (int, error) {
	if r.job.Value.WaveLimit > 0 {
		return r.job.Value.WaveLimit, nil
	}
	own := Channel{Kind: r.job.Value.Kind, Side: r.job.Value.Role.Side(), Other: r.job.Value.Other}
	count, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) (int, error) {
		return links{r.job.Cabinet, own.name()}.count(tx, 5*largestWave)
	})
	return max(count/5, min(count, smallestWave), fewestDocuments), err
}

// watchForWave plans every due pair before any is touched, and stops the run if too many would be harmed. A wave
// that has been found waits for its answer for as long as any of it is left.
func (r *run) watchForWave(ctx context.Context, due int) (err error) {
	if r.limit, err = r.waveLimit(ctx); err != nil || r.terms.kind.Transfers() || r.terms.kind == Synchronization && !r.terms.deletions {
		return err
	}
	waiting, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) (Counts, error) { return countItems(tx, r.job.ID) })
	if err != nil || waiting.Wave == 0 && due+len(r.progress.Harmed) < r.limit {
		return err
	}
	var wave waveCount
	if err := r.eachDue(ctx, func(items []item) error { return r.countWave(ctx, items, &wave) }); err != nil {
		return err
	}
	if !wave.waits && (wave.fresh == 0 || wave.fresh+len(r.progress.Harmed) < r.limit) {
		wave.harmed = nil
	}
	for page := range slices.Chunk(slices.Concat(wave.over, wave.harmed), 10*batchSize) {
		err := r.deps.Data.Write(ctx, func(tx *database.Tx) (err error) {
			for _, one := range page {
				err = errors.Join(err, saveItem(tx, r.job.ID, one, true))
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if len(wave.harmed) > 0 {
		return errWave(len(wave.harmed))
	}
	return nil
}

// waveCount is what the due pairs would come to.
type waveCount struct {
	// harmed holds those that nobody has answered for, and over those that were in a wave and would do no harm any more.
	harmed, over []item
	// fresh counts those of harmed that the last hour does not count already.
	fresh int
	waits bool
}

func (r *run) countWave(ctx context.Context, items []item, wave *waveCount) error {
	keys := make([]Key, len(items))
	for i, one := range items {
		keys[i] = one.key
	}
	pairs, err := r.look(ctx, keys)
	for i, p := range pairs {
		one, decision := r.itemOf(items[i], p), items[i].decision.about(p)
		steps := r.terms.plan(p, decision)
		switch first := slices.IndexFunc(steps, func(s step) bool { return s.harms }); {
		case decision.Wave != "":
		case first >= 0:
			one.kind, one.note.Action, one.note.On = Wave, steps[first].action, steps[first].on
			wave.harmed, wave.waits = append(wave.harmed, one), wave.waits || items[i].kind == Wave
			if _, counted := r.progress.Harmed[p.key]; !counted {
				wave.fresh++
			}
		case items[i].kind == Wave:
			wave.over = append(wave.over, one)
		}
	}
	return err
}

// admitHarm counts a harmful step, unless it would make a wave. It stops one that begins while the run is under way.
func (r *run) admitHarm(key Key, inWave bool) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, counted := r.progress.Harmed[key]; inWave || !counted && len(r.progress.Harmed)+1 >= r.limit {
		return false
	}
	if r.progress.Harmed == nil {
		r.progress.Harmed = map[Key]time.Time{}
	}
	r.progress.Harmed[key] = r.deps.Now()
	return true
}

// waveTag stands for the wave that waits for an answer.
func waveTag(tx *database.Tx, id settings.ID) (etag.Tag, error) {
	all, err := database.Column[string](tx, `SELECT seen FROM replication_items WHERE job_id = ? AND kind <> '' AND kind = 'wave' AND NOT `+decided+` ORDER BY pair_key`, id)
	return etag.Of(all), err
}

// Answer gives the verdict on the wave that a job has stopped at, and runs it. It is for someone who may administer
// the job, and holds for each document only as it was when the wave was found.
func (s *Service) Answer(ctx context.Context, actor rights.Actor, id settings.ID, match etag.Match, verdict Verdict) error {
	job, err := s.Jobs.Open(ctx, actor, id)
	if err != nil {
		return err
	}
	if verdict != Pass && verdict != Skip {
		return fault.At("verdict", fault.Invalid("choose pass or skip"))
	}
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		waiting, err := countItems(tx, id)
		if err != nil {
			return err
		}
		if waiting.Wave == 0 {
			return fault.Conflict("the job has not stopped at a wave")
		}
		tag, err := waveTag(tx, id)
		if err != nil {
			return err
		}
		if match.Check(tag) != nil {
			return fault.Stale("the wave has changed since you looked at it; look again")
		}
		event := s.Jobs.Event(job.Head, audit.Decide)
		event.Detail = fmt.Sprintf("%s a wave of %d documents", verdict, waiting.Wave)
		return errors.Join(
			tx.Exec(`UPDATE replication_items SET decision = json_object('seen', seen, 'wave', ?) WHERE job_id = ? AND kind = 'wave' AND NOT `+decided, verdict, id),
			tx.Exec(`UPDATE replication_progress SET progress = json_remove(progress, '$.harmed') WHERE job_id = ?`, id),
			s.request(tx, job.Head), s.deps.Audit.Record(tx, actor, event))
	})
}

// spare returns the step that agrees to leave the other side as it is, in place of one that harms.
func (t terms) spare(p pair, harmful step) step {
	s := amend(p, Note, Target)
	switch harmful.action {
	case Update:
		for _, d := range p.compare(t.parts) {
			s.agreement.Parts[d.part] = [2]string{p.at[Source].Face.digest(d.part, Source), p.at[Target].Face.digest(d.part, Target)}
		}
		s.agreement.Versions[Source] = p.at[Source].Face.Version
	case Action(Lift):
		s.agreement.Hold = ""
	default:
		s.agreement.Present[harmful.on.Other()] = false
	}
	return s
}
