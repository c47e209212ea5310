package documents

import (
	"cmp"
	"maps"
	"slices"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
)

// states returns what the document is after each version that is to be saved. The last has the parcel's standing.
func (r *Reception) states(doc Document) ([]Draft, error) {
	d, versions := r.delivery, r.versions()
	pool, schema, base := slices.Concat(r.present, r.arrived.files), doc.Cabinet.SeenBy(r.actor).Fields, doc.Values
	if d.Into != "" {
		schema = doc.Shown().Cabinet.Fields
	}
	doc.Origin = cmp.Or(d.Origin, doc.Origin)
	own := doc
	states := make([]Draft, len(versions))
	for i, version := range versions {
		var faults fault.Fields
		var err error
		if doc.Values, faults = d.Parcel.valuesFor(schema, version, base); i == len(versions)-1 && len(faults) > 0 {
			return nil, faults.Err()
		}
		for _, f := range faults {
			doc.Remarks = append(doc.Remarks, fault.Say("in version %d, the value of %s does not fit the field, and was left out", version.Number, f.Name))
		}
		if d.KeepName {
			version.Name = doc.Name
		}
		if doc.Name, err = fields.ParseLine(version.Name, NameLimit); err != nil {
			return nil, fault.At("name", err)
		}
		if d.Into == "" || version.Number > d.After {
			doc.Version = max(doc.Version+1, version.Number)
		}
		if doc.Modified = version.Stored.exact(); !d.KeepContent {
			doc.Files, doc.Overlays = version.contentFrom(pool)
			doc.Overlays = append(doc.Overlays, d.spared(own.Overlays)...)
		}
		states[i] = Draft{Document: doc, Comment: version.Comment, Detail: d.Detail}
	}
	last := &states[len(states)-1]
	if err := d.except(own, &last.Document); err != nil {
		return nil, err
	}
	if d.Into != "" && versions[0].Number <= d.After {
		last.Modified = d.Parcel.Modified.exact()
	}
	if d.Parcel.Held.Applies() && !doc.Held.Applies() || d.LiftHold {
		last.Held, last.HoldReason = d.Parcel.Held.exact(), d.Parcel.HoldReason
	}
	if d.Parcel.RetainedUntil.After(doc.RetainedUntil) {
		last.RetainedUntil = d.Parcel.RetainedUntil.UTC()
	}
	return states, nil
}

// contentFrom returns the version's files, which the pool must have, and its overlays as they lie on those.
func (v ParcelVersion) contentFrom(pool []File) ([]File, []Overlay) {
	files, _ := assign(pool, v.Files)
	overlays := slices.Clone(v.Overlays)
	for i, o := range overlays {
		if k := slices.IndexFunc(v.Files, func(f ParcelFile) bool { return string(f.ID) == o.File }); o.File != "" {
			overlays[i].File = string(files[k].ID)
		}
	}
	return files, overlays
}

// valuesFor returns base with the values that a version has for the parcel's fields.
func (p Parcel) valuesFor(schema fields.Schema, version ParcelVersion, base fields.Values) (fields.Values, fault.Fields) {
	input := fields.Input{}
	for _, field := range p.Fields {
		input[field.Name] = fields.Entry{List: version.Values[field.Name], Exact: true}
	}
	entered, faults := parseInput(schema, input, fields.Locale{})
	values := fields.Values{}
	maps.Copy(values, base)
	maps.Copy(values, entered)
	maps.DeleteFunc(values, func(_ fields.ID, v []string) bool { return len(v) == 0 })
	for _, field := range schema {
		if _, given := entered[field.ID]; given && field.Required && len(values[field.ID]) == 0 && version.Number == p.Current().Number {
			faults.Check(field.Name, errRequired())
		}
	}
	return values, faults
}
