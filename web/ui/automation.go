package ui

import (
	"strconv"

	"strongroom/modules/cabinets"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
)

// automationPath lists the settings that act on a cabinet's documents by themselves. It is the Home of their settingPages.
const automationPath = cabinetsPath + "/:id/automation"

func automationRoutes(r routes) { r.get(automationPath, (*visit).automation) }

// automationKind is one kind of such settings.
type automationKind struct {
	allowed func(cabinets.ID) bool
	section func(*[]block) error
}

func automationOf[T, Form any](v *visit, path string, describe func() settingPages[T, Form]) automationKind {
	return automationKind{
		allowed: func(id cabinets.ID) bool { return describe().Store.MayCreate(v.actor, id) == nil },
		section: func(blocks *[]block) error { return describe().section(v, path, blocks) },
	}
}

func (v *visit) automationKinds() []automationKind {
	return []automationKind{
		automationOf(v, workflowsPath, v.workflowPages),
		automationOf(v, notificationsPath, v.notificationPages),
		automationOf(v, retentionRulesPath, v.retentionRulePages),
		automationOf(v, deletionPoliciesPath, v.deletionPolicyPages),
		automationOf(v, archiveJobsPath, v.archiveJobPages),
		automationOf(v, templatesPath, v.templatePages),
		automationOf(v, autoindexPath, v.autoindexPages),
		automationOf(v, replicationJobsPath, v.replicationPages),
	}
}

func (v *visit) automates(id cabinets.ID) bool {
	for _, kind := range v.automationKinds() {
		if !v.actor.In(id).InTray() && kind.allowed(id) {
			return true
		}
	}
	return false
}

func (v *visit) automation() error {
	c, err := v.cabinet()
	if err != nil {
		return err
	}
	blocks := []block{paragraph(v.t("Each of these acts with the rights of whoever last saved it."))}
	for _, kind := range v.automationKinds() {
		if err := kind.section(&blocks); err != nil {
			return err
		}
	}
	return v.show(v.cabinetScreen(c), blocks...)
}

// ruleFilter adds the editor for a filter in a setting's form.
func (f *form) ruleFilter(name, label string, schema fields.Schema, written *filter.Filter) *input {
	stored, _ := written.Bind(schema, fields.Locale{Canonical: true}) // It was bound before it was stored.
	return f.filter(name, label, schema, stored, written)
}

// filterColumn says in words which documents each setting applies to.
func filterColumn[Form any](v *visit, of func(Form) filter.Filter) settingColumn[Form] {
	return settingColumn[Form]{v.t("Applies to"), func(s settings.Shown[Form]) cell {
		c, _ := v.Cabinets.Get(v, v.actor, s.Cabinet) // The page has shown it.
		bound, _ := of(s.Form).Bind(c.Fields, fields.Locale{Canonical: true})
		if of(s.Form).IsZero() {
			return cell{Text: v.t("All documents")}
		}
		return cell{Text: v.describeFilter(bound, c.Fields)}
	}}
}

// rulePreview shows what a rule would touch.
func (v *visit) rulePreview(p rule.Preview, err error) ([]block, error) {
	if err != nil {
		return nil, err
	}
	blocks := []block{info(v.n(p.Total, "%d document matches now.", "%d documents match now."))}
	if p.Skipped > 0 {
		blocks = append(blocks, warning(v.n(p.Skipped, "%d more is retained, held or locked, and is skipped.", "%d more are retained, held or locked, and are skipped.")))
	}
	t := &table{Columns: []string{v.t("Name"), v.t("Document number")}}
	for _, doc := range p.First {
		t.row(cell{Text: doc.Name, URL: documentURL(doc.ID)}, cell{Text: strconv.FormatInt(doc.Number, 10), Note: v.keptThrough(doc)})
	}
	if p.Total > 0 {
		blocks = append(blocks, t)
	}
	return blocks, nil
}

// runsAction leads from a setting to the log of its runs.
func runsAction[Form any](v *visit) func(settings.Shown[Form], string) actions {
	return func(s settings.Shown[Form], address string) actions {
		if !s.CanAdminister {
			return nil
		}
		return actions{link(v.t("Runs"), address+"/runs")}
	}
}
