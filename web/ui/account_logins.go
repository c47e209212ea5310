package ui

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"strongroom/modules/auth"
	"strongroom/modules/rights"
)

// revocationRoutes adds the steps that are the same for one's own account and for a managed user's.
func revocationRoutes(r routes, base string) {
	r.post(base+"/sessions/end", (*visit).endSessions)
	r.post(base+"/sessions/:login/end", (*visit).endSession)
	r.form(base+"/tokens/new", (*visit).newToken)
	r.form(base+"/tokens/:login/revoke", (*visit).revokeToken)
}

// loginOwner is the user whose logins a request is about, and the addresses of their pages.
type loginOwner struct {
	id                     rights.UserID
	base, sessions, tokens string
}

func (v *visit) loginOwner() loginOwner {
	id := param[rights.UserID](v, "id")
	if id == "" {
		return loginOwner{id: v.actor.User.ID, base: accountPath, sessions: sessionsPath, tokens: tokensPath}
	}
	page := at(usersPath, id, "login")
	return loginOwner{id: id, base: page, sessions: page, tokens: page}
}

func (v *visit) listOwnSessions() error {
	o, err := v.Auth.Overview(v, v.actor, v.actor.User.ID)
	if err != nil {
		return err
	}
	s := v.accountScreen(v.t("Login sessions"), v.t("Where you are logged in. End any session that you do not know."))
	if len(o.Sessions) > 1 {
		s.Actions = actions{post(v.t("End all others"), sessionsPath+"/end")}
	}
	return v.show(s, v.sessionTable(o.Sessions))
}

func (v *visit) sessionTable(sessions []auth.Login) *table {
	t := &table{Columns: []string{v.t("Device"), v.t("Last used"), ""}, Empty: empty{Text: v.t("Not logged in anywhere.")}}
	for _, l := range sessions {
		end := cell{Actions: actions{post(v.t("End session"), at(v.loginOwner().base+"/sessions", l.ID, "end"))}}
		if l.ID == v.actor.Login.ID {
			end = cell{Text: v.t("This session"), Tone: good}
		}
		t.row(cell{Text: cmp.Or(deviceName(l.Name), v.t("Unknown device")), Note: l.Address},
			cell{Text: v.locale.Time(l.SeenAt), Note: v.t("Logged in %s", v.locale.Time(l.CreatedAt))}, end)
	}
	return t
}

// deviceName shortens a user agent to what a person would know it by. Browsers name each other, so the order matters.
func deviceName(agent string) string {
	first := func(pairs ...string) string {
		for i := 0; i < len(pairs); i += 2 {
			if strings.Contains(agent, pairs[i]) {
				return pairs[i+1]
			}
		}
		return ""
	}
	program, _, _ := strings.Cut(agent, "/")
	program = cmp.Or(first("Edg", "Edge", "OPR/", "Opera", "Firefox/", "Firefox", "FxiOS/", "Firefox", "Chrome/", "Chrome", "CriOS/", "Chrome", "Safari/", "Safari"), program)
	if system := first("Android", "Android", "iPhone", "iPhone", "iPad", "iPad", "Windows", "Windows", "Mac OS", "macOS", "Linux", "Linux"); system != "" {
		return program + ", " + system
	}
	return program
}

func (v *visit) endSessions() error {
	owner := v.loginOwner()
	if err := v.Auth.EndSessions(v, v.actor, owner.id); err != nil {
		return err
	}
	return v.done(owner.sessions, v.t("The sessions have ended."))
}

func (v *visit) endSession() error {
	owner := v.loginOwner()
	if err := v.Auth.Revoke(v, v.actor, owner.id, auth.Session, param[rights.LoginID](v, "login")); err != nil {
		return err
	}
	return v.done(owner.sessions, v.t("The session has ended."))
}

