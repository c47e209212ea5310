package ui

import (
	"cmp"
	"slices"

	"strongroom/modules/bulk"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
)

const bulkPath = "/bulk"

// selection is the bar of actions on the rows that are ticked in a list. Each action gets their ids as "id".
type selection struct {
	// Back is the address of the list.
	Back    string
	Actions actions
}

// selection returns the bar for the listed documents, of which there is at least one. What none of them allows is greyed out.
func (v *visit) selection(docs []documents.Document) *selection {
	bar := &selection{Back: v.echo.Request().URL.RequestURI()}
	add := func(right rights.Right, label, icon, page string) {
		a := link(label, bulkPath+page).icon(icon)
		if !slices.ContainsFunc(docs, func(doc documents.Document) bool { return doc.Access.Has(right) }) {
			a = v.unless(v.actor.Lacks(right), a)
		}
		bar.Actions = append(bar.Actions, a)
	}
	if docs[0].Cabinet.Tray {
		add(rights.Delete, v.t("File or move"), "cabinet", "/move")
	} else {
		add(rights.EditIndex, v.t("Edit"), "edit", "/edit")
		add(rights.Delete, v.t("Move"), "cabinet", "/move")
	}
	add(rights.Delete, v.t("Merge"), "files", "/merge") // All but the first go to the trash.
	add(rights.Export, v.t("Download as ZIP"), "download", "/zip")
	add(rights.Export, v.t("Portable archive"), "shield", "/archive")
	add(rights.Delete, v.t("Delete"), "trash", "/delete")
	return bar
}

func selectionURL(action string, ids []documents.ID, back string) string {
	pairs := []string{"back", back}
	for _, id := range ids {
		pairs = append(pairs, "id", string(id))
	}
	return withQuery(bulkPath+"/"+action, pairs...)
}

func (v *visit) selectedIDs() (ids []documents.ID) {
	for _, id := range append(v.echo.Request().URL.Query()["id"], v.sent["id"]...) {
		ids = append(ids, documents.ID(id))
	}
	return ids
}

// listAddress leads back to the list that the selection was made in.
func (v *visit) listAddress() string { return localPath(cmp.Or(v.query("back"), v.sent.Get("back"))) }

// bulkStep serves a page for those of the selected documents that the user may see.
func bulkStep(page func(*visit, []documents.Document) error) handler {
	return func(v *visit) error {
		ids := v.selectedIDs()
		if err := bulk.Check(ids); err != nil {
			return err
		}
		var docs []documents.Document
		var absent error
		for _, id := range ids {
			switch doc, err := v.Documents.Get(v, v.actor, id); {
			case err == nil:
				docs = append(docs, doc)
			case fault.Is(err, fault.KindNotFound):
				absent = err
			default:
				return err
			}
		}
		if len(docs) == 0 {
			return absent
		}
		return page(v, docs)
	}
}

func (v *visit) namesOf(docs []documents.Document) block {
	names := make([]string, len(docs))
	for i, doc := range docs {
		names[i] = doc.Name
	}
	return part("names", names)
}

// showOutcome lists what became of each document. done labels a success, and linked says that such a one can be opened.
func (v *visit) showOutcome(s screen, results []bulk.Result, done string, linked bool) error {
	t, failed := &table{Columns: []string{v.t("Name"), v.t("Result")}}, 0
	for _, r := range results {
		name, outcome := cell{Text: cmp.Or(r.Name, string(r.ID))}, cell{Text: done, Tone: good}
		if r.Err != nil {
			failed, outcome = failed+1, cell{Text: v.t("Not done"), Tone: bad, Note: v.locale.Cause(r.Err)}
		} else if linked {
			name.URL = documentURL(r.ID)
		}
		for _, remark := range r.Remarks {
			outcome.Note += v.locale.Sentence(remark) + " "
		}
		t.row(name, outcome)
	}
	summary := success(v.n(len(results), "Done for %d document.", "Done for all %d documents."))
	if failed > 0 {
		summary = warning(v.t("Done for %d of %d documents. The others are as they were.", len(results)-failed, len(results)))
	}
	return v.show(s, summary, t, actions{link(v.t("Back to the list"), v.listAddress()).primary()})
}
