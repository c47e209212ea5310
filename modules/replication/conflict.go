package replication

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Keep says what to keep of a conflict.
type Keep string

// What can be kept.
const (
	KeepSource = Keep(AsSource)
	KeepTarget = Keep(AsTarget)
	// KeepBoth makes the satellite's a document of its own, and both cabinets get both.
	KeepBoth Keep = "both"
)

// Decision is a person's answer to a conflict or a wave.
type Decision struct {
	// Seen is the state of the pair that it was given for.
	Seen string `json:"seen"`
	Keep Keep   `json:"keep,omitempty"`
	// Parts holds the exceptions to Keep.
	Parts map[Part]Role `json:"parts,omitempty"`
	Wave  Verdict       `json:"wave,omitempty"`
}

// about returns the decision if it is about the pair as it is now, and else none.
func (d Decision) about(p pair) Decision {
	if d.Seen != p.seen() {
		return Decision{}
	}
	return d
}

// clash is what a person chooses by. It is stored, so they can choose while the other system is out of reach.
type clash struct {
	Sides       [2]Party     `json:"sides"`
	Differences []Difference `json:"differences"`
}

// Party is one of the two documents in a conflict.
type Party struct {
	Place    string                 `json:"place"`
	Deleted  bool                   `json:"deleted,omitempty"`
	Document documents.ID           `json:"document,omitempty"`
	Name     string                 `json:"name,omitempty"`
	Number   int64                  `json:"number,omitempty"`
	Version  int                    `json:"version,omitempty"`
	Modified documents.Event        `json:"modified,omitzero"`
	Files    []documents.ParcelFile `json:"files,omitempty"`
	Overlays int                    `json:"overlays,omitempty"`
}

// Difference is a part in which the two differ.
type Difference struct {
	Part Part `json:"part"`
	// Field and Type are those in the job's own cabinet, and are filled in when it is shown.
	Field string      `json:"-"`
	Type  fields.Type `json:"-"`
	// Values is empty for the content.
	Values  [2][]string `json:"values"`
	Changed [2]bool     `json:"changed"`
}

func (t terms) clashOf(p pair) *clash {
	c := &clash{}
	for _, side := range sides {
		f := p.at[side].Face
		c.Sides[side] = Party{
			Place: t.at[side].String(), Deleted: !p.live(side), Document: p.at[side].Document,
			Name: f.Name, Number: f.Number, Version: f.Version, Modified: f.Modified, Files: f.Files, Overlays: f.Overlays,
		}
	}
	if !p.live(Source) || !p.live(Target) {
		return c
	}
	for _, d := range p.compare(t.parts) {
		shown := Difference{Part: d.part, Changed: t.judge(p, d)}
		for _, side := range sides {
			if shown.Values[side] = p.at[side].Face.Values[d.part.Field(side)]; d.part == NamePart {
				shown.Values[side] = []string{p.at[side].Face.Name}
			}
		}
		if !d.same && shown.Changed != [2]bool{} {
			c.Differences = append(c.Differences, shown)
		}
	}
	return c
}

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
		field, _ := v.cabinet.Fields.Find(string(difference.Part.Field(d.Own)))
		if difference.Field, difference.Type = field.Name, field.Type; difference.Part.Field(d.Own) == "" || v.reads(field.ID) {
			d.Differences = append(d.Differences, difference)
		}
	}
	d.Refusal = d.mayChoose(actor, one.note.Clash.Differences)
	return d, nil
}

// mayChoose asks for the rights that making either choice by hand would need.
func (d Dispute) mayChoose(actor rights.Actor, all []Difference) error {
	access, needed := d.view.access, []rights.Right{}
	if d.Sides[Source].Deleted || d.Sides[Target].Deleted {
		needed = append(needed, rights.Delete)
	}
	for _, difference := range all {
		field := difference.Part.Field(d.Own)
		if difference.Part == ContentPart {
			needed = append(needed, rights.EditDocument)
		} else if needed = append(needed, rights.EditIndex); field != "" && !access.HasField(field, rights.ModifyField) {
			return fault.Forbidden("only someone who may change every field that differs can choose")
		}
	}
	for _, right := range needed {
		if !access.Has(right) {
			return actor.Lacks(right)
		}
	}
	return nil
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

// Resolve records a choice, and runs the job to carry it out. It lapses if either document changes before that.
func (s *Service) Resolve(ctx context.Context, actor rights.Actor, id settings.ID, key Key, match etag.Match, keep Keep, parts map[Part]Role) error {
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		d, err := s.dispute(tx, actor, id, key)
		if err != nil {
			return err
		}
		event := s.eventOn(d, audit.Decide, "a conflict: keep "+string(keep))
		if d.Refusal != nil {
			return s.deps.Audit.Refuse(tx, actor, event, d.Refusal)
		}
		if err := d.checkChoice(keep, parts); err != nil {
			return err
		}
		if match.Check(d.Tag) != nil {
			return fault.Stale("one of the documents has changed since you looked; look again, then choose")
		}
		for _, difference := range d.Differences {
			if role, excepted := parts[difference.Part]; excepted && Keep(role) != keep {
				event.Detail += ", but the " + string(role) + "'s " + difference.Label()
			}
		}
		decision := Decision{Seen: d.seen, Keep: keep, Parts: parts}
		return errors.Join(
			tx.Exec(`UPDATE replication_items SET decision = ? WHERE job_id = ? AND pair_key = ?`, database.JSON(&decision), id, key),
			s.request(tx, d.Job), s.deps.Audit.Record(tx, actor, event))
	})
}

// Label names the part in English.
func (d Difference) Label() string {
	if d.Field != "" {
		return d.Field
	}
	return string(d.Part)
}

func (d Dispute) checkChoice(keep Keep, parts map[Part]Role) error {
	if !slices.Contains([]Keep{KeepSource, KeepTarget, KeepBoth}, keep) {
		return fault.At("keep", fault.Invalid("choose which to keep"))
	}
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		known := slices.ContainsFunc(d.Differences, func(difference Difference) bool { return difference.Part == part })
		if !known || keep == KeepBoth || parts[part] != AsSource && parts[part] != AsTarget {
			return fault.At("parts", fault.Invalid("name only parts that differ, each with source or target"))
		}
	}
	return nil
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
