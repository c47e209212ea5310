package ui

import (
	"slices"

	"strongroom/modules/rights"
)

const (
	groupsPath = settingsPath + "/groups"
	rolesPath  = settingsPath + "/roles"
)

// circlePages serves groups or roles, which are created, renamed and deleted alike.
type circlePages struct {
	*visit
	kind                      rights.Kind
	home, title, fresh, intro string
}

// circle is a group or a role.
type circle struct {
	rights.Party
	builtin rights.Builtin
}

func groupRoutes(r routes) {
	for home, pages := range map[string]func(*visit) circlePages{groupsPath: (*visit).groupPages, rolesPath: (*visit).rolePages} {
		r.get(home, func(v *visit) error { return pages(v).list() })
		r.form(home+"/new", func(v *visit) error { return pages(v).create() })
		r.form(home+"/:id", func(v *visit) error { return pages(v).edit() })
		r.form(home+"/:id/rename", func(v *visit) error { return pages(v).rename() })
		r.form(home+"/:id/delete", func(v *visit) error { return pages(v).remove() })
	}
}

func (v *visit) groupPages() circlePages {
	return circlePages{v, rights.KindGroup, groupsPath, v.t("Groups"), v.t("New group"), v.t("A group is a set of users, such as a department. It gets rights through roles.")}
}

func (v *visit) rolePages() circlePages {
	return circlePages{v, rights.KindRole, rolesPath, v.t("Roles"), v.t("New role"), v.t("A role is a set of profiles, given to users or groups.")}
}

func (p circlePages) all() (all []circle, _ rights.Roster, _ error) {
	r, err := p.Rights.Roster(p, p.actor)
	if p.kind == rights.KindGroup {
		for _, g := range r.Groups {
			all = append(all, circle{Party: rights.Party{Kind: p.kind, ID: string(g.ID), Name: g.Name}})
		}
		return all, r, err
	}
	for _, role := range r.Roles {
		all = append(all, circle{rights.Party{Kind: p.kind, ID: string(role.ID), Name: role.Name}, role.Builtin})
	}
	return all, r, err
}

func (p circlePages) open() (circle, rights.Roster, error) {
	all, r, err := p.all()
	if err != nil {
		return circle{}, r, err
	}
	i := slices.IndexFunc(all, func(c circle) bool { return c.ID == p.echo.Param("id") })
	if i < 0 {
		return circle{}, r, p.kind.ErrAbsent()
	}
	return all[i], r, nil
}

func (p circlePages) below(title string) screen {
	return screen{Title: title, Crumbs: []entry{{Label: p.title, URL: p.home}}}
}

func (p circlePages) list() error {
	all, r, err := p.all()
	if err != nil {
		return err
	}
	t := &table{Columns: []string{p.t("Name"), p.t("Users"), p.t("Roles")}, Empty: empty{Icon: "users", Title: p.t("No groups yet")}}
	users, others := rights.GroupUsers, func(id string) string { return chosenLabels(p.roleOptions(r), r.Holders(rights.RoleGroups, id)) }
	if p.kind == rights.KindRole {
		t.Columns[2] = p.t("Groups")
		users, others = rights.RoleUsers, func(id string) string { return chosenLabels(groupOptions(r), r.Members(rights.RoleGroups, id)) }
	}
	for _, c := range all {
		t.row(cell{Text: p.partyName(c.Party), URL: at(p.home, c.ID), Note: p.predefined(c.builtin)},
			cell{Text: p.n(len(r.Members(users, c.ID)), "%d user", "%d users")}, cell{Text: others(c.ID)})
	}
	return p.show(screen{Title: p.title, Intro: p.intro, Actions: actions{link(p.fresh, p.home+"/new").icon("plus")}}, t)
}

func (p circlePages) create() error {
	var party rights.Party
	f := p.form(p.t("Create")).cancel(p.home)
	f.text("name", p.t("Name"), &party.Name).required().focus().help(p.intro)
	f.unless(p.actor.Need(rights.ManageUsers))
	if f.saved(func() (err error) {
		party, err = p.Rights.CreateParty(p, p.actor, p.kind, party.Name)
		return err
	}) {
		return p.done(at(p.home, party.ID), p.t("%q is created. Choose who gets it next.", party.Name))
	}
	return p.show(p.below(p.fresh), f)
}

func (p circlePages) edit() error {
	c, r, err := p.open()
	if err != nil {
		return err
	}
	m := &memberships{form: p.form(p.t("Save")).cancel(p.home)}
	var inCabinets block
	if p.kind == rights.KindGroup {
		m.members("users", p.t("Users"), rights.GroupUsers, c.ID, r.Members(rights.GroupUsers, c.ID), p.userOptions(r.Users))
		m.holders("roles", p.t("Roles"), rights.RoleGroups, c.ID, r.Holders(rights.RoleGroups, c.ID), p.roleOptions(r))
	} else {
		m.members("users", p.t("Users"), rights.RoleUsers, c.ID, r.Members(rights.RoleUsers, c.ID), p.userOptions(r.Users))
		m.members("groups", p.t("Groups"), rights.RoleGroups, c.ID, r.Members(rights.RoleGroups, c.ID), groupOptions(r))
		m.holders("profiles", p.t("Functional profiles"), rights.ProfileRoles, c.ID, r.Holders(rights.ProfileRoles, c.ID), p.functionalProfileOptions(r))
		inCabinets = p.cabinetProfilesOf(r, r.Holders(rights.ProfileRoles, c.ID))
	}
	if m.form.saved(m.save) {
		return p.done(p.path(), p.t("Saved."))
	}
	s := p.below(p.partyName(c.Party))
	s.Actions = actions{link(p.t("Rename"), at(p.home, c.ID, "rename")).icon("edit"), p.deleteUnlessPredefined(c.builtin, at(p.home, c.ID))}
	return p.show(s, m.form, inCabinets)
}

func (p circlePages) rename() error {
	c, _, err := p.open()
	if err != nil {
		return err
	}
	s, f := p.below(p.partyName(c.Party)), p.form(p.t("Rename")).cancel(at(p.home, c.ID))
	match := f.guard(c.Tag())
	if name := f.text("name", p.t("Name"), &c.Name).required().focus(); p.kind == rights.KindGroup {
		name.help(p.t("Filters on the user's groups compare with this name."))
	}
	if f.saved(func() error {
		_, err := p.Rights.RenameParty(p, p.actor, p.kind, c.ID, match, c.Name)
		return err
	}) {
		return p.done(at(p.home, c.ID), p.t("Saved."))
	}
	return p.show(s, f)
}

func (p circlePages) remove() error {
	c, _, err := p.open()
	if err != nil {
		return err
	}
	return p.confirm(p.endOfRights(c.Name, at(p.home, c.ID), p.home), func() error { return p.Rights.DeleteParty(p, p.actor, p.kind, c.ID) })
}

// endOfRights is the question before a group, role or profile is deleted.
func (v *visit) endOfRights(name, back, next string) confirmation {
	return confirmation{
		Title: v.t("Delete %q?", name), Text: v.t("Users lose the rights that they have only through %q. No document is deleted.", name),
		Button: v.t("Delete"), Back: back, Next: next, Done: v.t("%q is deleted.", name),
	}
}
