package fields

import (
	"slices"
	"strings"

	"strongroom/modules/fault"
)

// ID identifies a field for good; its name can change.
type ID string

// ListID identifies a select list.
type ListID string

// Type is the kind of value that a field holds.
type Type string

// The types of field.
const (
	Text     Type = "text"
	Memo     Type = "memo"
	Keywords Type = "keywords"
	Integer  Type = "integer"
	Decimal  Type = "decimal"
	Date     Type = "date"
	DateTime Type = "datetime"
)

// Types lists the types of field.
func Types() []Type { return []Type{Text, Memo, Keywords, Integer, Decimal, Date, DateTime} }

// IsText reports whether values of the type are words.
func (t Type) IsText() bool { return t == Text || t == Memo || t == Keywords }

// IsShortText reports whether values of the type are single lines, which a mask or a select list can govern.
func (t Type) IsShortText() bool { return t == Text || t == Keywords }

// Today as the default of a date or datetime field stands for the moment of storing.
const Today = "today"

// Field is an index field of a cabinet, or a system entry.
type Field struct {
	ID       ID     `json:"id"`
	Name     string `json:"name"`
	Type     Type   `json:"type"`
	Required bool   `json:"required"`
	Unique   bool   `json:"unique"`
	// Default is a canonical value, or Today. Keywords are separated by commas.
	Default string `json:"default"`
	// Mask and SelectList are only for text and keywords.
	Mask       Mask   `json:"mask,omitempty"`
	SelectList ListID `json:"select_list,omitempty"`
}

// The system entries that filters and sorting can name beside a cabinet's fields.
const (
	Number     ID = "$number"
	Name       ID = "$name"
	StoredBy   ID = "$stored_by"
	StoredAt   ID = "$stored_at"
	ModifiedBy ID = "$modified_by"
	ModifiedAt ID = "$modified_at"
	// A filter on the current user compares ids, so that a rename changes nobody's access.
	StoredByID   ID = "$stored_by_id"
	ModifiedByID ID = "$modified_by_id"
)

// IsSystem reports whether the id is that of a system entry.
func (id ID) IsSystem() bool { return strings.HasPrefix(string(id), "$") }

// Schema is an ordered list of fields.
type Schema []Field

// SystemEntries returns the system entries as fields.
func SystemEntries() Schema {
	return Schema{
		{ID: Number, Name: "number", Type: Integer},
		{ID: Name, Name: "name", Type: Text},
		{ID: StoredBy, Name: "stored_by", Type: Text},
		{ID: StoredAt, Name: "stored_at", Type: DateTime},
		{ID: ModifiedBy, Name: "modified_by", Type: Text},
		{ID: ModifiedAt, Name: "modified_at", Type: DateTime},
	}
}

// WithSystem returns the schema followed by the system entries. A field hides
// the system entry of the same name, which its id still reaches.
func (s Schema) WithSystem() Schema { return slices.Concat(s, SystemEntries()) }

// Find returns the field with the given id or name. Case and outer spaces do not matter.
func (s Schema) Find(name string) (Field, bool) {
	key := TextKey(name)
	for _, field := range s {
		if string(field.ID) == name || TextKey(field.Name) == key {
			return field, true
		}
	}
	return Field{}, false
}

// Only returns the fields for which keep is true.
func (s Schema) Only(keep func(ID) bool) Schema {
	return slices.DeleteFunc(slices.Clone(s), func(f Field) bool { return !keep(f.ID) })
}

// Unknown returns the error for a name that Find does not know.
func (s Schema) Unknown(name string) error {
	if len(s) == 0 {
		return fault.Invalid("there is no field %q", name)
	}
	names := make([]string, len(s))
	for i, field := range s {
		names[i] = field.Name
	}
	return fault.Invalid("there is no field %q; the fields are %s", name, strings.Join(names, ", "))
}

// Values holds a document's index values in canonical form. Only a keywords
// field has more than one, and an empty field has no entry.
type Values map[ID][]string
