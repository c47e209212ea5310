package ui

import (
	"slices"
	"strconv"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fulltext"
	"strongroom/modules/rights"
	"strongroom/modules/trays"
)

const (
	traysPath       = "/trays"
	sharedTraysPath = settingsPath + "/trays"
	// personalTray stands for the id of the user's own tray, which may not exist yet.
	personalTray cabinets.ID = "personal"
	// shelfSize is how many documents a page of a tray or of the trash shows.
	shelfSize = 48
)

func trayRoutes(r routes) {
	settingRoutes(r, sharedTraysPath, (*visit).trayPages)
	r.get(traysPath+"/:id", (*visit).tray)
	r.get(traysPath+"/:id/audit.csv", func(v *visit) error {
		tray, err := v.openTray(param[cabinets.ID](v, "id"))
		if err != nil {
			return err
		}
		return v.sendReport(v.Reports.OfCabinet(v, v.actor, tray.ID))
	})
}

func (v *visit) trayPages() settingPages[trays.TrayDefinition, trays.TrayDefinition] {
	return settingPages[trays.TrayDefinition, trays.TrayDefinition]{
		Store: v.Trays.Shared, Title: v.t("Shared trays"), New: v.t("New shared tray"), Icon: "tray",
		Help: v.t("A shared tray holds documents that wait to be filed, such as the day's post. All who may use it can read, change and file them."),
		Loss: v.t("Only an empty tray can be deleted, so no document is lost."),
	}
}

// openTray returns a tray that the user may use. If that is a new personal one, it renews the user's rights.
func (v *visit) openTray(id cabinets.ID) (trays.Tray, error) {
	if id != personalTray {
		return v.Trays.Get(v, v.actor, id)
	}
	own, err := v.Trays.Personal(v, v.actor)
	if err == nil && !v.actor.In(own.ID).InTray() {
		err = v.identify()
	}
	return own, err
}

// usableTrays lists the user's own tray even before its first use.
func (v *visit) usableTrays() ([]trays.Tray, error) {
	list, err := v.Trays.List(v, v.actor)
	if len(list) == 0 || !list[0].Personal {
		list = slices.Insert(list, 0, trays.Tray{ID: personalTray, Personal: true})
	}
	return list, err
}

func (v *visit) trayEntry(tray trays.Tray) entry {
	if tray.Personal {
		return entry{Label: v.t("My tray"), URL: at(traysPath, personalTray), Icon: "tray"}
	}
	return entry{Label: v.trayName(tray), URL: at(traysPath, tray.ID), Icon: "tray"}
}

func (v *visit) trayMenu() (menu, error) {
	list, err := v.usableTrays()
	m := menu{Title: v.t("Trays")}
	for _, tray := range list {
		m.Entries = append(m.Entries, v.trayEntry(tray))
	}
	return m, err
}

// placeOf leads to the cabinet or tray that a document is in.
func (v *visit) placeOf(c cabinets.Cabinet) entry {
	if !c.Tray {
		return entry{Label: c.Name, URL: cabinetURL(c.ID), Hidden: !v.actor.In(c.ID).Has(rights.Search)}
	}
	tray, err := v.Trays.Get(v, v.actor, c.ID)
	if err != nil {
		return entry{Label: c.Name, Hidden: true}
	}
	return v.trayEntry(tray)
}

func (v *visit) tray() error {
	tray, err := v.openTray(param[cabinets.ID](v, "id"))
	if err != nil {
		return err
	}
	offset := max(0, whole(v.query("from")))
	docs, total, err := v.Trays.Contents(v, v.actor, tray.ID, offset, shelfSize)
	if err != nil {
		return err
	}
	place := v.trayEntry(tray)
	s := screen{Title: place.Label, Place: place.URL, Full: true, StoreIn: string(tray.ID)}
	if v.actor.In(tray.ID).Has(rights.Audit) {
		s.More = actions{link(v.t("Download the audit trail"), at(traysPath, tray.ID, "audit.csv")).icon("shield")}
	}
	add := link(v.t("Add files"), storeURL(tray.ID)).icon("plus")
	switch {
	case total == 0:
		text := v.t("Drop files anywhere on this page. They wait here, encrypted, until they are filed in a cabinet.")
		return v.show(s, empty{Icon: "tray", Title: v.t("The tray is empty"), Text: text, Actions: actions{add.primary()}})
	case len(docs) == 0:
		return v.redirect(place.URL)
	}
	s.Intro, s.Actions = v.n(total, "%d document", "%d documents"), actions{add, link(v.t("Start filing"), documentURL(docs[0].ID)).primary()}
	list := hitList{Cards: true, Selection: v.selection(docs)}
	for _, doc := range docs {
		list.Hits = append(list.Hits, v.trayCard(doc))
	}
	return v.show(s, part("results.html", v.shelf(list, offset, total)))
}

func (v *visit) trayCard(doc documents.Document) hitView {
	card := v.hit(fulltext.Hit{Document: doc}, "")
	if first := doc.Files[0]; first.Reading == nil && (first.MediaType == pdfType || strings.HasPrefix(first.MediaType, "image/")) {
		card.Thumbnail = documentURL(doc.ID, "thumbnail")
	}
	pages := 0
	for _, file := range doc.Files {
		if file.Reading != nil {
			pages += file.Reading.Pages
		}
	}
	if card.Summary = v.locale.Day(doc.Stored.At); doc.CopyOf != "" {
		card.Summary = v.t("Working copy")
	}
	if pages > 0 {
		card.Summary += " · " + v.n(pages, "%d page", "%d pages")
	}
	return card
}

// shelf is one page of a list that the parameter "from" pages through.
func (v *visit) shelf(list hitList, offset, total int) resultsView {
	end := offset + len(list.Hits)
	view := resultsView{List: list, Range: v.t("%s–%s of %s", v.locale.Count(offset+1), v.locale.Count(end), v.locale.Count(total))}
	if offset > 0 {
		view.Previous = withQuery(v.path(), "from", strconv.Itoa(max(0, offset-shelfSize)))
	}
	if end < total {
		view.Next = withQuery(v.path(), "from", strconv.Itoa(end))
	}
	return view
}
