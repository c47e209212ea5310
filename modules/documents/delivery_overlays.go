package documents

import (
	"reflect"
	"slices"

	"strongroom/modules/fault"
	"strongroom/modules/rights"
)

// mayOverwrite refuses to change or drop an overlay that the actor cannot see. The parcel may lack it for just that reason.
func (r *Reception) mayOverwrite(before Document, after []Overlay) error {
	if before.Access.Has(rights.Display) {
		return nil
	}
	for _, o := range before.Overlays {
		if !slices.ContainsFunc(after, func(kept Overlay) bool { return reflect.DeepEqual(kept, o) }) {
			return fault.Forbidden("this would change or remove annotations or comments, and seeing them needs the right %q", rights.Display)
		}
	}
	return nil
}

// spared returns those of a document's own overlays that the parcel does not speak for.
func (d Delivery) spared(own []Overlay) []Overlay {
	return slices.DeleteFunc(slices.Clone(own), func(o Overlay) bool { return o.Page > 0 || !d.Parcel.Withheld.Comments })
}

// except gives doc the overlays in Except as the side has them whose files it has not got.
func (d Delivery) except(own Document, doc *Document) error {
	other, files := d.Parcel.Current().Overlays, d.Parcel.Current().Files
	if !d.KeepContent {
		other, files = own.Overlays, nil
		for _, f := range own.Files {
			files = append(files, ParcelFile{ID: f.ID, SHA256: f.SHA256})
		}
	}
	merged := slices.DeleteFunc(slices.Clone(doc.Overlays), func(o Overlay) bool {
		return slices.Contains(d.Except, o.ID) && !slices.ContainsFunc(other, func(namesake Overlay) bool { return namesake.ID == o.ID })
	})
	for _, o := range other {
		if !slices.Contains(d.Except, o.ID) {
			continue
		}
		if o.File != "" {
			k := slices.IndexFunc(files, func(f ParcelFile) bool { return string(f.ID) == o.File })
			if k < 0 || k >= len(doc.Files) || doc.Files[k].SHA256 != files[k].SHA256 {
				return fault.Invalid("an annotation is damaged, or lies on a file that the document does not have")
			}
			o.File = string(doc.Files[k].ID)
		}
		if i := slices.IndexFunc(merged, func(namesake Overlay) bool { return namesake.ID == o.ID }); i >= 0 {
			merged[i] = o
		} else {
			merged = append(merged, o)
		}
	}
	doc.Overlays = merged
	return nil
}
