package documents

import (
	"slices"
	"strconv"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
)

// ID identifies a document.
type ID string

// FileID identifies one of its files.
type FileID string

// Document is one or more files with their index values.
type Document struct {
	ID      ID
	Cabinet cabinets.Cabinet
	// Number counts up within the cabinet, and is never used twice.
	Number int64
	Name   string
	Values fields.Values
	Files  []File
	// Version is what people count. Revision counts every change, and names the newest header.
	Version, Revision int
	// Accessed is zero until someone has opened a file.
	Stored, Modified, Accessed Event
	Standing
	// Overlays is filled only in a Draft and by AtVersion; see OverlaysOf.
	Overlays []Overlay

	// Access holds the actor's grants on this document.
	Access rights.Access
	// Duplicates holds earlier documents with the same content, as far as the actor may see them.
	Duplicates []Duplicate
	// Remarks are warnings for the one answer that the document is part of.
	Remarks []fault.Text

	fileIDs            []FileID
	folder, headerHash string
	// written is RetainedUntil as its newest header has it.
	written time.Time
}

// Event says who did something, by the name that they had then, and when.
type Event struct {
	UserID rights.UserID `json:"user"`
	User   string        `json:"name"`
	At     time.Time     `json:"at"`
}

// File is one file of a document. Its content never changes.
type File struct {
	ID        FileID
	Name      string
	Size      int64
	SHA256    string
	MediaType string
	// LooksSigned is set for a PDF in which the mark of a signature was seen as it arrived.
	LooksSigned bool
	// Reading is nil until the file has been read.
	Reading *Reading
}

// Signed reports whether the file has a signature. Until it has been read, looking so is enough.
func (f File) Signed() bool { return f.LooksSigned && (f.Reading == nil || !f.Reading.Unsigned) }

// Reading is what reading a file has found. It is derived, and not part of the header.
type Reading struct {
	// Pages is how many page images the file has.
	Pages    int          `json:"pages"`
	HasText  bool         `json:"has_text,omitempty"`
	Warnings []fault.Text `json:"warnings,omitempty"`
	// Locked is set for a PDF that needs a password.
	Locked bool `json:"locked,omitempty"`
	// Recognizing is set while the text on the file's scans is being recognised, and Recognized afterwards.
	Recognizing bool `json:"recognizing,omitempty"`
	Recognized  bool `json:"recognized,omitempty"`
	// Converts is the usual extension of an Office file. Its Pages are those of a PDF that is made of it.
	Converts string `json:"converts,omitempty"`
	// These are set while work on the file waits for a program to be installed.
	AwaitsTesseract bool `json:"awaits_tesseract,omitempty"`
	AwaitsSoffice   bool `json:"awaits_soffice,omitempty"`
	// Unsigned is set for a file that only looks signed.
	Unsigned bool `json:"unsigned,omitempty"`
}

// Tag stands for this state of the document. Opening or reading it changes nothing.
func (d Document) Tag() etag.Tag { return etag.Of(string(d.ID) + strconv.Itoa(d.Revision)) }

// Event returns an audit event on the document.
func (d Document) Event(action audit.Action) audit.Event {
	object := audit.Object{Type: audit.Document, ID: string(d.ID), Name: d.Name, Number: d.Number}
	return audit.Event{Scope: audit.Cabinet(d.Cabinet.ID), Action: action, Object: object}
}

// Record returns the document as filters see it. Call it before values are hidden.
func (d Document) Record() filter.Record {
	record := filter.Record{
		fields.Number:       {fields.Integer.Key(strconv.FormatInt(d.Number, 10))},
		fields.Name:         {fields.TextKey(d.Name)},
		fields.StoredBy:     {fields.TextKey(d.Stored.User)},
		fields.StoredByID:   {string(d.Stored.UserID)},
		fields.StoredAt:     {fields.Moment(d.Stored.At)},
		fields.ModifiedBy:   {fields.TextKey(d.Modified.User)},
		fields.ModifiedByID: {string(d.Modified.UserID)},
		fields.ModifiedAt:   {fields.Moment(d.Modified.At)},
	}
	for _, field := range d.Cabinet.Fields {
		if values := d.Values[field.ID]; len(values) > 0 {
			record[field.ID] = field.Type.Keys(values)
		}
	}
	return record
}

// Pending reports whether a file is still waiting to be read, or for its text to be recognised.
func (d Document) Pending() bool {
	return slices.ContainsFunc(d.Files, func(f File) bool { return f.Reading == nil || f.Reading.Recognizing })
}

// Warning is something to know about a document that was stored all the same.
type Warning struct {
	// File names the file that it is about, if the document has several.
	File string
	Text fault.Text
}

// Warnings returns the document's duplicates and what could not be read.
func (d Document) Warnings() []Warning {
	var warnings []Warning
	for _, other := range d.Duplicates {
		warnings = append(warnings, Warning{Text: fault.Say("duplicate: document %d in %s has the same content", other.Number, other.Cabinet)})
	}
	for _, text := range d.Remarks {
		warnings = append(warnings, Warning{Text: text})
	}
	for _, file := range d.Files {
		if file.Reading == nil {
			continue
		}
		for _, text := range file.Reading.Warnings {
			warning := Warning{Text: text}
			if len(d.Files) > 1 {
				warning.File = file.Name
			}
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

func (s *Service) eventBy(actor rights.Actor) Event {
	return Event{UserID: actor.User.ID, User: actor.User.Name, At: s.deps.Now().UTC().Truncate(time.Millisecond)}
}
