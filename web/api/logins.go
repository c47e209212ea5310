package api

import (
	"cmp"
	"time"

	"strongroom/modules/auth"
	"strongroom/modules/rights"
)

type loginState struct {
	PasswordChangedAt    *time.Time `json:"password_changed_at" doc:"null for a user without a password"`
	PasswordExpiresAt    *time.Time `json:"password_expires_at"`
	MustChangePassword   bool       `json:"must_change_password"`
	Locked               bool       `json:"locked"`
	LockedUntil          *time.Time `json:"locked_until"`
	SecondFactorRequired bool       `json:"second_factor_required"`
	TOTP                 bool       `json:"totp"`
	Passkeys             []passkey  `json:"passkeys"`
	RecoveryCodes        int        `json:"recovery_codes" doc:"How many are left"`
}

type passkey struct {
	ID        string     `json:"id"`
	Name      string     `json:"name"`
	CreatedAt time.Time  `json:"created_at"`
	UsedAt    *time.Time `json:"used_at"`
}

type loginSession struct {
	ID        rights.LoginID `json:"id"`
	Current   bool           `json:"current"`
	Agent     string         `json:"agent"`
	Address   string         `json:"address"`
	Stay      bool           `json:"stay"`
	CreatedAt time.Time      `json:"created_at"`
	UsedAt    time.Time      `json:"used_at"`
	ExpiresAt time.Time      `json:"expires_at" doc:"At the latest"`
}

type apiToken struct {
	ID        rights.LoginID `json:"id"`
	Name      string         `json:"name"`
	Scopes    []auth.Scope   `json:"scopes"`
	Token     string         `json:"token,omitempty" doc:"Only in the answer that creates it"`
	CreatedAt time.Time      `json:"created_at"`
	UsedAt    *time.Time     `json:"used_at"`
	ExpiresAt *time.Time     `json:"expires_at"`
}

type apiTokenWish struct {
	Name   string       `json:"name"`
	Scopes []auth.Scope `json:"scopes" enum:"read,store,edit,admin,replicate"`
	Days   int          `json:"days,omitempty" minimum:"0" maximum:"3650" doc:"How long it is good for. Left out, until it is revoked"`
}

type passwordReset struct {
	Password   string `json:"password"`
	MustChange bool   `json:"must_change,omitempty" doc:"The user has to choose another at their next login"`
}

type loginPolicy auth.Policy

type seatCount struct {
	Named      int `json:"named"`
	Concurrent int `json:"concurrent"`
}

func (a *API) loginRoutes() {
	a.userLoginRoutes("/me")
	a.userLoginRoutes("/users/{id}")
	route(a, "PUT /users/{id}/password", "Reset a user's password, and end their sessions and tokens", func(c call, in *within[passwordReset]) (*nothing, error) {
		return &nothing{}, a.Auth.ResetPassword(c, c.actor, rights.UserID(in.ID), in.Body.Password, in.Body.MustChange)
	})
	route(a, "DELETE /users/{id}/lock", "Lift a user's lock-out", func(c call, in *ByID) (*nothing, error) {
		return &nothing{}, a.Auth.Unlock(c, c.actor, rights.UserID(in.ID))
	})
	route(a, "DELETE /users/{id}/second-factors", "Remove all of a user's second factors", func(c call, in *ByID) (*nothing, error) {
		return &nothing{}, a.Auth.RemoveFactors(c, c.actor, rights.UserID(in.ID))
	})
	route(a, "GET /organization/login-policy", "Get the rules for logging in", func(c call, _ *nothing) (*tagged[loginPolicy], error) {
		policy, _, err := a.Auth.Policy(c, c.actor)
		return withTag(policy.Tag(), loginPolicy(policy)), err
	})
	route(a, "PUT /organization/login-policy", "Set the rules for logging in", func(c call, in *replace[loginPolicy]) (*tagged[loginPolicy], error) {
		policy := auth.Policy(in.Body)
		return withTag(policy.Tag(), in.Body), a.Auth.SetPolicy(c, c.actor, in.Match, policy)
	})
	route(a, "GET /organization/seats", "Count the active users, and those who are logged in", func(c call, _ *nothing) (*answer[seatCount], error) {
		_, seats, err := a.Auth.Policy(c, c.actor)
		return &answer[seatCount]{seatCount(seats)}, err
	})
}

