package replication

import (
	"context"
	"errors"
	"io"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Dispute is a conflict as an actor may see it.
type Dispute struct {
	Item
	Job settings.Head
	// Own is the side of the job's cabinet.
	Own         Side
	Sides       [2]Party
	Differences []Difference
	Decision    Decision
	Tag         etag.Tag
	// Refusal is why the actor may not choose, or nil.
	Refusal error

	job  settings.Setting[Job]
	view view
	seen string
}

func errNoConflict() error {
	return fault.NotFound("there is no such conflict; it may have been settled")
}

func (s *Service) dispute(tx *database.Tx, actor rights.Actor, id settings.ID, key Key) (Dispute, error) {
	job, err := s.reach(context.Background(), actor, id)
	if err != nil {
		return Dispute{}, err
	}
	one, err := database.One(tx, scanItem, `SELECT `+itemColumns+` FROM replication_items WHERE job_id = ? AND pair_key = ? AND kind = 'conflict'`, id, key)
	if errors.Is(err, database.ErrNoRow) {
		err = errNoConflict()
	}
	if err != nil {
		return Dispute{}, err
	}
	v, err := s.viewOf(tx, actor, job, one)
	if err != nil {
		return Dispute{}, err
	}
	if !v.access.Shows() {
		return Dispute{}, errNoConflict()
	}
	d := Dispute{Item: v.show(one), Job: job.Head, Own: job.Value.Role.Side(), Sides: one.note.Clash.Sides, Tag: etag.Of(one.seen), job: job, view: v, seen: one.seen}
	if d.Decided {
		d.Decision = one.decision
	}
	for _, difference := range one.note.Clash.Differences {
		for i, r := range difference.Rivals {
			if !v.access.Has(rights.Display) {
				difference.Rivals[i].At = [2]Mark(veiled(r.At[:]))
			}
		}
		field, _ := v.cabinet.Fields.Find(string(difference.Part.Field(d.Own)))
		if difference.Field, difference.Type = field.Name, field.Type; difference.Part.Field(d.Own) == "" || v.reads(field.ID) {
			d.Differences = append(d.Differences, difference)
		}
	}
	d.Refusal = d.mayChoose(actor, one.note.Clash.Differences)
	return d, nil
}

func (s *Service) eventOn(d Dispute, action audit.Action, detail string) audit.Event {
	event := s.Jobs.Event(d.Job, action)
	if d.view.doc.ID != "" {
		event = d.view.doc.Event(action)
	}
	event.Detail = detail
	return event
}

// Dispute returns a conflict to someone who may use the job, and may see the document in the job's cabinet.
func (s *Service) Dispute(ctx context.Context, actor rights.Actor, id settings.ID, key Key) (Dispute, error) {
	d, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (Dispute, error) { return s.dispute(tx, actor, id, key) })
	if err != nil {
		return Dispute{}, err
	}
	return d, s.deps.Audit.Note(ctx, s.deps.Data, actor, s.eventOn(d, audit.View, "a conflict"), audit.Success)
}

// OpenOther returns a file of the other cabinet's document in a conflict, to someone who could download it if it were in the job's.
func (s *Service) OpenOther(ctx context.Context, actor rights.Actor, id settings.ID, key Key, file documents.FileID) (documents.ParcelFile, io.ReadCloser, error) {
	var none documents.ParcelFile
	d, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (Dispute, error) { return s.dispute(tx, actor, id, key) })
	if err != nil {
		return none, nil, err
	}
	other := d.Sides[d.Own.Other()]
	i := slices.IndexFunc(other.Files, func(f documents.ParcelFile) bool { return f.ID == file })
	result, refusal := audit.Refused, error(nil)
	switch access := d.view.access; {
	case i < 0:
		return none, nil, fault.NotFound("the document has no such file")
	case !access.Has(rights.Export):
		refusal = actor.Lacks(rights.Export)
	case other.Overlays > 0 && !access.Has(rights.HideOverlays):
		refusal = actor.Lacks(rights.HideOverlays)
	default:
		result = audit.Success
	}
	event := s.eventOn(d, audit.Download, "a conflict: "+other.Files[i].Name+" in "+other.Place)
	if err := errors.Join(refusal, s.deps.Audit.Note(ctx, s.deps.Data, actor, event, result)); err != nil {
		return none, nil, err
	}
	owner, err := s.deps.Actors.Owner(ctx, d.Job, rights.ManageReplication)
	if err != nil {
		return none, nil, err
	}
	r := &run{Service: s, job: d.job}
	defer r.close() // That also closes the connection once the file has been read.
	if err := r.connect(ctx, owner); err != nil {
		return none, nil, err
	}
	content, err := r.ends[d.Own.Other()].Open(ctx, FileRequest{Document: other.Document, Version: other.Version, File: file})
	return other.Files[i], content, err
}

// Disputed is a conflict that a document is in. Key is empty unless the actor may use the job.
type Disputed struct {
	Job settings.ID
	Key Key
}

// DisputesOf returns the conflicts of a document that the caller has from package documents.
func (s *Service) DisputesOf(ctx context.Context, actor rights.Actor, doc documents.Document) ([]Disputed, error) {
	all, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) ([]Disputed, error) {
		return database.All(tx, func(r database.Row) (d Disputed, err error) {
			err = r.Scan(&d.Job, &d.Key)
			return d, err
		}, `SELECT job_id, pair_key FROM replication_items WHERE kind = 'conflict' AND document_id = ?`, doc.ID)
	})
	for i, d := range all {
		if _, err := s.Jobs.Reach(ctx, actor, d.Job); err != nil {
			all[i] = Disputed{}
		}
	}
	return all, err
}
