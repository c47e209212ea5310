package replication

import (
	"context"
	"errors"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// reach returns a job that the actor may use or administer.
func (s *Service) reach(ctx context.Context, actor rights.Actor, id settings.ID) (settings.Setting[Job], error) {
	if _, err := s.Jobs.Reach(ctx, actor, id); err != nil {
		return settings.Setting[Job]{}, err
	}
	return s.Jobs.Find(ctx, id)
}

// request has a job run, and once more if it is running already.
func (s *Service) request(tx *database.Tx, job settings.Head) error {
	return errors.Join(setRequested(tx, job.ID, true), s.deps.Queue.Now(tx, rule.JobOf(RunJob, job)))
}

// Start runs a job now, for someone who may use it. One that refuses to start says why at once; one whose other system does not answer waits for it.
func (s *Service) Start(ctx context.Context, actor rights.Actor, id settings.ID) error {
	job, err := s.reach(ctx, actor, id)
	if err != nil {
		return err
	}
	refusal := s.tryStart(ctx, job)
	err = s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		if err := s.deps.Audit.Record(tx, actor, s.Jobs.Event(job.Head, audit.Start)); err != nil {
			return err
		}
		if refusal != nil {
			return s.deps.Queue.Log(tx, rule.JobOf(RunJob, job.Head), fault.Text{}, refusal)
		}
		return s.request(tx, job.Head)
	})
	if err != nil || refusal == nil {
		return err
	}
	// It is the job that is in the way, not the caller's rights.
	known := *fault.Of(refusal)
	known.Kind = fault.KindConflict
	return &known
}

func (s *Service) tryStart(ctx context.Context, job settings.Setting[Job]) error {
	owner, err := s.deps.Actors.Owner(ctx, job.Head, rights.ManageReplication)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, dialLimit)
	defer cancel()
	r, err := s.open(ctx, job, owner)
	if r.close(); err != nil && isRefusal(err) {
		return err
	}
	return nil
}

// Status is how a job stands.
type Status struct {
	settings.Head
	Kind Kind
	Role Role
	Counts
	// Due counts the pairs that it has yet to look at.
	Due int
	// WaveTag stands for the wave that waits for an answer.
	WaveTag       etag.Tag
	History       jobs.History
	CanAdminister bool
}

// Status is for someone who may use or administer the job.
func (s *Service) Status(ctx context.Context, actor rights.Actor, id settings.ID) (Status, error) {
	job, err := s.reach(ctx, actor, id)
	if err != nil {
		return Status{}, err
	}
	status := Status{Head: job.Head, Kind: job.Value.Kind, Role: job.Value.Role, CanAdminister: s.Jobs.CanAdminister(actor, job.Head)}
	if status.History, err = s.deps.Queue.HistoryOf(ctx, RunJob, string(id)); err != nil {
		return status, err
	}
	err = s.deps.Data.Read(ctx, func(tx *database.Tx) error {
		var counting, due, tagging error
		status.Counts, counting = countItems(tx, id)
		status.Due, due = countDue(tx, id)
		status.WaveTag, tagging = waveTag(tx, id)
		return errors.Join(counting, due, tagging)
	})
	return status, err
}

// Failure returns why the last run has failed, unless it has stopped at a wave.
func (s Status) Failure() (cause fault.Text, failed bool) {
	if len(s.History.Runs) == 0 || !s.History.Runs[0].Failed || s.Wave > 0 {
		return cause, false
	}
	return s.History.Runs[0].Summary, true
}

// Waiting returns those of the actor's jobs that have failed or wait for a person, with nothing but their heads, counts and history.
func (s *Service) Waiting(ctx context.Context, actor rights.Actor) (waiting []Status, _ error) {
	all, err := s.Jobs.All(ctx)
	for _, job := range all {
		if !s.Jobs.CanUse(actor, job.Head) {
			continue
		}
		counts, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (Counts, error) { return countItems(tx, job.ID) })
		if err != nil {
			return nil, err
		}
		status := Status{Head: job.Head, Counts: counts}
		if status.History, err = s.deps.Queue.HistoryOf(ctx, RunJob, string(job.ID)); err != nil {
			return nil, err
		}
		if _, failed := status.Failure(); failed || counts != (Counts{}) {
			waiting = append(waiting, status)
		}
	}
	return waiting, err
}

