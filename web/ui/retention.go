package ui

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/retention"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
	"strongroom/web/request"
)

const (
	retentionRulesPath   = cabinetsPath + "/:id/retention-rules"
	deletionPoliciesPath = cabinetsPath + "/:id/deletion-policies"
)

func retentionRoutes(r routes) {
	settingRoutes(r, retentionRulesPath, (*visit).retentionRulePages)
	logPage(r, retentionRulesPath, (*visit).retentionRulePages, func(v *visit, id settings.ID) (jobs.History, error) { return v.Retention.RuleHistory(v, v.actor, id) })
	settingRoutes(r, deletionPoliciesPath, (*visit).deletionPolicyPages)
	logPage(r, deletionPoliciesPath, (*visit).deletionPolicyPages, func(v *visit, id settings.ID) (jobs.History, error) { return v.Retention.PolicyHistory(v, v.actor, id) })
	r.form(deletionPoliciesPath+"/:setting/run", (*visit).runDeletionPolicy)
	r.get(cabinetsPath+"/:id/deletions", (*visit).listDeletions)
	r.form(retention.DeletionsPage+"/:id", (*visit).showDeletion)
	r.get(retention.DeletionsPage+"/:id/record.csv", func(v *visit) error {
		write, err := v.Retention.Record(v, v.actor, param[string](v, "id"))
		if err != nil {
			return err
		}
		return request.SendTable(v.echo, v.t("Deletion record")+".csv", v.locale.Separator(), write)
	})
}

func (v *visit) periodInputs(f *form, p *retention.Period, schema fields.Schema, title, help string) {
	f.add(heading(title))
	start := len(f.Blocks)
	f.optionalNumber("years", v.t("Years"), &p.Years)
	f.optionalNumber("months", v.t("Months"), &p.Months)
	f.optionalNumber("days", v.t("Days"), &p.Days)
	f.group(start, "side-by-side")
	choose(f, "field", v.t("Counted from"), &p.Field, fieldOptions(v.t("The day of storing"), schema, isDate)...).help(help)
	f.checkbox("from_year_end", v.t("From the end of that calendar year"), &p.YearEnd)
}

// keptThrough says until when a document is retained, and "" if it is not.
func (v *visit) keptThrough(doc documents.Document) string {
	if !doc.Retained(v.actor.Variables.Now) {
		return ""
	}
	return v.t("Kept through %s", v.locale.Day(doc.RetainedUntil.Add(-time.Second)))
}

func (v *visit) retentionRulePages() settingPages[retention.Rule, retention.RetentionForm] {
	type draft = settingDraft[retention.RetentionForm]
	return settingPages[retention.Rule, retention.RetentionForm]{
		Store: v.Retention.Rules, Title: v.t("Retention rules"), New: v.t("New retention rule"), Home: automationPath, Everyone: true,
		Help: v.t("A retention rule says how long documents must be kept. Until then nobody can delete them."),
		Loss: v.t("Documents keep the dates that it has given them."),
		Inputs: func(f *form, s *draft) error {
			f.ruleFilter("filter", v.t("Applies to"), s.In.Fields, &s.Form.Filter)
			v.periodInputs(f, &s.Form.Period, s.In.Fields, v.t("How long they are kept"), v.t("Where the field is empty, the day of storing counts."))
			f.add(warning(v.t("This cannot be undone: a date that a document has been given is never shortened, not even by changing or deleting the rule. Look at the preview first.")))
			return nil
		},
		Columns: []settingColumn[retention.RetentionForm]{filterColumn(v, func(r retention.RetentionForm) filter.Filter { return r.Filter })},
		Trials: []settingTrial[retention.RetentionForm]{{v.t("Preview"), func(s draft) ([]block, error) {
			return v.rulePreview(v.Retention.PreviewRule(v, v.actor, s.Cabinet, s.ID, s.Form))
		}}},
		Actions: runsAction[retention.RetentionForm](v),
	}
}