// userLoginRoutes adds the routes that are the same for the caller and for a user whom they manage.
func (a *API) userLoginRoutes(base string) {
	whose := func(c call) rights.UserID { return cmp.Or(rights.UserID(c.echo.Param("id")), c.actor.User.ID) }
	params := pathParams(base)
	route(a, "GET "+base+"/login", "Describe the password, lock-out and second factors", func(c call, _ *nothing) (*answer[loginState], error) {
		o, err := a.Auth.Overview(c, c.actor, whose(c))
		return &answer[loginState]{showLoginState(o)}, err
	}, params)
	route(a, "GET "+base+"/sessions", "List the login sessions", func(c call, in *Paging) (*answer[list[loginSession]], error) {
		o, err := a.Auth.Overview(c, c.actor, whose(c))
		if err != nil {
			return nil, err
		}
		return paged(o.Sessions, *in, func(l auth.Login) loginSession {
			return loginSession{
				ID: l.ID, Current: l.ID == c.actor.Login.ID, Agent: l.Name, Address: l.Address, Stay: l.Stay,
				CreatedAt: l.CreatedAt, UsedAt: l.SeenAt, ExpiresAt: l.ExpiresAt,
			}
		})
	}, params)
	route(a, "DELETE "+base+"/sessions", "End all login sessions but the caller's present one", func(c call, _ *nothing) (*nothing, error) {
		return &nothing{}, a.Auth.EndSessions(c, c.actor, whose(c))
	}, params)
	route(a, "GET "+base+"/tokens", "List the API tokens", func(c call, in *Paging) (*answer[list[apiToken]], error) {
		o, err := a.Auth.Overview(c, c.actor, whose(c))
		if err != nil {
			return nil, err
		}
		return paged(o.Tokens, *in, showAPIToken)
	}, params)
	route(a, "POST "+base+"/tokens", "Create an API token: one's own, or a service user's", func(c call, in *body[apiTokenWish]) (*answer[apiToken], error) {
		wish := auth.NewToken{Name: in.Body.Name, Scopes: in.Body.Scopes, Lifetime: time.Duration(in.Body.Days) * 24 * time.Hour}
		l, secret, err := a.Auth.CreateToken(c, c.actor, whose(c), wish)
		shown := showAPIToken(l)
		shown.Token = secret
		return &answer[apiToken]{shown}, err
	}, params, created)
	for _, kind := range []auth.Kind{auth.Session, auth.APIToken} {
		path := base + "/" + string(kind) + "s/{login}"
		route(a, "DELETE "+path, "Revoke a "+string(kind), func(c call, _ *nothing) (*nothing, error) {
			return &nothing{}, a.Auth.Revoke(c, c.actor, whose(c), kind, rights.LoginID(c.echo.Param("login")))
		}, pathParams(path))
	}
}

func showLoginState(o auth.Overview) loginState {
	return loginState{
		PasswordChangedAt: moment(o.PasswordChangedAt), PasswordExpiresAt: moment(o.PasswordExpiresAt), MustChangePassword: o.MustChange,
		Locked: o.Locked, LockedUntil: moment(o.LockedUntil), SecondFactorRequired: o.FactorRequired, TOTP: !o.App.IsZero(), RecoveryCodes: o.RecoveryCodes,
		Passkeys: each(o.Passkeys, func(p auth.Passkey) passkey {
			return passkey{ID: p.ID, Name: p.Name, CreatedAt: p.CreatedAt, UsedAt: moment(p.UsedAt)}
		}),
	}
}

func showAPIToken(l auth.Login) apiToken {
	return apiToken{ID: l.ID, Name: l.Name, Scopes: l.Scopes, CreatedAt: l.CreatedAt, UsedAt: moment(l.SeenAt), ExpiresAt: moment(l.ExpiresAt)}
}
