package api

import (
	"time"

	"strongroom/modules/settings"
	"strongroom/modules/standby"
)

type standbyState struct {
	State         standby.Phase `json:"state" enum:"no_token,silent,copying,following,failing"`
	LastContact   *time.Time    `json:"last_contact_at" doc:"null if there has been none since this server has started"`
	ReceivedUntil *time.Time    `json:"received_until" doc:"All that was acknowledged before is on the standby's disk"`
	BehindSeconds *float64      `json:"behind_seconds" doc:"The time since received_until"`
	BehindChanges *int64        `json:"behind_changes" doc:"The changes to documents since received_until"`
	FilesDone     int64         `json:"files_done" doc:"Of the round that is under way"`
	FilesTotal    int64         `json:"files_total"`
	Failure       string        `json:"failure,omitempty"`
}

type standbyToken struct {
	Token string `json:"token" doc:"It is not shown again"`
}

func (a *API) standbyRoutes() {
	settingRoutes(a, "/standbys", "standby", a.Standby.Standbys)
	route(a, "POST /standbys/test", "Ask the server at a standby's address who it is", func(c call, in *body[trial[standby.StandbyForm]]) (*nothing, error) {
		return &nothing{}, a.Standby.Test(c, c.actor, in.Body.ID, in.Body.Definition)
	})
	route(a, "GET /standbys/preview", "Tell what a new standby would receive", func(c call, _ *struct{}) (*answer[standby.StandbyPreview], error) {
		preview, err := a.Standby.Preview(c, c.actor)
		return &answer[standby.StandbyPreview]{preview}, err
	})
	route(a, "POST /standbys/{id}/token", "Give a standby a token, in place of any earlier one", func(c call, in *ByID) (*answer[standbyToken], error) {
		token, err := a.Standby.IssueToken(c, c.actor, settings.ID(in.ID))
		return &answer[standbyToken]{standbyToken{token}}, err
	}, created)
	route(a, "DELETE /standbys/{id}/token", "Revoke a standby's token", func(c call, in *ByID) (*nothing, error) {
		return &nothing{}, a.Standby.RevokeToken(c, c.actor, settings.ID(in.ID))
	})
	route(a, "GET /standbys/{id}/state", "Tell how far behind a standby is", func(c call, in *ByID) (*answer[standbyState], error) {
		s, err := a.Standby.State(c, c.actor, settings.ID(in.ID))
		shown := standbyState{
			State: s.Phase, LastContact: moment(s.Seen.UTC()), ReceivedUntil: moment(s.Received.Until),
			FilesDone: s.Progress.Done, FilesTotal: s.Progress.Total, Failure: s.Failure,
		}
		if shown.ReceivedUntil != nil {
			shown.BehindSeconds, shown.BehindChanges = new(s.Behind.Round(time.Millisecond).Seconds()), &s.Changes
		}
		return &answer[standbyState]{shown}, err
	})
	route(a, "GET /standbys/{id}/runs", "List the log of a standby's rounds", func(c call, in *listWithin) (*answer[list[jobRun]], error) {
		history, err := a.Standby.History(c, c.actor, settings.ID(in.ID))
		if err != nil {
			return nil, err
		}
		return listRuns(history, in.Paging)
	})
}
