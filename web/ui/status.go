package ui

import (
	"cmp"
	"time"

	"strongroom/modules/extract/programs"
	"strongroom/modules/status"
)

const statusPath = settingsPath + "/status"

func statusRoutes(r routes) {
	r.get(statusPath, (*visit).serverStatus)
	r.form(statusPath+"/token", (*visit).newMetricsToken)
	r.form(statusPath+"/token/revoke", func(v *visit) error {
		if _, err := v.Status.TokenMade(v, v.actor); err != nil {
			return err
		}
		return v.confirm(confirmation{
			Title: v.t("Revoke the metrics token?"), Text: v.t("Your monitoring gets no metrics until it has a new token."), Button: v.t("Revoke"),
			Back: statusPath, Next: statusPath, Done: v.t("The metrics are switched off."),
		}, func() error { return v.Status.RevokeToken(v, v.actor) })
	})
}

func (v *visit) serverStatus() error {
	st, err := v.Status.Get(v, v.actor)
	if err != nil {
		return err
	}
	made, err := v.Status.TokenMade(v, v.actor)
	if err != nil {
		return err
	}
	alerts := v.alertNotices(st.Alerts)
	if len(alerts) == 0 {
		alerts = []block{success(v.t("There are no warnings."))}
	}
	storage := &table{Columns: []string{v.t("Storage location"), v.t("State")}}
	for _, s := range st.Storage {
		storage.row(cell{Text: cmp.Or(s.Name, v.t("Data directory")), Note: s.Place, URL: storagePath}, v.locationState(s))
	}
	return v.show(screen{Title: v.t("Status")}, group{"stack tight", alerts},
		group{"status stack breaking", []block{v.upkeep(st), storage, v.helperPrograms(st.Programs)}}, v.metricsSection(made))
}

func (v *visit) upkeep(st status.Status) block {
	t := &table{Columns: []string{v.t("Upkeep"), v.t("State")}}
	counts, work := st.AllJobs(), cell{Text: v.t("All done"), Tone: good}
	if counts.Pending > 0 {
		work = cell{Text: v.t("Waiting or running: %d", counts.Pending), Tone: neutral}
	}
	if counts.Failed > 0 {
		work = cell{Text: v.t("Failed: %d", counts.Failed), Tone: bad, Note: v.t("Waiting or running: %d", counts.Pending)}
	}
	t.row(cell{Text: v.t("Background jobs"), URL: jobsPath, Note: v.t("Of every organization")}, work)
	index := cell{Text: v.t("All done"), Tone: good}
	if st.IndexLag > 0 {
		index = cell{Text: v.n(st.IndexLag, "%d change behind", "%d changes behind"), Tone: neutral}
	}
	t.row(cell{Text: v.t("Search index")}, index)
	last := func(at time.Time) cell {
		if at.IsZero() {
			return cell{Text: v.t("Not yet"), Tone: caution}
		}
		return cell{Text: v.locale.Time(at)}
	}
	t.row(cell{Text: v.t("Last backup"), URL: backupsPath}, last(st.Backup))
	verified := last(st.Verification)
	if st.Faults > 0 {
		verified = cell{Text: v.n(st.Faults, "%d fault", "%d faults"), Tone: bad, Note: verified.Text}
	}
	t.row(cell{Text: v.t("Last verification"), URL: verificationPath}, verified)
	return t
}

func (v *visit) helperPrograms(all []programs.Program) block {
	t := &table{Columns: []string{v.t("Helper program"), v.t("State")}}
	for _, p := range all {
		state := cell{Text: v.t("Installed"), Tone: good}
		if !p.Present {
			state = cell{Text: v.t("Missing"), Tone: caution, Note: p.Install.In(v.locale.Translate)}
		}
		t.row(cell{Text: string(p.Name), Note: p.Purpose.In(v.locale.Translate)}, state)
	}
	return t
}

func (v *visit) metricsSection(made time.Time) block {
	text, buttons := v.t("Prometheus can fetch these figures from /metrics, once you make a token for it."), actions{link(v.t("New token"), statusPath+"/token").icon("key")}
	if !made.IsZero() {
		text = v.t("Prometheus can fetch these figures from /metrics, with the token of %s.", v.locale.Time(made))
		buttons = append(buttons, link(v.t("Revoke"), statusPath+"/token/revoke"))
	}
	return group{"stack tight", []block{heading(v.t("Metrics")), paragraph(text), buttons}}
}

func (v *visit) newMetricsToken() error {
	if _, err := v.Status.TokenMade(v, v.actor); err != nil {
		return err
	}
	s := screen{Title: v.t("New token"), Crumbs: []entry{{Label: v.t("Status"), URL: statusPath}}}
	f := v.form(v.t("Make the token")).cancel(statusPath)
	f.add(paragraph(v.t("It opens /metrics as a bearer token, and nothing else. An earlier one stops working.")))
	var token string
	if f.saved(func() (err error) { token, err = v.Status.NewToken(v, v.actor); return err }) {
		return v.show(s, warning(v.t("Copy the token now. It is not shown again.")), code(token), actions{link(v.t("I have copied it"), statusPath).primary()})
	}
	return v.show(s, f)
}
