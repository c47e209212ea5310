package header

import (
	"encoding/xml"
	"errors"
	"fmt"
	"time"

	"strongroom/storage/keyring"
)

const documentKind = "document"

// Header is one revision of a document's header. It holds the whole state of
// the current version; earlier versions stand in earlier revisions, so a change
// costs the same however long the history is.
type Header struct {
	Revision Revision
	Key      WrappedKey
	Document Document
}

// WrappedKey is a document's key, encrypted to one of its cabinet's keys.
type WrappedKey struct {
	Cabinet    string `xml:"cabinet,attr"`
	Generation int    `xml:"generation,attr"`
	Wrapped    Bytes  `xml:",chardata"`
}

// Document is the content of a header.
type Document struct {
	XMLName       xml.Name   `xml:"document"`
	Number        int64      `xml:"number,attr"`
	Name          string     `xml:"name"`
	Stored        Event      `xml:"stored"`
	Modified      Event      `xml:"modified"`
	Accessed      *Event     `xml:"accessed"`
	CheckedOut    *Event     `xml:"checked-out"`
	Trashed       *Event     `xml:"trashed"`
	Hold          *Hold      `xml:"hold"`
	RetainedUntil *time.Time `xml:"retained-until"`
	Former        []Number   `xml:"former"`
	CopyOf        string     `xml:"copy-of,omitempty"`
	Origin        *Origin    `xml:"origin"`
	Passwords     []Password `xml:"password"`
	Version       Version    `xml:"version"`
	Values        []Value    `xml:"field"`
	Files         []File     `xml:"file"`
	Overlays      []Overlay  `xml:"overlay"`
}

// Origin names the document in a master cabinet that another is a copy of.
type Origin struct {
	System      string `xml:"system,attr" json:"system"`
	Cabinet     string `xml:"cabinet,attr" json:"cabinet"`
	Document    string `xml:"document,attr" json:"document"`
	Number      int64  `xml:"number,attr" json:"number"`
	ReadOnly    bool   `xml:"read-only,attr,omitempty" json:"read_only,omitempty"`
	CabinetName string `xml:",chardata" json:"cabinet_name"`
}

func (o Origin) String() string {
	if o == (Origin{}) {
		return ""
	}
	return fmt.Sprintf("%s, number %d", o.CabinetName, o.Number)
}

// Password opens the PDFs with that checksum. It is sealed as a credential, even in a readable header.
type Password struct {
	SHA256 string `xml:"sha256,attr" json:"sha256"`
	Sealed Bytes  `xml:",chardata" json:"sealed"`
}

// Hold keeps a document from being deleted.
type Hold struct {
	Event
	Reason string `xml:",chardata"`
}

// Event says who did something, and when.
type Event struct {
	UserID string    `xml:"user,attr" json:"user"`
	User   string    `xml:"name,attr" json:"name"`
	At     time.Time `xml:"at,attr" json:"at"`
}

// Version describes the version that a revision belongs to.
type Version struct {
	Number int `xml:"number,attr"`
	Event
	Comment string `xml:",chardata"`
}

// Value holds a field's index values. Name is the field's name when the header was written.
type Value struct {
	Field  string   `xml:"id,attr"`
	Name   string   `xml:"name,attr"`
	Values []string `xml:"value"`
}

// File describes the plaintext of one encrypted file in the document's folder.
type File struct {
	ID          string `xml:"id,attr"`
	Size        int64  `xml:"size,attr"`
	SHA256      string `xml:"sha256,attr"`
	MediaType   string `xml:"type,attr"`
	LooksSigned bool   `xml:"signed,attr,omitempty"`
	Name        string `xml:",chardata"`
}

// EncodeDocument returns a header's file. Unless readable is set, its content
// is sealed under the document's key.
func (c Codec) EncodeDocument(h Header, key keyring.Key, readable bool) (Encoded, error) {
	e := envelope{Kind: documentKind, Revision: h.Revision, Key: &h.Key}
	if readable {
		e.Document = &h.Document
	} else if err := seal(&e, key, h.Document); err != nil {
		return Encoded{}, err
	}
	return c.encode(e)
}

// DecodeDocument checks and reads a header's file. unwrap supplies the key of the document with that id.
func (c Codec) DecodeDocument(data []byte, unwrap func(id string, key WrappedKey) (keyring.Key, error)) (Header, error) {
	e, err := c.decode(documentKind, data)
	if err != nil {
		return Header{}, err
	}
	if e.Key == nil {
		return Header{}, errors.New("the header has no key")
	}
	h := Header{Revision: e.Revision, Key: *e.Key}
	if e.Document != nil {
		h.Document = *e.Document
		return h, nil
	}
	key, err := unwrap(e.ID, h.Key)
	if err != nil {
		return Header{}, err
	}
	h.Document, err = unseal[Document](&e, key)
	return h, err
}
