package ui

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/settings"
)

// settingPages describes the pages of one kind of setting. Store, Title, New and Help are needed.
type settingPages[T, Form any] struct {
	Store settings.Store[T, Form]
	// Title names the kind in the plural, New labels the button for another, and Help says what one is for.
	Title, New, Help string
	Icon             string
	// Loss says what deleting one destroys, or leaves.
	Loss string
	// Blank is what a new one starts from. Everyone has it start as usable by everyone.
	Blank    Form
	Everyone bool
	// Unshared is for a kind that nobody uses, so that the pages do not ask who may.
	Unshared bool
	// Inputs adds the inputs below the name, bound to the draft's Form.
	Inputs func(*form, *settingDraft[Form]) error
	// Columns follow the name in the list.
	Columns []settingColumn[Form]
	// Trials are buttons beside Save that try the form as it is typed, and save nothing.
	Trials []settingTrial[Form]
	// Actions returns buttons for a saved setting, given the address of its page. The kind adds their
	// routes below its path+"/:setting", and finds the id with v.settingID().
	Actions func(setting settings.Shown[Form], address string) actions
	// AfterSaving returns what the user should know of a setting that has just been saved.
	AfterSaving func(settings.ID) []notice
	// Called, if set, returns what a stored name is shown as.
	Called func(name string) string
	// Home is where the settings are listed, if that is not the kind's own path.
	Home string

	visit *visit
	// base is the kind's path, with the cabinet filled in.
	base    string
	cabinet cabinets.Cabinet
}

// settingDraft is a setting in its form. A new one has no ID.
type settingDraft[Form any] struct {
	settings.Head
	Form Form
	// In is the setting's cabinet, if the kind belongs to cabinets.
	In cabinets.Cabinet
}

// settingColumn is a column of the list. It is filled only for those who may administer the setting.
type settingColumn[Form any] struct {
	Title string
	Cell  func(settings.Shown[Form]) cell
}

// settingTrial is a button such as Test or Preview. What Run returns is shown above the form, and its faults at the inputs.
type settingTrial[Form any] struct {
	Label string
	Run   func(settingDraft[Form]) ([]block, error)
}

// settingRoutes serves a kind of setting at a path such as settingsPath+"/stamps", or cabinetsPath+"/:id/rules".
func settingRoutes[T, Form any](r routes, path string, describe func(*visit) settingPages[T, Form]) {
	serve := func(page func(settingPages[T, Form]) error) handler {
		return func(v *visit) error {
			p, err := describe(v).at(v, path)
			if err != nil {
				return err
			}
			return page(p)
		}
	}
	r.get(path, serve(settingPages[T, Form].list))
	r.form(path+"/new", serve(settingPages[T, Form].create))
	r.form(path+"/:setting", serve(settingPages[T, Form].edit))
	r.form(path+"/:setting/rights", serve(settingPages[T, Form].share))
	r.form(path+"/:setting/delete", serve(settingPages[T, Form].remove))
}

// settingID returns the setting that the path names.
func (v *visit) settingID() settings.ID { return param[settings.ID](v, "setting") }

// at ties the pages to a request.
func (p settingPages[T, Form]) at(v *visit, path string) (_ settingPages[T, Form], err error) {
	if p.Store.Level() == settings.Cabinet {
		p.cabinet, err = v.cabinet()
	}
	inCabinet := strings.NewReplacer(":id", url.PathEscape(string(p.cabinet.ID)))
	p.visit, p.base, p.Home = v, inCabinet.Replace(path), inCabinet.Replace(cmp.Or(p.Home, path))
	return p, err
}

func (p settingPages[T, Form]) newAction() action {
	return p.visit.unless(p.Store.MayCreate(p.visit.actor, p.cabinet.ID), link(p.New, p.base+"/new").icon("plus"))
}

