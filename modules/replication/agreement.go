package replication

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
)

// Agreement is what a pair's documents were when they last agreed. The side that changes stores it, in the
// transaction of the change, and the other is not told: of the two, that with the higher round counts.
type Agreement struct {
	Round int `json:"round"`
	// Parts holds each side's digest. They differ where a field spells a value in its own way.
	Parts map[Part][2]string `json:"parts,omitempty"`
	// Marks holds the digest of each overlay that both had, by its key.
	Marks map[string]string `json:"marks,omitempty"`
	// Present is false for a deleted document, and for a source that is outside the filter.
	Present  [2]bool `json:"present"`
	Versions [2]int  `json:"versions"`
	// Handed and Rounds are each link's. One that has less now has been put back to an older state, which Lost remembers.
	Handed [2]int  `json:"handed"`
	Rounds [2]int  `json:"rounds"`
	Lost   [2]bool `json:"lost,omitzero"`
	// Hold stands for a hold that has travelled, and HoldFrom is where it was placed. Only there can it be lifted for both.
	Hold     string `json:"hold,omitempty"`
	HoldFrom Side   `json:"hold_from,omitempty"`
	// Master is the key of the document whose number the target has been given, and Sealed says that it is read-only.
	Master Key  `json:"master,omitempty"`
	Sealed bool `json:"sealed,omitempty"`
	// Via holds the documents that the younger of the two descends from, so that jobs in a circle do not copy for ever.
	Via []Ancestor `json:"via,omitempty"`
}

// Ancestor is a document that another has been copied from, directly or not.
type Ancestor struct {
	Cabinet  cabinets.ID  `json:"cabinet"`
	Document documents.ID `json:"document"`
}

// Part is a piece of a document that changes as one: its name, its content, or a source's field with the target's.
type Part string

// The parts that every document has.
const (
	NamePart Part = "name"
	// ContentPart is the files with their overlays.
	ContentPart Part = "content"
)

func fieldPart(source, target fields.ID) Part { return Part(source + ">" + target) }

// Field returns the part's field on one side, and "" if it is none.
func (p Part) Field(side Side) fields.ID {
	source, target, found := strings.Cut(string(p), ">")
	if !found {
		return ""
	}
	return fields.ID([2]string{source, target}[side])
}

// digest stands for one part of a side's document. It is empty for an empty field.
func (f Face) digest(part Part, side Side) string {
	switch values := f.Values[part.Field(side)]; {
	case part == NamePart:
		return digest(f.Name)
	case part == ContentPart:
		return f.Content
	case len(values) > 0:
		return digest(values)
	}
	return ""
}

func (f Face) reads(part Part, side Side) bool { return !slices.Contains(f.Unread, part.Field(side)) }

// mark stands for all parts together.
func (f Face) mark() string {
	if len(f.Values) == 0 {
		f.Values = nil
	}
	return digest(Face{Name: f.Name, Values: f.Values, Content: f.Content})
}

func digest[T any](value T) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err) // Only a type that JSON cannot hold fails.
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:12])
}

// faceOf returns a document's face with every value.
func faceOf(doc documents.Document, overlays []documents.Overlay) Face {
	face := Face{Number: doc.Number, Version: doc.Version, Modified: doc.Modified, Name: doc.Name, Values: doc.Values}
	content := struct {
		Files    []string
		Overlays []documents.Overlay
	}{}
	for _, f := range doc.Files {
		face.Files = append(face.Files, documents.ParcelFile{ID: f.ID, Name: f.Name, Size: f.Size, SHA256: f.SHA256, MediaType: f.MediaType})
		content.Files = append(content.Files, f.SHA256+f.Name)
	}
	for _, o := range overlays {
		o.File = digest(slices.IndexFunc(doc.Files, func(f documents.File) bool { return string(f.ID) == o.File }))
		content.Overlays = append(content.Overlays, o)
		face.Marks = append(face.Marks, Mark{Key: digest(o.ID), Digest: digest(o), Page: o.Page, ID: o.ID, Kind: o.Kind, Made: o.Made, Name: o.Name, Text: o.Text})
	}
	face.Content = digest(content)
	return face
}

// hold stands for the hold, and is empty without one.
func (p Protection) hold() string {
	if !p.Held.Applies() {
		return ""
	}
	return digest(p.Held.At.UnixMilli()) + digest(p.Reason)
}
