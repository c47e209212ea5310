package replication

import (
	"context"
	"io"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
)

// take takes a step.
func (r *run) take(ctx context.Context, p pair, s step) error {
	switch s.action {
	case Refuse:
		return s.refusal
	case Create, Update:
		return r.carry(ctx, p, s)
	case Remove:
		return r.remove(ctx, p)
	}
	return r.ends[s.on].Amend(ctx, Amendment{
		Expect: p.expect(s.on), Operation: Operation(s.action), From: r.terms.at[s.on.Other()].String(),
		Protection: s.protection, Origin: s.origin, Agreement: &s.agreement,
	})
}

// hand packs a side's document. A move refuses one of which something would be left behind.
func (r *run) hand(ctx context.Context, p pair, from Side) (Handed, error) {
	to := r.terms.at[from.Other()]
	if err := r.terms.whole(p); err != nil {
		return Handed{}, err
	}
	handed, err := r.ends[from].Hand(ctx, HandRequest{Expect: p.expect(from), To: to.String(), HighSecurity: to.HighSecurity})
	if err != nil || r.terms.kind != Move {
		return handed, err
	}
	if handed.Parcel.Withheld != (documents.Withheld{}) {
		return handed, errNotCovered()
	}
	return handed, r.terms.joins(func(field fields.Field) bool { return isUsed(handed.Parcel, field.Name) })
}

func errNotCovered() error {
	return fault.Forbidden("the job's rights do not cover all of its fields, versions and comments, so it is not moved")
}

// isUsed reports whether any version has a value for a field.
func isUsed(parcel documents.Parcel, field string) bool {
	return slices.ContainsFunc(parcel.Versions, func(v documents.ParcelVersion) bool { return len(v.Values[field]) > 0 })
}

// whole refuses to move a document that now has a value which the target has no field for.
func (t terms) whole(p pair) error {
	return t.joins(func(field fields.Field) bool { return len(p.at[Source].Face.Values[field.ID]) > 0 })
}

// joins refuses a move unless each filled field of the source has a partner, or is left behind on purpose.
func (t terms) joins(filled func(fields.Field) bool) error {
	var names []string
	for _, field := range t.unjoined {
		if filled(field) {
			names = append(names, field.Name)
		}
	}
	if t.kind != Move || len(names) == 0 {
		return nil
	}
	return fault.Invalid("the target has no field for %s; join one in the mapping, or say there that it is left behind", audit.List(names))
}

func (r *run) carry(ctx context.Context, p pair, s step) error {
	from := s.on.Other()
	handed, err := r.hand(ctx, p, from)
	if err != nil {
		return err
	}
	shipment, err := r.terms.shipment(p, s, handed)
	if err != nil {
		return err
	}
	return r.ends[s.on].Receive(ctx, shipment, func(want documents.Wanted) (io.ReadCloser, error) {
		return r.ends[from].Open(ctx, FileRequest{Document: p.at[from].Document, Version: want.Version, File: want.File.ID})
	})
}

// shipment puts a parcel in the receiver's terms, with the agreement that holds once it is stored.
func (t terms) shipment(p pair, s step, handed Handed) (Shipment, error) {
	from, parcel := s.on.Other(), handed.Parcel
	sh := Shipment{Expect: p.expect(s.on), From: t.at[from].String(), Origin: s.origin, Agreement: s.agreement, Settled: slices.Clone(s.carried)}
	if s.action == Update {
		for _, d := range p.compare(t.parts) {
			if d.same {
				sh.Settled = append(sh.Settled, d.part)
			}
		}
		sh.KeepName, sh.KeepContent = !slices.Contains(sh.Settled, NamePart), !slices.Contains(sh.Settled, ContentPart)
		if sh.After = p.base.Versions[from]; len(p.base.Parts) == 0 {
			sh.After = p.at[s.on].Face.Version
		}
		if parcel.RetainedUntil = p.at[s.on].Protection.RetainedUntil; p.at[from].Protection.hold() != p.at[s.on].Protection.hold() {
			parcel.Held, parcel.HoldReason = documents.Event{}, "" // That is a step of its own.
		}
	}
	if sh.Except, sh.Whole = s.except, t.kind == Move; len(s.except) > 0 { // What comes of the merge is still to go the other way.
		sh.Settled, s.kept = slices.DeleteFunc(sh.Settled, func(part Part) bool { return part == ContentPart }), append(slices.Clone(s.kept), ContentPart)
	}
	names := map[string]string{}
	for _, part := range slices.Concat(sh.Settled, s.kept) {
		var digests [2]string
		if digests[from] = p.at[from].Face.digest(part, from); slices.Contains(s.kept, part) {
			digests[s.on] = "chosen" // It equals no digest, so the part counts as changed there.
		}
		if sh.Agreement.Parts[part] = digests; part == ContentPart {
			sh.Agreement.Marks = p.shared(from, s.action == Create)
		}
		name := t.fieldName(part, from)
		// A field that has always been empty is left out of an update, which would fail on one that has become required.
		if name != "" && !slices.Contains(s.kept, part) && (isUsed(parcel, name) || slices.Contains(s.carried, part)) {
			names[name] = t.fieldName(part, s.on)
		}
	}
	if sh.Parcel = parcel.Mapped(func(name string) string { return names[name] }); len(sh.Parcel.Fields) != len(names) {
		return sh, errMoved() // A field has been renamed meanwhile.
	}
	sh.Agreement.Versions[from], sh.Agreement.Handed[from], sh.Agreement.Handed[s.on] = p.at[from].Face.Version, handed.Count, p.at[s.on].Handed
	return sh, nil
}

// remove has the target read its copy back, and then deletes the source unless that has changed meanwhile.
func (r *run) remove(ctx context.Context, p pair) error {
	handed, err := r.hand(ctx, p, Source)
	if err != nil {
		return err
	}
	var sums []string
	for _, version := range handed.Parcel.Versions {
		for _, file := range version.Files {
			sums = append(sums, file.SHA256)
		}
	}
	slices.Sort(sums)
	request := CheckRequest{Document: p.at[Target].Document, Checksums: slices.Compact(sums), Values: r.terms.earlierValues(handed.Parcel)}
	if err := r.ends[Target].Check(ctx, request); err != nil {
		return err
	}
	return r.ends[Source].Amend(ctx, Amendment{Expect: p.expect(Source), Operation: Trash, From: r.terms.at[Target].String()})
}

// earlierValues lists each value once that a version before the current one has for a joined field.
func (t terms) earlierValues(parcel documents.Parcel) (all []EarlierValue) {
	for _, part := range t.parts {
		name, listed := t.fieldName(part, Source), map[string]bool{}
		for _, version := range parcel.Versions[:max(len(parcel.Versions)-1, 0)] {
			if values := version.Values[name]; len(values) > 0 && !listed[digest(values)] {
				all, listed[digest(values)] = append(all, EarlierValue{version.Number, part.Field(Target), values}), true
			}
		}
	}
	return all
}
