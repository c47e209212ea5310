package directory

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/mail"
	"reflect"
	"slices"
	"strings"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// fewLosses is how many users a run may always deactivate or delete, unless they are all that there are.
const fewLosses = 2

// Skip is an entry that cannot be followed in full.
type Skip struct {
	Name   string
	Reason fault.Text
}

// Plan is what a run, or a change of the rules, does.
type Plan struct {
	Changes []Change
	Skips   []Skip
	// Lost counts the users who are deactivated or deleted.
	Lost int
	// Confirmation is set if that is an unusual share. It stands for just these users, and lets the plan be carried out.
	Confirmation string

	// unseen holds the changes to nothing but what is remembered of the source.
	unseen []Change
}

// Summary says the plan in numbers.
func (p Plan) Summary() fault.Text {
	if len(p.Changes)+len(p.Skips) == 0 {
		return fault.Say("nothing has changed")
	}
	var imported, deleted int
	for _, c := range p.Changes {
		if c.Imports() {
			imported++
		} else if c.Deletes() {
			deleted++
		}
	}
	return fault.Say("users: %d imported, %d deactivated, %d deleted, %d otherwise changed, %d with a problem that the preview names",
		imported, p.Lost-deleted, deleted, len(p.Changes)-imported-p.Lost, len(p.Skips))
}

func (p Plan) needConfirmation(given string) error {
	if p.Confirmation == "" || p.Confirmation == given {
		return nil
	}
	return fault.Conflict("this would deactivate or delete %d users, which is unusually many, so nothing was changed; look at the preview, and confirm it there", p.Lost)
}

func (p *Plan) skip(name string, reason fault.Text) { p.Skips = append(p.Skips, Skip{name, reason}) }

// plan works out what it takes for the users to be as the entries and the rules say. It changes nothing.
func (st state) plan(entries []Entry, rules []rule) (p Plan) {
	byID := map[string]Entry{}
	for _, e := range entries {
		byID[e.ID] = e
	}
	var changes []Change
	for _, one := range st.people {
		e, present := byID[one.entry.ID]
		delete(byID, one.entry.ID)
		switch {
		case present:
			changes = append(changes, st.follow(&p, one, e, rules))
		case one.user.HighSecurity: // Nobody could appoint a successor in their cabinets.
			changes = append(changes, st.follow(&p, one, Entry{ID: one.entry.ID, Name: one.user.Name}, rules))
		default:
			changes = append(changes, Change{Before: one.user})
		}
	}
	for _, e := range entries {
		if _, isNew := byID[e.ID]; isNew {
			delete(byID, e.ID)
			changes = append(changes, st.follow(&p, person{}, e, rules))
		}
	}
	changes = st.settleNames(&p, changes)
	st.keepLimit(&p, changes)
	for _, c := range changes {
		if c.shows() {
			p.Changes = append(p.Changes, c)
		} else if c.entry.ID != "" || c.Before.Admitted != c.After.Admitted {
			p.unseen = append(p.unseen, c)
		}
	}
	fields.SortByName(p.Changes, Change.Name)
	st.weighLosses(&p)
	return p
}

// follow returns the change that brings one user in line with their entry. A high-security user only ever
// loses by it: a name, an address or a group can widen a filter, in a high-security cabinet too.
func (st state) follow(p *Plan, one person, e Entry, rules []rule) Change {
	c := Change{Before: one.user, After: one.user}
	if !reflect.DeepEqual(e, one.entry) {
		c.entry = e
	}
	if c.Imports() {
		c.After = rights.User{ID: database.NewID[rights.UserID](), Organization: st.source.Organization, Directory: st.source.ID}
	}
	granted := st.granted(c.After.ID, e, rules)
	c.Removed = without(one.grants, granted)
	if !one.user.HighSecurity {
		c.Added, c.After.Email = without(granted, one.grants), ""
		if address, err := mail.ParseAddress(e.Email); err == nil {
			c.After.Email = address.Address
		}
		if name, err := fields.ParseName(e.Name); err == nil {
			c.After.Name = name
		} else {
			p.skip(cmp.Or(one.user.Name, e.Email, e.ID), fault.Of(err).Text)
		}
	}
	c.After.Admitted = e.Enabled && slices.ContainsFunc(granted, func(g rights.Party) bool { return g.Kind == rights.KindGroup })
	c.After.Active = c.After.Admitted && !c.After.Blocked
	return c
}

