package ui

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"strongroom/modules/cabinets"
	"strongroom/modules/fields"
	"strongroom/modules/replication"
	"strongroom/modules/rights"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
)

const replicationJobsPath = cabinetsPath + "/:id/replication-jobs"

type replicationDraft = settingDraft[replication.ReplicationJob]

func (v *visit) replicationPages() settingPages[replication.Job, replication.ReplicationJob] {
	type job = replication.ReplicationJob
	return settingPages[replication.Job, job]{
		Store: v.Replication.Jobs, Title: v.t("Synchronization, mirrors and transfers"), New: v.t("New job"), Home: automationPath,
		Help:   v.t("A job keeps this cabinet and another in step, or copies or moves documents between them, in this system or another."),
		Loss:   v.t("Both cabinets keep their documents. A new job of the same kind goes on where this one has stopped."),
		Blank:  job{Kind: replication.Synchronization, Role: replication.AsSource, Schedule: schedule.Rhythm{Every: schedule.Never}},
		Inputs: v.replicationInputs,
		Columns: []settingColumn[job]{
			{v.t("Kind"), func(s settings.Shown[job]) cell {
				return cell{Text: v.replicationKind(s.Form.Kind), Note: v.replicationRole(s.Form.Kind, s.Form.Role)}
			}},
			{v.t("State"), func(s settings.Shown[job]) cell {
				status, _ := v.Replication.Status(v, v.actor, s.ID) // Its own page says why not.
				return v.replicationState(status)
			}},
		},
		Trials: []settingTrial[job]{{v.t("Preview"), v.previewReplication}},
		Actions: func(s settings.Shown[job], _ string) actions {
			return actions{post(v.t("Run now"), at(replicationPath, s.ID, "run")), link(v.t("Runs"), at(replicationPath, s.ID))}
		},
	}
}

func (v *visit) replicationKind(kind replication.Kind) string {
	return map[replication.Kind]string{
		replication.Synchronization: v.t("Synchronization"), replication.Mirror: v.t("Mirror"),
		replication.Copy: v.t("Transfer: copy"), replication.Move: v.t("Transfer: move"),
	}[kind]
}

func (v *visit) replicationRole(kind replication.Kind, role replication.Role) string {
	switch synchronizes := kind == replication.Synchronization; {
	case synchronizes && role == replication.AsSource:
		return v.t("This cabinet is the master")
	case synchronizes:
		return v.t("This cabinet is a satellite")
	case role == replication.AsSource:
		return v.t("This cabinet is the source")
	}
	return v.t("This cabinet is the target")
}

// replicationInputs asks in two steps, since the fields to choose from are those of the other cabinet.
func (v *visit) replicationInputs(f *form, s *replicationDraft) error {
	job := &s.Form
	if s.ID == "" && v.sent.Get("other") == "" {
		return v.askOtherCabinet(f, s)
	}
	if s.ID == "" {
		kind, role, other, step := "", "", "", "details"
		f.hide("kind", &kind)
		f.hide("role", &role)
		f.hide("other", &other)
		f.Hidden = append(f.Hidden, hidden{"step", step})
		connection, cabinet, _ := strings.Cut(other, "/")
		job.Kind, job.Role, job.Connection, job.Other = replication.Kind(kind), replication.Role(role), settings.ID(connection), cabinets.ID(cabinet)
		if f.sent = v.sent.Get("step") == step; !f.sent && !job.Kind.Transfers() {
			job.Minutes, job.Deletions = 5, job.Kind == replication.Synchronization
		}
	}
	var schemas [2]fields.Schema
	own := job.Role.Side()
	name, other, err := v.otherCabinet(*job)
	schemas[own], schemas[own.Other()] = s.In.Fields, other
	f.add(facts{{v.replicationKind(job.Kind), v.replicationRole(job.Kind, job.Role)}, {v.t("Other cabinet"), name}})
	if err != nil {
		f.add(warning(v.locale.Cause(err) + " " + v.t("What depends on its fields stays as it is.")))
	}
	if err == nil || own == replication.Source {
		v.replicationFilter(f, job, schemas[replication.Source])
	}
	if err == nil {
		v.mappingRows(f, job, schemas)
	}
	if !job.Kind.Transfers() {
		f.checkbox("deletions", v.t("Pass deletions on"), &job.Deletions).
			help(v.t("To the trash, and never past a hold. The copy of a document that leaves the filter goes there too."))
		f.number("wave_limit", v.t("Stop and ask at this many documents"), &job.WaveLimit).
			help(v.t("Deleted ones count, and in a mirror changed ones too, within an hour. 0 is a fifth of all, between 10 and 200."))
	}
	intervals := []option[int]{opt(0, v.t("Less often, or when started"))}
	for _, minutes := range slices.Compact(slices.Sorted(slices.Values([]int{1, 5, 15, 30, max(job.Minutes, 1)}))) {
		intervals = append(intervals, opt(minutes, v.n(minutes, "Every %d minute", "Every %d minutes")))
	}
	choose(f, "every_minutes", v.t("Run"), &job.Minutes, intervals...)
	f.rhythm("schedule", v.t("Schedule"), &job.Schedule)
	return nil
}

