package ui

import (
	"slices"
	"strings"

	"strongroom/modules/rights"
)

// memberships is the part of a form that ticks members in and out. It saves only what this
// user has ticked or unticked, so that it undoes nothing that someone else has done meanwhile.
type memberships struct {
	form *form
	// cabinet is set for the assignment of a cabinet's profile.
	cabinet     rights.CabinetID
	add, remove []rights.Membership
}

// members adds the boxes for those who are in a holder.
func (m *memberships) members(name, label string, link rights.Link, holder string, now []string, options []option[string]) *input {
	return m.boxes(name, label, now, options, func(id string) rights.Membership {
		return rights.Membership{Link: link, Cabinet: m.cabinet, Holder: holder, Member: id}
	})
}

// holders adds the boxes for what a member is in.
func (m *memberships) holders(name, label string, link rights.Link, member string, now []string, options []option[string]) *input {
	return m.boxes(name, label, now, options, func(id string) rights.Membership {
		return rights.Membership{Link: link, Holder: id, Member: member}
	})
}

func (m *memberships) boxes(name, label string, now []string, options []option[string], membership func(id string) rights.Membership) *input {
	now = slices.DeleteFunc(now, func(id string) bool {
		return !slices.ContainsFunc(options, func(o option[string]) bool { return o.Value == id })
	})
	shown := strings.Join(now, " ")
	m.form.hide("shown."+name, &shown)
	before := strings.Fields(shown)
	in := checkboxes(m.form, name, label, &now, options...)
	for _, o := range options {
		switch was, is := slices.Contains(before, o.Value), slices.Contains(now, o.Value); {
		case is && !was:
			m.add = append(m.add, membership(o.Value))
		case was && !is:
			m.remove = append(m.remove, membership(o.Value))
		}
	}
	if len(options) == 0 {
		in.help(m.form.visit.t("There are none yet."))
	}
	return in
}

func (m *memberships) save() error {
	v := m.form.visit
	return v.Rights.Assign(v, v.actor, m.add, m.remove)
}

func (v *visit) userOptions(users []rights.User) (options []option[string]) {
	for _, user := range users {
		o := opt(string(user.ID), user.Name)
		if !user.Active {
			o.Help = v.t("Deactivated")
		}
		options = append(options, o)
	}
	return options
}

func groupOptions(r rights.Roster) (options []option[string]) {
	for _, group := range r.Groups {
		options = append(options, opt(string(group.ID), group.Name))
	}
	return options
}

func (v *visit) roleOptions(r rights.Roster) (options []option[string]) {
	for _, role := range r.Roles {
		options = append(options, opt(string(role.ID), v.roleName(role.Name)))
	}
	return options
}

func (v *visit) functionalProfileOptions(r rights.Roster) (options []option[string]) {
	for _, profile := range r.Profiles {
		if profile.Cabinet == "" {
			options = append(options, option[string]{string(profile.ID), v.profileName(profile), v.profileRights(profile)})
		}
	}
	return options
}

// chosenLabels lists the options that have these values.
func chosenLabels(options []option[string], values []string) string {
	var labels []string
	for _, o := range options {
		if slices.Contains(values, o.Value) {
			labels = append(labels, o.Label)
		}
	}
	return strings.Join(labels, ", ")
}

// cabinetProfilesOf lists the cabinet profiles among some profiles. They are assigned in their cabinets.
func (v *visit) cabinetProfilesOf(r rights.Roster, held []string) block {
	t := &table{Columns: []string{v.t("Cabinet"), v.t("Profile")}}
	for _, c := range r.Cabinets {
		for _, profile := range r.Profiles {
			if profile.Cabinet != c.ID || !slices.Contains(held, string(profile.ID)) {
				continue
			}
			name := cell{Text: v.profileName(profile)}
			if v.actor.Assigns(c) {
				name.URL = cabinetProfileURL(c.ID, profile.ID, "assignment")
			}
			t.row(cell{Text: c.Name}, name)
		}
	}
	blocks := []block{heading(v.t("Cabinet profiles")), paragraph(v.t("They are assigned on the Profiles tab of each cabinet."))}
	if len(t.Rows) > 0 {
		blocks = append(blocks, t)
	}
	return group{Class: "stack tight", Blocks: blocks}
}
