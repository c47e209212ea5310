package ui

import (
	"math"

	"strongroom/modules/jobs"
	"strongroom/modules/settings"
	"strongroom/modules/standby"
)

const standbysPath = settingsPath + "/standbys"

func standbyRoutes(r routes) {
	settingRoutes(r, standbysPath, (*visit).standbyPages)
	r.get(standbysPath+"/:setting/state", (*visit).standbyState)
	r.form(standbysPath+"/:setting/token", (*visit).issueStandbyToken)
	r.form(standbysPath+"/:setting/revoke", (*visit).revokeStandbyToken)
	logPage(r, standbysPath, (*visit).standbyPages, func(v *visit, id settings.ID) (jobs.History, error) { return v.Standby.History(v, v.actor, id) })
}

func (v *visit) standbyPages() settingPages[standby.Registration, standby.StandbyForm] {
	type shown = settings.Shown[standby.StandbyForm]
	type draft = settingDraft[standby.StandbyForm]
	return settingPages[standby.Registration, standby.StandbyForm]{
		Store: v.Standby.Standbys, Title: v.t("Standby servers"), New: v.t("New standby"), Icon: "redo", Blank: standby.Blank(),
		Help: v.t("A standby is a second server that continuously receives the whole system, and can take this one's place. It is no backup: it also receives every mistake. Those who may use it see how far behind it is."),
		Loss: v.t("Its token stops working, so it receives nothing more and can no longer fence this server. It keeps what it has."),
		Inputs: func(f *form, s *draft) error {
			f.text("address", v.t("Its address"), &s.Form.Address).
				help(v.t("Such as https://standby.example.com:8420. When this server starts, it asks there whether it has been replaced."))
			f.textarea("certificate", v.t("Certificate to trust"), &s.Form.Certificate).
				help(v.t("Only for a server with a certificate of its own making: that certificate or its authority's, in the PEM format."))
			f.number("pause_seconds", v.t("Seconds between two rounds"), &s.Form.PauseSeconds)
			f.number("warn_minutes", v.t("Warn when it is this many minutes behind"), &s.Form.WarnMinutes)
			return nil
		},
		Columns: []settingColumn[standby.StandbyForm]{{v.t("State"), func(s shown) cell {
			state, err := v.Standby.State(v, v.actor, s.ID)
			if err != nil {
				return cell{Text: v.cause(err)}
			}
			return v.standbyPhase(state)
		}}},
		Trials: []settingTrial[standby.StandbyForm]{
			{v.t("Test"), func(s draft) ([]block, error) {
				if err := v.Standby.Test(v, v.actor, s.ID, s.Form); err != nil {
					return nil, err
				}
				return []block{success(v.t("The standby answers at this address."))}, nil
			}},
			{v.t("Preview"), func(draft) ([]block, error) {
				p, err := v.Standby.Preview(v, v.actor)
				if err != nil {
					return nil, err
				}
				return []block{info(v.t("A new standby first receives all of this, and needs room for it.")), facts{
					{v.t("Documents"), v.locale.Count(p.Documents)}, {v.t("Files"), v.locale.Size(p.FileBytes)}, {v.t("Databases"), v.locale.Size(p.DatabaseBytes)},
				}}, nil
			}},
		},
		Actions: func(s shown, address string) actions {
			switch {
			case !s.CanAdminister:
				return actions{link(v.t("State"), address+"/state")}
			case s.Form.TokenIssued == nil:
				return actions{link(v.t("Set up"), address+"/token").primary(), link(v.t("Runs"), address+"/runs")}
			}
			return actions{link(v.t("State"), address+"/state"), link(v.t("Runs"), address+"/runs")}
		},
	}
}

// span words a number of seconds, rounded up.
func (v *visit) span(seconds float64) string {
	switch up := func(unit float64) int { return max(1, int(math.Ceil(seconds/unit))) }; {
	case seconds <= 120:
		return v.n(up(1), "%d second", "%d seconds")
	case seconds <= 2*3600:
		return v.n(up(60), "%d minute", "%d minutes")
	default:
		return v.n(up(3600), "%d hour", "%d hours")
	}
}

