package ui

import (
	"cmp"
	"errors"
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/modules/notify"
	"strongroom/modules/rights"
	"strongroom/modules/workflow"
)

type sidebar struct {
	Organization, User string
	Menus              []menu
	Foot               []entry
	// Store is the address of the store page, and empty for a user who may store nowhere.
	Store string
	// Searches says whether there is anything for the search box to find.
	Searches bool
}

func (v *visit) sidebar(s screen) (*sidebar, error) {
	bar := &sidebar{Organization: v.actor.Organization.Name, User: v.actor.User.Name, Searches: v.mayAnywhere(rights.Search)}
	place := cmp.Or(s.Place, v.path())
	for _, build := range []func() (menu, error){
		v.mainMenu,
		v.trayMenu,
		v.cabinetMenu,
		v.savedSearchMenu,
	} {
		m, err := build()
		if err != nil {
			return nil, err
		}
		if m.Entries = navigation(m.Entries, place); len(m.Entries) > 0 {
			bar.Menus = append(bar.Menus, m)
		}
	}
	bar.Foot = navigation([]entry{
		{Label: v.t("Trash"), URL: trashPath, Icon: "trash", Hidden: !v.deletes()},
		{Label: v.t("Audit trail"), URL: auditPath, Icon: "shield", Hidden: !v.audits()},
		{Label: v.t("Settings"), URL: settingsPath, Icon: "settings", Hidden: len(v.settingsMenus()) == 0},
	}, place)
	if v.mayAnywhere(rights.Store) || v.actor.In(cabinets.ID(s.StoreIn)).InTray() {
		bar.Store = storeURL(cabinets.ID(s.StoreIn))
	}
	return bar, nil
}

func (v *visit) mainMenu() (menu, error) {
	tasks, tasksErr := v.Workflows.Count(v, v.actor)
	unread, inboxErr := v.Notify.Unread(v, v.actor)
	forms, err := v.Forms.Forms.Usable(v, v.actor, "")
	return menu{Entries: []entry{
		{Label: v.t("Home"), URL: "/", Icon: "home"},
		{Label: withCount(v.t("My tasks"), tasks, workflow.CountLimit), URL: tasksPath, Icon: "check"},
		{Label: withCount(v.t("Inbox"), unread, notify.CountLimit), URL: inboxPath, Icon: "mail"},
		{Label: v.t("Forms"), URL: formsPath, Icon: "edit", Hidden: len(forms) == 0},
		{Label: v.t("All documents"), URL: searchPath, Icon: "files", Hidden: !v.mayAnywhere(rights.Search)},
	}}, errors.Join(tasksErr, inboxErr, err)
}

func (v *visit) cabinetMenu() (menu, error) {
	list, err := v.Cabinets.List(v, v.actor)
	m := menu{Title: v.t("Cabinets")}
	for _, c := range list {
		m.Entries = append(m.Entries, entry{Label: c.Name, URL: cabinetURL(c.ID), Icon: "cabinet", Hidden: !v.actor.In(c.ID).Has(rights.Search)})
	}
	return m, err
}

// cabinetURL is the address of a cabinet's documents.
func cabinetURL(id cabinets.ID) string { return withQuery(searchPath, "cabinet", string(id)) }

// mayAnywhere reports whether the actor has one of the rights in some cabinet. It decides what is offered, never what is allowed.
func (v *visit) mayAnywhere(wanted ...rights.Right) bool {
	for _, access := range v.actor.Cabinets {
		if !access.InTray() && slices.ContainsFunc(wanted, access.Has) {
			return true
		}
	}
	return false
}