func (v *visit) scopeOptions() []option[auth.Scope] {
	return []option[auth.Scope]{
		{auth.ScopeRead, v.t("Find and read"), v.t("Search, display and download")},
		{auth.ScopeStore, v.t("Store documents"), v.t("Add new documents")},
		{auth.ScopeEdit, v.t("Change documents"), v.t("Edit, annotate and delete")},
		{auth.ScopeAdmin, v.t("Administration"), v.t("Users, rights and settings")},
		{auth.ScopeReplicate, v.t("Be another system's connection"), v.t("Send and receive documents, with their versions and holds")},
	}
}

func (v *visit) listOwnTokens() error {
	o, err := v.Auth.Overview(v, v.actor, v.actor.User.ID)
	if err != nil {
		return err
	}
	s := v.accountScreen(v.t("API tokens"), v.t("A token lets a program act as you, without your password."))
	s.Actions = actions{link(v.t("New token"), tokensPath+"/new").icon("plus")}
	t := v.tokenTable(o.Tokens)
	t.Empty = empty{Icon: "key", Title: v.t("No tokens yet"), Text: v.t("Make one for each program, so that you can revoke it alone.")}
	return v.show(s, t)
}

func (v *visit) tokenTable(tokens []auth.Login) *table {
	t := &table{Columns: []string{v.t("Name"), v.t("Last used"), ""}, Empty: empty{Text: v.t("No tokens yet")}}
	for _, l := range tokens {
		var scopes []string
		for _, o := range v.scopeOptions() {
			if slices.Contains(l.Scopes, o.Value) {
				scopes = append(scopes, o.Label)
			}
		}
		used := cell{Text: v.t("Never")}
		if !l.SeenAt.IsZero() {
			used.Text = v.locale.Time(l.SeenAt)
		}
		if !l.ExpiresAt.IsZero() {
			used.Note = v.t("Good until %s", v.locale.Day(l.ExpiresAt))
		}
		t.row(cell{Text: l.Name, Note: strings.Join(scopes, " · ")}, used,
			cell{Actions: actions{link(v.t("Revoke"), at(v.loginOwner().base+"/tokens", l.ID, "revoke"))}})
	}
	return t
}

func (v *visit) newToken() error {
	owner, wish, days := v.loginOwner(), auth.NewToken{Scopes: []auth.Scope{auth.ScopeRead}}, 0
	if _, err := v.Auth.Overview(v, v.actor, owner.id); err != nil {
		return err
	}
	s := v.accountScreen(v.t("New token"), "")
	f := v.form(v.t("Create the token")).cancel(owner.tokens)
	f.text("name", v.t("Name"), &wish.Name).required().focus().help(v.t("What it is for, such as the scanner in the hall."))
	checkboxes(f, "scopes", v.t("It may"), &wish.Scopes, v.scopeOptions()...).help(v.t("Never more than its user may."))
	choose(f, "days", v.t("It is good"), &days, opt(0, v.t("until it is revoked")), opt(30, v.t("for 30 days")), opt(365, v.t("for a year")))
	var secret string
	if f.saved(func() (err error) {
		wish.Lifetime = time.Duration(days) * 24 * time.Hour
		_, secret, err = v.Auth.CreateToken(v, v.actor, owner.id, wish)
		return err
	}) {
		return v.show(s, warning(v.t("Copy the token now. It is not shown again.")), code(secret), actions{link(v.t("I have copied it"), owner.tokens).primary()})
	}
	return v.show(s, f)
}

func (v *visit) revokeToken() error {
	owner, id := v.loginOwner(), param[rights.LoginID](v, "login")
	o, err := v.Auth.Overview(v, v.actor, owner.id)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(o.Tokens, func(l auth.Login) bool { return l.ID == id })
	if i < 0 {
		return errNoPage()
	}
	return v.confirm(confirmation{
		Title: v.t("Revoke the token %q?", o.Tokens[i].Name), Text: v.t("A program that uses it is shut out at once."), Button: v.t("Revoke"),
		Back: owner.tokens, Next: owner.tokens, Done: v.t("The token is revoked."),
	}, func() error { return v.Auth.Revoke(v, v.actor, owner.id, auth.APIToken, id) })
}
