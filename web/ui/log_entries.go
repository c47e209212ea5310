package ui

import (
	"strconv"

	"strongroom/modules/jobs"
	"strongroom/modules/logs"
	"strongroom/modules/settings"
)

type logView struct {
	Level         *input
	Total         int
	Entries       []logEntry
	Newest, Older string
}

type logEntry struct {
	historyEntry
	Severity cell
	// Text is what the server says of an event of its own.
	Text string
}

func (v *visit) logEntries(p logPages) error {
	query := logs.Query{Level: logs.Level(v.query("level")), Limit: auditPageSize}
	query.Before, _ = strconv.ParseInt(v.query("before"), 10, 64) // Anything else is the first page.
	page, err := v.Logs.Read(v, v.actor, p.Store, v.settingID(), query)
	if err != nil {
		return err
	}
	if page.Log.Cabinet != p.cabinet.ID {
		return settings.ErrAbsent()
	}
	var levels []option[logs.Level]
	for _, level := range logs.Levels() {
		levels = append(levels, opt(level, v.logLevel(level).Text))
	}
	view := logView{Level: choose(v.form(""), "level", v.t("From this level up"), &query.Level, levels...), Total: page.Total}
	for _, e := range page.Entries {
		shown := logEntry{historyEntry: v.historyEntry(e.Entry), Severity: v.logLevel(e.Severity)}
		if e.Object.Type == logs.Job {
			shown.Object.Name = v.jobName(jobs.Kind(e.Object.Name))
		}
		if e.Note != nil {
			shown.Label, shown.Outcome, shown.Detail, shown.Text = v.t("Server fault"), "", "", v.locale.Sentence(e.Note.Text)
		}
		view.Entries = append(view.Entries, shown)
	}
	if query.Before > 0 {
		view.Newest = withQuery(v.path(), "level", v.query("level"))
	}
	if page.Next > 0 {
		view.Older = withQuery(v.path(), "level", v.query("level"), "before", strconv.FormatInt(page.Next, 10))
	}
	s := p.below(v.logName(page.Log.Name))
	if p.Store.CanAdminister(v.actor, page.Log) {
		s.Actions = actions{link(v.t("Edit"), at(p.base, page.Log.ID)).icon("edit")}
	}
	var elsewhere block
	if page.Elsewhere {
		elsewhere = info(v.t("This log writes to a file or to syslog. Only what it has kept in the database before is shown here."))
	}
	return v.show(s, elsewhere, part("log.html", view))
}
