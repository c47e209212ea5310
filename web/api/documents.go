package api

import (
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/web/request"
)

// Document is exported so that other answers can embed it.
type Document struct {
	ID            documents.ID    `json:"id"`
	Number        int64           `json:"number"`
	Cabinet       cabinets.ID     `json:"cabinet"`
	Name          string          `json:"name"`
	Fields        shownValues     `json:"fields"`
	Version       int             `json:"version"`
	Files         []file          `json:"files"`
	Warnings      []string        `json:"warnings"`
	Duplicates    []documents.ID  `json:"duplicates" doc:"Earlier documents with the same content"`
	Pending       bool            `json:"pending" doc:"Whether a file is still waiting to be read"`
	Rights        []rights.Right  `json:"rights" doc:"What the caller may do with it"`
	StoredBy      string          `json:"stored_by"`
	StoredAt      time.Time       `json:"stored_at"`
	ModifiedBy    string          `json:"modified_by"`
	ModifiedAt    time.Time       `json:"modified_at"`
	AccessedBy    *string         `json:"accessed_by" doc:"null until someone has opened a file"`
	AccessedAt    *time.Time      `json:"accessed_at"`
	CheckedOutBy  *string         `json:"checked_out_by"`
	CheckedOutAt  *time.Time      `json:"checked_out_at"`
	RetainedUntil *time.Time      `json:"retained_until" doc:"Nobody can delete it before"`
	Hold          *string         `json:"hold" doc:"The reason for which it is on hold"`
	CopyOf        *string         `json:"copy_of" doc:"For a working copy in a tray, the document that is checked out"`
	Master        *masterDocument `json:"master" doc:"The document that a synchronization, mirror or transfer has made this one from"`
}

type masterDocument struct {
	System      string `json:"system"`
	Cabinet     string `json:"cabinet"`
	CabinetName string `json:"cabinet_name"`
	Document    string `json:"document"`
	Number      int64  `json:"number"`
	ReadOnly    bool   `json:"read_only" doc:"Whether this copy can be changed only there"`
}

func showMaster(o documents.Origin) *masterDocument {
	if o == (documents.Origin{}) {
		return nil
	}
	return &masterDocument{o.System, o.Cabinet, o.CabinetName, o.Document, o.Number, o.ReadOnly}
}

type file struct {
	ID            documents.FileID `json:"id"`
	Name          string           `json:"name"`
	Size          int64            `json:"size"`
	SHA256        string           `json:"sha256"`
	MediaType     string           `json:"media_type"`
	Pages         int              `json:"pages" doc:"0 until the file has been read, and for a file without page images"`
	NeedsPassword bool             `json:"needs_password"`
}

type documentEdit struct {
	Name   *string       `json:"name,omitempty"`
	Fields enteredValues `json:"fields,omitempty"`
}

// ByFile names a file of the document in the path.
type ByFile struct {
	ByID
	File    string `query:"file" doc:"A file's id; the default is the first"`
	Version int    `query:"version" minimum:"1" doc:"The default is the current version"`
}

func (b ByFile) selector() documents.Selector {
	return documents.Selector{File: documents.FileID(b.File), Version: b.Version}
}

func (a *API) documentRoutes() {
	route(a, "GET /documents/{id}", "Get a document", a.getDocument)
	route(a, "PATCH /documents/{id}", "Change a document's name or index values", a.updateDocument)
	stream(a, "GET /documents/{id}/content", "Download a file; honours Range", a.download, produces("application/octet-stream"))
}

// showDocument takes a document that has been through Shown.
func showDocument(d documents.Document) Document {
	return Document{
		ID: d.ID, Number: d.Number, Cabinet: d.Cabinet.ID, Name: d.Name, Fields: showValues(d.Cabinet.Fields, d.Values),
		Version: d.Version, Files: each(d.Files, showFile), Warnings: each(d.Warnings(), showWarning), Pending: d.Pending(),
		Duplicates: each(d.Duplicates, func(other documents.Duplicate) documents.ID { return other.ID }), Rights: d.Access.Rights(),
		StoredBy: d.Stored.User, StoredAt: d.Stored.At, ModifiedBy: d.Modified.User, ModifiedAt: d.Modified.At, AccessedAt: moment(d.Accessed.At),
		AccessedBy: orNull(d.Accessed.User), CheckedOutBy: orNull(d.CheckedOut.User), CheckedOutAt: moment(d.CheckedOut.At), Hold: orNull(d.HoldReason),
		RetainedUntil: moment(d.RetainedUntil),
		CopyOf:        orNull(string(d.CopyOf)), Master: showMaster(d.Origin),
	}
}

func showFile(f documents.File) file {
	shown := file{ID: f.ID, Name: f.Name, Size: f.Size, SHA256: f.SHA256, MediaType: f.MediaType, NeedsPassword: f.IsLocked()}
	if f.Reading != nil {
		shown.Pages = f.Reading.Pages
	}
	return shown
}

func showWarning(w documents.Warning) string {
	if w.File != "" {
		return w.File + ": " + w.Text.String()
	}
	return w.Text.String()
}

// documentAnswer turns the result of a module's method into that of a handler.
func documentAnswer(d documents.Document, err error) (*tagged[Document], error) {
	return withTag(d.Tag(), showDocument(d)), err
}

func (a *API) getDocument(c call, in *ByID) (*tagged[Document], error) {
	return documentAnswer(a.Documents.Get(c, c.actor, documents.ID(in.ID)))
}

func (a *API) updateDocument(c call, in *change[documentEdit]) (*tagged[Document], error) {
	edit := documents.Edit{Name: in.Body.Name, Values: fields.Input(in.Body.Fields)}
	return documentAnswer(a.Documents.Update(c, c.actor, documents.ID(in.ID), in.Match, edit))
}

func (a *API) download(c call, in *ByFile) error {
	sources, err := a.Documents.Use(c, c.actor, documents.ID(in.ID), in.selector(), audit.Download)
	if err != nil {
		return err
	}
	return request.SendFile(c.echo, sources[0])
}
