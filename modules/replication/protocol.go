package replication

import (
	"time"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/feed"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/storage/header"
)

// Protocol is the version of what two systems say to each other: the JSON of the types in this file. Within a version it may only grow.
const Protocol = 1

// Greeting is what a system says of itself to a token.
type Greeting struct {
	Protocol     int       `json:"protocol"`
	Organization string    `json:"organization"`
	User         string    `json:"user"`
	Cabinets     []Outline `json:"cabinets"`
}

// Outline is a cabinet as an endpoint's user sees it.
type Outline struct {
	ID           cabinets.ID         `json:"id"`
	Name         string              `json:"name"`
	Versioning   cabinets.Versioning `json:"versioning"`
	HighSecurity bool                `json:"high_security"`
	Fields       fields.Schema       `json:"fields"`
	Rights       []rights.Right      `json:"rights"`
}

// SurveyRequest names a position that the cabinet's change feed is known to have had.
type SurveyRequest struct {
	Filter filter.Bound  `json:"filter,omitzero"`
	Known  feed.Position `json:"known"`
}

// Survey is a cabinet at one moment.
type Survey struct {
	Outline
	Protocol     int           `json:"protocol"`
	Organization string        `json:"organization"`
	Head         feed.Position `json:"head"`
	// Lost says that the system has been put back to before the known position.
	Lost bool `json:"lost,omitempty"`
	// Scope changes when documents may have come into reach or left it without a change of their own.
	Scope string `json:"scope"`
}

func (s Survey) String() string { return s.Name + " (" + s.Organization + ")" }

// Key stands for a pair of documents. It begins with the id and the number of the one that came first.
type Key string

// Cursor is how far an endpoint has listed. From the zero Cursor it lists everything, and then follows the change feed.
type Cursor struct {
	Phase    string        `json:"phase,omitempty"`
	After    string        `json:"after,omitempty"`
	Position feed.Position `json:"position"`
}

// ChangesRequest asks for the keys after a cursor: of documents that have a link, or match the filter.
type ChangesRequest struct {
	Filter filter.Bound `json:"filter,omitzero"`
	Cursor Cursor       `json:"cursor"`
}

// Changes is one page of keys.
type Changes struct {
	Keys   []Key  `json:"keys"`
	Cursor Cursor `json:"cursor"`
	More   bool   `json:"more,omitempty"`
}

// LookRequest asks for the states of up to a hundred keys.
type LookRequest struct {
	Filter filter.Bound `json:"filter,omitzero"`
	Refs   []Ref        `json:"refs"`
}

// Ref is a key and, in case its link has been lost, the document that the other side takes for its partner.
type Ref struct {
	Key  Key          `json:"key"`
	Hint documents.ID `json:"hint,omitempty"`
	// Kin is the document of this cabinet that the other side's descends from.
	Kin documents.ID `json:"kin,omitempty"`
}

// Presence says what has become of a key's document.
type Presence string

// The presences. The zero Presence says that the endpoint knows nothing of the key.
const (
	Unknown Presence = ""
	Live    Presence = "live"
	Trashed Presence = "trashed"
	// Gone is destroyed, or moved to another cabinet.
	Gone Presence = "gone"
	// Hidden has a link, but is outside the user's rights.
	Hidden Presence = "hidden"
)

// State is what an endpoint has for a key.
type State struct {
	Presence Presence `json:"presence,omitempty"`
	// Alias is the key that the document is linked to instead.
	Alias Key `json:"alias,omitempty"`
	// HasKin says that the key is unknown, but one of the reference's Kin is in the cabinet.
	HasKin   bool         `json:"has_kin,omitempty"`
	Document documents.ID `json:"document,omitempty"`
	Revision int          `json:"revision,omitempty"`
	// Face and what follows, up to the link, is there for a live document only.
	Face       Face             `json:"face,omitzero"`
	Matches    bool             `json:"matches,omitempty"`
	CheckedOut bool             `json:"checked_out,omitempty"`
	Origin     documents.Origin `json:"origin,omitzero"`
	Protection Protection       `json:"protection,omitzero"`
	// Retained is by the endpoint's own clock.
	Retained bool       `json:"retained,omitempty"`
	Via      []Ancestor `json:"via,omitempty"`

	Agreement Agreement `json:"agreement,omitzero"`
	Handed    int       `json:"handed,omitempty"`
	// Unchanged says that the document is as it was when it was last handed out or received.
	Unchanged bool `json:"unchanged,omitempty"`
}

