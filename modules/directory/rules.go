package directory

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// RuleLimit is how many rules a source can have.
const RuleLimit = 500

// MappingRule gives the members of a source's group a group, a role, a workflow role or a security group.
type MappingRule struct {
	Group  string `json:"group" doc:"A directory group's id, DN or unique name, or a value of an identity provider's claim"`
	Target string `json:"target" doc:"The id of a group, a role, a workflow role or a security group"`
}

type rule struct {
	MappingRule
	// Except is the user who has written the rule while not in its group. It does not apply to them
	// until another administrator has saved it, since nobody has checked what they would gain.
	Except rights.UserID `json:"except,omitempty"`
}

func (r rule) matches(e Entry) bool {
	_, found := slices.BinarySearch(e.Groups, r.Group)
	return found
}

// Mapping is a source's rules, with what they can name.
type Mapping struct {
	Source Source
	Rules  []MappingRule
	// Accepted is false while a change to the connection waits for the rules to be saved.
	Accepted bool
	// Groups holds a directory's groups as they were last read.
	Groups  []Group
	Targets []rights.Party
}

// Tag stands for this state of the rules, and of the connection that saving them accepts.
func (m Mapping) Tag() etag.Tag { return etag.Of([]etag.Tag{etag.Of(m.Rules), m.Source.trust}) }

// state describes the rules for the audit.
func (m Mapping) state() audit.State {
	state := audit.State{"accepted": strconv.FormatBool(m.Accepted)}
	for i, r := range m.Rules {
		group, target := r.Group, r.Target
		if at := slices.IndexFunc(m.Groups, func(g Group) bool { return g.ID == r.Group }); at >= 0 {
			group = m.Groups[at].DN
		}
		if at := slices.IndexFunc(m.Targets, func(p rights.Party) bool { return p.ID == r.Target }); at >= 0 {
			target = string(m.Targets[at].Kind) + " " + m.Targets[at].Name
		}
		state["rule "+strconv.Itoa(i+1)] = group + " → " + target
	}
	return state
}

// Mapping returns a source's rules to an administrator of its organization.
func (s *Service) Mapping(ctx context.Context, actor rights.Actor, id settings.ID) (Mapping, error) {
	return database.Fetch(ctx, s.db, func(tx *database.Tx) (Mapping, error) {
		shown, _, err := s.openMapping(tx, actor, id, audit.Read)
		return shown, err
	})
}

func (s *Service) openMapping(tx *database.Tx, actor rights.Actor, id settings.ID, action audit.Action) (Mapping, mapping, error) {
	src, err := s.mapped(tx, actor, id, action)
	if err != nil {
		return Mapping{}, mapping{}, err
	}
	m, err := mappingOf(tx, id)
	groups, groupErr := groupsOf(tx, id)
	targets, targetErr := targetsOf(tx, src.Organization)
	shown := Mapping{Source: src, Rules: plain(m.rules), Accepted: m.accepts(src), Groups: groups, Targets: slices.Collect(maps.Values(targets))}
	fields.SortByName(shown.Groups, func(g Group) string { return g.Name })
	fields.SortByName(shown.Targets, func(p rights.Party) string { return string(p.Kind) + " " + p.Name })
	return shown, m, errors.Join(err, groupErr, targetErr)
}

func plain(rules []rule) []MappingRule {
	list := make([]MappingRule, len(rules))
	for i, r := range rules {
		list[i] = r.MappingRule
	}
	return list
}

// findGroup lets an earlier rule keep a group that has gone from the directory.
func (m Mapping) findGroup(text string) (string, error) {
	switch {
	case text == "":
		return "", fault.Invalid("name a group")
	case m.Source.IsProvider || slices.ContainsFunc(m.Rules, func(r MappingRule) bool { return r.Group == text }):
		return text, nil
	}
	var found []string
	for _, g := range m.Groups {
		if g.ID == text || strings.EqualFold(g.DN, text) || strings.EqualFold(g.Name, text) {
			found = append(found, g.ID)
		}
	}
	switch len(found) {
	case 0:
		return "", fault.Invalid("the directory has no group %q", text)
	case 1:
		return found[0], nil
	}
	return "", fault.Invalid("the directory has several groups named %q; give the DN", text)
}

// learnGroups reads the directory if a rule names a group that is newer than the last run. It returns nil otherwise.
func (s *Service) learnGroups(ctx context.Context, actor rights.Actor, id settings.ID, given []MappingRule) ([]Group, error) {
	m, err := s.Mapping(ctx, actor, id)
	if err != nil || !slices.ContainsFunc(given, func(r MappingRule) bool {
		_, err := m.findGroup(strings.TrimSpace(r.Group))
		return err != nil && strings.TrimSpace(r.Group) != ""
	}) {
		return nil, err
	}
	_, all, err := s.readSaved(ctx, id)
	return all.groups, err
}

// Granted returns what rules have given a user of the actor's organization. It needs ManageUsers.
func (s *Service) Granted(ctx context.Context, actor rights.Actor, user rights.UserID) ([]rights.Party, error) {
	if err := actor.Need(rights.ManageUsers); err != nil {
		return nil, err
	}
	return database.Fetch(ctx, s.db, func(tx *database.Tx) ([]rights.Party, error) {
		if _, err := rights.FindParty(tx, actor.Organization.ID, rights.KindUser, string(user)); err != nil {
			return nil, err
		}
		grants, grantErr := rights.MappedGrants(tx, actor.Organization.ID)
		targets, targetErr := targetsOf(tx, actor.Organization.ID)
		existing := slices.DeleteFunc(named(grants[user], targets), func(p rights.Party) bool { return p.Name == "" })
		return existing, errors.Join(grantErr, targetErr)
	})
}

// KeepMapped is a rights.KeepMapped. Without its group a rule would leave users active, and without its security group hand them to the next rule.
func (s *Service) KeepMapped(tx *database.Tx, target string) error {
	all, err := s.sources(tx)
	for _, src := range all {
		m, err := mappingOf(tx, src.ID)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(m.rules, func(r rule) bool { return r.Target == target }) {
			return fault.Conflict("a mapping rule of %s grants this; remove that rule first", src.Name)
		}
	}
	return err
}
