package ui

import (
	"slices"
	"strings"

	"strongroom/modules/fault"
	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/settings"
	"strongroom/modules/workflow"
)

const workflowsPath = cabinetsPath + "/:id/workflows"

type workflowDraft = settingDraft[workflow.WorkflowForm]

func workflowRoutes(r routes) {
	settingRoutes(r, workflowsPath, (*visit).workflowPages)
	logPage(r, workflowsPath, (*visit).workflowPages, func(v *visit, id settings.ID) (jobs.History, error) { return v.Workflows.History(v, v.actor, id) })
	r.get(workflowsPath+"/:setting/open", (*visit).openRuns)
}

func (v *visit) workflowPages() settingPages[workflow.Workflow, workflow.WorkflowForm] {
	return settingPages[workflow.Workflow, workflow.WorkflowForm]{
		Store: v.Workflows.Workflows, Title: v.t("Workflows"), New: v.t("New workflow"), Home: automationPath, Everyone: true,
		Help:    v.t("A workflow takes a document through tasks and approvals. Those who may use it can also start it by hand."),
		Loss:    v.t("Runs that have begun go on to their end."),
		Inputs:  v.workflowInputs,
		Columns: []settingColumn[workflow.WorkflowForm]{filterColumn(v, func(w workflow.WorkflowForm) filter.Filter { return w.Filter })},
		Trials: []settingTrial[workflow.WorkflowForm]{{v.t("Check"), func(s workflowDraft) ([]block, error) {
			checked, err := v.Workflows.Check(v, v.actor, s.Cabinet, s.ID, s.Form)
			if err != nil {
				return nil, err
			}
			return append(v.warnings(checked.Warnings), success(v.t("Every step can be reached, and every way leads to the end.")),
				info(v.n(checked.Total, "%d document matches now.", "%d documents match now."))), nil
		}}},
		AfterSaving: func(id settings.ID) []notice {
			texts, _ := v.Workflows.Warnings(v, v.actor, id) // It is saved, whatever this finds.
			var notices []notice
			for _, text := range texts {
				notices = append(notices, warning(v.locale.Sentence(text)))
			}
			return notices[:min(len(notices), 3)]
		},
		Actions: func(s settings.Shown[workflow.WorkflowForm], address string) actions {
			if !s.CanAdminister {
				return nil
			}
			return actions{link(v.t("Open runs"), address+"/open"), link(v.t("Runs"), address+"/runs")}
		},
	}
}

func (v *visit) warnings(texts []fault.Text) (blocks []block) {
	for _, text := range texts {
		blocks = append(blocks, warning(v.locale.Sentence(text)))
	}
	return blocks
}

func (v *visit) workflowInputs(f *form, s *workflowDraft) error {
	w := &s.Form
	if s.ID == "" && !v.posted() {
		var offers actions
		for _, template := range workflow.Templates(s.In.Fields, v.locale.Phrase) {
			if offers = append(offers, link(v.t("Template: %s", template.Name), withQuery(v.path(), "template", template.ID))); v.query("template") == template.ID {
				*w, f.inputs[0].Values = template.Form, []string{template.Name}
			}
		}
		f.Blocks = append([]block{offers}, f.Blocks...)
	} else if !v.posted() {
		texts, err := v.Workflows.Warnings(v, v.actor, s.ID)
		if err != nil {
			return err
		}
		f.add(v.warnings(texts)...)
	}
	diagram := &workflowDiagram{}
	f.add(diagram, heading(v.t("It starts when")))
	f.checkbox("on_stored", v.t("A document is stored"), &w.OnStored)
	f.checkbox("on_changed", v.t("A document is changed"), &w.OnChanged)
	f.ruleFilter("filter", v.t("Applies to"), s.In.Fields, &w.Filter)
	f.checkbox("paused", v.t("Paused"), &w.Paused)
	editor, err := v.stepEditor(f, s)
	rows(f, "steps", v.t("Steps"), &w.Steps, workflow.Step{}, editor.inputs).ordered().adding(v.t("Add a step")).
		help(v.t("Press the Check button to make new steps available as the next one, and to get room for one more in each list."))
	v.draw(diagram, w.Steps)
	return err
}

// stepEditor holds the options that the inputs of all steps share.
type stepEditor struct {
	*form
	draft                 *workflowDraft
	people, fields, steps []option[string]
	stamps                []option[settings.ID]
}

