package ui

import (
	"slices"
	"strings"

	"strongroom/modules/rights"
)

const functionalProfilesPath = settingsPath + "/profiles"

// profilePages serves the profiles of one cabinet or, with a zero cabinet, the functional ones.
type profilePages struct {
	*visit
	in   rights.Outline
	home string
}

func profileRoutes(r routes) {
	for _, home := range []string{functionalProfilesPath, cabinetsPath + "/:id/profiles"} {
		r.get(home, inProfiles(profilePages.list))
		r.form(home+"/new", inProfiles(profilePages.create))
		r.form(home+"/:profile", inProfiles(profilePages.edit))
		r.form(home+"/:profile/assignment", inProfiles(profilePages.assign))
		r.form(home+"/:profile/delete", inProfiles(profilePages.remove))
	}
}

func inProfiles(page func(profilePages) error) handler {
	return func(v *visit) (err error) {
		p, id := profilePages{visit: v, home: functionalProfilesPath}, param[rights.CabinetID](v, "id")
		if id != "" {
			p.home = at(cabinetsPath, id, "profiles")
		}
		if p.in, err = v.Rights.ProfilesOutline(v, v.actor, id); err != nil {
			return err
		}
		return page(p)
	}
}

func cabinetProfileURL(cabinet rights.CabinetID, profile rights.ProfileID, below ...string) string {
	return at(at(cabinetsPath, cabinet, "profiles"), profile, below...)
}

// undefinable is the refusal for someone who may assign the profiles, but not define them.
func (p profilePages) undefinable() error {
	switch {
	case p.in.ID == "":
		return nil
	case len(p.actor.In(p.in.ID)) == 0:
		return p.actor.Lacks(rights.ManagePermissions)
	}
	return p.actor.NeedToDefine(p.in.ID)
}

func (p profilePages) below(title string) screen {
	if p.in.ID == "" {
		return screen{Title: title, Crumbs: []entry{{Label: p.t("Functional profiles"), URL: p.home}}}
	}
	return screen{Title: title, Crumbs: []entry{{Label: p.t("Cabinets"), URL: cabinetsPath}, {Label: p.in.Name, URL: p.home}}}
}

func (p profilePages) open() (rights.Assigned, screen, error) {
	profile, err := p.Rights.Profile(p, p.actor, p.in.ID, param[rights.ProfileID](p.visit, "profile"))
	s := p.below(p.profileName(profile.Profile))
	s.Tabs = []entry{{Label: p.t("Rights"), URL: at(p.home, profile.ID)}, {Label: p.t("Given to"), URL: at(p.home, profile.ID, "assignment")}}
	s.Actions = actions{p.unless(p.undefinable(), p.deleteUnlessPredefined(profile.Builtin, at(p.home, profile.ID)))}
	return profile, s, err
}

func (p profilePages) list() error {
	all, err := p.Rights.Profiles(p, p.actor, p.in.ID)
	if err != nil {
		return err
	}
	t := &table{Columns: []string{p.t("Profile"), p.t("Rights"), p.t("Given to")}}
	for _, profile := range all {
		var holders []string
		for _, role := range profile.Roles {
			holders = append(holders, p.t("%s (role)", p.roleName(role.Name)))
		}
		for _, user := range profile.Users {
			holders = append(holders, user.Name)
		}
		t.row(cell{Text: p.profileName(profile.Profile), URL: at(p.home, profile.ID), Note: p.predefined(profile.Builtin)},
			cell{Text: p.profileRights(profile.Profile), Note: p.profileLimits(profile.Profile, profile.Schema)}, cell{Text: strings.Join(holders, ", ")})
	}
	add := actions{p.unless(p.undefinable(), link(p.t("New profile"), p.home+"/new").icon("plus"))}
	if p.in.ID == "" {
		return p.show(screen{Title: p.t("Functional profiles"), Intro: p.t("They decide which functions and settings a user has at all."), Actions: add}, t)
	}
	if len(p.actor.In(p.in.ID)) == 0 {
		return p.show(screen{Title: p.in.Name, Crumbs: []entry{{Label: p.t("Cabinets"), URL: cabinetsPath}}},
			info(p.t("You have no access to this cabinet. As an administrator, you can give its profiles to others.")), t)
	}
	c, err := p.cabinet()
	if err != nil {
		return err
	}
	return p.show(p.cabinetScreen(c), t, add)
}

func (p profilePages) assign() error {
	profile, s, err := p.open()
	if err != nil {
		return err
	}
	parties, err := p.Rights.Parties(p, p.actor)
	if err != nil {
		return err
	}
	// Those who have the profile stay in sight when they are deactivated, so that it can be taken from them.
	for _, user := range profile.Users {
		if !slices.Contains(parties, user) {
			parties = append(parties, user)
		}
	}
	options := map[rights.Kind][]option[string]{}
	for _, party := range parties {
		if !p.in.HighSecurity || party.HighSecurity {
			options[party.Kind] = append(options[party.Kind], opt(party.ID, p.partyName(party)))
		}
	}
	m := &memberships{form: p.form(p.t("Save")).cancel(p.home), cabinet: p.in.ID}
	if p.in.HighSecurity {
		m.form.add(info(p.t("This is a high-security cabinet. Its profiles go only to high-security users, and never to a role.")))
	} else {
		m.members("roles", p.t("Roles"), rights.ProfileRoles, string(profile.ID), partyIDs(profile.Roles), options[rights.KindRole])
	}
	m.members("users", p.t("Users"), rights.ProfileUsers, string(profile.ID), partyIDs(profile.Users), options[rights.KindUser])
	if m.form.saved(m.save) {
		return p.done(p.home, p.t("Saved."))
	}
	return p.show(s, m.form)
}

func partyIDs(parties []rights.Party) (ids []string) {
	for _, party := range parties {
		ids = append(ids, party.ID)
	}
	return ids
}

func (p profilePages) remove() error {
	profile, _, err := p.open()
	if err != nil {
		return err
	}
	return p.confirm(p.endOfRights(profile.Name, at(p.home, profile.ID), p.home), func() error {
		return p.Rights.DeleteProfile(p, p.actor, p.in.ID, profile.ID)
	})
}
