package ui

import (
	"slices"

	"strongroom/modules/rights"
)

func (v *visit) editUserMemberships() error {
	user, r, err := v.rosterUser()
	if err != nil {
		return err
	}
	id, m := string(user.ID), &memberships{form: v.form(v.t("Save")).cancel(usersPath)}
	m.holders("groups", v.t("Groups"), rights.GroupUsers, id, r.Holders(rights.GroupUsers, id), groupOptions(r))
	m.holders("roles", v.t("Roles"), rights.RoleUsers, id, r.Holders(rights.RoleUsers, id), v.roleOptions(r)).
		help(v.t("The user also has the roles of their groups."))
	m.holders("profiles", v.t("Functional profiles"), rights.ProfileUsers, id, r.Holders(rights.ProfileUsers, id), v.functionalProfileOptions(r))
	if m.form.saved(m.save) {
		return v.done(v.path(), v.t("Saved."))
	}
	return v.show(v.userScreen(user), v.mappedNotice(user), m.form, v.cabinetProfilesOf(r, r.Holders(rights.ProfileUsers, id)))
}

func (v *visit) appointSuccessor() error {
	leaver, r, err := v.rosterUser()
	if err != nil {
		return err
	}
	others := v.userOptions(slices.DeleteFunc(r.Users, func(u rights.User) bool { return u.ID == leaver.ID || !u.Active }))
	f, successor, leftOut := v.form(v.t("Pass on the rights")).cancel(at(usersPath, leaver.ID)), "", 0
	f.add(paragraph(v.t("The successor gets the groups, roles, profiles, explicit rights and object rights of %[1]s, on top of their own. %[1]s keeps them, and can be deactivated afterwards.", leaver.Name)))
	choose(f, "successor", v.t("Successor"), &successor, append([]option[string]{opt("", v.t("Choose a user"))}, others...)...).required()
	if !f.saved(func() (err error) {
		leftOut, err = v.Rights.Succeed(v, v.actor, leaver.ID, rights.UserID(successor))
		return err
	}) {
		return v.show(v.userScreen(leaver), f)
	}
	message := v.t("%s now has the rights of %s.", chosenLabels(others, []string{successor}), leaver.Name)
	if leftOut > 0 {
		message += " " + v.n(leftOut, "%d profile of a high-security cabinet was left out; only an owner can assign it.",
			"%d profiles of high-security cabinets were left out; only their owners can assign them.")
	}
	return v.done(at(usersPath, leaver.ID), message)
}