// granted returns the targets of all matching rules, but only the first security group.
func (st state) granted(user rights.UserID, e Entry, rules []rule) (granted []rights.Party) {
	secured := false
	for _, r := range rules {
		target, exists := st.targets[r.Target]
		isSecurity := target.Kind == rights.KindSecurityGroup
		if exists && r.Except != user && r.matches(e) && (!isSecurity || !secured) && !slices.Contains(granted, target) {
			granted, secured = append(granted, target), secured || isSecurity
		}
	}
	return granted
}

func without(all, these []rights.Party) []rights.Party {
	return slices.DeleteFunc(slices.Clone(all), func(p rights.Party) bool { return slices.Contains(these, p) })
}

// settleNames drops the imports and the renames whose name is someone else's.
func (st state) settleNames(p *Plan, changes []Change) []Change {
	// A rename that fails keeps a name that another may have counted on.
	for again := true; again; {
		again = false
		taken := st.keptNames(changes)
		for i, c := range changes {
			if c.After.Name == "" || c.After.Name == c.Before.Name {
				continue
			}
			key := fields.TextKey(c.After.Name)
			if taken[key] {
				p.skip(c.After.Name, fault.Say("another user has this name; rename one of the two"))
				changes[i].After.Name = c.Before.Name
				if again = c.renames(); again {
					break
				}
			}
			taken[key] = true
		}
	}
	return slices.DeleteFunc(changes, func(c Change) bool { return c.Imports() && c.After.Name == "" })
}

func (st state) keptNames(changes []Change) map[string]bool {
	kept := map[string]bool{}
	for _, user := range st.users {
		kept[fields.TextKey(user.Name)] = true
	}
	for _, c := range changes {
		if c.Deletes() || c.renames() {
			delete(kept, fields.TextKey(c.Before.Name))
		}
	}
	return kept
}

// keepLimit leaves those inactive for whom the login policy has no room.
func (st state) keepLimit(p *Plan, changes []Change) {
	room := st.activeLimit
	for _, user := range st.users {
		if user.Active {
			room--
		}
	}
	for _, c := range changes {
		if c.Before.Active && !c.After.Active {
			room++
		}
	}
	for i, c := range changes {
		if c.Before.Active || !c.After.Active {
			continue
		}
		if room--; room < 0 {
			changes[i].After.Active = false
			p.skip(c.Name(), fault.Say("the limit of %d active users is reached", st.activeLimit))
		}
	}
}

// weighLosses compares with the active users too, since most of a directory may never have been active here.
func (st state) weighLosses(p *Plan) {
	var lost []string
	var active, activeLost int
	for _, one := range st.people {
		if one.user.Active {
			active++
		}
	}
	for _, c := range p.Changes {
		shutOut := c.Before.Active && !c.After.Active
		if shutOut {
			activeLost++
		}
		if shutOut || c.Deletes() {
			lost = append(lost, fmt.Sprint(c.Before.ID, c.Deletes()))
		}
	}
	unusual := func(n, of int) bool { return n*100 > of*st.source.lossPercent && (n > fewLosses || n == of && n > 1) }
	if p.Lost = len(lost); unusual(p.Lost, len(st.people)) || unusual(activeLost, active) {
		slices.Sort(lost)
		p.Confirmation = fmt.Sprintf("%.12x", sha256.Sum256([]byte(strings.Join(lost, " "))))
	}
}
