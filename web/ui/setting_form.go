package ui

import (
	"cmp"
	"strconv"

	"strongroom/modules/settings"
)

func (p settingPages[T, Form]) create() error {
	v := p.visit
	if err := p.Store.MayCreate(v.actor, p.cabinet.ID); err != nil {
		if v.posted() { // The store puts its refusal on record.
			_, err = p.Store.Create(v, v.actor, p.cabinet.ID, settings.Change[Form]{})
		}
		return err
	}
	draft := settingDraft[Form]{Head: settings.Head{Cabinet: p.cabinet.ID, Everyone: p.Everyone}, Form: p.Blank, In: p.cabinet}
	f, err := p.form(&draft)
	if err != nil {
		return err
	}
	f.inputs[0].focus()
	if !p.Unshared {
		f.checkbox("everyone", v.t("Everyone may use it"), &draft.Everyone).help(v.t("Otherwise you choose who may in the next step."))
	}
	var made settings.Shown[Form]
	outcome, tried := p.try(f, draft)
	if !tried && f.saved(func() (err error) {
		made, err = p.Store.Create(v, v.actor, p.cabinet.ID, settings.Change[Form]{Name: &draft.Name, Everyone: &draft.Everyone, Form: &draft.Form})
		return err
	}) {
		next := p.Home
		if !made.Everyone && !p.Unshared {
			next = at(p.base, made.ID, "rights")
		}
		return p.done(made.ID, next, v.t("%q is created.", made.Name))
	}
	s := p.below(p.New)
	s.Intro = p.Help
	return v.show(s, append(outcome, f)...)
}

func (p settingPages[T, Form]) edit() error {
	v := p.visit
	setting, err := p.open()
	if err != nil {
		return err
	}
	s, draft := p.screen(setting), settingDraft[Form]{Head: setting.Head, Form: setting.Form, In: p.cabinet}
	f, err := p.form(&draft)
	if err != nil {
		return err
	}
	match := f.guard(setting.Tag())
	outcome, tried := p.try(f, draft)
	if !tried && f.saved(func() error {
		_, err := p.Store.Update(v, v.actor, setting.ID, match, settings.Change[Form]{Name: &draft.Name, Form: &draft.Form})
		return err
	}) {
		return p.done(setting.ID, p.Home, v.t("Saved."))
	}
	return v.show(s, append(outcome, f)...)
}

func (p settingPages[T, Form]) done(id settings.ID, next, message string) error {
	notices := []notice{success(message)}
	if p.AfterSaving != nil {
		notices = append(notices, p.AfterSaving(id)...)
	}
	p.visit.flash(notices...)
	return p.visit.redirect(next)
}

func (p settingPages[T, Form]) form(draft *settingDraft[Form]) (*form, error) {
	v := p.visit
	address := v.echo.Request().URL.EscapedPath()
	f := v.formAt(address, v.t("Save"))
	for i, trial := range p.Trials {
		f.More = append(f.More, post(trial.Label, withQuery(address, "try", strconv.Itoa(i))))
	}
	f.cancel(p.Home).text("name", v.t("Name"), &draft.Name).required()
	if p.Inputs == nil {
		return f, nil
	}
	return f, p.Inputs(f, draft)
}

// try runs the trial whose button has sent the form, if one has.
func (p settingPages[T, Form]) try(f *form, draft settingDraft[Form]) (outcome []block, tried bool) {
	for i, trial := range p.Trials {
		if p.visit.query("try") != strconv.Itoa(i) {
			continue
		}
		for _, in := range f.inputs { // Or saving after a good test would lose them.
			if in.Kind == "password" {
				in.Values = p.visit.sent[in.Name]
			}
		}
		f.saved(func() (err error) {
			if err = p.Store.MayCreate(p.visit.actor, p.cabinet.ID); err == nil {
				outcome, err = trial.Run(draft)
			}
			if err != nil {
				outcome = nil
			}
			return err
		})
		if len(outcome) > 0 { // Or the browser would scroll past it.
			f.inputs[0].Focus = false
		}
		return outcome, true
	}
	return nil, false
}

func (p settingPages[T, Form]) remove() error {
	v := p.visit
	setting, err := p.open()
	if err != nil {
		return err
	}
	return v.confirm(confirmation{
		Title: v.t("Delete %q?", p.called(setting.Name)), Text: cmp.Or(p.Loss, v.t("Nobody can use it afterwards. This cannot be undone.")), Button: v.t("Delete"),
		Back: at(p.base, setting.ID), Next: p.Home, Done: v.t("%q is deleted.", p.called(setting.Name)),
	}, func() error { return p.Store.Delete(v, v.actor, setting.ID) })
}
