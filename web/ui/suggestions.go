package ui

import (
	"math"
	"net/http"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/suggest"
	"strongroom/modules/suggest/guess"
)

func suggestionRoutes(r routes) {
	r.get(documentsPath+"/:id/suggestions", (*visit).suggestions)
	r.get("/clicked-value", (*visit).clickedValue)
}

// suggesting has suggest.js put suggestions for a cabinet under the form's index inputs, while the pages stand beside it.
func (f *form) suggesting(doc documents.Document, cabinet cabinets.Cabinet) {
	v := f.visit
	if v.path() != documentURL(doc.ID) || !doc.Access.Has(rights.Display) || len(cabinet.Fields) == 0 {
		return
	}
	// Only a fresh filing form is filled in: what someone has emptied or saved stays so.
	f.add(part("suggest.html", struct {
		Source       string
		Stored, Fill bool
		File         documents.FileID
	}{withQuery(documentURL(doc.ID, "suggestions"), "cabinet", string(cabinet.ID)), cabinet.ID == doc.Cabinet.ID && !f.sent, cabinet.ID != doc.Cabinet.ID && !f.sent, doc.Files[0].ID}))
}

// fieldHelp is what suggest.js knows of an input.
type fieldHelp struct {
	Input      string      `json:"input"`
	Type       fields.Type `json:"type"`
	Value      string      `json:"value,omitempty"`
	Confidence int         `json:"confidence,omitempty"`
	Origin     string      `json:"origin,omitempty"`
	Exact      bool        `json:"exact,omitempty"`
	Page       int         `json:"page,omitempty"`
	Box        [4]float64  `json:"box"`
}

func (v *visit) suggestions() error {
	all, err := v.Suggest.For(v, v.actor, v.documentID(), cabinets.ID(v.query("cabinet")))
	if err != nil {
		return err
	}
	answer := struct {
		Pending bool        `json:"pending"`
		Fields  []fieldHelp `json:"fields"`
	}{all.Pending, []fieldHelp{}}
	for _, field := range all.Schema {
		help := fieldHelp{Input: "field." + string(field.ID), Type: field.Type}
		if s, ok := all.Fields[field.ID]; ok {
			help.Value, help.Confidence, help.Origin = v.locale.Value(field.Type, s.Value), int(math.Round(100*s.Confidence)), v.originOf(s)
			help.Exact, help.Page, help.Box = s.Origin == suggest.FromInvoice || s.Origin == suggest.FromTemplate, s.Place.Page, [4]float64{s.Place.X, s.Place.Y, s.Place.W, s.Place.H}
		}
		answer.Fields = append(answer.Fields, help)
	}
	return v.echo.JSON(http.StatusOK, answer)
}

func (v *visit) originOf(s suggest.Suggestion) string {
	switch s.Origin {
	case suggest.FromInvoice:
		return v.t("from the e-invoice")
	case suggest.FromTemplate:
		return v.t("by the template %q", s.Template)
	case suggest.FromMail:
		return v.t("from the mail's head")
	case suggest.FromSimilar:
		return v.n(s.Similar, "as in %d similar document", "as in %d similar documents")
	default:
		return v.t("from the text")
	}
}

// clickedValue reads the value that the first word of "text" is part of, and spells it as the user would.
func (v *visit) clickedValue() error {
	as, before, value := fields.Type(v.query("type")), v.query("before")+" ", ""
	if text := before + v.query("text"); len(text) <= fields.TextLimit {
		value = guess.Read(as, text, len(before), v.locale.Reading)
	}
	if value != "" {
		value = v.locale.Value(as, value)
	}
	return v.echo.JSON(http.StatusOK, value)
}
