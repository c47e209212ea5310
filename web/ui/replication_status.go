package ui

import (
	"strconv"

	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/replication"
	"strongroom/modules/settings"
)

const (
	// replicationPath lies outside the settings, since its pages are also for those who may only use a job.
	replicationPath = "/replication"
	itemsPerPage    = 50
)

func replicationRoutes(r routes) {
	settingRoutes(r, replicationJobsPath, (*visit).replicationPages)
	r.get(replicationPath+"/:setting", (*visit).replicationStatus)
	r.post(replicationPath+"/:setting/run", (*visit).startReplication)
	r.form(replicationPath+"/:setting/wave", (*visit).wavePage)
	r.form(replicationPath+"/:setting/conflicts/:key", (*visit).conflictPage)
	r.get(replicationPath+"/:setting/conflicts/:key/files/:file", (*visit).conflictFile)
	r.form(cabinetsPath+"/:id/release", (*visit).releaseCopies)
}

func (v *visit) startReplication() error {
	if err := v.Replication.Start(v, v.actor, v.settingID()); fault.Is(err, fault.KindConflict) {
		v.flash(failure(v.locale.Cause(err)))
	} else if err != nil {
		return err
	}
	return v.redirect(at(replicationPath, v.settingID()))
}

func (v *visit) replicationState(s replication.Status) cell {
	switch job := s.History.Present; {
	case job != nil && !job.RunAt.IsZero():
		return v.jobState(*job)
	case s.Wave > 0:
		return cell{Text: v.t("Stopped to ask"), Tone: bad}
	case len(s.History.Runs) == 0:
		return cell{Text: v.t("It has not run yet")}
	case s.History.Runs[0].Failed:
		return cell{Text: v.t("Failed"), Tone: bad}
	case s.Conflicts+s.Problems > 0:
		return cell{Text: v.t("Needs attention"), Tone: caution}
	}
	return cell{Text: v.t("Succeeded"), Tone: good, Note: v.locale.Time(s.History.Runs[0].Ended)}
}

// replicationScreen surrounds the pages below a job's own.
func (v *visit) replicationScreen(title string, job settings.Head) screen {
	return screen{Title: title, Crumbs: []entry{{Label: job.Name, URL: at(replicationPath, job.ID)}}}
}

func (v *visit) replicationStatus() error {
	s, err := v.Replication.Status(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	page := screen{
		Title: s.Name, Intro: v.replicationKind(s.Kind) + ". " + v.replicationRole(s.Kind, s.Role) + ".",
		Actions: actions{post(v.t("Run now"), at(replicationPath, s.ID, "run")).primary()},
	}
	if s.CanAdminister {
		page.Crumbs = []entry{{Label: v.t("Automation"), URL: at(cabinetsPath, s.Cabinet, "automation")}}
		page.Actions = append(page.Actions, link(v.t("Settings"), at(cabinetsPath, s.Cabinet, "replication-jobs", string(s.ID))))
	}
	var blocks []block
	if s.Wave > 0 {
		blocks = append(blocks, v.waveNotice(s))
	}
	for _, list := range []struct {
		kind  replication.ItemKind
		title string
		count int
	}{{replication.Conflict, v.t("Conflicts"), s.Conflicts}, {replication.Problem, v.t("Documents that were left"), s.Problems}} {
		if list.count == 0 {
			continue
		}
		more, err := v.itemList(list.kind)
		if err != nil {
			return err
		}
		blocks = append(append(blocks, heading(list.title)), more...)
	}
	return v.show(page, append(blocks, heading(v.t("Runs")), v.jobRuns(s.History))...)
}

func (v *visit) waveNotice(s replication.Status) notice {
	return failure(v.t("%q has stopped at an unusual wave of deletions or changes.", s.Name)).leading(v.t("Look at them"), at(replicationPath, s.ID, "wave"))
}

// itemList shows the page of a job's items that the address names.
func (v *visit) itemList(kind replication.ItemKind) ([]block, error) {
	offset, _ := strconv.Atoi(v.query(string(kind))) // Anything else is the first page.
	offset = max(offset, 0)
	items, total, err := v.Replication.Items(v, v.actor, v.settingID(), kind, offset, itemsPerPage)
	t := &table{Columns: []string{v.t("Name"), v.t("State")}, Empty: empty{Icon: "check", Title: v.t("None yet")}}
	if kind == replication.Conflict {
		t.Columns = append(t.Columns, "")
	}
	for _, item := range items {
		t.row(append([]cell{v.itemName(item)}, v.itemState(kind, item)...)...)
	}
	blocks := []block{t}
	if end := offset + len(items); end < total {
		blocks = append(blocks, actions{link(v.t("Show the next of %d", total), withQuery(v.path(), string(kind), strconv.Itoa(end)))})
	}
	return blocks, err
}

func (v *visit) itemName(item replication.Item) cell {
	if item.Hidden {
		return cell{Text: v.t("A document that you may not see")}
	}
	name := cell{Text: item.Name, Note: v.t("Number %d", item.Number)}
	if item.Document != "" {
		name.URL = documentURL(item.Document)
	}
	return name
}

func (v *visit) itemState(kind replication.ItemKind, item replication.Item) []cell {
	var state cell
	var reason string
	if item.Fault != nil {
		reason = v.locale.Cause(item.Fault)
	}
	switch {
	case kind == replication.Problem:
		return []cell{{Text: reason}}
	case kind == replication.Wave:
		return []cell{{Text: v.replicationAction(item.Action)}}
	case item.Hidden:
		return []cell{{}, {}}
	case item.Decided:
		state = cell{Text: v.t("Chosen"), Tone: good, Note: reason}
	default:
		state = cell{Text: v.t("Changed on both sides"), Tone: caution, Note: reason}
	}
	return []cell{state, {Actions: actions{link(v.t("Choose"), at(replicationPath, v.settingID(), "conflicts", string(item.Key)))}}}
}

func (v *visit) wavePage() error {
	s, err := v.Replication.Status(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	home, verdict := at(replicationPath, s.ID), replication.Skip
	f := v.form(v.t("Answer and run the job")).cancel(home)
	f.Hidden = append(f.Hidden, hidden{"tag", string(s.WaveTag)})
	radios(f, "verdict", v.t("Were they meant?"), &verdict,
		option[replication.Verdict]{replication.Skip, v.t("No, leave the other side as it is"), v.t("The job goes on with what changes from now on.")},
		option[replication.Verdict]{replication.Pass, v.t("Yes, pass them on"), v.t("Deleted documents go to the trash there, and changed ones are overwritten.")})
	if !s.CanAdminister {
		f.unless(fault.Forbidden("you may use this setting, but not administer it"))
	}
	if f.saved(func() error { return v.Replication.Answer(v, v.actor, s.ID, etag.Match(v.sent.Get("tag")), verdict) }) {
		return v.done(home, v.t("Saved."))
	}
	if s.Wave == 0 && !v.posted() {
		return v.redirect(home)
	}
	list, err := v.itemList(replication.Wave)
	if err != nil {
		return err
	}
	question := warning(v.n(s.Wave, "%d document would be deleted or overwritten. The job waits for an answer.", "%d documents would be deleted or overwritten. The job waits for an answer."))
	advice := paragraph(v.t("If this may be malware or a mistake, you can also leave the job stopped and repair the documents first. It goes on by itself once nothing is left of the wave."))
	return v.show(v.replicationScreen(v.t("An unusual wave"), s.Head), append([]block{question, advice, f}, list...)...)
}
