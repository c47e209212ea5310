package ui

import (
	"slices"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/fields"
	"strongroom/modules/forms"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/web/request"
)

const formSettingsPath = settingsPath + "/forms"

func formSettingRoutes(r routes) {
	settingRoutes(r, formSettingsPath, (*visit).formPages)
	logPage(r, formSettingsPath, (*visit).formPages, func(v *visit, id settings.ID) (jobs.History, error) { return v.Forms.History(v, v.actor, id) })
}

func (v *visit) formPages() settingPages[forms.Form, forms.WebForm] {
	return settingPages[forms.Form, forms.WebForm]{
		Store: v.Forms.Forms, Title: v.t("Forms"), New: v.t("New form"), Icon: "edit", Everyone: true,
		Help:   v.t("What someone enters in a form is stored as a PDF, in your name. They need no rights in the cabinet."),
		Loss:   v.t("Its link stops working. What was sent stays stored."),
		Inputs: v.formInputs,
		Actions: func(s settings.Shown[forms.WebForm], address string) actions {
			list := runsAction[forms.WebForm](v)(s, address)
			if s.CanUse {
				list = append(list, link(v.t("Fill in"), at(formsPath, s.ID)))
			}
			return list
		},
	}
}

// formTargets is the cabinets that a form can store in, with the fields and the workflows of them all.
type formTargets struct {
	cabinets  []option[cabinets.ID]
	fields    []option[string]
	workflows []option[settings.ID]
}

func (v *visit) formTargets() (formTargets, error) {
	t := formTargets{fields: []option[string]{opt("", "–")}, workflows: []option[settings.ID]{opt[settings.ID]("", "–")}}
	all, err := v.Cabinets.List(v, v.actor)
	for _, c := range all {
		if v.actor.NeedIn(c.ID, rights.Store) != nil {
			continue
		}
		t.cabinets = append(t.cabinets, opt(c.ID, c.Name))
		for _, field := range c.Fields {
			if name := opt(field.Name, field.Name); !slices.Contains(t.fields, name) {
				t.fields = append(t.fields, name)
			}
		}
		usable, err := v.Workflows.Workflows.Usable(v, v.actor, c.ID)
		if err != nil {
			return t, err
		}
		for _, w := range usable {
			t.workflows = append(t.workflows, opt(w.ID, w.Name+" ("+c.Name+")"))
		}
	}
	return t, err
}

func (v *visit) formInputs(f *form, s *settingDraft[forms.WebForm]) error {
	w := &s.Form
	targets, err := v.formTargets()
	if err != nil {
		return err
	}
	choose(f, "cabinet", v.t("Store in"), &w.Cabinet, targets.cabinets...)
	f.textarea("intro", v.t("Introduction"), &w.Intro)
	rows(f, "questions", v.t("Questions"), &w.Questions, forms.Question{Type: fields.Text}, func(prefix string, q *forms.Question) {
		f.text(prefix+"label", v.t("Question"), &q.Label)
		choose(f, prefix+"type", v.t("Type"), &q.Type, opt(fields.Text, v.t("Text")), opt(fields.Memo, v.t("Long text")), opt(fields.Integer, v.t("Whole number")),
			opt(fields.Decimal, v.t("Decimal number")), opt(fields.Date, v.t("Date")), opt(forms.Choice, v.t("Choice")), opt(forms.YesNo, v.t("Yes or no")))
		options := strings.Join(q.Options, "; ")
		f.text(prefix+"options", v.t("Choices"), &options).Placeholder = "A; B; C"
		if q.Options = nil; options != "" {
			q.Options = strings.Split(options, ";")
		}
		choose(f, prefix+"field", v.t("Fills the field"), &q.Field, targets.fields...)
		f.checkbox(prefix+"required", v.t("Required"), &q.Required)
	}).ordered().adding(v.t("Add a question"))
	f.checkbox("attachments", v.t("Files can be attached"), &w.Attachments)
	rows(f, "values", v.t("Fixed values"), &w.Values, forms.FixedValue{}, func(prefix string, fixed *forms.FixedValue) {
		choose(f, prefix+"field", v.t("Field"), &fixed.Field, targets.fields...)
		f.text(prefix+"value", v.t("Value"), &fixed.Value)
	})
	choose(f, "submitter_field", v.t("The sender fills"), &w.SubmitterField, targets.fields...).help(v.t("The field gets the name of the user who sends the form."))
	choose(f, "workflow", v.t("Workflow to start"), &w.Workflow, targets.workflows...)
	f.checkbox("public", v.t("Anyone with the link can fill it in"), &w.Public).help(v.t("The link shows here once the form is saved. Switch this off and on for a new one."))
	if s.ID == "" {
		return nil
	}
	token, err := v.Forms.Token(v, v.actor, s.ID)
	if err != nil || token == "" {
		return err
	}
	address, err := v.Mail.PublicAddress(v)
	f.add(code(request.FormURL(v.echo, address, token)))
	return err
}