func (v *visit) deletionPolicyPages() settingPages[retention.Policy, retention.DeletionPolicyForm] {
	type draft = settingDraft[retention.DeletionPolicyForm]
	return settingPages[retention.Policy, retention.DeletionPolicyForm]{
		Store: v.Retention.Policies, Title: v.t("Deletion policies"), New: v.t("New deletion policy"), Home: automationPath,
		Help:  v.t("A deletion policy destroys documents for good once their time is over. It skips those that are retained, held or locked."),
		Loss:  v.t("Its deletion records stay."),
		Blank: retention.DeletionPolicyForm{Schedule: schedule.Rhythm{Every: schedule.Monthly, Day: 1, At: "03:00"}},
		Inputs: func(f *form, s *draft) error {
			f.ruleFilter("filter", v.t("Applies to"), s.In.Fields, &s.Form.Filter)
			v.periodInputs(f, &s.Form.Period, s.In.Fields, v.t("After how long they are destroyed"), v.t("A document whose field is empty stays."))
			f.rhythm("schedule", v.t("Run"), &s.Form.Schedule)
			people, err := v.addresseeOptions(nil, false)
			f.addressees("approvers", v.t("To be approved by"), &s.Form.Approvers, 2, people)
			f.add(paragraph(v.t("One approval is enough. Without an approver, documents are destroyed with no further question.")))
			return err
		},
		Columns: []settingColumn[retention.DeletionPolicyForm]{filterColumn(v, func(p retention.DeletionPolicyForm) filter.Filter { return p.Filter })},
		Trials: []settingTrial[retention.DeletionPolicyForm]{{v.t("Preview"), func(s draft) ([]block, error) {
			return v.rulePreview(v.Retention.PreviewPolicy(v, v.actor, s.Cabinet, s.ID, s.Form))
		}}},
		Actions: func(s settings.Shown[retention.DeletionPolicyForm], address string) actions {
			return append(runsAction[retention.DeletionPolicyForm](v)(s, address), link(v.t("Run now"), address+"/run"), link(v.t("Records"), at(cabinetsPath, s.Cabinet, "deletions")))
		},
	}
}

func (v *visit) runDeletionPolicy() error {
	p, err := v.Retention.Policies.Use(v, v.actor, v.settingID())
	if err != nil {
		return err
	}
	text := v.t("The documents that are due are destroyed for good.")
	if len(p.Value.Approvers) > 0 {
		text = v.t("The list of the documents that are due goes to the approvers.")
	}
	return v.confirm(confirmation{
		Title: v.t("Run %q now?", p.Name), Text: text, Button: v.t("Run now"),
		Back: at(cabinetsPath, p.Cabinet, "automation"), Next: at(cabinetsPath, p.Cabinet, "deletions"), Done: v.t("It has been started."),
	}, func() error { return v.Retention.Start(v, v.actor, p.ID) })
}

func (v *visit) deletionState(d *retention.Deletion) cell {
	state := map[retention.State]cell{
		retention.Proposed: {Text: v.t("Waiting for approval"), Tone: caution}, retention.Approved: {Text: v.t("Running"), Tone: good},
		retention.Declined: {Text: v.t("Declined"), Tone: neutral}, retention.Finished: {Text: v.t("Finished"), Tone: good},
	}[d.State]
	state.Note = d.DecidedBy
	return state
}

func (v *visit) listDeletions() error {
	c, err := v.cabinet()
	if err != nil {
		return err
	}
	all, err := v.Retention.Deletions(v, v.actor, c.ID)
	if err != nil {
		return err
	}
	t := &table{Columns: []string{v.t("Name"), v.t("State"), v.t("Time"), ""}, Empty: empty{Icon: "trash", Title: v.t("No policy has had anything to destroy yet")}}
	for _, d := range all {
		t.row(cell{Text: d.Name, URL: at(retention.DeletionsPage, d.ID)}, v.deletionState(d), cell{Text: v.locale.Time(d.Made)}, cell{Actions: actions{v.recordAction(d)}})
	}
	return v.show(screen{Title: v.t("Deletion records"), Crumbs: []entry{{Label: c.Name, URL: at(cabinetsPath, c.ID, "automation")}}}, t)
}

