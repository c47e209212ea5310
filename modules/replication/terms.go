package replication

import (
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
)

// pins are the ids that a job's names stood for when it first ran, so that a rename on either side changes nothing.
type pins struct {
	Filter filter.Bound `json:"filter,omitzero"`
	// Pairs holds a source's field with a target's, or with none if it is left behind on purpose.
	Pairs [][2]fields.ID `json:"pairs"`
}

// pin looks up the names in a job.
func pin(job Job, at [2]Survey) (p pins, err error) {
	if p.Filter = job.Own; job.Role.Side() == Target {
		if p.Filter, err = job.Filter.Bind(at[Source].Fields, canonical); err != nil {
			return p, fault.At("filter", err)
		}
	}
	for _, written := range job.Mapping {
		var pair [2]fields.ID
		for _, side := range sides {
			name := *written.on(side)
			field, found := at[side].Fields.Find(name)
			if name != "" && !found {
				return p, fault.At("mapping", at[side].Fields.Unknown(name))
			}
			pair[side] = field.ID
		}
		p.Pairs = append(p.Pairs, pair)
	}
	return p, nil
}

// joinByName adds the fields of the same name that have no partner yet.
func (p *pins) joinByName(at [2]Survey) {
	taken := func(side Side, id fields.ID) bool {
		return slices.ContainsFunc(p.Pairs, func(pair [2]fields.ID) bool { return pair[side] == id })
	}
	for _, source := range at[Source].Fields {
		if target, found := at[Target].Fields.Find(source.Name); found && !taken(Source, source.ID) && !taken(Target, target.ID) {
			p.Pairs = append(p.Pairs, [2]fields.ID{source.ID, target.ID})
		}
	}
}

// terms is all that a plan depends on, beside the pair.
type terms struct {
	kind      Kind
	deletions bool
	at        [2]Survey
	parts     []Part
	// unjoined holds the source's fields that have no partner, and are not left behind on purpose.
	unjoined fields.Schema
	// filters holds the job's filter in each side's fields. The target's is zero unless it has all of them.
	filters [2]filter.Bound
	mapped  bool
}

func termsOf(job Job, p pins, at [2]Survey) terms {
	t := terms{kind: job.Kind, deletions: job.Deletions, at: at, parts: []Part{NamePart, ContentPart}}
	partners, settled := map[fields.ID]fields.Field{}, map[fields.ID]bool{}
	for _, pair := range p.Pairs {
		_, inSource := at[Source].Fields.Find(string(pair[Source]))
		target, inTarget := at[Target].Fields.Find(string(pair[Target]))
		if settled[pair[Source]] = pair[Target] == "" || inTarget; inSource && inTarget {
			t.parts, partners[pair[Source]] = append(t.parts, fieldPart(pair[Source], pair[Target])), target
		}
	}
	t.unjoined = at[Source].Fields.Only(func(id fields.ID) bool { return !settled[id] })
	t.filters[Source] = p.Filter
	if translated, ok := translate(p.Filter, partners); ok && t.kind == Synchronization {
		t.filters[Target], t.mapped = translated, true
	}
	return t
}

// translate returns a filter on the source as one on the target, if that has a field of the same type for each that it names.
func translate(b filter.Bound, partners map[fields.ID]fields.Field) (_ filter.Bound, ok bool) {
	ok = b.Field != fields.Number
	if b.Field != "" && !b.Field.IsSystem() {
		partner, found := partners[b.Field]
		b.Field, ok = partner.ID, found && partner.Type == b.Type
	}
	each := func(terms []filter.Bound) []filter.Bound {
		terms = slices.Clone(terms)
		for i, term := range terms {
			translated, fits := translate(term, partners)
			terms[i], ok = translated, ok && fits
		}
		return terms
	}
	if b.All, b.Any = each(b.All), each(b.Any); b.Not != nil {
		b.Not = &each([]filter.Bound{*b.Not})[0]
	}
	return b, ok
}

// versioned reports whether the target's documents are read-only.
func (t terms) versioned() bool {
	return t.kind == Synchronization && t.at[Source].Versioning != cabinets.Off
}

// senders returns the sides whose changes go to the other.
func (t terms) senders() []Side {
	if t.kind == Synchronization {
		return sides[:]
	}
	return sides[:1]
}

func (t terms) fieldName(part Part, side Side) string {
	field, _ := t.at[side].Fields.Find(string(part.Field(side)))
	return field.Name
}

// check returns why a job refuses to start.
func (t terms) check() error {
	if source, target := t.at[Source], t.at[Target]; t.kind == Synchronization && source.Versioning != target.Versioning {
		return fault.Conflict("version management is %q in %s and %q in %s; both cabinets must have the same setting", source.Versioning, source.Name, target.Versioning, target.Name)
	}
	for _, side := range t.senders() {
		from, to := t.at[side], t.at[side.Other()]
		if from.HighSecurity && !to.HighSecurity {
			return fault.Conflict("%s is a high-security cabinet and %s is not, so no document may go there", from.Name, to.Name)
		}
		sending := []rights.Right{rights.Export}
		if t.kind == Move {
			sending = append(sending, rights.Delete)
		}
		if err := from.need(sending...); err != nil {
			return err
		}
		if err := to.need(rights.Migrate, rights.Store); err != nil {
			return err
		}
	}
	return nil
}

func (s Survey) need(all ...rights.Right) error {
	for _, right := range all {
		if !slices.Contains(s.Rights, right) {
			return fault.Forbidden("the job needs the right %q in %s; its owner lacks it, or the connection's token does", right, s.String())
		}
	}
	return nil
}
