package ui

import (
	"strconv"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/web/request"
)

// sideForm returns the form beside a document's pages and, once it has been saved, the address to go on to.
func (v *visit) sideForm(doc documents.Document) (f *form, next string, err error) {
	if version := v.selector().Version; version != 0 && version != doc.Version {
		old, err := v.Versions.At(v, v.actor, doc.ID, version)
		if err != nil {
			return nil, "", err
		}
		f = v.form(v.t("Save"))
		f.sent = false
		f.text("name", v.t("Name"), &old.Name)
		for _, field := range old.Cabinet.Fields {
			f.indexInput(old.Cabinet.ID, field, old.Values[field.ID], nil)
		}
		f.unless(fault.Conflict("only the current version can be edited"))
		return f, "", nil
	}
	if doc.Cabinet.Tray && doc.CopyOf == "" {
		if f, next, err = v.filingForm(doc); f != nil || err != nil {
			return f, next, err
		}
	}
	f, saved := v.indexForm(doc)
	if saved {
		v.flash(success(v.t("Saved.")))
		next = f.Action
	}
	return f, next, nil
}

func (v *visit) holdsCheckOut(doc documents.Document) bool {
	return doc.CheckedOut.UserID == v.actor.User.ID
}

// mayChange returns the reason to grey out a change to a document, or nil.
func (v *visit) mayChange(doc documents.Document, right rights.Right) error {
	if doc.Origin.ReadOnly && right != rights.Delete {
		return documents.ErrReadOnly(doc)
	}
	if err := v.lacks(doc, right); err != nil || !doc.CheckedOut.Applies() || v.holdsCheckOut(doc) {
		return err
	}
	return fault.Conflict("%s has checked the document out; it can be changed again once they check it in", doc.CheckedOut.User)
}

// mayAlter is mayChange for what a hold forbids too.
func (v *visit) mayAlter(doc documents.Document, right rights.Right) error {
	if err := v.mayChange(doc, right); err != nil || !doc.Held.Applies() {
		return err
	}
	return fault.Conflict("%s has put the document on hold, so it cannot be deleted or moved, and its files cannot change", doc.Held.User)
}

// mayDelete is mayAlter for what retention forbids too.
func (v *visit) mayDelete(doc documents.Document) error {
	if err := v.mayAlter(doc, rights.Delete); err != nil || !doc.Retained(v.actor.Variables.Now) {
		return err
	}
	return documents.ErrRetained(doc, v.actor.Locale.Location())
}

// stateNotices say what holds for a document, or for the version that is being looked at.
func (v *visit) stateNotices(doc documents.Document) (notices []notice) {
	if version := v.selector().Version; version != 0 && version != doc.Version {
		notices = append(notices, warning(v.t("This is version %d, which is out of date.", version)).leading(v.t("Open the current version"), documentURL(doc.ID)))
	}
	switch out := doc.CheckedOut; {
	case doc.CopyOf != "":
		notices = append(notices, info(v.t("This is a working copy. Checking it in gives its files to the original.")).leading(v.t("Open the original"), documentURL(doc.CopyOf)))
	case v.holdsCheckOut(doc):
		notices = append(notices, info(v.t("You checked this document out on %s. Nobody else can change it until you check it in.", v.locale.Time(out.At))))
	case out.Applies():
		notices = append(notices, warning(v.t("%s checked this document out on %s. You can read it, but not change it.", out.User, v.locale.Time(out.At))))
	}
	if doc.Held.Applies() {
		notices = append(notices, warning(v.t("%s put this document on hold on %s: %s", doc.Held.User, v.locale.Time(doc.Held.At), doc.HoldReason)))
	}
	return append(notices, v.copyNotices(doc)...)
}

// stepActions holds the one action that a document's state calls for, if there is one.
func (v *visit) stepActions(doc documents.Document) actions {
	switch version := v.selector().Version; {
	case version != 0 && version != doc.Version:
		return actions{v.makeCurrentAction(doc, version)}
	case doc.CopyOf != "" || v.holdsCheckOut(doc):
		return actions{link(v.t("Check in"), documentURL(doc.ID, "checkin")).primary()}
	}
	return nil
}

func (v *visit) makeCurrentAction(doc documents.Document, version int) action {
	refusal := v.mayChange(doc, rights.EditIndex)
	if refusal != nil {
		refusal = v.mayChange(doc, rights.EditDocument)
	}
	return v.unless(refusal, link(v.t("Make current"), documentURL(doc.ID, "versions", strconv.Itoa(version), "restore")))
}

// documentMenu holds the rarer actions.
func (v *visit) documentMenu(doc documents.Document) (all actions) {
	add := func(refusal error, label, icon, page string) {
		all = append(all, v.unless(refusal, link(label, documentURL(doc.ID, page)).icon(icon)))
	}
	switch {
	case doc.Cabinet.Tray:
	case v.holdsCheckOut(doc):
		add(nil, v.t("Cancel the check-out"), "close", "checkout/cancel")
	case doc.CheckedOut.Applies():
		add(v.lacks(doc, rights.Own), v.t("Break the check-out"), "key", "checkout/break")
	default:
		add(v.mayChange(doc, rights.CheckOut), v.t("Check out"), "lock", "checkout")
	}
	if file, found := firstPDF(doc, v.selector().File); found {
		all = append(all, v.editPagesAction(doc, file).icon("cards"))
	}
	if doc.CopyOf == "" {
		add(v.mayStamp(doc), v.t("Place a stamp"), "stamp", "stamp")
	}
	add(v.mayAlter(doc, rights.Delete), v.t("Move"), "cabinet", "move")
	switch {
	case doc.Cabinet.Tray:
	case doc.Held.Applies():
		add(v.lacks(doc, rights.Hold), v.t("Lift the hold"), "shield", "hold/lift")
	default:
		add(v.lacks(doc, rights.Hold), v.t("Place a hold"), "shield", "hold")
	}
	add(v.mayDelete(doc), v.t("Delete"), "trash", "delete")
	return all
}

// documentStep serves a page that does something to a document. What is posted
// without the right goes on to the module, which puts its refusal on record.
func documentStep(right rights.Right, page func(*visit, documents.Document) error) handler {
	return func(v *visit) error {
		doc, err := v.Documents.Get(v, v.actor, v.documentID())
		if err == nil && right != documents.See && !v.posted() {
			err = v.lacks(doc, right)
		}
		if err != nil {
			request.Drain(v.echo)
			return err
		}
		return page(v, doc)
	}
}

// stepScreen surrounds such a page.
func (v *visit) stepScreen(doc documents.Document, title string) screen {
	s, place := screen{Title: title}, v.placeOf(doc.Cabinet)
	if !place.Hidden {
		s.Place, s.Crumbs = place.URL, []entry{place}
	}
	s.Crumbs = append(s.Crumbs, entry{Label: doc.Name, URL: documentURL(doc.ID)})
	return s
}
