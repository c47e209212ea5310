package ui

import (
	"strongroom/modules/filter"
	"strongroom/modules/locations"
	"strongroom/modules/portable"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
)

const (
	archiveJobsPath   = cabinetsPath + "/:id/archive-jobs"
	archivePlacesPath = settingsPath + "/archive-places"
)

func archiveJobRoutes(r routes) {
	settingRoutes(r, archivePlacesPath, (*visit).archivePlacePages)
	settingRoutes(r, archiveJobsPath, (*visit).archiveJobPages)
	r.get(archiveJobsPath+"/:setting/runs", (*visit).archiveRuns)
	r.post(archiveJobsPath+"/:setting/run", func(v *visit) error {
		if err := v.Portable.Start(v, v.actor, v.settingID()); err != nil {
			return err
		}
		return v.redirect(v.echo.Request().URL.EscapedPath() + "s")
	})
}

// archiveRuns is logPage for those who may only use the job, too.
func (v *visit) archiveRuns() error {
	p, err := v.archiveJobPages().at(v, archiveJobsPath)
	if err != nil {
		return err
	}
	job, err := p.Store.Reach(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	h, err := v.Portable.History(v, v.actor, job.ID)
	if err != nil {
		return err
	}
	s := p.below(v.t("Runs"))
	s.Intro = job.Name
	return v.show(s, v.jobRuns(h))
}

func (v *visit) archivePlacePages() settingPages[locations.Stored, locations.Address] {
	return settingPages[locations.Stored, locations.Address]{
		Store: v.Portable.Places, Title: v.t("Archive places"), New: v.t("New archive place"), Icon: "download",
		Help: v.t("A folder or an S3 bucket that archive jobs may write their encrypted archives to."), Loss: v.t("Nothing is removed from the folder or bucket."),
		Inputs: func(f *form, s *settingDraft[locations.Address]) error {
			f.address(&s.Form, true)
			return nil
		},
		Columns: []settingColumn[locations.Address]{{v.t("Place"), func(s settings.Shown[locations.Address]) cell { return cell{Text: s.Form.String()} }}},
		Trials: []settingTrial[locations.Address]{{v.t("Test"), func(s settingDraft[locations.Address]) ([]block, error) {
			return []block{success(v.t("A file was written, read and removed there."))}, v.Portable.TestPlace(v, v.actor, s.ID, s.Form)
		}}},
	}
}

func (v *visit) archiveJobPages() settingPages[portable.Job, portable.ArchiveJob] {
	type job = portable.ArchiveJob
	return settingPages[portable.Job, job]{
		Store: v.Portable.Jobs, Title: v.t("Archive jobs"), New: v.t("New archive job"), Home: automationPath,
		Help:   v.t("An archive job writes the matching documents to a folder or bucket, as an encrypted portable archive."),
		Loss:   v.t("The archives that it has written stay."),
		Blank:  job{Schedule: schedule.Rhythm{Every: schedule.Never}},
		Inputs: v.archiveJobInputs,
		Columns: []settingColumn[job]{
			filterColumn(v, func(j job) filter.Filter { return j.Filter }),
			{v.t("Write an archive"), func(s settings.Shown[job]) cell { return cell{Text: v.describeRhythm(s.Form.Schedule)} }},
		},
		Trials: []settingTrial[job]{{v.t("Preview"), func(s settingDraft[job]) ([]block, error) {
			return v.rulePreview(v.Portable.Preview(v, v.actor, s.Cabinet, s.ID, s.Form))
		}}},
		Actions: func(_ settings.Shown[job], address string) actions {
			return actions{post(v.t("Run now"), address+"/run"), link(v.t("Runs"), address+"/runs")}
		},
	}
}

func (v *visit) archiveJobInputs(f *form, s *settingDraft[portable.ArchiveJob]) error {
	job := &s.Form
	places, err := v.Portable.Places.Usable(v, v.actor, "")
	var options []option[settings.ID]
	for _, p := range places {
		options = append(options, opt(p.ID, p.Name))
	}
	if unset := warning(v.t("A system administrator first has to allow a place for archives.")); len(places) == 0 {
		if v.actor.SystemAdmin {
			unset = unset.leading(v.t("New archive place"), archivePlacesPath+"/new")
		}
		f.add(unset)
	}
	f.ruleFilter("filter", v.t("Applies to"), s.In.Fields, &job.Filter)
	choose(f, "place", v.t("Place"), &job.Place, options...)
	if in := f.passphrase(&job.Passphrase, job.PassphraseMark != ""); job.PassphraseMark == "" {
		in.help(v.t("Keep it safe: without it nobody can open the archives, and it is never shown again."))
	}
	f.number("keep", v.t("Archives to keep"), &job.Keep).help(v.t("Older ones are removed after a run. 0 keeps all."))
	f.rhythm("schedule", v.t("Write an archive"), &job.Schedule)
	return err
}
