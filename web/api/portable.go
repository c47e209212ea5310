package api

import (
	"errors"
	"net/http"
	"strconv"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fulltext"
	"strongroom/modules/locations"
	"strongroom/modules/portable"
	"strongroom/modules/settings"
	"strongroom/web/request"
)

// ArchiveChoice names the documents of a portable archive: by their ids, or as all that a search finds.
type ArchiveChoice struct {
	Documents []documents.ID `json:"documents,omitempty"`
	Search    *archiveSearch `json:"search,omitempty"`
}

type archiveSearch struct {
	Text    string       `json:"q,omitempty"`
	Cabinet cabinets.ID  `json:"cabinet,omitempty"`
	Filter  filterObject `json:"filter,omitzero" required:"false"`
	Sort    string       `json:"sort,omitempty"`
}

type archiveOrder struct {
	ArchiveChoice
	Title      string `json:"title,omitempty"`
	Passphrase string `json:"passphrase,omitempty" doc:"With one, the ZIP file is encrypted in the format of age"`
}

type archiveOutlook struct {
	Exported int `json:"exported"`
	LeftOut  int `json:"left_out" doc:"Those that the caller may not export"`
	Untraced int `json:"without_audit_trail"`
	Narrowed int `json:"with_hidden_fields"`
}

type archiveImport struct {
	Manifest    portable.Manifest `json:"archive"`
	Fingerprint string            `json:"fingerprint" doc:"That of the archive's signer"`
	Stored      int               `json:"stored"`
	Updated     int               `json:"updated"`
	Present     int               `json:"present"`
	Failed      int               `json:"failed"`
	Items       []archiveResult   `json:"items"`
}

type archiveResult struct {
	Folder   string           `json:"folder" doc:"Where the document lies in the archive"`
	Cabinet  string           `json:"cabinet" doc:"The name of the cabinet that it is from"`
	Number   int64            `json:"number" doc:"Its number there"`
	Name     string           `json:"name"`
	Outcome  portable.Outcome `json:"outcome" enum:"stored,updated,present,failed"`
	Document *string          `json:"document" doc:"Its id here"`
	Status   int              `json:"status" doc:"200, or the status that this document alone would have failed with"`
	Detail   *string          `json:"detail" doc:"The cause of a failure"`
	Warnings []string         `json:"warnings,omitempty"`
}

func (a *API) portableRoutes() {
	stream(a, "POST /portable-archives/export", "Download documents as a portable archive", a.exportArchive, produces("application/zip"))
	route(a, "POST /portable-archives/preview", "Count what a portable archive would hold", func(c call, in *body[ArchiveChoice]) (*answer[archiveOutlook], error) {
		ids, err := a.chosen(c, in.Body)
		if err != nil {
			return nil, err
		}
		outlook, err := a.Portable.Foresee(c, c.actor, ids)
		return &answer[archiveOutlook]{archiveOutlook(outlook)}, err
	})
	route(a, "POST /portable-archives/import", "Store the documents of a portable archive", a.importArchive, upload(map[string]string{
		"passphrase":   "That of an encrypted archive",
		"cabinet":      "The id of the cabinet for all documents; the default is for each the one with the name of its own",
		"drop_unknown": "true leaves out the values of fields that the cabinet lacks, instead of refusing the document",
	}))

	settingRoutes(a, "/archive-places", "place for portable archives", a.Portable.Places)
	route(a, "POST /archive-places/test", "Try a place for portable archives", func(c call, in *body[trial[locations.Address]]) (*nothing, error) {
		return &nothing{}, a.Portable.TestPlace(c, c.actor, in.Body.ID, in.Body.Definition)
	})
	settingRoutes(a, "/archive-jobs", "job that writes portable archives", a.Portable.Jobs)
	logRoute(a, "/archive-jobs", "job that writes portable archives", a.Portable.History)
	route(a, "POST /archive-jobs/{id}/runs", "Write a job's portable archive now", func(c call, in *ByID) (*nothing, error) {
		return &nothing{}, a.Portable.Start(c, c.actor, settings.ID(in.ID))
	})
	previewRoute(a, "/archive-jobs", "job that writes portable archives", a.Portable.Preview)
}

func (a *API) chosen(c call, choice ArchiveChoice) ([]documents.ID, error) {
	s := choice.Search
	switch {
	case s == nil:
		return choice.Documents, nil
	case len(choice.Documents) > 0:
		return nil, fault.Invalid("give either documents or a search")
	}
	return a.Search.All(c, c.actor, fulltext.Query{Text: s.Text, Cabinet: s.Cabinet, Filter: s.Filter.Filter, Sort: s.Sort}, portable.Limit)
}

func (a *API) exportArchive(c call, in *body[archiveOrder]) error {
	ids, err := a.chosen(c, in.Body.ArchiveChoice)
	if err != nil {
		return err
	}
	archive, err := a.Portable.Prepare(c, c.actor, portable.Order{Documents: ids, Title: in.Body.Title, Passphrase: in.Body.Passphrase})
	if err != nil {
		return err
	}
	request.Attachment(c.echo, archive.FileName(), archive.MediaType())
	return archive.Write(c, c.echo.Response())
}

func (a *API) importArchive(c call, _ *struct{}) (_ *answer[archiveImport], err error) {
	upload, err := a.Portable.BeginImport(c, c.actor)
	if err != nil {
		request.Drain(c.echo)
		return nil, err
	}
	defer func() { err = errors.Join(err, upload.Close()) }()
	form, err := receive(c, upload.Receive, "passphrase", "cabinet", "drop_unknown")
	if err != nil {
		return nil, err
	}
	wish := portable.Wish{Passphrase: form.Get("passphrase"), Cabinet: cabinets.ID(form.Get("cabinet"))}
	if wish.DropUnknown, err = strconv.ParseBool(form.Get("drop_unknown")); err != nil && form.Has("drop_unknown") {
		return nil, fault.At("drop_unknown", fault.Invalid("write true or false"))
	}
	done, err := upload.Import(c, wish)
	return &answer[archiveImport]{archiveImport{
		Manifest: done.Manifest, Fingerprint: done.Fingerprint, Items: each(done.Results, showArchiveResult),
		Stored: done.Count(portable.Stored), Updated: done.Count(portable.Updated), Present: done.Count(portable.Present), Failed: done.Count(portable.Failed),
	}}, err
}

func showArchiveResult(r portable.Result) archiveResult {
	shown := archiveResult{
		Folder: r.Folder, Cabinet: r.Cabinet, Number: r.Number, Name: r.Name, Outcome: r.Outcome,
		Document: orNull(string(r.Document)), Status: http.StatusOK, Warnings: each(r.Remarks, fault.Text.String),
	}
	if r.Err != nil {
		cause := fault.Of(r.Err)
		shown.Status, shown.Detail, shown.Warnings = request.Status(cause.Kind), new(cause.Error()), nil
	}
	return shown
}
