package staff

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Kind says how an Addressee names people.
type Kind string

// The kinds. The Submitter is whoever started a workflow, or else stored the document.
const (
	User      Kind = "user"
	Role      Kind = "role"
	Field     Kind = "field"
	Submitter Kind = "submitter"
)

// Addressee is one or more people.
type Addressee struct {
	Kind Kind   `json:"kind" enum:"user,role,field,submitter"`
	ID   string `json:"id,omitempty" doc:"Of a user or a workflow role; for a field that holds user names, its name or id"`
	Name string `json:"name,omitempty" doc:"As it was when the setting was saved. It is ignored in a request"`
}

// Parse checks the addressees of a setting, whose cabinet has the fields. Faults are at NAME.0, NAME.1 and so on.
func (s *Service) Parse(tx *database.Tx, actor rights.Actor, schema fields.Schema, name string, given []Addressee, faults *fault.Fields) (parsed []Addressee) {
	for i, a := range given {
		var known bool
		switch a.Kind {
		case User:
			party, err := rights.FindParty(tx, actor.Organization.ID, rights.KindUser, a.ID)
			a.Name, known = party.Name, err == nil
		case Role:
			role, err := s.Roles.FindIn(tx, settings.ID(a.ID))
			a.Name, known = role.Name, err == nil && s.Roles.CanUse(actor, role.Head)
		case Field:
			field, found := schema.Find(a.ID)
			a.ID, a.Name, known = string(field.ID), field.Name, found && field.Type.IsShortText()
		default:
			a, known = Addressee{Kind: Submitter}, a.Kind == Submitter
		}
		if !known {
			faults.Check(name+"."+strconv.Itoa(i), fault.Invalid("choose a user, a workflow role that you may use, or a text field"))
		}
		parsed = append(parsed, a)
	}
	return parsed
}

// Resolve returns the active users who are meant, each once. It checks no rights, and may be called inside a transaction on data.db.
func (s *Service) Resolve(ctx context.Context, org rights.OrganizationID, addressees []Addressee, values fields.Values, submitter rights.UserID) (meant []rights.User, _ error) {
	err := s.deps.Settings.DB.Read(ctx, func(tx *database.Tx) error {
		for _, a := range addressees {
			users, err := s.resolve(tx, org, a, values, submitter)
			if err != nil {
				return err
			}
			for _, user := range users {
				if user.Active && !slices.ContainsFunc(meant, func(u rights.User) bool { return u.ID == user.ID }) {
					meant = append(meant, user)
				}
			}
		}
		return nil
	})
	return meant, err
}

func (s *Service) resolve(tx *database.Tx, org rights.OrganizationID, a Addressee, values fields.Values, submitter rights.UserID) (users []rights.User, err error) {
	switch a.Kind {
	case User:
		return usersByID(tx, rights.UserID(a.ID))
	case Role:
		return s.members(tx, org, settings.ID(a.ID))
	case Field:
		for _, name := range values[fields.ID(a.ID)] {
			named, failed := rights.ActiveNamed(tx, org, name)
			users, err = append(users, named...), errors.Join(err, failed)
		}
		return users, err
	default:
		return usersByID(tx, submitter)
	}
}

// usersByID leaves out those who no longer exist.
func usersByID(tx *database.Tx, ids ...rights.UserID) (users []rights.User, _ error) {
	for _, id := range ids {
		switch user, err := rights.UserByID(tx, id); {
		case err == nil:
			users = append(users, user)
		case !errors.Is(err, database.ErrNoRow):
			return nil, err
		}
	}
	return users, nil
}

// FieldsOf returns the fields that addressees are read from.
func FieldsOf(addressees []Addressee) (ids []fields.ID) {
	for _, a := range addressees {
		if a.Kind == Field {
			ids = append(ids, fields.ID(a.ID))
		}
	}
	return ids
}
