package settings

import (
	"cmp"
	"context"
	"errors"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Change changes a setting. What is nil stays as it is; a Form replaces the whole definition.
type Change[Form any] struct {
	Name     *string
	Everyone *bool
	Form     *Form
}

func (s *store[T, Form]) Create(ctx context.Context, actor rights.Actor, cabinet rights.CabinetID, change Change[Form]) (Shown[Form], error) {
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (Shown[Form], error) {
		if err := s.MayCreate(actor, cabinet); err != nil {
			attempt := Head{Organization: actor.Organization.ID}
			return Shown[Form]{}, s.deps.Audit.Refuse(tx, actor, s.Event(attempt, audit.Create), err)
		}
		return s.Provide(tx, actor, cabinet, change)
	})
}

func (s *store[T, Form]) Provide(tx *database.Tx, actor rights.Actor, cabinet rights.CabinetID, change Change[Form]) (Shown[Form], error) {
	blank := Setting[T]{Head: Head{ID: database.NewID[ID]()}}
	if s.kind.Level != System {
		blank.Organization = actor.Organization.ID
	}
	if s.kind.Level == Cabinet {
		blank.Cabinet = cabinet
	}
	if s.Delegates() {
		creator := rights.ObjectGrant{Party: rights.Party{Kind: rights.KindUser, ID: string(actor.User.ID)}, Rights: rights.ObjectRights()}
		if err := rights.SetObjectRights(tx, blank.Organization, blank.ID, creator); err != nil {
			return Shown[Form]{}, err
		}
	}
	change.Form = cmp.Or(change.Form, new(Form))
	shown, err := s.save(tx, actor, blank, change)
	shown.CanUse = true
	return shown, err
}

func (s *store[T, Form]) Seed(tx *database.Tx, head Head, value T) error {
	head.ID, head.Revision = database.NewID[ID](), 1
	return s.write(tx, Setting[T]{Head: head, Value: value}, "")
}

func (s *store[T, Form]) Update(ctx context.Context, actor rights.Actor, id ID, match etag.Match, change Change[Form]) (Shown[Form], error) {
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (Shown[Form], error) {
		before, err := s.administered(tx, actor, id, audit.Modify)
		if err != nil {
			return Shown[Form]{}, err
		}
		if err := match.Check(before.Tag()); err != nil {
			return Shown[Form]{}, err
		}
		return s.update(tx, actor, before, change)
	})
}

func (s *store[T, Form]) update(tx *database.Tx, actor rights.Actor, before Setting[T], change Change[Form]) (Shown[Form], error) {
	if change.Everyone != nil && *change.Everyone && !s.CanUse(actor, before.Head) {
		refusal := fault.Forbidden("this would give you rights that you do not have; someone else has to do it")
		return Shown[Form]{}, s.deps.Audit.Refuse(tx, actor, s.Event(before.Head, audit.Modify), refusal)
	}
	return s.save(tx, actor, before, change)
}

func (s *store[T, Form]) save(tx *database.Tx, actor rights.Actor, before Setting[T], change Change[Form]) (Shown[Form], error) {
	schema, err := s.SchemaOf(tx, before)
	if err != nil {
		return Shown[Form]{}, err
	}
	after, err := s.apply(Edit[T]{Tx: tx, Actor: actor, Schema: schema, Before: before}, change)
	if err != nil {
		return Shown[Form]{}, err
	}
	newSchema, err := s.SchemaOf(tx, after)
	if err != nil {
		return Shown[Form]{}, err
	}
	shown := Shown[Form]{Head: before.Head, CanUse: s.CanUse(actor, after.Head), CanAdminister: true, Form: s.kind.Show(after.Value, newSchema)}
	if etag.Of(before) == etag.Of(after) {
		return shown, nil
	}
	after.Revision++
	shown.Head = after.Head
	if err := s.guardedWrite(tx, actor, after, before.Name); err != nil {
		return Shown[Form]{}, err
	}
	if s.kind.Saved != nil {
		if err := s.kind.Saved(tx, after); err != nil {
			return Shown[Form]{}, err
		}
	}
	event := s.Event(after.Head, audit.Modify)
	if before.Revision == 0 {
		event.Action = audit.Create
	}
	event.Changes = audit.Diff(s.state(before, schema), s.state(after, newSchema))
	return shown, s.deps.Audit.Record(tx, actor, event)
}

func (s *store[T, Form]) ParseIn(tx *database.Tx, actor rights.Actor, before Setting[T], form Form) (value T, _ error) {
	schema, err := s.SchemaOf(tx, before)
	if err != nil {
		return value, err
	}
	return s.kind.Parse(Edit[T]{Tx: tx, Actor: actor, Schema: schema, Before: before}, form)
}

