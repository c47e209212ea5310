package replication

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Kind says what a job does.
type Kind string

// The kinds of job. Copy and Move are the transfers.
const (
	Synchronization Kind = "synchronization"
	Mirror          Kind = "mirror"
	Copy            Kind = "copy"
	Move            Kind = "move"
)

// Kinds lists every Kind.
func Kinds() []Kind { return []Kind{Synchronization, Mirror, Copy, Move} }

// Transfers reports whether a job of the kind is done with a document once it has arrived.
func (k Kind) Transfers() bool { return k == Copy || k == Move }

// Role is a Side as people write it.
type Role string

// The roles.
const (
	AsSource Role = "source"
	AsTarget Role = "target"
)

// Side returns the side that the role names.
func (r Role) Side() Side {
	if r == AsTarget {
		return Target
	}
	return Source
}

// Role returns the side's name.
func (s Side) Role() Role { return [2]Role{AsSource, AsTarget}[s] }

// minutesLimit is a day.
const minutesLimit = 24 * 60

// FieldPair joins a field of the source with one of the target.
type FieldPair struct {
	Source string `json:"source"`
	Target string `json:"target,omitempty" doc:"Without one, the source's field is left behind"`
}

// ReplicationJob is a job as people write it.
type ReplicationJob struct {
	Kind       Kind            `json:"kind" enum:"synchronization,mirror,copy,move"`
	Role       Role            `json:"role,omitempty" enum:"source,target" doc:"That of the job's own cabinet. The source, which is the default, is a synchronization's master"`
	Connection settings.ID     `json:"connection,omitempty" doc:"Without one, the other cabinet is in this system"`
	Other      cabinets.ID     `json:"other_cabinet"`
	Filter     filter.Filter   `json:"filter,omitzero" required:"false" doc:"On the source's fields"`
	Mapping    []FieldPair     `json:"mapping,omitempty" doc:"Fields that it does not name are joined if they have the same name"`
	Deletions  bool            `json:"deletions,omitempty" doc:"Whether deletions are passed on, to the trash"`
	WaveLimit  int             `json:"wave_limit,omitempty" doc:"How many deleted or changed documents within an hour stop the job. 0 sets it by the cabinet's size"`
	Minutes    int             `json:"every_minutes,omitempty" doc:"Takes the place of the schedule"`
	Schedule   schedule.Rhythm `json:"schedule,omitzero" required:"false"`
}

// Job is a stored job. It has its own cabinet's fields by id, and the other's by name, since that cannot always be asked.
type Job struct {
	ReplicationJob
	// Own takes the place of the filter if the job's cabinet is the source.
	Own filter.Bound `json:"own_filter,omitzero"`
}

func (p *FieldPair) on(side Side) *string { return [2]*string{&p.Source, &p.Target}[side] }

func (s *Service) jobKind() settings.Kind[Job, ReplicationJob] {
	return settings.Kind[Job, ReplicationJob]{
		Name: "replication_job", Level: settings.Cabinet, Function: rights.ManageReplication, Parse: s.parseJob,
		Show: func(job Job, schema fields.Schema) ReplicationJob {
			form, own := job.ReplicationJob, job.Role.Side()
			if form.Mapping = slices.Clone(form.Mapping); own == Source {
				form.Filter = job.Own.Named(schema)
			}
			for i := range form.Mapping {
				name := form.Mapping[i].on(own)
				*name = cmp.Or(rule.FieldName(schema, fields.ID(*name)), *name)
			}
			return form
		},
		Releasing: func(ctx context.Context, id settings.ID, remove func(error) error) error {
			if err := remove(nil); err != nil {
				return err
			}
			return s.forget(ctx, id)
		},
	}
}