func (v *visit) standbyPhase(s standby.State) cell {
	c := map[standby.Phase]cell{
		standby.NoToken:   {Text: v.t("No token"), Tone: caution},
		standby.Silent:    {Text: v.t("Not connected"), Tone: bad},
		standby.Copying:   {Text: v.t("Catching up"), Tone: caution},
		standby.Following: {Text: v.t("Up to date"), Tone: good},
		standby.Failing:   {Text: v.t("Failed"), Tone: bad},
	}[s.Phase]
	if !s.Received.Until.IsZero() {
		c.Note = v.t("%s behind", v.span(s.Behind.Seconds()))
	}
	return c
}

func (v *visit) standbyScreen(title string, h settings.Head) screen {
	s := screen{Title: title, Crumbs: []entry{{Label: v.t("Standby servers"), URL: standbysPath}}}
	if v.Standby.Standbys.CanAdminister(v.actor, h) {
		s.Crumbs = append(s.Crumbs, entry{Label: h.Name, URL: at(standbysPath, h.ID)})
	} else {
		s.Intro = h.Name
	}
	return s
}

func (v *visit) standbyState() error {
	state, err := v.Standby.State(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	s, phase, address := v.standbyScreen(v.t("State"), state.Head), v.standbyPhase(state), at(standbysPath, state.ID)
	if v.Standby.Standbys.CanAdminister(v.actor, state.Head) {
		s.Actions = actions{link(v.t("Runs"), address+"/runs"), link(v.t("New token"), address+"/token")}
		if state.Phase != standby.NoToken {
			s.Actions = append(s.Actions, link(v.t("Revoke"), address+"/revoke"))
		}
	}
	var known facts
	if !state.Received.Until.IsZero() {
		known = facts{
			{v.t("Behind by"), v.span(state.Behind.Seconds())},
			{v.t("Missing changes"), v.locale.Count(int(state.Changes))},
			{v.t("It has everything until"), v.locale.Time(state.Received.Until)},
		}
	}
	if !state.Seen.IsZero() {
		known = append(known, fact{v.t("Last contact"), v.locale.Time(state.Seen)})
	}
	if p := state.Progress; p.Total > 0 {
		known = append(known, fact{v.t("Files of this round"), v.t("%s of %s", v.locale.Count(int(p.Done)), v.locale.Count(int(p.Total)))})
	}
	known = append(known, fact{v.t("Cause"), state.Failure})
	var unasked block
	if !state.HasAddress {
		unasked = warning(v.t("It has no address, so this server cannot ask at its start whether it has been replaced."))
	}
	return v.show(s, part("refreshing.html", notice{Tone: phase.Tone, Text: phase.Text}), known, unasked,
		paragraph(v.t("To have it take this server's place, run this on its machine:")), code("strongroom standby promote"))
}

func (v *visit) issueStandbyToken() error {
	shown, err := v.Standby.Standbys.Open(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	s, state := v.standbyScreen(v.t("New token"), shown.Head), at(standbysPath, shown.ID, "state")
	f := v.form(v.t("Create the token")).cancel(standbysPath)
	f.add(paragraph(v.t("The standby needs a token, and either the recovery code or a copy of the key file. The token alone reveals nothing. An earlier token stops working.")))
	var token string
	if !f.saved(func() (err error) {
		token, err = v.Standby.IssueToken(v, v.actor, shown.ID)
		return err
	}) {
		return v.show(s, f)
	}
	return v.show(s, warning(v.t("Copy the token now. It is not shown again.")), code(token),
		paragraph(v.t("On the standby's machine, put the token in the variable STRONGROOM_TOKEN and run this. Add --trust FILE if this server's certificate is of its own making. Then start strongroom serve there.")),
		code("strongroom standby setup --primary "+v.echo.Scheme()+"://"+v.echo.Request().Host+" --recovery-code-stdin"),
		actions{link(v.t("I have copied it"), state).primary()})
}

func (v *visit) revokeStandbyToken() error {
	shown, err := v.Standby.Standbys.Open(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	state := at(standbysPath, shown.ID, "state")
	return v.confirm(confirmation{
		Title: v.t("Revoke the token %q?", shown.Name), Text: v.standbyPages().Loss, Button: v.t("Revoke"), Back: state, Next: state, Done: v.t("The token is revoked."),
	}, func() error { return v.Standby.RevokeToken(v, v.actor, shown.ID) })
}