func (v *visit) recordAction(d *retention.Deletion) action {
	return link(v.t("Download CSV"), at(retention.DeletionsPage, d.ID, "record.csv")).icon("download")
}

func (v *visit) showDeletion() error {
	d, docs, err := v.Retention.Deletion(v, v.actor, param[string](v, "id"))
	if err != nil {
		return err
	}
	c, err := v.Cabinets.Get(v, v.actor, d.Cabinet)
	if err != nil {
		return err
	}
	terms, err := v.Retention.Terms(v, v.actor, d)
	if err != nil {
		return err
	}
	s := screen{
		Title: v.t("Deletion by the policy %q", d.Name), Actions: actions{v.recordAction(d)},
		Crumbs: []entry{{Label: c.Name, URL: cabinetURL(c.ID)}, {Label: v.t("Deletion records"), URL: at(cabinetsPath, c.ID, "deletions")}},
	}
	address := at(retention.DeletionsPage, d.ID)
	blocks := []block{facts{
		{v.t("Cabinet"), c.Name}, {v.t("Applies to"), v.describeFilter(terms.Filter, c.Fields)}, {v.t("Due after"), v.describePeriod(terms.Period, c.Fields)},
		{v.t("State"), joinNotes(v.deletionState(d).Text, d.DecidedBy)}, {v.t("Time"), v.locale.Time(d.Made)},
	}}
	if d.State == retention.Proposed {
		s.Intro = v.t("The policy has found these documents to be due, and waits for one approval.")
		blocks = append(blocks, warning(v.t("Approving destroys them for good: they do not go to the trash. Those that are retained, held, locked or changed by then are skipped. Declining destroys nothing.")))
	}
	t := &table{Columns: []string{v.t("Name"), v.t("Document number"), v.t("Stored")}}
	for _, doc := range docs {
		t.row(cell{Text: doc.Name, URL: documentURL(doc.ID)}, cell{Text: strconv.FormatInt(doc.Number, 10)}, cell{Text: v.locale.Day(doc.Stored.At)})
	}
	if v.posted() || d.State == retention.Proposed && slices.Contains(d.Approvers, v.actor.User.ID) {
		f := v.formAt(address, v.n(len(docs), "Destroy %d document for good", "Destroy %d documents for good"))
		f.Button, f.More = f.Button.danger(), actions{post(v.t("Decline"), withQuery(address, "decline", "1"))}
		if f.saved(func() error { return v.Retention.Decide(v, v.actor, d.ID, v.query("decline") == "") }) {
			return v.done(address, v.t("Saved."))
		}
		blocks = append(blocks, f)
	}
	if len(docs) > 0 {
		blocks = append(blocks, t)
	}
	return v.show(s, blocks...)
}

// describePeriod says a period in words, and returns "" for none.
func (v *visit) describePeriod(p *retention.Period, schema fields.Schema) string {
	if p == nil {
		return ""
	}
	var lengths []string
	if p.Years > 0 {
		lengths = append(lengths, v.n(p.Years, "%d year", "%d years"))
	}
	if p.Months > 0 {
		lengths = append(lengths, v.n(p.Months, "%d month", "%d months"))
	}
	if p.Days > 0 || lengths == nil {
		lengths = append(lengths, v.n(p.Days, "%d day", "%d days"))
	}
	start, yearEnd := v.t("The day of storing"), ""
	if p.Field != "" {
		start = v.t("A field that you may not see")
	}
	if i := slices.IndexFunc(schema, func(f fields.Field) bool { return string(f.ID) == p.Field }); i >= 0 {
		start = schema[i].Name
	}
	if p.YearEnd {
		yearEnd = v.t("From the end of that calendar year")
	}
	return joinNotes(strings.Join(lengths, ", "), v.t("Counted from")+": "+start, yearEnd)
}