func (p settingPages[T, Form]) list() error {
	v := p.visit
	if p.Home != p.base {
		return v.redirect(p.Home)
	}
	t, err := p.table()
	switch {
	case err != nil:
		return err
	case p.cabinet.ID != "":
		return v.show(v.cabinetScreen(p.cabinet), t, actions{p.newAction()})
	case len(t.Rows) == 0:
		t.Empty.Actions = actions{p.newAction().primary()}
		return v.show(screen{Title: p.Title}, t)
	}
	return v.show(screen{Title: p.Title, Intro: p.Help, Actions: actions{p.newAction()}}, t)
}

// section adds the kind's list to a page that is the Home of several.
func (p settingPages[T, Form]) section(v *visit, path string, blocks *[]block) error {
	p, err := p.at(v, path)
	if err != nil {
		return err
	}
	t, err := p.table()
	var list block = t
	if len(t.Rows) == 0 {
		list = paragraph(p.Help)
	}
	head := group{Class: "actions", Blocks: []block{heading(p.Title), actions{p.newAction()}}}
	*blocks = append(*blocks, group{Class: "setting-section stack tight", Blocks: []block{head, list}})
	return err
}

// table lists the settings that the user may use or administer.
func (p settingPages[T, Form]) table() (*table, error) {
	v := p.visit
	all, err := p.Store.List(v, v.actor, p.cabinet.ID)
	t := &table{Columns: []string{v.t("Name")}, Empty: empty{Icon: cmp.Or(p.Icon, "list"), Title: v.t("None yet"), Text: p.Help}}
	for _, column := range p.Columns {
		t.Columns = append(t.Columns, column.Title)
	}
	t.Columns = append(t.Columns, v.t("Used by"), "")
	for _, setting := range all {
		t.row(p.cells(setting)...)
	}
	if p.Unshared {
		t.Columns = slices.Delete(t.Columns, len(t.Columns)-2, len(t.Columns)-1)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, len(row)-2, len(row)-1)
		}
	}
	return t, err
}

func (p settingPages[T, Form]) cells(setting settings.Shown[Form]) []cell {
	v, address := p.visit, at(p.base, setting.ID)
	cells := make([]cell, len(p.Columns)+3)
	name, users, buttons := &cells[0], &cells[len(cells)-2], &cells[len(cells)-1]
	name.Text, users.Text = p.called(setting.Name), v.t("Chosen users")
	if setting.Everyone {
		users.Text = v.t("Everyone")
	}
	if p.Actions != nil {
		buttons.Actions = p.Actions(setting, address)
	}
	if setting.CanAdminister {
		name.URL = address
		for i, column := range p.Columns {
			cells[i+1] = column.Cell(setting)
		}
	}
	return cells
}

func (p settingPages[T, Form]) called(name string) string {
	if p.Called == nil {
		return name
	}
	return p.Called(name)
}

// open returns the setting that the path names, if the user may administer it.
func (p settingPages[T, Form]) open() (settings.Shown[Form], error) {
	setting, err := p.Store.Open(p.visit, p.visit.actor, p.visit.settingID())
	if err == nil && setting.Cabinet != p.cabinet.ID {
		err = settings.ErrAbsent()
	}
	return setting, err
}

// below returns the screen of a page under the list.
func (p settingPages[T, Form]) below(title string) screen {
	s := screen{Title: title, StoreIn: string(p.cabinet.ID)}
	if p.cabinet.ID != "" {
		s.Crumbs = []entry{{Label: p.visit.t("Cabinets"), URL: cabinetsPath}, {Label: p.cabinet.Name, URL: at(cabinetsPath, p.cabinet.ID)}}
	}
	s.Crumbs = append(s.Crumbs, entry{Label: p.Title, URL: p.Home})
	return s
}

// screen surrounds the pages of one setting.
func (p settingPages[T, Form]) screen(setting settings.Shown[Form]) screen {
	v, s, address := p.visit, p.below(p.called(setting.Name)), at(p.base, setting.ID)
	if !p.Unshared {
		s.Tabs = []entry{{Label: v.t("General"), URL: address}, {Label: v.t("Who may use it"), URL: address + "/rights"}}
	}
	if p.Actions != nil {
		s.Actions = p.Actions(setting, address)
	}
	s.Actions = append(s.Actions, link(v.t("Delete"), address+"/delete").icon("trash"))
	return s
}
