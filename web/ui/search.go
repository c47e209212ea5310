package ui

import (
	"cmp"
	"slices"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/fulltext"
	"strongroom/modules/rights"
)

func searchRoutes(r routes) {
	r.get(searchPath, (*visit).search)
	r.get(searchPath+"/completions", (*visit).completeSearch)
	r.get(searchPath+"/values", (*visit).completeValue)
}

type resultsView struct {
	Chips, Sorts, Views []entry
	SortedBy            string
	Pickers             []*picker
	List                block
	Facets              []facetView
	// Range is such as "25–48 of 130".
	Range, Previous, Next string
}

func (v *visit) search() error {
	l, err := v.listing()
	if err != nil {
		return err
	}
	s := screen{Title: v.t("All documents")}
	if l.Text != "" || len(l.Terms) > 0 {
		s.Title = v.t("Search results")
		s.Actions = actions{link(v.t("Save this search"), withQuery(savedPath+"/new", l.parameters()...)).icon("bookmark")}
	}
	if l.Cabinet != "" {
		c, err := v.Cabinets.Get(v, v.actor, l.Cabinet)
		if err != nil {
			return err
		}
		if s.Title, s.Place = c.Name, cabinetURL(c.ID); v.manages(c.ID) {
			s.Actions = append(s.Actions, link(v.t("Cabinet settings"), at(cabinetsPath, c.ID)).icon("settings"))
		}
	}
	return v.showResults(s, l)
}

func (v *visit) showResults(s screen, l listing) error {
	s.Full, s.Query, s.Scope, s.StoreIn = true, l.Text, l.hidden("q", "sort"), string(l.Cabinet)
	if l.Cabinet != "" || len(l.Terms) > 0 {
		s.Placeholder = v.t("Search in this list")
	}
	schema, err := v.searchableFields(func(id cabinets.ID) bool { return l.Cabinet == "" || id == l.Cabinet })
	if err != nil {
		return err
	}
	if l.shown, err = v.presentation(l); err != nil {
		return err
	}
	v.placeInFolders(&s, l)
	var notices []block
	if address, err := v.withTyped(l, schema); err != nil {
		notices = append(notices, failure(v.refused(err)))
	} else if address != "" {
		return v.redirect(address)
	}
	result, err := v.Search.Search(v, v.actor, l.query())
	if err != nil {
		return v.show(s, failure(v.refused(err)).leading(v.t("Show all documents"), searchPath))
	}
	if result.Incomplete {
		notices = append(notices, warning(v.t("The search index is catching up, so some documents may be missing here.")))
	}
	if result.Corrected != "" {
		corrected := l.with(func(l *listing) { l.Text = result.Corrected })
		notices = append(notices, info(v.t("Nothing matches %q, so these are the results for", l.Text)).leading(result.Corrected, corrected))
	}
	if l.Cabinet == "" {
		// Fields of cabinets in which nothing was found would narrow nothing, but a filter in force can name one.
		found := func(id cabinets.ID) bool {
			return len(l.Terms) > 0 || v.query("range") != "" || slices.ContainsFunc(result.Cabinets, func(c fulltext.CabinetCount) bool { return c.ID == id })
		}
		if schema, err = v.searchableFields(found, result.Cabinets...); err != nil {
			return err
		}
	}
	s.Intro = v.n(result.Total, "%d document", "%d documents")
	if result.Total > 0 && v.mayAnywhere(rights.Export) {
		s.Actions = append(s.Actions, link(v.t("Export this list"), withQuery(searchPath+"/archive", l.parameters()...)).icon("download"))
	}
	return v.show(s, append(notices, v.subfolders(l), v.fieldSearch(l), part("results.html", v.results(l, schema, result)))...)
}

// withTyped returns the address of the listing with what a range or the search dialog has sent, or "" if neither has.
func (v *visit) withTyped(l listing, schema fields.Schema) (string, error) {
	switch {
	case v.query("range") != "":
		return v.withRange(l, schema)
	case v.query("ask") != "":
		return v.withAsked(l)
	}
	return "", nil
}

