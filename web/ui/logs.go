package ui

import (
	"errors"
	"slices"

	"strongroom/modules/logs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

const (
	logsPath       = settingsPath + "/logs"
	logTargetsPath = logsPath + "/targets"
)

type logPages = settingPages[logs.Log, logs.Log]

func logRoutes(r routes) {
	r.get(logsPath, (*visit).listLogs)
	settingRoutes(r, logTargetsPath, (*visit).logTargetPages)
	for path, describe := range map[string]func(*visit) logPages{
		logsPath + "/system": (*visit).systemLogPages, logsPath + "/organization": (*visit).organizationLogPages, cabinetsPath + "/:id/logs": (*visit).cabinetLogPages,
	} {
		settingRoutes(r, path, describe)
		r.get(path+"/:setting/entries", func(v *visit) error {
			p, err := describe(v).at(v, path)
			if err != nil {
				return err
			}
			return v.logEntries(p)
		})
	}
}

func (v *visit) keepsLogs() bool {
	return v.actor.SystemAdmin || v.actor.Can(rights.ManageLogs) || v.mayAnywhere(rights.Audit)
}

func (v *visit) readsLogsOf(cabinet rights.CabinetID) bool {
	return v.actor.In(cabinet).Has(rights.Own) || v.actor.In(cabinet).Has(rights.Audit)
}

func (v *visit) listLogs() error {
	var blocks []block
	err := v.organizationLogPages().section(v, logsPath+"/organization", &blocks)
	if v.actor.SystemAdmin {
		err = errors.Join(err, v.systemLogPages().section(v, logsPath+"/system", &blocks), v.logTargetPages().section(v, logTargetsPath, &blocks))
	}
	list, listErr := v.Cabinets.List(v, v.actor)
	if err = errors.Join(err, listErr); err != nil {
		return err
	}
	cabinets := menu{Title: v.t("Logs of cabinets")}
	for _, c := range list {
		if v.readsLogsOf(c.ID) {
			cabinets.Entries = append(cabinets.Entries, entry{Label: c.Name, URL: at(cabinetsPath, c.ID, "logs"), Icon: "cabinet"})
		}
	}
	if len(cabinets.Entries) > 0 {
		blocks = slices.Insert(blocks, 1, block(cabinets))
	}
	return v.show(screen{Title: v.t("Logs"), Intro: v.t("A log picks events out of the audit trail and the server's own errors. It keeps them, writes them to a file or to syslog, and can mail errors.")}, blocks...)
}

func (v *visit) systemLogPages() logPages {
	p := v.logPages(v.Logs.System)
	p.Title, p.New, p.Home = v.t("Logs of the system"), v.t("New system log"), logsPath
	return p
}

func (v *visit) organizationLogPages() logPages {
	p := v.logPages(v.Logs.Organization)
	p.Title, p.Home = v.t("Logs of the organization"), logsPath
	return p
}

func (v *visit) cabinetLogPages() logPages { return v.logPages(v.Logs.Cabinet) }

func (v *visit) logPages(store logs.Store) logPages {
	type shown = settings.Shown[logs.Log]
	return logPages{
		Store: store, Title: v.t("Logs"), New: v.t("New log"), Blank: logs.Blank(), Called: v.logName,
		Help:   v.t("Those who may use a log can read it. Each sees only the entries that the audit trail would show them."),
		Loss:   v.t("Its entries in the database go with it. The audit trail and the files that it has written stay."),
		Inputs: func(f *form, s *settingDraft[logs.Log]) error { return f.logInputs(store.Level(), &s.Form, s.In) },
		Columns: []settingColumn[logs.Log]{
			{v.t("Level"), func(s shown) cell { return cell{Text: v.logLevel(s.Form.Level).Text} }},
			{v.t("Goes to"), v.logDestination},
		},
		Actions: func(_ shown, address string) actions { return actions{link(v.t("Entries"), address+"/entries")} },
	}
}

func (v *visit) logDestination(s settings.Shown[logs.Log]) cell {
	to := cell{Text: v.t("Database")}
	if s.Form.Target != "" {
		target, _ := v.Logs.Targets.Get(v, v.actor, s.Form.Target) // One that the user may not use has no name.
		to.Text = v.targetName(target.Name)
	}
	if len(s.Form.MailTo) > 0 {
		to.Note = v.t("Errors are mailed")
	}
	return to
}

func (v *visit) targetName(name string) string {
	if name == "" {
		return v.t("A target that you may not use")
	}
	return name
}

func (v *visit) logLevel(level logs.Level) cell {
	return map[logs.Level]cell{
		logs.Information: {Text: v.t("Information"), Tone: neutral},
		logs.Warning:     {Text: v.t("Warning"), Tone: caution},
		logs.Error:       {Text: v.t("Error"), Tone: bad},
		logs.Critical:    {Text: v.t("Critical"), Tone: bad},
	}[level]
}
