package ui

import (
	"cmp"
	"errors"
	"io"
	"net/url"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/portable"
	"strongroom/web/request"
)

const (
	importArchivePath = settingsPath + "/import-archive"
	// listedImports bounds the rows of an import's report that say nothing but that all went well.
	listedImports = 200
)

func portableRoutes(r routes) {
	r.form(bulkPath+"/archive", bulkStep(func(v *visit, docs []documents.Document) error {
		return v.exportArchive(v.selectedIDs(), v.listAddress(), v.namesOf(docs))
	}))
	r.form(searchPath+"/archive", (*visit).exportSearch)
	r.form(importArchivePath, (*visit).importArchive)
}

func (v *visit) exportSearch() error {
	l, err := v.listing()
	if err != nil {
		return err
	}
	ids, err := v.Search.All(v, v.actor, l.query(), portable.Limit)
	if err != nil {
		return err
	}
	return v.exportArchive(ids, l.with(func(*listing) {}), nil)
}

func (v *visit) exportArchive(ids []documents.ID, back string, names block) error {
	order, f := portable.Order{Documents: ids}, v.form(v.t("Download"))
	f.More = actions{link(v.t("Back to the list"), back)}
	f.text("title", v.t("Title"), &order.Title).help(v.t("Optional. It heads the archive's page."))
	f.passphrase(&order.Passphrase, false).help(v.t("Optional. The recipient then needs the free program age to open the archive. Pass the passphrase on in another way."))
	var archive *portable.Archive
	if f.saved(func() (err error) {
		archive, err = v.Portable.Prepare(v, v.actor, order)
		return err
	}) {
		request.Attachment(v.echo, archive.FileName(), archive.MediaType())
		return archive.Write(v, v.echo.Response())
	}
	o, err := v.Portable.Foresee(v, v.actor, ids)
	if err != nil {
		return err
	}
	blocks := []block{names, info(v.n(o.Exported, "The archive will hold %d document.", "The archive will hold %d documents."))}
	if o.LeftOut > 0 {
		blocks = append(blocks, warning(v.n(o.LeftOut, "%d is left out, since you may not export it.", "%d are left out, since you may not export them.")))
	}
	if o.Untraced > 0 {
		blocks = append(blocks, warning(v.n(o.Untraced, "%d comes without earlier versions and audit trail, which you may not read.", "%d come without earlier versions and audit trail, which you may not read.")))
	}
	if o.Narrowed > 0 {
		blocks = append(blocks, warning(v.n(o.Narrowed, "%d comes without the fields that you may not read.", "%d come without the fields that you may not read.")))
	}
	return v.show(screen{
		Title: v.t("Portable archive"),
		Intro: v.t("A ZIP file for an auditor or a lawyer: the documents with their index values, versions, audit evidence and checksums, and a page that searches them offline."),
	}, append(blocks, f)...)
}

// passphrase asks for a new one twice, since nobody can open an archive after a slip.
func (f *form) passphrase(typed *string, stored bool) *input {
	var again string
	v := f.visit
	first := f.secret("passphrase", v.t("Passphrase"), typed, stored)
	second := f.secret("passphrase_again", v.t("Passphrase again"), &again, false)
	if f.sent { // Were they emptied, sending the form once more would give an archive without encryption.
		first.Values, second.Values = []string{*typed}, []string{again}
	}
	if again != *typed {
		second.unreadable = fault.Invalid("the two passphrases differ")
	}
	return first
}

func (v *visit) importArchive() (err error) {
	upload, err := v.Portable.BeginImport(v, v.actor)
	if err != nil {
		request.Drain(v.echo)
		return err
	}
	defer func() { err = errors.Join(err, upload.Close()) }()
	var broken error
	if v.posted() {
		v.sent, broken = request.Multipart(v.echo, func(_ url.Values, name string, content io.Reader) error { return upload.Receive(name, content) })
	}
	options := []option[cabinets.ID]{opt(cabinets.ID(""), v.t("The cabinets of the same names"))}
	for _, c := range upload.Targets {
		options = append(options, opt(c.ID, c.Name))
	}
	var wish portable.Wish
	s, f := screen{Title: v.t("Import an archive")}, v.form(v.t("Import"))
	f.file(request.FilePart, v.t("Portable archive")).required().help(v.t("The ZIP file, encrypted or not. Documents that are already here are not stored again."))
	f.password("passphrase", v.t("Passphrase"), &wish.Passphrase).autocomplete("off").help(v.t("Only for an encrypted archive."))
	choose(f, "cabinet", v.t("Store in"), &wish.Cabinet, options...)
	f.checkbox("drop_unknown", v.t("Leave out values for which the cabinet has no field"), &wish.DropUnknown).help(v.t("Otherwise such a document is reported, and not stored."))
	var done portable.Imported
	if f.saved(func() (err error) {
		if broken == nil {
			done, err = upload.Import(v, wish)
		}
		return cmp.Or(broken, err)
	}) {
		return v.show(s, v.importReport(done)...)
	}
	return v.show(s, f)
}

func (v *visit) importReport(done portable.Imported) []block {
	outcomes := map[portable.Outcome]cell{
		portable.Stored: {Text: v.t("Stored"), Tone: good}, portable.Updated: {Text: v.t("Updated"), Tone: good},
		portable.Present: {Text: v.t("Already here"), Tone: neutral}, portable.Failed: {Text: v.t("Not stored"), Tone: bad},
	}
	t := &table{Columns: []string{v.t("Name"), v.t("Result")}}
	var plain [][]cell
	for _, r := range done.Results {
		name, outcome := cell{Text: r.Folder}, outcomes[r.Outcome]
		if r.Name != "" {
			name = cell{Text: r.Name, Note: v.t("From %s, number %d", r.Cabinet, r.Number)}
		}
		if r.Document != "" {
			name.URL = documentURL(r.Document)
		}
		for _, remark := range r.Remarks {
			outcome.Note += v.locale.Sentence(remark) + " "
		}
		if r.Err != nil {
			outcome.Note = v.locale.Cause(r.Err)
		}
		if outcome.Note != "" {
			t.row(name, outcome)
		} else if len(plain) < listedImports {
			plain = append(plain, []cell{name, outcome})
		}
	}
	t.Rows = append(t.Rows, plain...)
	summary := success(v.t("Stored: %d. Updated: %d. Already here: %d. Not stored: %d.",
		done.Count(portable.Stored), done.Count(portable.Updated), done.Count(portable.Present), done.Count(portable.Failed)))
	if done.Count(portable.Failed) > 0 {
		summary.Tone = caution
	}
	m := done.Manifest
	return []block{
		summary, paragraph(v.t("The archive says that it was made on %s by %s, %s. Its signer has this fingerprint:", v.locale.Time(m.MadeAt), m.MadeBy, m.Organization)),
		code(done.Fingerprint), t, actions{link(v.t("Import another archive"), importArchivePath)},
	}
}