// Item is a document that a job has left for a person.
type Item struct {
	Key Key
	// Hidden says that the actor may not see the document, and so learns nothing else.
	Hidden bool
	// Document is the one in the job's cabinet, unless it is deleted or has not arrived.
	Document documents.ID
	Name     string
	Number   int64
	// Action is what a wave would do, and On where.
	Action Action
	On     Role
	// Fault is nil for a conflict, unless what was chosen could not be done.
	Fault *fault.Error
	// Decided says that a person has chosen, and the next run carries it out.
	Decided bool
}

// Items returns a page of a job's conflicts, problems or wave, and how many there are.
func (s *Service) Items(ctx context.Context, actor rights.Actor, id settings.ID, kind ItemKind, offset, limit int) (shown []Item, total int, _ error) {
	job, err := s.reach(ctx, actor, id)
	if err != nil {
		return nil, 0, err
	}
	from := ` FROM replication_items WHERE job_id = ? AND kind <> '' AND kind = ? AND NOT (kind = 'wave' AND ` + decided + `)`
	err = s.deps.Data.Read(ctx, func(tx *database.Tx) error {
		items, err := database.All(tx, scanItem, `SELECT `+itemColumns+from+` ORDER BY pair_key LIMIT ? OFFSET ?`, id, kind, limit, offset)
		if err != nil {
			return err
		}
		for _, one := range items {
			view, err := s.viewOf(tx, actor, job, one)
			if err != nil {
				return err
			}
			shown = append(shown, view.show(one))
		}
		total, err = database.Value[int](tx, `SELECT count(*)`+from, id, kind)
		return err
	})
	if err != nil || len(shown) == 0 {
		return nil, total, err
	}
	return shown, total, s.deps.Audit.Note(ctx, s.deps.Data, actor, s.Jobs.Event(job.Head, audit.Read), audit.Success)
}

// view is an actor's rights on an item.
type view struct {
	// doc is zero if the job's cabinet has none for the item. Only grants without a filter cover it then.
	doc     documents.Document
	cabinet cabinets.Cabinet
	access  rights.Access
}

func (s *Service) viewOf(tx *database.Tx, actor rights.Actor, job settings.Setting[Job], one item) (v view, err error) {
	if v.cabinet, err = s.deps.Cabinets.Definition(context.Background(), job.Cabinet); err != nil {
		return v, err
	}
	doc, err := s.deps.Documents.UncheckedAny(tx, one.document)
	if err == nil && doc.Cabinet.ID == job.Cabinet {
		v.doc, v.access = doc, actor.In(job.Cabinet).On(doc.Record())
		return v, nil
	}
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return v, err
	}
	// A document that is only in the other cabinet is the business of those who run the job.
	for _, grant := range actor.In(job.Cabinet) {
		if grant.Filter.IsEverything() && s.Jobs.CanAdminister(actor, job.Head) {
			v.access = append(v.access, grant)
		}
	}
	return v, nil
}

func (v view) reads(field fields.ID) bool { return v.access.HasField(field, rights.ReadField) }

func (v view) show(one item) Item {
	if !v.access.Shows() {
		return Item{Hidden: true}
	}
	shown := Item{
		Key: one.key, Name: one.note.Name, Number: one.note.Number, Action: one.note.Action, On: one.note.On.Role(), Fault: one.note.Fault,
		Decided: one.decision.Keep != "" && one.decision.Seen == one.seen,
	}
	if !v.doc.Trashed.Applies() {
		shown.Document = v.doc.ID
	}
	if shown.Fault != nil && len(v.cabinet.Fields.Only(v.reads)) < len(v.cabinet.Fields) { // It may quote a value.
		shown.Fault = fault.Of(fault.Forbidden("only someone who may read every field can see the reason"))
	}
	return shown
}
