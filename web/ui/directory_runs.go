package ui

import (
	"strings"

	"strongroom/modules/directory"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

func (v *visit) lastSync(id settings.ID) cell {
	_, history, err := v.Directory.History(v, v.actor, id)
	switch {
	case err != nil || len(history.Runs) == 0:
		return cell{Text: v.t("Not yet"), Tone: caution}
	case history.Runs[0].Failed:
		return cell{Text: v.t("Failed"), Tone: bad, Note: v.locale.Time(history.Runs[0].Started)}
	}
	return cell{Text: v.t("Succeeded"), Tone: good, Note: v.locale.Time(history.Runs[0].Started)}
}

// syncScreen surrounds the pages that both a system administrator and an administrator of the organization reach.
func (v *visit) syncScreen(src directory.Source) screen {
	s := screen{Title: src.Name, Crumbs: []entry{{Label: v.t("Directories"), URL: directoriesPath}}}
	if src.Maps(v.actor) {
		s.Crumbs = []entry{{Label: v.t("Mapping rules"), URL: mappingsPath}}
	}
	if !src.IsProvider {
		s.Tabs = []entry{
			{Label: v.t("Mapping rules"), URL: at(mappingsPath, src.ID), Hidden: !src.Maps(v.actor)},
			{Label: v.t("Preview"), URL: at(directoriesPath, src.ID, "preview")},
			{Label: v.t("Runs"), URL: at(directoriesPath, src.ID, "runs")},
		}
	}
	return s
}

func (v *visit) directoryRuns() error {
	src, history, err := v.Directory.History(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	s := v.syncScreen(src)
	s.Actions = actions{post(v.t("Synchronize now"), at(directoriesPath, src.ID, "run"))}
	return v.show(s, v.jobRuns(history))
}

func (v *visit) startDirectory(confirmation string) error {
	if err := v.Directory.Start(v, v.actor, v.settingID(), confirmation); err != nil {
		return err
	}
	return v.done(at(directoriesPath, v.settingID(), "runs"), v.t("It has been started."))
}

func (v *visit) previewDirectory() error {
	if v.posted() {
		return v.startDirectory(v.sent.Get("confirmation"))
	}
	src, _, err := v.Directory.History(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	plan, err := v.Directory.Preview(v, v.actor, src.ID)
	f := v.form(v.t("Synchronize now"))
	if err != nil {
		return v.show(v.syncScreen(src), failure(v.cause(err)), f)
	}
	if plan.Confirmation != "" {
		f.Button = post(v.t("Confirm and synchronize"), "").danger()
		f.hide("confirmation", &plan.Confirmation)
	}
	return v.show(v.syncScreen(src), v.planNotice(plan), f, v.planTable(plan))
}

func (v *visit) planNotice(plan directory.Plan) block {
	switch {
	case plan.Confirmation != "":
		return warning(v.t("%d users would be deactivated or deleted, which is unusually many. Make sure that this is meant.", plan.Lost))
	case len(plan.Changes) == 0:
		return info(v.t("Nothing would change."))
	}
	return info(v.n(len(plan.Changes), "%d user would change. Nothing has been done yet.", "%d users would change. Nothing has been done yet."))
}

func (v *visit) planTable(plan directory.Plan) block {
	t := &table{Columns: []string{v.t("User"), v.t("What happens"), v.t("Gets"), v.t("Loses")}}
	for _, skip := range plan.Skips {
		t.row(cell{Text: skip.Name}, cell{Text: v.t("Problem"), Tone: caution, Note: v.locale.Sentence(skip.Reason)}, cell{}, cell{})
	}
	for _, c := range plan.Changes {
		t.row(cell{Text: c.Name(), Note: c.After.Email}, v.plannedStep(c), cell{Text: v.mappedNames(c.Added)}, cell{Text: v.mappedNames(c.Removed)})
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return t
}

func (v *visit) plannedStep(c directory.Change) cell {
	var notes []string
	if c.Before.Name != c.After.Name {
		notes = append(notes, v.t("Named %s so far.", c.Before.Name))
	}
	if c.Before.Email != c.After.Email {
		notes = append(notes, v.t("The mail address changes."))
	}
	note := strings.Join(notes, " ")
	switch {
	case c.Deletes():
		return cell{Text: v.t("Deleted"), Tone: bad}
	case c.Imports() && c.After.Active:
		return cell{Text: v.t("Imported and activated"), Tone: good}
	case c.Imports():
		return cell{Text: v.t("Imported as inactive"), Tone: neutral}
	case c.Before.Active == c.After.Active:
		return cell{Text: v.t("Changed"), Tone: neutral, Note: note}
	case c.After.Active:
		return cell{Text: v.t("Activated"), Tone: good, Note: note}
	}
	return cell{Text: v.t("Deactivated"), Tone: caution, Note: note}
}

func (v *visit) mappedName(p rights.Party) string {
	switch {
	case p.Name == "":
		return v.t("Something that no longer exists")
	case p.Kind == rights.KindGroup:
		return v.t("Group %s", p.Name)
	case p.Kind == rights.KindRole:
		return v.t("Role %s", v.roleName(p.Name))
	case p.Kind == rights.KindWorkflowRole:
		return v.t("Workflow role %s", p.Name)
	}
	return v.t("Security group %s", p.Name)
}

func (v *visit) mappedNames(targets []rights.Party) string {
	names := make([]string, len(targets))
	for i, p := range targets {
		names[i] = v.mappedName(p)
	}
	return strings.Join(names, ", ")
}