// Face is the part of a document that is compared, and that a person chooses by.
type Face struct {
	Number   int64           `json:"number"`
	Version  int             `json:"version"`
	Modified documents.Event `json:"modified"`
	Name     string          `json:"name"`
	Values   fields.Values   `json:"values,omitempty"`
	// Unread holds the fields that the user may not read on this document.
	Unread []fields.ID            `json:"unread,omitempty"`
	Files  []documents.ParcelFile `json:"files"`
	Marks  []Mark                 `json:"marks,omitempty"`
	// Content stands for the files and overlays, and is the same in every copy.
	Content string `json:"content"`
}

// Mark stands for an overlay. A user without the right Display gets only its Key, Digest and Page.
type Mark struct {
	// Key stands for the id, and Digest for all of it. Both are the same in every copy.
	Key    string `json:"key"`
	Digest string `json:"digest"`
	// Page is 0 for a comment on the whole document.
	Page int                `json:"page,omitempty"`
	ID   string             `json:"id,omitempty"`
	Kind header.OverlayKind `json:"kind,omitempty"`
	Made header.Event       `json:"made,omitzero"`
	// Name is a stamp's.
	Name string `json:"name,omitempty"`
	Text string `json:"text,omitempty"`
}

// Protection is what keeps a document from being deleted.
type Protection struct {
	Held          documents.Event `json:"held,omitzero"`
	Reason        string          `json:"reason,omitempty"`
	RetainedUntil time.Time       `json:"retained_until,omitzero"`
}

// Expect is the state of a key that a step was planned for.
type Expect struct {
	Key      Key          `json:"key"`
	Document documents.ID `json:"document,omitempty"`
	Revision int          `json:"revision,omitempty"`
	// Round is that of the agreement in the endpoint's own link.
	Round int `json:"round,omitempty"`
}

// HandRequest asks for a document, and says where it goes.
type HandRequest struct {
	Expect       Expect `json:"expect"`
	To           string `json:"to"`
	HighSecurity bool   `json:"high_security,omitempty"`
}

// Handed is a document, and how often it has now been handed out.
type Handed struct {
	Parcel documents.Parcel `json:"parcel"`
	Count  int              `json:"count"`
}

// FileRequest names a file.
type FileRequest struct {
	Document documents.ID     `json:"document"`
	Version  int              `json:"version"`
	File     documents.FileID `json:"file"`
}

// Shipment is a parcel, and what is to become of it. Without an expected document, it makes a new one.
type Shipment struct {
	Expect      Expect           `json:"expect"`
	Parcel      documents.Parcel `json:"parcel"`
	From        string           `json:"from"`
	After       int              `json:"after,omitempty"`
	KeepName    bool             `json:"keep_name,omitempty"`
	KeepContent bool             `json:"keep_content,omitempty"`
	Origin      documents.Origin `json:"origin,omitzero"`
	// Except and Whole are those of a documents.Delivery.
	Except []string `json:"except,omitempty"`
	Whole  bool     `json:"whole,omitempty"`
	// Agreement goes into the link, with the receiver's side of the Settled parts as they turn out.
	Agreement Agreement `json:"agreement"`
	Settled   []Part    `json:"settled"`
	// Files describes those that follow the shipment in the same request.
	Files []documents.ParcelFile `json:"files,omitempty"`
}

// Receipt answers a shipment. If it wants files, nothing has been stored.
type Receipt struct {
	Wanted []documents.Wanted `json:"wanted,omitempty"`
}

// Operation is what an amendment does to its document.
type Operation string

// The operations.
const (
	// Note changes nothing but the link.
	Note    Operation = "note"
	Trash   Operation = "trash"
	Restore Operation = "restore"
	// Protect places a hold unless there is one, and lengthens the retention.
	Protect Operation = "protect"
	// Lift ends the hold. One in the amendment takes its place.
	Lift Operation = "lift"
	// Stamp gives a satellite's document its master's number.
	Stamp Operation = "stamp"
	// Split makes it a document of its own.
	Split Operation = "split"
)

// Amendment is an operation, and the agreement that holds after it. Without one the link stays as it is.
type Amendment struct {
	Expect     Expect           `json:"expect"`
	Operation  Operation        `json:"operation"`
	From       string           `json:"from"`
	Protection Protection       `json:"protection,omitzero"`
	Origin     documents.Origin `json:"origin,omitzero"`
	Agreement  *Agreement       `json:"agreement,omitempty"`
}

// CheckRequest lists the files and values that a document must have, in any of its versions.
type CheckRequest struct {
	Document  documents.ID   `json:"document"`
	Checksums []string       `json:"checksums"`
	Values    []EarlierValue `json:"values,omitempty"`
}

// EarlierValue is what an earlier version of the source has for one of the target's fields.
type EarlierValue struct {
	Version int       `json:"version"`
	Field   fields.ID `json:"field"`
	Values  []string  `json:"values"`
}
