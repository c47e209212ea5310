package ui

import (
	"strconv"

	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
)

const documentsPath = "/documents"

func documentRoutes(r routes) {
	r.form(documentsPath+"/:id", documentTab((*visit).viewer))
	r.form(documentsPath+"/:id/history", documentTab((*visit).history))
	r.get(documentsPath+"/:id/audit.csv", func(v *visit) error { return v.sendReport(v.Reports.OfDocument(v, v.actor, v.documentID())) })
}

func (v *visit) documentTabs(doc documents.Document) []entry {
	return []entry{
		{Label: v.t("Pages"), URL: documentURL(doc.ID)},
		{Label: v.t("Comments"), URL: documentURL(doc.ID, "comments"), Hidden: !doc.Access.Has(rights.Display)},
		{Label: v.t("Files"), URL: documentURL(doc.ID, "files")},
		{Label: v.t("Versions"), URL: documentURL(doc.ID, "versions"), Hidden: !doc.Access.Has(rights.History) || doc.Cabinet.Tray},
		{Label: v.t("Signatures"), URL: documentURL(doc.ID, "signatures"), Hidden: !hasSignaturesTab(doc)},
		{Label: v.t("Related"), URL: documentURL(doc.ID, "related"), Hidden: !v.hasLinks(doc)},
		{Label: v.t("Workflows"), URL: documentURL(doc.ID, "workflows"), Hidden: !v.hasWorkflows(doc)},
		{Label: v.t("History"), URL: documentURL(doc.ID, "history"), Hidden: !doc.Access.Has(rights.History) && !doc.Access.Has(rights.Audit)},
		{Label: v.t("Access"), URL: documentURL(doc.ID, "access"), Hidden: doc.Cabinet.Tray || !doc.Access.Has(rights.Own) && !doc.Access.Has(rights.ManagePermissions) && !doc.Access.Has(rights.Audit)},
	}
}

func (v *visit) documentActions(doc documents.Document) actions {
	export := v.lacks(doc, rights.Export)
	return actions{
		v.unless(export, link(v.t("Print"), v.selected(documentURL(doc.ID, "print"), "")).icon("print")),
		v.pdfAction(doc),
		v.unless(export, link(v.t("Download"), v.selected(documentURL(doc.ID, "content"), v.selector().File)).icon("download")),
	}
}

func documentURL(id documents.ID, below ...string) string { return at(documentsPath, id, below...) }

func (v *visit) documentID() documents.ID { return param[documents.ID](v, "id") }

// lacks returns the reason to grey out an action on a document, or nil.
func (v *visit) lacks(doc documents.Document, right rights.Right) error {
	if doc.Access.Has(right) {
		return nil
	}
	return v.actor.Lacks(right)
}

type documentView struct {
	Tabs    []entry
	Pane    block
	Notices []notice
	Index   *form
	System  facts
}

// documentTab serves the page of a document, with a pane beside its index form. Register it with routes.form.
func documentTab(pane func(*visit, documents.Document) (block, error)) handler {
	return func(v *visit) error {
		doc, err := v.Documents.Get(v, v.actor, v.documentID())
		if err != nil {
			return err
		}
		f, next, err := v.sideForm(doc)
		if err != nil {
			return err
		}
		if next != "" {
			return v.redirect(next)
		}
		view := documentView{Tabs: navigation(v.documentTabs(doc), v.path()), Notices: append(v.stateNotices(doc), v.documentNotices(doc)...), Index: f, System: v.systemEntries(doc)}
		for i, tab := range view.Tabs {
			view.Tabs[i].URL = withQuery(tab.URL, "q", v.query("q"), "file", v.query("file"), "cabinet", v.query("cabinet"), "dialog", v.query("dialog"))
		}
		if view.Pane, err = pane(v, doc); err != nil {
			view.Pane = failure(v.refused(err))
		}
		s := screen{
			Title: doc.Name, Full: true, Actions: append(v.stepActions(doc), v.documentActions(doc)...), More: append(v.shareAction(doc), v.documentMenu(doc)...),
			Query: v.query("q"), StoreIn: string(doc.Cabinet.ID),
		}
		if place := v.placeOf(doc.Cabinet); !place.Hidden {
			s.Place, s.Crumbs = place.URL, []entry{place}
		}
		return v.show(s, part("document.html", view))
	}
}

func (v *visit) indexForm(doc documents.Document) (f *form, saved bool) {
	f = v.form(v.t("Save"))
	f.Module = "unsaved"
	match := f.guard(doc.Tag())
	edit := documents.Edit{Name: &doc.Name, Values: fields.Input{}}
	f.text("name", v.t("Name"), edit.Name).required()
	for _, field := range doc.Cabinet.Fields {
		in := f.indexInput(doc.Cabinet.ID, field, doc.Values[field.ID], edit.Values)
		// A field that became required after the document was stored must not hold up other corrections.
		in.Required = in.Required && len(doc.Values[field.ID]) > 0
		if doc.Access.Has(rights.EditIndex) && !doc.Access.HasField(field.ID, rights.ModifyField) {
			in.help(v.t("You may not change this field.")).Disabled = true
		}
	}
	refusal := v.mayChange(doc, rights.EditIndex)
	if refusal == nil {
		f.suggesting(doc, doc.Cabinet)
	}
	f.unless(refusal)
	return f, f.saved(func() error {
		_, err := v.Documents.Update(v, v.actor, doc.ID, match, edit)
		return err
	})
}

func (v *visit) documentNotices(doc documents.Document) (notices []notice) {
	for i, w := range doc.Warnings() {
		n := warning(v.warningText(w))
		if i < len(doc.Duplicates) {
			n = n.leading(v.t("Open it"), documentURL(doc.Duplicates[i].ID))
		}
		notices = append(notices, n)
	}
	return append(notices, v.signatureNotices(doc)...)
}

func (v *visit) systemEntries(doc documents.Document) facts {
	event := func(e documents.Event) string {
		if e.At.IsZero() {
			return ""
		}
		return v.t("%s by %s", v.locale.Time(e.At), e.User)
	}
	var size int64
	for _, file := range doc.Files {
		size += file.Size
	}
	return facts{
		{v.t("Document number"), strconv.FormatInt(doc.Number, 10)},
		{v.t("Number in the master"), v.masterOf(doc)},
		{v.t("Version"), strconv.Itoa(doc.Version)},
		{v.t("Size"), v.n(len(doc.Files), "%d file", "%d files") + ", " + v.locale.Size(size)},
		{v.t("Stored"), event(doc.Stored)},
		{v.t("Last changed"), event(doc.Modified)},
		{v.t("Last opened"), event(doc.Accessed)},
		{v.t("Retention"), v.keptThrough(doc)},
	}
}
