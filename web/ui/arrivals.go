package ui

import (
	"cmp"
	"slices"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/intake"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// wayIn is what the pages of watched folders and of mailboxes share.
type wayIn struct {
	path string
	kind jobs.Kind
	// title names the kind, and store is its settings.
	title func(*visit) string
	store func(*visit) intake.Way
}

func (w wayIn) routes(r routes) {
	r.get(w.path+"/:setting/arrivals", w.arrivals)
	r.post(w.path+"/:setting/run", func(v *visit) error {
		if err := v.Intake.Start(v, v.actor, w.kind, v.settingID()); err != nil {
			return err
		}
		return v.done(at(w.path, v.settingID(), "arrivals"), v.t("It has been started."))
	})
}

// reachesAny reports whether the user has a use for a kind's list.
func reachesAny[T, Form any](v *visit, store settings.Store[T, Form]) bool {
	usable, _ := store.Usable(v, v.actor, "") // The list itself would show the failure.
	return len(usable) > 0 || store.MayCreate(v.actor, "") == nil
}

func (w wayIn) arrivals(v *visit) error {
	head, err := w.store(v).Reach(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	all, err := v.Intake.Arrivals(v, v.actor, w.kind, head.ID)
	if err != nil {
		return err
	}
	history, err := v.Intake.History(v, v.actor, w.kind, head.ID)
	if err != nil {
		return err
	}
	t := &table{Columns: []string{v.t("Name"), v.t("State"), v.t("Time")}, Empty: empty{Icon: "tray", Title: v.t("Nothing has arrived yet")}}
	states := map[intake.State]cell{
		intake.Stored: {Text: v.t("Stored"), Tone: good}, intake.Skipped: {Text: v.t("Skipped"), Tone: caution}, intake.Failed: {Text: v.t("Failed"), Tone: bad},
	}
	for _, a := range all {
		name := cell{Text: cmp.Or(a.Name, head.Name), Note: v.sentences(a.Notes)}
		if a.State == intake.Stored {
			name.URL = at(documentsPath, a.Document.ID)
		}
		t.row(name, states[a.State], cell{Text: v.locale.Time(a.At)})
	}
	history.Runs = history.Runs[:min(len(history.Runs), 5)]
	return v.show(screen{
		Title: v.t("What has arrived"), Intro: v.t("What has failed or was skipped is still where it came from."),
		Crumbs:  []entry{{Label: w.title(v), URL: w.path}, {Label: head.Name, URL: at(w.path, head.ID, "arrivals")}},
		Actions: actions{post(v.t("Look now"), at(w.path, head.ID, "run"))},
	}, t, heading(v.t("Runs")), v.jobRuns(history))
}

func (v *visit) sentences(texts []fault.Text) string {
	var all []string
	for _, text := range texts {
		all = append(all, v.locale.Sentence(text))
	}
	return strings.Join(all, " ")
}

func (w wayIn) state(v *visit, id settings.ID, paused bool) cell {
	switch failures, err := v.Intake.Failures(v, v.actor, w.kind, id); {
	case paused:
		return cell{Text: v.t("Paused"), Tone: neutral}
	case err != nil || failures > 0:
		return cell{Text: v.n(failures, "%d failure", "%d failures"), Tone: bad}
	}
	return cell{Text: v.t("Active"), Tone: good}
}

// targetInputs adds the target and its default values, and returns the fields to choose from: those of every possible target.
func (v *visit) targetInputs(f *form, target *intake.TargetForm) ([]option[string], error) {
	trays, err := v.Trays.List(v, v.actor)
	if err != nil {
		return nil, err
	}
	all, err := v.Cabinets.List(v, v.actor)
	var places []option[cabinets.ID]
	for _, tray := range trays {
		places = append(places, opt(tray.ID, v.t("Tray: %s", v.trayEntry(tray).Label)))
	}
	names := []option[string]{opt("", "–")}
	for _, cabinet := range all {
		if v.actor.NeedIn(cabinet.ID, rights.Store) != nil {
			continue
		}
		places = append(places, opt(cabinet.ID, v.t("Cabinet: %s", cabinet.Name)))
		for _, field := range cabinet.Fields {
			if name := opt(field.Name, field.Name); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	f.add(heading(v.t("Where documents go")))
	choose(f, "target", v.t("Store in"), &target.Target, places...).help(v.t("They are stored in your name. Only a cabinet has index fields."))
	rows(f, "values", v.t("Default values"), &target.Values, intake.DefaultValue{}, func(prefix string, value *intake.DefaultValue) {
		choose(f, prefix+"field", v.t("Field"), &value.Field, names...)
		f.text(prefix+"value", v.t("Value"), &value.Value)
	})
	return names, err
}
