package directory

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// redraft is a change to a source's rules.
type redraft struct {
	before, after Mapping
	rules         []rule
	plan          Plan
}

// redraft plans new rules on what the source has last said.
func (s *Service) redraft(tx *database.Tx, actor rights.Actor, id settings.ID, given []MappingRule, groups []Group) (d redraft, err error) {
	var stored mapping
	if d.before, stored, err = s.openMapping(tx, actor, id, audit.Modify); err != nil {
		return d, err
	}
	if len(given) > RuleLimit {
		return d, fault.At("rules", fault.Invalid("there are more rules than the limit of %d", RuleLimit))
	}
	st, err := s.stateOf(tx, d.before.Source)
	if err != nil {
		return d, err
	}
	if d.after = d.before; groups != nil {
		d.after.Groups = groups
	}
	own := slices.IndexFunc(st.people, func(p person) bool { return p.user.ID == actor.User.ID })
	var faults fault.Fields
	for i, one := range given {
		r, input := rule{MappingRule: one}, "rules."+strconv.Itoa(i)
		r.Group, err = d.after.findGroup(strings.TrimSpace(r.Group))
		faults.Check(input+".group", err)
		if _, exists := st.targets[r.Target]; !exists {
			faults.Check(input+".target", fault.Invalid("choose a group, a role, a workflow role or a security group"))
		}
		vouched := slices.ContainsFunc(stored.rules, func(old rule) bool { return old.MappingRule == r.MappingRule && old.Except != actor.User.ID })
		if own >= 0 && !vouched && (!r.matches(st.people[own].entry) || slices.Contains(stored.rules, rule{r.MappingRule, actor.User.ID})) {
			r.Except = actor.User.ID
		}
		d.rules = append(d.rules, r)
	}
	d.after.Rules, d.after.Accepted, d.plan = plain(d.rules), true, st.plan(st.entries(), d.rules)
	return d, faults.Err()
}

// PreviewRules returns what SetRules would do.
func (s *Service) PreviewRules(ctx context.Context, actor rights.Actor, id settings.ID, given []MappingRule) (Plan, error) {
	groups, err := s.learnGroups(ctx, actor, id, given)
	if err != nil {
		return Plan{}, err
	}
	return database.Fetch(ctx, s.db, func(tx *database.Tx) (Plan, error) {
		d, err := s.redraft(tx, actor, id, given, groups)
		return d.plan, err
	})
}

// SetRules replaces a source's rules, accepts its connection, and applies the rules at once to what it has last said.
// It is for an administrator of the organization, who must not gain a right by it.
func (s *Service) SetRules(ctx context.Context, actor rights.Actor, id settings.ID, match etag.Match, given []MappingRule, confirmation string) (Mapping, error) {
	groups, err := s.learnGroups(ctx, actor, id, given)
	if err != nil {
		return Mapping{}, err
	}
	return database.Change(ctx, s.db, func(tx *database.Tx) (Mapping, error) {
		d, err := s.redraft(tx, actor, id, given, groups)
		if err != nil {
			return Mapping{}, err
		}
		if err := cmp.Or(match.Check(d.before.Tag()), fault.At("confirmation", d.plan.needConfirmation(confirmation))); err != nil {
			return Mapping{}, err
		}
		src := d.before.Source
		event := src.event(audit.Modify)
		err = s.deps.Accounts.GuardFor(tx, actor, nil, func() error { return s.apply(tx, actor, src, d.plan) })
		if fault.Is(err, fault.KindForbidden) {
			err = s.audit.Refuse(tx, actor, event, err)
		}
		if err != nil {
			return Mapping{}, err
		}
		event.Changes = audit.Diff(d.before.state(), d.after.state())
		return d.after, errors.Join(mapping{rules: d.rules, trust: src.trust}.save(tx, id), saveGroups(tx, id, d.after.Groups), s.audit.Record(tx, actor, event))
	})
}
