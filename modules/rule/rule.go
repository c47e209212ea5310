package rule

import (
	"context"
	"slices"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// Actors loads a user's present rights.
type Actors func(context.Context, rights.UserID, rights.OrganizationID) (rights.Actor, error)

// Owner returns the actor that a setting acts as. It refuses one who has left, or has lost the function or the cabinet.
func (load Actors) Owner(ctx context.Context, h settings.Head, function rights.Function) (rights.Actor, error) {
	actor, err := load(ctx, h.Owner, h.Organization)
	if fault.Is(err, fault.KindUnauthenticated) || err == nil && (!actor.Can(function) || h.Cabinet != "" && len(actor.In(h.Cabinet)) == 0) {
		return rights.Actor{}, fault.Forbidden("whoever last saved this setting has lost the rights for it; someone who has them has to save it again")
	}
	return actor, err
}

// Remembered loads each actor once. It is for one goroutine and one short piece of work.
func (load Actors) Remembered() Actors {
	known := map[[2]string]rights.Actor{}
	return func(ctx context.Context, user rights.UserID, organization rights.OrganizationID) (actor rights.Actor, err error) {
		key := [2]string{string(user), string(organization)}
		actor, loaded := known[key]
		if !loaded {
			if actor, err = load(ctx, user, organization); err == nil {
				known[key] = actor
			}
		}
		return actor, err
	}
}

// Readable returns the fields of a setting's cabinet that its editor may read, which are those that it may name.
func Readable[T any](edit settings.Edit[T]) fields.Schema {
	access := edit.Actor.In(edit.Before.Cabinet)
	return edit.Schema.Only(func(id fields.ID) bool { return access.HasField(id, rights.ReadField) })
}

// Seen returns a document that was loaded unchecked with an actor's Access, and whether they may know
// of it and read the fields. Pass it through Shown before its values go anywhere.
func Seen(actor rights.Actor, doc documents.Document, record filter.Record, read ...fields.ID) (documents.Document, bool) {
	doc.Access = actor.In(doc.Cabinet.ID).On(record)
	hidden := func(id fields.ID) bool { return !id.IsSystem() && !doc.Access.HasField(id, rights.ReadField) }
	return doc, doc.Access.Shows() && !slices.ContainsFunc(read, hidden)
}

// Applies reports whether a filter matches a document in a way that the actor could see for themselves.
func Applies(actor rights.Actor, b filter.Bound, doc documents.Document, record filter.Record) bool {
	expr := b.Resolve(actor.Variables)
	if !expr.Match(record) {
		return false
	}
	_, seen := Seen(actor, doc, record, expr.Fields()...)
	return seen
}

// Where is Applies for a query.
func Where(actor rights.Actor, cabinet rights.CabinetID, b filter.Bound) filter.Expr {
	expr, access := b.Resolve(actor.Variables), actor.In(cabinet)
	terms := []filter.Expr{expr, access.WhereShown()}
	for _, id := range expr.Fields() {
		if !id.IsSystem() {
			terms = append(terms, access.WhereField(id, rights.ReadField))
		}
	}
	return filter.AllOf(terms...)
}

// FieldName returns a field's present name, and "" for none.
func FieldName(schema fields.Schema, id fields.ID) string {
	field, _ := schema.Find(string(id))
	return field.Name
}