func (v *visit) stepEditor(f *form, s *workflowDraft) (e stepEditor, err error) {
	e = stepEditor{form: f, draft: s, fields: fieldOptions("–", s.In.Fields, nil), stamps: []option[settings.ID]{opt[settings.ID]("", "–")}}
	e.steps = []option[string]{opt("", v.t("The following step")), opt(workflow.End, v.t("The end"))}
	offer := func(name string) {
		if name = strings.TrimSpace(name); !slices.ContainsFunc(e.steps, func(o option[string]) bool { return o.Value == name }) {
			e.steps = append(e.steps, opt(name, name))
		}
	}
	for _, step := range s.Form.Steps {
		offer(step.Name)
	}
	for _, key := range v.sent["steps"] {
		offer(v.sent.Get("steps." + key + ".name"))
	}
	stamps, err := v.Overlays.Public.Usable(v, v.actor, "")
	if err != nil {
		return e, err
	}
	for _, stamp := range stamps {
		e.stamps = append(e.stamps, opt(stamp.ID, stamp.Name))
	}
	e.people, err = v.addresseeOptions(s.In.Fields, true)
	return e, err
}

// inputs adds those of every kind. The style sheet shows the ones of the kind that is chosen.
func (e stepEditor) inputs(prefix string, step *workflow.Step) {
	f, v, whole := e.form, e.visit, len(e.Blocks)
	section := func(class string, add func()) {
		start := len(f.Blocks)
		add()
		f.group(start, class)
	}
	section("slots", func() {
		f.text(prefix+"name", v.t("Name of the step"), &step.Name)
		choose(f, prefix+"kind", v.t("Kind"), &step.Kind, opt[workflow.Kind]("", "–"), opt(workflow.Approve, v.t("Approval")), opt(workflow.Ask, v.t("Task with decisions")),
			opt(workflow.Branch, v.t("Condition")), opt(workflow.Set, v.t("Set values")), opt(workflow.Stamp, v.t("Apply a stamp")), opt(workflow.Tell, v.t("Notify")))
	})
	section("when for-task for-approval for-notify", func() {
		f.addressees(prefix+"people", v.t("Goes to"), &step.People, 3, e.people)
		f.text(prefix+"text", v.t("Text"), &step.Text)
	})
	section("when for-approval", func() { f.checkbox(prefix+"by_all", v.t("All of them have to approve"), &step.ByAll) })
	section("when for-task", func() { e.decisions(prefix, step) })
	section("when for-task for-approval", func() { e.task(prefix, step) })
	section("when for-condition", func() { f.ruleFilter(prefix+"condition", v.t("Condition"), e.draft.In.Fields, &step.Condition) })
	section("when for-set", func() {
		slots(f, prefix+"values", &step.Values, 2, func(input string, _ int, set *workflow.SetValue) {
			section("slots", func() {
				choose(f, input+".field", v.t("Field"), &set.Field, e.fields...)
				f.text(input+".value", v.t("Value"), &set.Value)
			})
		})
	})
	section("when for-stamp", func() { choose(f, prefix+"stamp", v.t("Stamp"), &step.Stamp, e.stamps...) })
	section("slots", func() {
		section("when for-approval for-condition for-set for-stamp for-notify", func() { choose(f, prefix+"next", v.t("Then go to"), &step.Next, e.steps...) })
		section("when for-approval for-condition", func() {
			choose(f, prefix+"else", v.t("If not, go to"), &step.Else, append([]option[string]{opt("", v.t("The end after a rejection, else the following step"))}, e.steps[1:]...)...)
		})
	})
	f.group(whole, "step")
}

func (e stepEditor) decisions(prefix string, step *workflow.Step) {
	f, v := e.form, e.visit
	slots(f, prefix+"decisions", &step.Decisions, 2, func(input string, _ int, d *workflow.Decision) {
		start := len(f.Blocks)
		f.text(input+".label", v.t("Decision"), &d.Label)
		choose(f, input+".next", v.t("Leads to"), &d.Next, e.steps...)
		f.checkbox(input+".rejects", v.t("Needs no fields"), &d.Rejects)
		f.group(start, "slots")
	})
}

func (e stepEditor) task(prefix string, step *workflow.Step) {
	f, v := e.form, e.visit
	f.checkbox(prefix+"four_eyes", v.t("Four eyes: whoever submitted it cannot decide"), &step.FourEyes)
	more := len(f.Blocks)
	f.optionalNumber(prefix+"days", v.t("Days until the deadline"), &step.Days)
	f.optionalNumber(prefix+"remind_days", v.t("Days between reminders"), &step.RemindDays)
	f.group(more, "slots")
	f.addressees(prefix+"escalate_to", v.t("At the deadline it also goes to"), &step.EscalateTo, 2, e.people)
	slots(f, prefix+"fields", &step.Fields, 2, func(input string, _ int, asked *workflow.TaskField) {
		start := len(f.Blocks)
		choose(f, input+".field", v.t("Field to fill in"), &asked.Field, e.fields...)
		f.checkbox(input+".required", v.t("Required"), &asked.Required)
		f.group(start, "slots")
	})
	f.fold(more, v.t("Deadline, escalation and fields"), len(step.EscalateTo)+len(step.Fields) > 0 || v.posted() && step.Days+step.RemindDays != 0)
}
