package rights

import (
	"context"
	"errors"
	"slices"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/storage/database"
)

// Outline is what profiles need to know of a cabinet.
type Outline struct {
	ID           CabinetID
	Name         string
	HighSecurity bool
	Fields       fields.Schema
}

// Cabinets is what this package needs of package cabinets.
type Cabinets func(*database.Tx, OrganizationID) ([]Outline, error)

// seat is a user in an organization. Only system administrators have one outside their own.
type seat struct {
	user         UserID
	organization OrganizationID
}

// holdings is all that a user has been given in one organization.
type holdings struct {
	user         User
	organization Organization
	locale       fields.Locale
	groups       []string
	roles        []Role
	profiles     []Profile
	objects      map[ObjectID][]ObjectRight
	adjustments  []Adjustment

	securityGroup    string
	securityKeywords []string
}

// Actor loads a user's present rights in an organization. It refuses a user
// who is inactive, or has no place there.
func (s *Service) Actor(ctx context.Context, user UserID, organization OrganizationID) (Actor, error) {
	held, err := s.actors.Get(ctx, seat{user, organization})
	return s.admit(held, err)
}

// ActorIn is Actor inside a transaction on system.db.
func (s *Service) ActorIn(tx *database.Tx, user UserID, organization OrganizationID) (Actor, error) {
	return s.admit(s.load(tx, seat{user, organization}))
}

func (s *Service) admit(held holdings, err error) (Actor, error) {
	if err != nil && !errors.Is(err, database.ErrNoRow) {
		return Actor{}, err
	}
	guest := held.user.Organization != held.organization.ID
	if err != nil || !held.user.Active || guest && len(held.roles) == 0 {
		return Actor{}, fault.Unauthenticated("your login has ended; log in again")
	}
	return held.actor(s.now()), nil
}

func loadHoldings(tx *database.Tx, at seat) (h holdings, err error) {
	if h.user, err = UserByID(tx, at.user); err != nil {
		return h, err
	}
	if h.organization, err = OrganizationByID(tx, at.organization); err != nil {
		return h, err
	}
	h.locale = fields.LocaleOf(h.user.Locale, h.user.Zone())
	h.groups, err = database.Column[string](tx, `SELECT g.name FROM user_groups g JOIN group_users m ON m.holder_id = g.id
		WHERE m.member_id = ? AND g.organization_id = ?`, at.user, at.organization)
	if err != nil {
		return h, err
	}
	h.roles, err = selectRoles(tx, `organization_id = ? AND id IN (SELECT role_id FROM role_paths WHERE user_id = ?)`, at.organization, at.user)
	if err != nil {
		return h, err
	}
	h.profiles, err = selectProfiles(tx, `organization_id = ? AND id IN (SELECT profile_id FROM effective_paths WHERE user_id = ?)`, at.organization, at.user)
	if err != nil {
		return h, err
	}
	h.objects, err = loadObjectRights(tx, at)
	return h, err
}

func (h holdings) actor(now time.Time) Actor {
	a := Actor{
		User: h.user, Organization: h.organization, Locale: h.locale, SystemAdmin: h.user.SystemAdmin,
		Cabinets: map[CabinetID]Access{}, Objects: h.objects,
		Variables: filter.Context{
			UserID: string(h.user.ID), UserName: h.user.Name, UserEmail: h.user.Email, UserGroups: h.groups,
			SecurityGroup: h.securityGroup, SecurityKeywords: h.securityKeywords,
			Now: now.In(h.locale.Location()),
		},
	}
	for _, role := range h.roles {
		a.Roles = append(a.Roles, role.ID)
		a.OrganizationAdmin = a.OrganizationAdmin || role.Builtin == Administrator
	}
	a.Functions = slices.DeleteFunc(Functions(), func(f Function) bool { return !h.can(f) })
	for _, profile := range h.profiles {
		if profile.Cabinet == "" {
			continue
		}
		usable := slices.DeleteFunc(slices.Clone(profile.Rights), func(right Right) bool {
			function, needed := functionFor(right)
			return needed && !a.Can(function)
		})
		grant := Grant{Profile: profile.ID, Rights: usable, Fields: profile.Fields, Filter: profile.Filter.Resolve(a.Variables)}
		a.Cabinets[profile.Cabinet] = append(a.Cabinets[profile.Cabinet], grant)
	}
	for _, adjustment := range h.adjustments {
		adjustment.apply(&a)
	}
	return a
}

func (h holdings) can(function Function) bool {
	if h.user.Organization == h.organization.ID && slices.Contains(h.user.Functions, function) {
		return true
	}
	return slices.ContainsFunc(h.profiles, func(p Profile) bool { return slices.Contains(p.Functions, function) })
}
