package settings

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// ErrAbsent is the answer for a setting that does not exist, and for one that the actor may not see.
func ErrAbsent() error { return fault.NotFound("there is no such setting") }

func (s *store[T, Form]) MayCreate(actor rights.Actor, cabinet rights.CabinetID) error {
	switch s.kind.Level {
	case System:
		return actor.NeedSystemAdmin()
	case Cabinet:
		if s.kind.Function != "" && len(actor.In(cabinet)) > 0 {
			if err := actor.Need(s.kind.Function); err != nil || s.kind.Right == "" {
				return err
			}
		}
		if actor.In(cabinet).Has(rights.Own) {
			return nil
		}
		return actor.NeedIn(cabinet, s.kind.Right)
	default:
		return actor.Need(s.kind.Function)
	}
}

// reaches reports whether the setting lies in the actor's part of the system.
func (s *store[T, Form]) reaches(actor rights.Actor, h Head) bool {
	if s.kind.Level == Cabinet {
		return len(actor.In(h.Cabinet)) > 0
	}
	return actor.User.ID != "" && (s.kind.Level == System || h.Organization == actor.Organization.ID)
}

func (s *store[T, Form]) CanAdminister(actor rights.Actor, h Head) bool {
	if !s.reaches(actor, h) || s.MayCreate(actor, h.Cabinet) != nil {
		return false
	}
	return !s.Delegates() || actor.HasOn(h.ID, rights.Administer) || s.kind.Level == Organization && actor.OrganizationAdmin || actor.In(h.Cabinet).Has(rights.Own)
}

func (s *store[T, Form]) CanUse(actor rights.Actor, h Head) bool {
	byRight := s.kind.UsedWith != "" && actor.In(h.Cabinet).Has(s.kind.UsedWith)
	return s.reaches(actor, h) && (h.Everyone || byRight || actor.HasOn(h.ID, rights.Use) || s.kind.Level >= Cabinet && s.CanAdminister(actor, h))
}

// administered loads a setting that the actor may administer, and puts a refusal on record as an attempt at action.
func (s *store[T, Form]) administered(tx *database.Tx, actor rights.Actor, id ID, action audit.Action) (Setting[T], error) {
	setting, err := s.FindIn(tx, id)
	switch {
	case err != nil || s.CanAdminister(actor, setting.Head):
		return setting, err
	case !s.CanUse(actor, setting.Head):
		err = ErrAbsent()
	default:
		if err = s.MayCreate(actor, setting.Cabinet); err == nil {
			err = fault.Forbidden("you may use this setting, but not administer it")
		}
	}
	return Setting[T]{}, s.deps.Audit.Refuse(tx, actor, s.Event(setting.Head, action), err)
}

func (s *store[T, Form]) Event(h Head, action audit.Action) audit.Event {
	event := audit.Event{Scope: audit.Organization(h.Organization), Action: action, Object: audit.Object{Type: s.kind.Name, ID: string(h.ID), Name: h.Name}}
	if h.Cabinet != "" {
		event.Scope = audit.Cabinet(h.Cabinet)
	} else if s.kind.Level == System {
		event.Scope = audit.System
	}
	return event
}

func (s *store[T, Form]) SchemaOf(tx *database.Tx, setting Setting[T]) (fields.Schema, error) {
	cabinet := setting.Cabinet
	if cabinet == "" && s.kind.About != nil {
		cabinet = s.kind.About(setting.Value)
	}
	if cabinet == "" {
		return nil, nil
	}
	all, err := s.deps.Cabinets(tx, setting.Organization)
	if i := slices.IndexFunc(all, func(c rights.Outline) bool { return c.ID == cabinet }); i >= 0 {
		return all[i].Fields, nil
	}
	if setting.Cabinet == "" { // It is about a tray.
		return nil, err
	}
	return nil, cmp.Or(err, rights.ErrNoCabinet())
}

func (s *store[T, Form]) Attempt(ctx context.Context, actor rights.Actor, h Head, action audit.Action) error {
	result, refusal := audit.Success, s.MayCreate(actor, h.Cabinet)
	if h.ID == "" {
		h.Organization = actor.Organization.ID
	} else if refusal == nil && !s.CanAdminister(actor, h) {
		refusal = ErrAbsent()
	}
	if refusal != nil {
		result = audit.Refused
	}
	return errors.Join(refusal, s.deps.Audit.Note(ctx, s.deps.DB, actor, s.Event(h, action), result))
}