func (v *visit) askOtherCabinet(f *form, s *replicationDraft) error {
	f.Button.Label, f.More, f.sent = v.t("Continue"), f.More[len(f.More)-1:], false
	kind := func(kind replication.Kind, help string) option[replication.Kind] {
		return option[replication.Kind]{Value: kind, Label: v.replicationKind(kind), Help: help}
	}
	radios(f, "kind", v.t("Kind"), &s.Form.Kind,
		kind(replication.Synchronization, v.t("Both ways, between a master and a satellite. If both change a document, a person chooses.")),
		kind(replication.Mirror, v.t("One way. The target follows the source.")),
		kind(replication.Copy, v.t("Each matching document is copied once, with its versions.")),
		kind(replication.Move, v.t("The same, and the source goes to the trash once its copy has been checked.")))
	radios(f, "role", v.t("This cabinet is"), &s.Form.Role, opt(replication.AsSource, v.t("the master, or source")), opt(replication.AsTarget, v.t("the satellite, or target")))
	options, notices, err := v.otherCabinetOptions(s.In.ID)
	choose(f, "other", v.t("Other cabinet"), new(string), options...).required().help(v.t("Those of other systems appear once there is a connection, under Settings."))
	f.add(notices...)
	return err
}

// otherCabinetOptions lists this system's cabinets, and those of each connection that answers.
func (v *visit) otherCabinetOptions(own cabinets.ID) (options []option[string], notices []block, _ error) {
	local, err := v.Cabinets.List(v, v.actor)
	for _, c := range local {
		if c.ID != own {
			options = append(options, opt("/"+string(c.ID), c.Name))
		}
	}
	connections, listErr := v.Replication.Connections.Usable(v, v.actor, "")
	greetings, failures := make([]replication.Greeting, len(connections)), make([]error, len(connections))
	var calls sync.WaitGroup
	for i, connection := range connections {
		calls.Go(func() { greetings[i], failures[i] = v.Replication.Reach(v, v.actor, connection.ID) })
	}
	calls.Wait()
	for i, connection := range connections {
		if failures[i] != nil {
			notices = append(notices, warning(connection.Name+": "+v.locale.Cause(failures[i])))
		}
		for _, c := range greetings[i].Cabinets {
			options = append(options, opt(string(connection.ID)+"/"+string(c.ID), connection.Name+": "+c.Name))
		}
	}
	return options, notices, cmp.Or(err, listErr)
}

// otherCabinet returns the name and the fields of a job's other cabinet.
func (v *visit) otherCabinet(job replication.ReplicationJob) (string, fields.Schema, error) {
	if job.Connection == "" {
		c, err := v.Cabinets.Get(v, v.actor, job.Other)
		return c.Name, c.Fields, err
	}
	connection, _ := v.Replication.Connections.Use(v, v.actor, job.Connection) // Reach refuses alike.
	greeting, err := v.Replication.Reach(v, v.actor, job.Connection)
	for _, c := range greeting.Cabinets {
		if c.ID == job.Other {
			return connection.Name + ": " + c.Name, c.Fields, err
		}
	}
	return connection.Name, nil, cmp.Or(err, rights.ErrNoCabinet())
}

func (v *visit) replicationFilter(f *form, job *replication.ReplicationJob, schema fields.Schema) {
	if _, err := job.Filter.Bind(schema, fields.Locale{Canonical: true}); err != nil {
		f.add(warning(v.t("The filter %s names a field that has been renamed or removed. Enter it again before you save, or the job takes every document.", job.Filter.String())))
	}
	f.ruleFilter("filter", v.t("Applies to"), schema, &job.Filter).help(v.t("By the fields of the master, or source."))
	// The module cannot read what was typed for another system's fields.
	if bound, err := job.Filter.Bind(schema, v.actor.Locale); err == nil && job.Connection != "" && job.Role == replication.AsTarget {
		job.Filter = bound.Named(schema)
	}
}

func (v *visit) mappingRows(f *form, job *replication.ReplicationJob, schemas [2]fields.Schema) {
	names := func(side replication.Side, none, chosen string) []option[string] {
		options := []option[string]{opt("", none)}
		for _, field := range schemas[side] {
			options = append(options, opt(field.Name, field.Name))
		}
		if !slices.ContainsFunc(options, func(o option[string]) bool { return o.Value == chosen }) {
			options = append(options, opt(chosen, chosen))
		}
		return options
	}
	rows(f, "mapping", v.t("Fields to join"), &job.Mapping, replication.FieldPair{}, func(prefix string, pair *replication.FieldPair) {
		choose(f, prefix+"source", v.t("In the master, or source"), &pair.Source, names(replication.Source, "", pair.Source)...)
		choose(f, prefix+"target", v.t("In the satellite, or target"), &pair.Target, names(replication.Target, v.t("Leave it behind"), pair.Target)...)
	}).help(v.t("Fields of the same name are joined without a row."))
}
