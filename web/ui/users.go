package ui

import (
	"slices"
	"strings"

	"strongroom/modules/fault"
	"strongroom/modules/rights"
)

const usersPath = settingsPath + "/users"

func userRoutes(r routes) {
	r.get(usersPath, (*visit).listUsers)
	r.form(usersPath+"/new", (*visit).newUser)
	r.form(usersPath+"/:id", (*visit).editUser)
	r.form(usersPath+"/:id/memberships", (*visit).editUserMemberships)
	r.form(usersPath+"/:id/successor", (*visit).appointSuccessor)
}

// userScreen surrounds every page about one user.
func (v *visit) userScreen(user rights.User) screen {
	return screen{
		Title: user.Name, Intro: v.userStanding(user), Crumbs: []entry{{Label: v.t("Users"), URL: usersPath}},
		Tabs: []entry{
			{Label: v.t("General"), URL: at(usersPath, user.ID)},
			{Label: v.t("Groups and roles"), URL: at(usersPath, user.ID, "memberships")},
			{Label: v.t("Access"), URL: at(usersPath, user.ID, "access")},
			{Label: v.t("Login"), URL: at(usersPath, user.ID, "login")},
			{Label: v.t("Successor"), URL: at(usersPath, user.ID, "successor")},
		},
	}
}

// rosterUser returns the user that the path names, with their organization.
func (v *visit) rosterUser() (rights.User, rights.Roster, error) {
	roster, err := v.Rights.Roster(v, v.actor)
	if err != nil {
		return rights.User{}, roster, err
	}
	i := slices.IndexFunc(roster.Users, func(u rights.User) bool { return u.ID == param[rights.UserID](v, "id") })
	if i < 0 {
		return rights.User{}, roster, rights.KindUser.ErrAbsent()
	}
	return roster.Users[i], roster, nil
}

// userStanding names what sets a user apart.
func (v *visit) userStanding(user rights.User) string {
	var marks []string
	add := func(has bool, mark string) {
		if has {
			marks = append(marks, mark)
		}
	}
	add(!user.Active, v.t("Deactivated"))
	add(user.SystemAdmin, v.t("System administrator"))
	add(user.Organization != v.actor.Organization.ID, v.t("From another organization"))
	add(user.HighSecurity, v.t("High security"))
	add(user.Directory != "", v.t("Directory user"))
	add(user.Service, v.t("Service user"))
	return strings.Join(marks, " · ")
}

func (v *visit) listUsers() error {
	r, err := v.Rights.Roster(v, v.actor)
	if err != nil {
		return err
	}
	t, groups, roles := &table{Columns: []string{v.t("Name"), v.t("Groups"), v.t("Roles")}}, groupOptions(r), v.roleOptions(r)
	for _, active := range []bool{true, false} {
		for _, user := range r.Users {
			if id := string(user.ID); user.Active == active {
				t.row(cell{Text: user.Name, URL: at(usersPath, id), Note: v.userStanding(user)},
					cell{Text: chosenLabels(groups, r.Holders(rights.GroupUsers, id))}, cell{Text: chosenLabels(roles, r.Holders(rights.RoleUsers, id))})
			}
		}
	}
	return v.show(screen{Title: v.t("Users"), Actions: actions{link(v.t("New user"), usersPath+"/new").icon("plus")}}, t)
}

func (v *visit) newUser() error {
	user, password := rights.User{TimeZone: v.actor.User.TimeZone}, ""
	f := v.form(v.t("Create user")).cancel(usersPath)
	v.userNameInput(f, &user).focus()
	f.typed("email", "email", v.t("Mail address"), &user.Email)
	f.password("password", v.t("Password"), &password).autocomplete("new-password").help(v.t("Without one, the user cannot log in until it is set."))
	f.timeZone(&user.TimeZone)
	f.unless(v.actor.Need(rights.ManageUsers))
	if f.saved(func() (err error) {
		given := &password
		if password == "" {
			given = nil
		}
		user, err = v.Auth.CreateUser(v, v.actor, rights.UserChange{Name: &user.Name, Email: &user.Email, TimeZone: &user.TimeZone}, given)
		return err
	}) {
		return v.done(at(usersPath, user.ID, "memberships"), v.t("The user %q is created. Choose their groups and roles next.", user.Name))
	}
	return v.show(screen{Title: v.t("New user"), Crumbs: []entry{{Label: v.t("Users"), URL: usersPath}}}, f)
}

func (v *visit) userNameInput(f *form, user *rights.User) *input {
	return f.text("name", v.t("Name"), &user.Name).required().help(v.t("They log in with it, and filters on the user's name compare with it."))
}

func (v *visit) editUser() error {
	stored, _, err := v.rosterUser()
	if err != nil {
		return err
	}
	markable, err := v.Rights.HighSecurity(v)
	if err != nil {
		return err
	}
	user, f := stored, v.form(v.t("Save")).cancel(usersPath)
	match := f.guard(stored.Tag())
	name := v.userNameInput(f, &user)
	email := f.typed("email", "email", v.t("Mail address"), &user.Email)
	if email.Disabled = stored.HighSecurity; stored.ID == v.actor.User.ID {
		email.Disabled, email.Help = true, v.t("You change your own under Personal details.")
	}
	if stored.Directory != "" {
		name.Disabled, name.Required, name.Help, email.Disabled = true, false, v.t("The name and the mail address come from the directory."), true
	}
	f.checkbox("active", v.t("Active"), &user.Active).help(v.t("A deactivated user is logged out at once. Their documents and their record stay."))
	f.checkbox("service", v.t("Service user"), &user.Service).help(v.t("The account of a program. Its password does not expire."))
	if markable {
		f.checkboxUnless(v.actor.MayMark(stored), "high_security", v.t("High security"), &user.HighSecurity,
			v.t("Nobody else can then reset their password or drop the mark. Have them choose a new password afterwards."))
	}
	checkboxes(f, "rights", v.t("Explicit functional rights"), &user.Functions, rightOptions(v, rights.Functions())...).
		help(v.t("They come on top of what roles and profiles give, and stay when those are taken away."))
	if stored.Organization != v.actor.Organization.ID {
		f.unless(fault.Forbidden("this system administrator belongs to another organization, and is managed there"))
	}
	if f.saved(func() error {
		_, err := v.Auth.UpdateUser(v, v.actor, user.ID, match, rights.UserChange{
			Name: &user.Name, Email: &user.Email, Active: &user.Active, Service: &user.Service, HighSecurity: &user.HighSecurity, Functions: &user.Functions,
		}, nil)
		return err
	}) {
		return v.done(v.path(), v.t("Saved."))
	}
	return v.show(v.userScreen(stored), f)
}

// checkboxUnless adds a box that a refusal greys out and explains. A browser sends nothing for it then, so it keeps its value.
func (f *form) checkboxUnless(refusal error, name, label string, value *bool, help string) {
	stored := *value
	in := f.checkbox(name, label, value).help(help)
	if refusal != nil {
		*value, in.Values, in.Disabled, in.Help = stored, in.stored, true, f.visit.locale.Cause(refusal)
	}
}
