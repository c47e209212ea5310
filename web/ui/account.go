package ui

import (
	"slices"

	"strongroom/modules/auth"
	"strongroom/modules/rights"
)

const (
	accountPath  = "/account"
	passwordPath = accountPath + "/password"
	factorsPath  = accountPath + "/second-factors"
	sessionsPath = accountPath + "/sessions"
	tokensPath   = accountPath + "/tokens"
)

func accountRoutes(r routes) {
	r.form(accountPath, (*visit).editAccount)
	own := r.ownLogin()
	own.form(passwordPath, (*visit).changePassword)
	own.get(factorsPath, (*visit).listFactors)
	own.form(factorsPath+"/app", (*visit).addApp)
	own.form(factorsPath+"/passkeys/new", (*visit).newPasskey)
	own.post(factorsPath+"/passkeys", (*visit).addPasskey)
	r.form(factorsPath+"/app/remove", (*visit).removeApp)
	r.form(factorsPath+"/passkeys/:id/remove", (*visit).removePasskey)
	r.form(factorsPath+"/recovery-codes", (*visit).renewRecoveryCodes)
	r.get(sessionsPath, (*visit).listOwnSessions)
	r.get(tokensPath, (*visit).listOwnTokens)
	revocationRoutes(r, accountPath)
}

// accountScreen stands alone while the login has a duty, since nothing else would work.
func (v *visit) accountScreen(title, intro string) screen {
	return screen{Title: title, Intro: intro, Place: settingsPath, Bare: v.actor.Login.Duty != ""}
}

// wayOut lets someone who has a duty log out instead.
func (v *visit) wayOut() block {
	if v.actor.Login.Duty == "" {
		return nil
	}
	return actions{post(v.t("Log out"), "/logout")}
}

func (f *form) presentPassword(typed *string) *input {
	if v := f.visit; v.actor.User.Directory != "" && !v.actor.User.HighSecurity && !v.Directory.HasPassword(v, v.actor.User) {
		f.add(info(v.t("You have no password here, so this works only within ten minutes of logging in.")))
		return &input{}
	}
	return f.password("current_password", f.visit.t("Your present password"), typed)
}

func (f *form) timeZone(zone *string) {
	f.text("time_zone", f.visit.t("Time zone"), zone).help(f.visit.t("Such as Europe/Berlin. Without one, times are shown in UTC."))
	f.Module = "time-zone"
}

func (v *visit) editAccount() error {
	user, present := v.actor.User, ""
	f := v.form(v.t("Save"))
	match := f.guard(user.Tag())
	if name := f.text("name", v.t("User name"), &user.Name).required(); !v.actor.Can(rights.ManageUsers) {
		name.Disabled, name.Required, name.Help = true, false, v.t("Only a user manager can change it, since rights can depend on it.")
	}
	choose(f, "locale", v.t("Language and formats"), &user.Locale, v.localeOptions(user.Locale)...)
	f.timeZone(&user.TimeZone)
	email := f.typed("email", "email", v.t("Mail address"), &user.Email).autocomplete("email").help(v.t("A link for a new password goes here."))
	if user.Directory != "" && !user.HighSecurity {
		email.Disabled, email.Help = true, v.t("The name and the mail address come from the directory.")
	} else {
		f.presentPassword(&present).autocomplete("off").help(v.t("Needed only to change the mail address."))
	}
	if f.saved(func() error {
		change := auth.AccountChange{Name: &user.Name, Email: &user.Email, Locale: &user.Locale, TimeZone: &user.TimeZone}
		_, err := v.Auth.ChangeAccount(v, v.actor, match, change, present)
		return err
	}) {
		v.actor.User = user
		v.become(v.actor) // The message is in the new language.
		return v.done(accountPath, v.t("Saved."))
	}
	return v.show(v.accountScreen(v.t("Personal details"), ""), f)
}

func (v *visit) localeOptions(chosen string) []option[string] {
	options := []option[string]{
		opt("", v.t("As the browser says")), opt("en-GB", "English (United Kingdom)"), opt("en-US", "English (United States)"),
		opt("de-DE", "Deutsch (Deutschland)"), opt("de-AT", "Deutsch (Österreich)"), opt("de-CH", "Deutsch (Schweiz)"),
	}
	if !slices.ContainsFunc(options, func(o option[string]) bool { return o.Value == chosen }) {
		options = append(options, opt(chosen, chosen))
	}
	return options
}

func (v *visit) changePassword() error {
	o, err := v.Auth.Overview(v, v.actor, v.actor.User.ID)
	if err != nil {
		return err
	}
	if o.NoPassword != nil && o.PasswordChangedAt.IsZero() && !o.User.HighSecurity {
		return v.show(v.accountScreen(v.t("Password"), ""), info(v.locale.Cause(o.NoPassword)), v.wayOut())
	}
	var present string
	s, next := v.accountScreen(v.t("Password"), v.t("A new password ends your other login sessions.")), passwordPath
	f := v.form(v.t("Change the password"))
	if v.actor.Login.Duty == rights.ChangePassword {
		s.Title, s.Intro, next = v.t("Choose a new password"), v.t("Your password has expired, or was given to you by someone else."), v.next()
	} else if !o.PasswordExpiresAt.IsZero() {
		f.add(info(v.t("Your password expires on %s.", v.locale.Day(o.PasswordExpiresAt))))
	}
	f.presentPassword(&present).required().focus()
	password := f.newPassword(o.Rules)
	if f.saved(func() error { return v.Auth.ChangePassword(v, v.actor, present, password) }) {
		return v.done(next, v.t("Your password is changed."))
	}
	return v.show(s, f, v.wayOut())
}