func (s *store[T, Form]) apply(edit Edit[T], change Change[Form]) (after Setting[T], err error) {
	after = edit.Before
	var faults fault.Fields
	after.Name, err = fields.ParseName(*cmp.Or(change.Name, &after.Name))
	faults.Check("name", err)
	after.Everyone = *cmp.Or(change.Everyone, &after.Everyone)
	if change.Form != nil {
		after.Owner = edit.Actor.User.ID
		if after.Value, err = s.kind.Parse(edit, *change.Form); err != nil && !fault.Is(err, fault.KindInvalid) {
			return after, err
		}
		faults.Check("definition", err)
	}
	return after, faults.Err()
}

func (s *store[T, Form]) guardedWrite(tx *database.Tx, actor rights.Actor, setting Setting[T], oldName string) error {
	if s.kind.Guarding == nil {
		return s.write(tx, setting, oldName)
	}
	err := s.kind.Guarding(tx, actor, setting.ID, func() error { return s.write(tx, setting, oldName) })
	if fault.Is(err, fault.KindForbidden) {
		return s.deps.Audit.Refuse(tx, actor, s.Event(setting.Head, audit.Modify), err)
	}
	return err
}

func (s *store[T, Form]) write(tx *database.Tx, setting Setting[T], oldName string) error {
	key := fields.TextKey(setting.Name)
	if s.kind.Level == Private { // A taken name must not tell of somebody else's.
		key = string(setting.Owner) + " " + key
	}
	err := tx.Exec(`INSERT INTO settings (id, kind, organization_id, cabinet_id, name, name_key, owner_id, everyone, definition, revision)
		VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
		ON CONFLICT (id) DO UPDATE SET name = ?5, name_key = CASE WHEN ?11 THEN ?6 ELSE name_key END, owner_id = ?7, everyone = ?8, definition = ?9, revision = ?10`,
		setting.ID, s.kind.Name, setting.Organization, setting.Cabinet, setting.Name, key, setting.Owner, setting.Everyone,
		database.JSON(&setting.Value), setting.Revision, setting.Name != oldName)
	if errors.Is(err, database.ErrDuplicate) {
		return fault.At("name", fault.Conflict("the name %q is taken; choose another", setting.Name))
	}
	return err
}

func (s *store[T, Form]) Delete(ctx context.Context, actor rights.Actor, id ID) error {
	if s.kind.Releasing == nil {
		return s.remove(ctx, actor, id, nil)
	}
	return s.kind.Releasing(ctx, id, func(refusal error) error { return s.remove(ctx, actor, id, refusal) })
}

func (s *store[T, Form]) remove(ctx context.Context, actor rights.Actor, id ID, refusal error) error {
	return s.deps.DB.Write(ctx, func(tx *database.Tx) error {
		setting, err := s.administered(tx, actor, id, audit.Delete)
		if err := cmp.Or(err, refusal); err != nil {
			return err
		}
		if s.kind.Needed != nil {
			if err := s.kind.Needed(tx, actor, id); err != nil {
				return err
			}
		}
		if s.kind.Deleting != nil {
			if err := s.kind.Deleting(tx, setting); err != nil {
				return err
			}
		}
		return s.erase(tx, actor, setting)
	})
}

func (s *store[T, Form]) Withdraw(tx *database.Tx, id ID) error {
	setting, err := s.FindIn(tx, id)
	if err != nil {
		return err
	}
	return s.erase(tx, audit.Who{}, setting)
}

func (s *store[T, Form]) erase(tx *database.Tx, by audit.Actor, setting Setting[T]) error {
	schema, err := s.SchemaOf(tx, setting)
	if err := errors.Join(err, rights.ForgetObject(tx, setting.ID), tx.Exec(`DELETE FROM settings WHERE id = ?`, setting.ID)); err != nil {
		return err
	}
	event := s.Event(setting.Head, audit.Delete)
	event.Changes = audit.Diff(s.state(setting, schema), nil)
	return s.deps.Audit.Record(tx, by, event)
}

func (s *store[T, Form]) Revive(tx *database.Tx, setting Setting[T]) error {
	before, err := s.FindIn(tx, setting.ID)
	if err != nil && !fault.Is(err, fault.KindNotFound) || before.Revision >= setting.Revision {
		return err
	}
	event := s.Event(setting.Head, audit.Rebuild)
	event.Changes = audit.Diff(s.state(before, nil), s.state(setting, nil))
	return errors.Join(s.write(tx, setting, before.Name), s.deps.Audit.Record(tx, audit.Who{}, event))
}