func (s *Service) parseJob(edit settings.Edit[Job], form ReplicationJob) (job Job, err error) {
	var faults fault.Fields
	refuse := func(input string, wrong bool, err error) {
		if wrong {
			faults.Check(input, err)
		}
	}
	job.ReplicationJob = form
	job.Role, job.Mapping, job.Filter = cmp.Or(form.Role, AsSource), nil, filter.Filter{}
	refuse("kind", !slices.Contains(Kinds(), job.Kind), fault.Invalid("choose synchronization, mirror, copy or move"))
	refuse("role", job.Role != AsSource && job.Role != AsTarget, fault.Invalid("choose source or target"))
	refuse("deletions", job.Deletions && job.Kind.Transfers(), fault.Invalid("a transfer passes no deletions on"))
	refuse("wave_limit", job.WaveLimit < 0, fault.Invalid("the number cannot be negative"))
	refuse("every_minutes", job.Minutes < 0 || job.Minutes > minutesLimit, fault.Invalid("choose between 0 and %d minutes", minutesLimit))
	job.Schedule, err = form.Schedule.Parse(edit.Actor.Locale.Location())
	faults.Check("schedule", err)

	var schemas [2]fields.Schema // That of another system stays nil.
	own := job.Role.Side()
	schemas[own] = append(fields.Schema{}, rule.Readable(edit)...)
	if schemas[own.Other()], err = s.parseOther(edit, job); err != nil {
		return job, err
	}
	job.Mapping = parseMapping(form.Mapping, schemas, own, &faults)
	if job.Filter = form.Filter; schemas[Source] != nil {
		bound, err := form.Filter.Bind(schemas[Source], edit.Actor.Locale)
		faults.Check("filter", err)
		if job.Filter = bound.Named(schemas[Source]); own == Source {
			job.Own, job.Filter = bound, filter.Filter{}
		}
	}
	return job, faults.Err()
}

// parseOther checks the other cabinet, and returns its fields if it is in this system.
func (s *Service) parseOther(edit settings.Edit[Job], job Job) (fields.Schema, error) {
	if len(job.Other) != database.IDLength || job.Connection == "" && job.Other == edit.Before.Cabinet {
		return nil, fault.At("other_cabinet", fault.Invalid("choose another cabinet"))
	}
	others, err := s.Jobs.AllIn(edit.Tx)
	if err != nil {
		return nil, err
	}
	// Their filters would take each other's documents away.
	if !job.Kind.Transfers() && slices.ContainsFunc(others, func(other settings.Setting[Job]) bool {
		return other.ID != edit.Before.ID && other.Value.Kind == job.Kind && other.Value.cabinets(other.Cabinet) == job.cabinets(edit.Before.Cabinet)
	}) {
		return nil, fault.At("other_cabinet", fault.Invalid("a job of this kind already joins the two cabinets; change that one"))
	}
	if job.Connection != "" {
		if connection, err := s.Connections.FindIn(edit.Tx, job.Connection); err != nil || !s.Connections.CanUse(edit.Actor, connection.Head) {
			return nil, fault.At("connection", fault.Invalid("choose a connection that you may use"))
		}
		return nil, nil
	}
	all, err := s.deps.Settings.Cabinets(edit.Tx, edit.Actor.Organization.ID)
	access := edit.Actor.In(job.Other)
	i := slices.IndexFunc(all, func(c rights.Outline) bool { return c.ID == job.Other })
	if i < 0 || len(access) == 0 {
		return nil, cmp.Or(err, fault.At("other_cabinet", fault.Invalid("choose another cabinet")))
	}
	return append(fields.Schema{}, all[i].Fields.Only(func(id fields.ID) bool {
		return access.HasField(id, rights.ReadField) || access.HasField(id, rights.WriteField)
	})...), nil
}

// cabinets returns the source and the target of a job that belongs to a cabinet.
func (j Job) cabinets(own cabinets.ID) (both [2]cabinets.ID) {
	both[j.Role.Side()], both[j.Role.Side().Other()] = own, j.Other
	return both
}

func parseMapping(written []FieldPair, schemas [2]fields.Schema, own Side, faults *fault.Fields) (mapping []FieldPair) {
	for i, pair := range written {
		for _, side := range sides {
			input, name := fmt.Sprintf("mapping.%d.%s", i, side.Role()), pair.on(side)
			if *name = strings.TrimSpace(*name); *name == "" && side == Target {
				continue
			}
			switch field, found := schemas[side].Find(*name); {
			case *name == "":
				faults.Check(input, fault.Invalid("a value is required"))
			case schemas[side] == nil:
			case !found:
				faults.Check(input, schemas[side].Unknown(*name))
			case side == own:
				*name = string(field.ID)
			default:
				*name = field.Name
			}
			if slices.ContainsFunc(mapping, func(other FieldPair) bool { return fields.TextKey(*other.on(side)) == fields.TextKey(*name) }) {
				faults.Check(input, fault.Invalid("the field is given twice"))
			}
		}
		mapping = append(mapping, pair)
	}
	return mapping
}

// forget removes what a deleted job had found. Its links stay, for a job that takes its place.
func (s *Service) forget(ctx context.Context, id settings.ID) error {
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		return errors.Join(tx.Exec(`DELETE FROM replication_items WHERE job_id = ?`, id), tx.Exec(`DELETE FROM replication_progress WHERE job_id = ?`, id))
	})
}
