package documents

import (
	"slices"
	"time"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/storage/header"
)

// Parcel is a document on its way to another cabinet, system or archive: all of it but the bytes of its files.
// Other systems and portable archives rely on its JSON, which may only grow.
type Parcel struct {
	ID           ID                  `json:"id"`
	Number       int64               `json:"number"`
	Revision     int                 `json:"revision"`
	Cabinet      cabinets.ID         `json:"cabinet"`
	CabinetName  string              `json:"cabinet_name"`
	HighSecurity bool                `json:"high_security"`
	Versioning   cabinets.Versioning `json:"versioning"`
	// Fields holds those that the parcel speaks for. One without a value is empty.
	Fields        []ParcelField `json:"fields"`
	Stored        Event         `json:"stored"`
	Modified      Event         `json:"modified"`
	Held          Event         `json:"held,omitzero" required:"false"`
	HoldReason    string        `json:"hold_reason,omitempty"`
	RetainedUntil time.Time     `json:"retained_until,omitzero" required:"false"`
	Origin        Origin        `json:"origin,omitzero" required:"false"`
	// Versions ends with the current one.
	Versions []ParcelVersion `json:"versions"`
	Withheld Withheld        `json:"withheld,omitzero" required:"false"`
}

// ParcelField is an index field, which a parcel knows by its name.
type ParcelField struct {
	Name string      `json:"name"`
	Type fields.Type `json:"type"`
}

// ParcelVersion is one version of a document in a parcel.
type ParcelVersion struct {
	Number   int                 `json:"number"`
	Stored   Event               `json:"stored"`
	Comment  string              `json:"comment,omitempty"`
	Name     string              `json:"name"`
	Values   map[string][]string `json:"values"`
	Files    []ParcelFile        `json:"files"`
	Overlays []Overlay           `json:"overlays,omitempty"`
}

// ParcelFile describes a file. Its id is the one that it has where the parcel was packed.
type ParcelFile struct {
	ID        FileID `json:"id"`
	Name      string `json:"name"`
	Size      int64  `json:"size"`
	SHA256    string `json:"sha256"`
	MediaType string `json:"media_type"`
}

// Withheld says what the rights of whoever packed a parcel have kept out of it.
type Withheld struct {
	Fields   bool `json:"fields,omitempty"`
	Versions bool `json:"versions,omitempty"`
	Comments bool `json:"comments,omitempty"`
}

// Origin names the document in a master cabinet that another is a copy of.
type Origin = header.Origin

// Current returns the parcel's last version.
func (p Parcel) Current() ParcelVersion { return p.Versions[len(p.Versions)-1] }

// Mapped returns the parcel with its fields renamed. Those for which rename returns "" are left out.
func (p Parcel) Mapped(rename func(field string) string) Parcel {
	all, versions := p.Fields, slices.Clone(p.Versions)
	p.Fields = nil
	for i := range versions {
		versions[i].Values = map[string][]string{}
	}
	for _, field := range all {
		name := rename(field.Name)
		if name == "" {
			continue
		}
		p.Fields = append(p.Fields, ParcelField{Name: name, Type: field.Type})
		for i, version := range p.Versions {
			if values := version.Values[field.Name]; len(values) > 0 {
				versions[i].Values[name] = values
			}
		}
	}
	p.Versions = versions
	return p
}

// check refuses a parcel that no Strongroom would have packed, since a header could not hold it faithfully.
func (p Parcel) check() error {
	if len(p.Versions) == 0 || !p.Stored.Applies() || !p.Modified.Applies() {
		return fault.Invalid("the document has arrived without a version, or without its dates")
	}
	texts := []string{p.Stored.User, string(p.Stored.UserID), p.Modified.User, string(p.Modified.UserID), p.Held.User, string(p.Held.UserID), p.HoldReason}
	for i, version := range p.Versions {
		if version.Number < 1 || i > 0 && version.Number <= p.Versions[i-1].Number || version.Name == "" || !version.Stored.Applies() {
			return fault.Invalid("the document's versions are out of order, or one lacks its name or date")
		}
		if len(version.Files) == 0 || len(version.Files) > FilesLimit {
			return errFileCount()
		}
		texts = append(texts, version.Comment, version.Stored.User, string(version.Stored.UserID))
		for _, o := range version.Overlays {
			if !o.Sound() || o.File != "" && !slices.ContainsFunc(version.Files, func(f ParcelFile) bool { return string(f.ID) == o.File }) {
				return fault.Invalid("an annotation is damaged, or lies on a file that the document does not have")
			}
			texts = append(texts, o.ID, o.Text, o.Name, o.Colour, o.Made.User)
		}
	}
	for _, text := range texts {
		if _, err := fields.ParseLines(text, fields.MemoLimit); err != nil {
			return err
		}
	}
	return nil
}
