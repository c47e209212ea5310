package dialogs

import (
	"cmp"
	"context"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

func kind[T, Form any](name audit.ObjectType, parse func(settings.Edit[T], Form) (T, error), show func(T, fields.Schema) Form) settings.Kind[T, Form] {
	return settings.Kind[T, Form]{Name: name, Level: settings.Cabinet, Right: rights.ManageDialogs, Parse: parse, Show: show}
}

// Label is how a dialog appears in a picker.
type Label struct {
	ID   settings.ID `json:"id"`
	Name string      `json:"name"`
}

func labelOf(h settings.Head) Label { return Label{h.ID, h.Name} }

// usable returns an actor's dialogs of one kind: those assigned to them, then those for
// everyone, then those that they only manage. Each group has the oldest first, so that
// neither a new dialog for everyone nor a rename changes what a script gets.
func usable[T, Form any](ctx context.Context, store settings.Store[T, Form], actor rights.Actor, cabinet cabinets.ID) ([]settings.Setting[T], error) {
	rank := func(h settings.Head) int {
		switch {
		case actor.HasOn(h.ID, rights.Use):
			return 0
		case h.Everyone:
			return 1
		}
		return 2
	}
	all, err := store.Usable(ctx, actor, cabinet)
	slices.SortFunc(all, func(a, b settings.Setting[T]) int { return cmp.Or(rank(a.Head)-rank(b.Head), cmp.Compare(a.ID, b.ID)) })
	return all, err
}

// fieldPicker finds the fields that a form names, and collects its faults.
type fieldPicker struct {
	schema fields.Schema
	faults fault.Fields
	taken  []fields.ID
}

// pick returns the field that an input names, if it exists and fits.
func (p *fieldPicker) pick(input, name string, fits func(fields.Field) error) (fields.Field, bool) {
	field, found := p.schema.Find(name)
	var err error
	if !found {
		err = p.schema.Unknown(name)
	} else if fits != nil {
		err = fits(field)
	}
	p.faults.Check(input, err)
	return field, err == nil
}

// once fits each field the first time.
func (p *fieldPicker) once(field fields.Field) error {
	if slices.Contains(p.taken, field.ID) {
		return fault.Invalid("the field is given twice")
	}
	p.taken = append(p.taken, field.ID)
	return nil
}

// nameIn returns what a form calls a field. A system entry goes by its id, which no field can hide.
func nameIn[ID ~string](schema fields.Schema, id ID) string {
	if field, found := schema.Find(string(id)); found {
		return field.Name
	}
	return string(id)
}

// searchable returns the fields and system entries by which an actor may search in a cabinet.
func searchable(actor rights.Actor, c cabinets.Cabinet) fields.Schema {
	return c.Fields.Only(func(id fields.ID) bool { return actor.In(c.ID).HasField(id, rights.SearchField) }).WithSystem()
}

// among returns the fields with the given ids that a schema has, in the order of the ids.
func among[ID ~string](schema fields.Schema, ids []ID) (found fields.Schema) {
	for _, id := range ids {
		if field, ok := schema.Find(string(id)); ok {
			found = append(found, field)
		}
	}
	return found
}
