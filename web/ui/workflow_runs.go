package ui

import (
	"slices"
	"strings"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/workflow"
)

const runsPath = documentsPath + "/:id/workflows"

func workflowRunRoutes(r routes) {
	r.form(runsPath, documentTab((*visit).workflowHistory))
	step := func(do func(*visit) error) handler {
		return func(v *visit) error {
			if err := do(v); err != nil {
				return err
			}
			return v.done(documentURL(v.documentID(), "workflows"), v.t("Saved."))
		}
	}
	r.post(runsPath+"/:setting/start", step(func(v *visit) error {
		_, err := v.Workflows.Start(v, v.actor, v.settingID(), v.documentID())
		return err
	}))
	r.post(documentsPath+"/:id/runs/:run/cancel", step(func(v *visit) error { return v.Workflows.Cancel(v, v.actor, param[workflow.RunID](v, "run")) }))
	r.post(documentsPath+"/:id/runs/:run/resume", step(func(v *visit) error { return v.Workflows.Resume(v, v.actor, param[workflow.RunID](v, "run")) }))
	r.form(documentsPath+"/:id/runs/:run/assign", (*visit).reassignRun)
}

// hasWorkflows reports whether a document's tab has anything to show or to offer.
func (v *visit) hasWorkflows(doc documents.Document) bool {
	startable, _ := v.Workflows.Startable(v, v.actor, doc) // The tab itself would show the failure.
	ran, _ := v.Workflows.HasRuns(v, doc)
	return len(startable) > 0 || ran
}

func (v *visit) runState(run workflow.Run) cell {
	return map[workflow.State]cell{
		workflow.Running: {Text: v.t("Running"), Tone: good}, workflow.Stalled: {Text: v.t("Stalled"), Tone: bad},
		workflow.Done: {Text: v.t("Finished"), Tone: neutral}, workflow.Cancelled: {Text: v.t("Cancelled"), Tone: neutral},
	}[run.State]
}

func (v *visit) workflowHistory(doc documents.Document) (block, error) {
	startable, err := v.Workflows.Startable(v, v.actor, doc)
	if err != nil {
		return nil, err
	}
	var runs []workflow.Run
	if doc.Access.Has(rights.History) {
		runs, err = v.Workflows.Of(v, v.actor, doc.ID)
	}
	var offers actions
	for _, w := range startable {
		start := post(v.t("Start %s", w.Name), documentURL(doc.ID, "workflows", string(w.ID), "start"))
		if slices.ContainsFunc(runs, func(run workflow.Run) bool {
			return run.Workflow == w.ID && (run.State == workflow.Running || run.State == workflow.Stalled)
		}) {
			start = v.unless(fault.Conflict("this workflow is already running for the document"), start)
		}
		offers = append(offers, start)
	}
	blocks := []block{offers}
	if len(runs) == 0 && doc.Access.Has(rights.History) {
		blocks = append(blocks, empty{Icon: "check", Title: v.t("No workflow has run for this document")})
	}
	for i := len(runs) - 1; i >= 0; i-- {
		blocks = append(blocks, group{"stack tight", v.runBlocks(doc, runs[i])})
	}
	return group{"stack", blocks}, err
}

func (v *visit) runBlocks(doc documents.Document, run workflow.Run) []block {
	blocks := []block{heading(run.Name + ": " + v.runState(run).Text)}
	if len(run.Waiting) > 0 {
		blocks = append(blocks, info(v.t("%s is waiting for %s.", run.Step, strings.Join(run.Waiting, ", "))))
	}
	if address := documentURL(doc.ID, "runs", string(run.ID)); run.CanSteer {
		blocks = append(blocks, actions{link(v.t("Give to someone else too"), address+"/assign"), post(v.t("Begin the step again"), address+"/resume"), post(v.t("Cancel the run"), address+"/cancel")})
	}
	return append(blocks, v.runEvents(run.Events))
}

func (v *visit) runEvents(events []workflow.Event) block {
	t := &table{Columns: []string{v.t("Time"), v.t("Step"), v.t("What happened"), v.t("User")}}
	for _, e := range events {
		when, what, who := cell{Text: v.locale.Time(e.At)}, cell{Text: v.locale.Phrase(e.Text), Note: e.Comment}, cell{Text: e.User}
		if e.Cause.Format != "" {
			what.Note = v.locale.Sentence(e.Cause)
		}
		if e.Version != 0 {
			when.Note = v.t("Version %d", e.Version)
		}
		if e.Substitute {
			who.Note = v.t("As a substitute")
		}
		t.row(when, cell{Text: e.Step}, what, who)
	}
	return t
}

func (v *visit) reassignRun() error {
	doc, err := v.Documents.Get(v, v.actor, v.documentID())
	if err != nil {
		return err
	}
	users, err := v.colleagues()
	if err != nil {
		return err
	}
	back, user := documentURL(doc.ID, "workflows"), ""
	f := v.form(v.t("Save")).cancel(back)
	choose(f, "user", v.t("User"), &user, users...)
	if f.saved(func() error {
		return v.Workflows.Reassign(v, v.actor, param[workflow.RunID](v, "run"), rights.UserID(user))
	}) {
		return v.done(back, v.t("Saved."))
	}
	return v.show(screen{Title: v.t("Give to someone else too"), Crumbs: []entry{{Label: doc.Name, URL: back}}}, f)
}

func (v *visit) openRuns() error {
	p, err := v.workflowPages().at(v, workflowsPath)
	if err != nil {
		return err
	}
	runs, err := v.Workflows.Open(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	t := &table{Columns: []string{v.t("Document"), v.t("State"), v.t("Step"), v.t("Started")}, Empty: empty{Icon: "check", Title: v.t("Nothing is waiting")}}
	for _, run := range runs {
		t.row(cell{Text: run.Document.Name, URL: documentURL(run.Document.ID, "workflows")}, v.runState(run),
			cell{Text: run.Step, Note: strings.Join(run.Waiting, ", ")}, cell{Text: v.locale.Time(run.Started)})
	}
	return v.show(p.below(v.t("Open runs")), t)
}