func (v *visit) results(l listing, schema fields.Schema, result fulltext.Result) resultsView {
	view := resultsView{Chips: v.chips(l, schema), Facets: v.facets(l, schema, result), Pickers: v.pickers(l)}
	if len(result.Hits) == 0 {
		view.List = v.nothingFound(l)
		return view
	}
	list := v.hitList(l, result)
	docs := make([]documents.Document, len(result.Hits))
	for i, hit := range result.Hits {
		docs[i] = hit.Document
	}
	list.Selection = v.selection(docs)
	view.List = list
	view.Sorts, view.SortedBy = v.sorts(l, schema)
	view.Views = []entry{
		{Label: v.t("Table"), Icon: "list", URL: l.with(func(l *listing) { l.View = "" }), Current: l.View != cardsView},
		{Label: v.t("Cards"), Icon: "cards", URL: l.with(func(l *listing) { l.View = cardsView }), Current: l.View == cardsView},
	}
	page := func(cursor string) string {
		if cursor == "" {
			return ""
		}
		return l.with(func(l *listing) { l.Cursor = cursor })
	}
	view.Previous, view.Next = page(result.Previous), page(result.Next)
	view.Range = v.t("%s–%s of %s", v.locale.Count(result.Offset+1), v.locale.Count(result.Offset+len(result.Hits)), v.locale.Count(result.Total))
	return view
}

// searchableFields returns the fields that the actor may search in some cabinets, each name once.
// Those of the cabinets with the most hits come first.
func (v *visit) searchableFields(among func(cabinets.ID) bool, hits ...fulltext.CabinetCount) (schema fields.Schema, _ error) {
	list, err := v.Cabinets.List(v, v.actor)
	counts := map[cabinets.ID]int{}
	for _, c := range hits {
		counts[c.ID] = c.Count
	}
	for _, c := range slices.SortedStableFunc(slices.Values(list), func(a, b cabinets.Cabinet) int { return counts[b.ID] - counts[a.ID] }) {
		for _, field := range c.Fields {
			_, known := schema.Find(field.Name)
			if !known && among(c.ID) && v.actor.In(c.ID).HasField(field.ID, rights.SearchField) {
				schema = append(schema, field)
			}
		}
	}
	return schema, err
}

func (v *visit) sorts(l listing, schema fields.Schema) (sorts []entry, current string) {
	add := func(label, sort string) {
		chosen := sort == l.order() || l.order() == "" && len(sorts) == 0
		if chosen {
			current = label
		}
		sorts = append(sorts, entry{Label: label, URL: l.with(func(l *listing) { l.Sort = sort }), Current: chosen})
	}
	if l.Text != "" {
		add(v.t("Best match"), "")
	}
	add(v.t("Newest first"), "-"+string(fields.StoredAt))
	add(v.t("Oldest first"), string(fields.StoredAt))
	add(v.t("Last changed"), "-"+string(fields.ModifiedAt))
	add(v.t("%s, ascending", v.t("Name")), string(fields.Name))
	add(v.t("%s, descending", v.t("Name")), "-"+string(fields.Name))
	for _, field := range schema {
		if l.Cabinet != "" && field.Type != fields.Memo {
			add(v.t("%s, ascending", field.Name), field.Name)
			add(v.t("%s, descending", field.Name), "-"+field.Name)
		}
	}
	return sorts, cmp.Or(current, v.dialogFieldNames([]string{strings.TrimPrefix(l.order(), "-")})[0])
}

func (v *visit) nothingFound(l listing) empty {
	if l.Text == "" && len(l.Terms) == 0 {
		return v.noDocuments(l.Cabinet)
	}
	e := empty{Icon: "search", Title: v.t("Nothing found"), Text: v.t("Try fewer words, or the start of a word with * after it.")}
	if len(l.Terms) > 0 {
		e.Actions = append(e.Actions, link(v.t("Remove the filters"), l.with(func(l *listing) { l.Terms = nil })))
	}
	if l.Cabinet != "" && l.Text != "" {
		e.Actions = append(e.Actions, link(v.t("Search all documents"), withQuery(searchPath, "q", l.Text)))
	}
	return e
}

func (v *visit) noDocuments(cabinet cabinets.ID) empty {
	e := empty{Icon: "files", Title: v.t("No documents yet")}
	if v.actor.In(cabinet).Has(rights.Store) || cabinet == "" && v.mayAnywhere(rights.Store) {
		e.Text = v.t("Drop files anywhere on this page, or choose them on the store page.")
		e.Actions = actions{link(v.t("Store documents"), storeURL(cabinet)).icon("upload").primary()}
	}
	return e
}
