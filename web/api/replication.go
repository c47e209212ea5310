package api

import (
	"context"
	"strconv"
	"time"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/replication"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

type otherSystem struct {
	Organization string         `json:"organization"`
	User         string         `json:"user" doc:"Whom the token acts as"`
	Cabinets     []otherCabinet `json:"cabinets"`
}

type otherCabinet struct {
	ID           cabinets.ID         `json:"id"`
	Name         string              `json:"name"`
	Versioning   cabinets.Versioning `json:"versioning"`
	HighSecurity bool                `json:"high_security"`
	Fields       []otherField        `json:"fields"`
	Rights       []rights.Right      `json:"rights"`
}

type otherField struct {
	Name string      `json:"name"`
	Type fields.Type `json:"type"`
}

type replicationStatus struct {
	State     string `json:"state" enum:"idle,waiting,running,stopped,failed" doc:"It is stopped while a wave waits for an answer"`
	Done      int64  `json:"done" doc:"Of the run that is under way"`
	Total     int64  `json:"total"`
	Due       int    `json:"due" doc:"Documents that it has yet to look at"`
	Conflicts int    `json:"conflicts"`
	Problems  int    `json:"problems"`
	Wave      int    `json:"wave"`

	LastSuccess *time.Time `json:"last_success"`
	Failure     string     `json:"failure,omitempty" doc:"Why the last run has failed, also while the job waits to be tried again"`
}

type replicationItem struct {
	Key      replication.Key    `json:"key,omitempty"`
	Hidden   bool               `json:"hidden,omitempty" doc:"The caller may not see the document"`
	Document documents.ID       `json:"document,omitempty" doc:"In the job's cabinet"`
	Name     string             `json:"name,omitempty"`
	Number   int64              `json:"number,omitempty"`
	Action   replication.Action `json:"action,omitempty" enum:"create,update,trash,restore,protect,lift,remove,conflict,problem"`
	On       replication.Role   `json:"on,omitempty" doc:"Where the action takes place"`
	Fault    string             `json:"fault,omitempty"`
	Decided  bool               `json:"decided,omitempty" doc:"The next run carries the choice out"`
}

type replicationPreview struct {
	Source   map[replication.Action]int `json:"source" doc:"How many documents each action would apply to"`
	Target   map[replication.Action]int `json:"target"`
	Conflict int                        `json:"conflicts"`
	Problems int                        `json:"problems"`
	Items    []replicationItem          `json:"items" doc:"The first of them"`
	Partial  bool                       `json:"partial" doc:"There are more documents than it has looked at"`
	Wave     bool                       `json:"wave" doc:"The run would stop and ask"`
	Joined   []replication.FieldPair    `json:"joined"`
	Unjoined []string                   `json:"unjoined" doc:"The source's fields that the target has none for"`
}

type waveAnswer struct {
	Verdict replication.Verdict `json:"verdict" enum:"pass,skip" doc:"skip leaves the other side as it is"`
}

type releasedCopies struct {
	Released int `json:"released"`
}

func (a *API) replicationRoutes() {
	const path, noun = "/replication-jobs", "synchronization, mirror or transfer"
	s := a.Replication
	settingRoutes(a, "/connections", "connection to another system", s.Connections)
	route(a, "POST /connections/test", "Call another system, and list its cabinets", func(c call, in *body[trial[replication.SystemConnection]]) (*answer[otherSystem], error) {
		return showGreeting(s.Test(c, c.actor, in.Body.ID, in.Body.Definition))
	})
	route(a, "GET /connections/{id}/cabinets", "List the cabinets of another system", func(c call, in *ByID) (*answer[otherSystem], error) {
		return showGreeting(s.Reach(c, c.actor, settings.ID(in.ID)))
	})
	settingRoutes(a, path, noun, s.Jobs)
	route(a, "POST /cabinets/{id}"+path+"/preview", "Find what a "+noun+" would do", a.previewReplication)
	route(a, "POST "+path+"/{id}/runs", "Run a "+noun+" now", func(c call, in *ByID) (*nothing, error) {
		return &nothing{}, s.Start(c, c.actor, settings.ID(in.ID))
	})
	logRoute(a, path, noun, func(ctx context.Context, actor rights.Actor, id settings.ID) (jobs.History, error) {
		status, err := s.Status(ctx, actor, id)
		return status.History, err
	})
	route(a, "GET "+path+"/{id}/status", "Get the progress of a "+noun+"; the ETag is that of its wave", a.replicationStatus)
	a.itemRoute(path+"/{id}/conflicts", "List the documents that both sides have changed", replication.Conflict)
	a.itemRoute(path+"/{id}/problems", "List the documents that a job could not pass on", replication.Problem)
	a.itemRoute(path+"/{id}/wave", "List the deletions and changes that a job has stopped at", replication.Wave)
	route(a, "POST "+path+"/{id}/wave", "Answer a wave, and run the job", func(c call, in *change[waveAnswer]) (*nothing, error) {
		return &nothing{}, s.Answer(c, c.actor, settings.ID(in.ID), in.Match, in.Body.Verdict)
	})
	route(a, "POST /cabinets/{id}/release", "Make a satellite's read-only documents changeable again", func(c call, in *ByID) (*answer[releasedCopies], error) {
		count, err := s.Release(c, c.actor, cabinets.ID(in.ID))
		return &answer[releasedCopies]{releasedCopies{count}}, err
	})
	a.conflictRoutes(path + "/{id}/conflicts/{key}")
	a.peerRoutes()
}

func showGreeting(g replication.Greeting, err error) (*answer[otherSystem], error) {
	return &answer[otherSystem]{otherSystem{g.Organization, g.User, each(g.Cabinets, func(c replication.Outline) otherCabinet {
		return otherCabinet{c.ID, c.Name, c.Versioning, c.HighSecurity, each(c.Fields, func(f fields.Field) otherField { return otherField{f.Name, f.Type} }), c.Rights}
	})}}, err
}

func (a *API) previewReplication(c call, in *within[trial[replication.ReplicationJob]]) (*answer[replicationPreview], error) {
	p, err := a.Replication.Preview(c, c.actor, cabinets.ID(in.ID), in.Body.ID, in.Body.Definition)
	shown := replicationPreview{
		Source: map[replication.Action]int{}, Target: map[replication.Action]int{}, Items: each(p.First, showReplicationItem), Partial: p.Partial, Wave: p.Wave,
		Joined: append([]replication.FieldPair{}, p.Joined...), Unjoined: append([]string{}, p.Unjoined...),
	}
	for planned, count := range p.Counts {
		switch {
		case planned.Action == replication.Clash:
			shown.Conflict += count
		case planned.Action == replication.Refuse:
			shown.Problems += count
		case planned.On == replication.AsSource:
			shown.Source[planned.Action] = count
		default:
			shown.Target[planned.Action] = count
		}
	}
	return &answer[replicationPreview]{shown}, err
}

func (a *API) replicationStatus(c call, in *ByID) (*tagged[replicationStatus], error) {
	s, err := a.Replication.Status(c, c.actor, settings.ID(in.ID))
	shown := replicationStatus{State: "idle", Due: s.Due, Conflicts: s.Conflicts, Problems: s.Problems, Wave: s.Wave}
	if run, found := s.History.LastSuccess(); found {
		shown.LastSuccess = moment(run.Ended)
	}
	if cause, failed := s.Failure(); failed {
		shown.Failure = cause.String()
	}
	switch job := s.History.Present; {
	case job != nil && job.Running:
		shown.State, shown.Done, shown.Total = "running", job.Done, job.Total
	case job != nil && !job.RunAt.IsZero():
		shown.State = "waiting"
	case s.Wave > 0:
		shown.State = "stopped"
	case len(s.History.Runs) > 0 && s.History.Runs[0].Failed:
		shown.State = "failed"
	}
	return withTag(s.WaveTag, shown), err
}

func (a *API) itemRoute(path, summary string, kind replication.ItemKind) {
	route(a, "GET "+path, summary, func(c call, in *listWithin) (*answer[list[replicationItem]], error) {
		offset, err := in.offset()
		if err != nil {
			return nil, err
		}
		items, total, err := a.Replication.Items(c, c.actor, settings.ID(in.ID), kind, offset, in.Limit)
		page := list[replicationItem]{Items: each(items, showReplicationItem), Total: total}
		if end := offset + len(items); end < total {
			page.Next = new(strconv.Itoa(end))
		}
		return &answer[list[replicationItem]]{page}, err
	})
}

func showReplicationItem(i replication.Item) replicationItem {
	shown := replicationItem{Key: i.Key, Hidden: i.Hidden, Document: i.Document, Name: i.Name, Number: i.Number, Action: i.Action, Decided: i.Decided}
	if i.Action != "" && i.Action != replication.Clash && i.Action != replication.Refuse {
		shown.On = i.On
	}
	if i.Fault != nil {
		shown.Fault = i.Fault.Error()
	}
	return shown
}
