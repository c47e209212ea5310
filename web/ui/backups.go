package ui

import (
	"strongroom/modules/backup"
	"strongroom/modules/jobs"
	"strongroom/modules/settings"
)

const backupsPath = settingsPath + "/backups"

func backupRoutes(r routes) {
	settingRoutes(r, backupsPath, (*visit).backupPages)
	r.get(backupsPath+"/:setting/runs", (*visit).backupRuns)
	for name, kind := range map[string]jobs.Kind{"backup": backup.BackupJob, "drill": backup.DrillJob, "repair": backup.RepairJob} {
		r.post(backupsPath+"/:setting/"+name, func(v *visit) error {
			if err := v.Backups.Start(v, v.actor, v.settingID(), kind); err != nil {
				return err
			}
			return v.done(at(backupsPath, v.settingID(), "runs"), v.t("It has been started."))
		})
	}
}

func (v *visit) backupPages() settingPages[backup.Plan, backup.PlanForm] {
	type shown = settings.Shown[backup.PlanForm]
	return settingPages[backup.Plan, backup.PlanForm]{
		Store: v.Backups.Plans, Title: v.t("Backups"), New: v.t("New backup plan"), Icon: "shield", Blank: backup.Blank(), Everyone: true,
		Help: v.t("A plan adds encrypted snapshots to a folder or bucket while people work. Those who may use it can bring back documents of the cabinets that they own."),
		Loss: v.t("Its snapshots stay where they are, and can still be restored."),
		Inputs: func(f *form, s *settingDraft[backup.PlanForm]) error {
			f.address(&s.Form.Place, false)
			f.rhythm("schedule", v.t("Back up"), &s.Form.Schedule)
			f.rhythm("drill", v.t("Read it back as a drill"), &s.Form.Drill)
			f.add(heading(v.t("Snapshots to keep")))
			start := len(f.Blocks)
			f.number("keep", v.t("Newest"), &s.Form.Keep.Last)
			f.number("keep.daily", v.t("Daily"), &s.Form.Keep.Daily)
			f.number("keep.weekly", v.t("Weekly"), &s.Form.Keep.Weekly)
			f.number("keep.monthly", v.t("Monthly"), &s.Form.Keep.Monthly)
			f.group(start, "side-by-side")
			f.add(paragraph(v.t("With 0 in all four, every snapshot is kept.")))
			return nil
		},
		Columns: []settingColumn[backup.PlanForm]{
			{v.t("Place"), func(s shown) cell { return cell{Text: s.Form.Place.String(), Note: v.describeRhythm(s.Form.Schedule)} }},
			{v.t("Last backup"), v.lastBackup},
		},
		Trials: []settingTrial[backup.PlanForm]{{v.t("Test"), func(s settingDraft[backup.PlanForm]) ([]block, error) {
			return []block{success(v.t("A file was written, read and removed there."))}, v.Backups.Test(v, v.actor, s.ID, s.Form)
		}}},
		Actions: func(s shown, address string) actions {
			if !s.CanAdminister {
				return nil
			}
			return actions{post(v.t("Back up now"), address+"/backup"), link(v.t("Runs"), address+"/runs")}
		},
	}
}

func (v *visit) lastBackup(s settings.Shown[backup.PlanForm]) cell {
	history, err := v.Backups.History(v, v.actor, s.ID, backup.BackupJob)
	switch {
	case err != nil || len(history.Runs) == 0:
		return cell{Text: v.t("Not yet"), Tone: caution}
	case history.Runs[0].Failed:
		return cell{Text: v.t("Failed"), Tone: bad, Note: v.locale.Time(history.Runs[0].Started)}
	}
	return cell{Text: v.t("Succeeded"), Tone: good, Note: v.locale.Time(history.Runs[0].Started)}
}

func (v *visit) backupRuns() error {
	plan, err := v.Backups.Plans.Open(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	var blocks []block
	for _, kind := range []jobs.Kind{backup.RepairJob, backup.DrillJob, backup.BackupJob} {
		history, err := v.Backups.History(v, v.actor, plan.ID, kind)
		if err != nil {
			return err
		}
		if kind != backup.BackupJob {
			history.Runs = history.Runs[:min(len(history.Runs), 3)]
		}
		if kind == backup.BackupJob || history.Present != nil || len(history.Runs) > 0 {
			blocks = append(blocks, group{"stack tight", []block{heading(v.jobName(kind)), v.jobRuns(history)}})
		}
	}
	address := at(backupsPath, plan.ID)
	return v.show(screen{
		Title: v.t("Runs"), Crumbs: []entry{{Label: v.t("Backups"), URL: backupsPath}, {Label: plan.Name, URL: address}},
		Actions: actions{post(v.t("Back up now"), address+"/backup"), post(v.t("Run a drill now"), address+"/drill")},
	}, blocks...)
}
