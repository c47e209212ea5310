package fulltext_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"strongroom/app/generated"
	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/fulltext"
)

func TestTheQueryLanguage(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := invoices(o).ID
	o.Store(cabinet, "a", "the blue whale swims", "Tags", "deep, sea")
	o.Store(cabinet, "b", "a whale is not blue", "Amount", "1234.5", "Date", "2026-03-04")
	o.Store(cabinet, "c", "blueprints of a boat", "Company", "Harbour Works", "Amount", "-17.20")
	o.Settle()
	for query, want := range map[string][]string{
		"": {"a", "b", "c"}, "whale blue": {"a", "b"}, `"blue whale"`: {"a"}, "„blue whale“": {"a"}, `"whale blue"`: {},
		"blue": {"a", "b", "c"}, `"blue"`: {"a", "b"}, "bluep*": {"c"}, `"blue wh*"`: {"a"}, "*oat": {"c"},
		"whale -swim": {"b"}, "-blue": {"c"}, `blue -"blue whale"`: {"b", "c"}, "swims OR boat": {"a", "c"},
		"whale AND -swim": {"b"}, `whale "AND" -swim`: {},
		"harbour boat": {"c"}, "deep": {"a"}, `"deep sea"`: {}, `"`: {}, ":/": {},
		"1.234,50": {"b"}, "04.03.2026": {"b"}, "2026": {"b"}, "-17,20": {"c"}, "1.234,51": {}, "01234.5": {},
	} {
		finds(t, o, o.Admin(), text(query), want...)
	}
	_, err := o.Search.Search(t.Context(), o.Admin(), text(strings.Repeat("ü", fulltext.TextLimit+1)))
	Refused(t, err, fault.KindInvalid, "the limit is 1000")
	_, err = o.Search.Search(t.Context(), o.Admin(), fulltext.Query{Limit: fulltext.PageLimit + 1})
	Refused(t, err, fault.KindInvalid, "500")
}

func TestTheBestMatchComesFirst(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := invoices(o).ID
	filler := strings.Repeat(" und so weiter", 50)
	o.Store(cabinet, "Rechnung.txt", filler)
	o.Store(cabinet, "often", "Rechnung Rechnung Rechnung"+filler)
	o.Store(cabinet, "once", "Rechnung"+filler)
	o.Store(cabinet, "form", "Rechnungen"+filler)
	o.Store(cabinet, "part", "Schlussrechnung"+filler)
	o.Settle()
	lists(t, o, o.Admin(), text("rechnung"), "Rechnung.txt", "often", "once", "form", "part")
}

func TestTyposAreForgivenOnlyWhenNothingMatchesAndNeverInCodes(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := invoices(o).ID
	o.Store(cabinet, "a", "Maier kündigt die Versicherung AB-12345 an maier@example.com")
	o.Store(cabinet, "b", "Meyer zahlt")
	o.Settle()
	for _, c := range []struct {
		typed, corrected string
		want             []string
	}{
		{"maier", "", []string{"a"}},
		{"meier", "maier OR meyer", []string{"a", "b"}},
		{"(vresicherunk) maier", "(versicherung) maier", []string{"a"}},
		{"zhalt meier", "zahlt maier OR meyer", []string{"b"}},
		{"zahlt kündigt", "", nil}, {`"zhalt"`, "", nil}, {"AB-12346", "", nil}, {"12346", "", nil}, {"meier@example.com", "", nil}, {"dia", "", nil},
	} {
		result := finds(t, o, o.Admin(), text(c.typed), c.want...)
		if result.Corrected != c.corrected || len(c.want) > 0 && !strings.Contains(marked(result.Hits[0].Snippet), "[") {
			t.Errorf("%q is corrected to %q, want %q and marks", c.typed, result.Corrected, c.corrected)
		}
	}
}

func TestASnippetShowsTheFirstHitAsPlainText(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := invoices(o).ID
	filler := strings.Repeat("größer als ", 3000)
	o.Store(cabinet, "Ledger.txt", filler+"a <b>rare</b>\n  Müller "+filler, "Company", "Harbour Works", "Amount", "12.50")
	o.Settle()
	for query, want := range map[string]string{
		"mueller rare": "als a <b>[rare]</b> [Müller] größer", "harbour": "[Harbour] Works", "ledger": "[Ledger].txt", "12,50": "[12.50]",
	} {
		if got := marked(finds(t, o, o.Admin(), text(query), "Ledger.txt").Hits[0].Snippet); !strings.Contains(got, want) || len(got) > 300 {
			t.Errorf("the snippet of %q is %q, want %q in it", query, got, want)
		}
	}
}

func TestTheViewerMarksWhatTheSearchMatches(t *testing.T) {
	t.Parallel()
	page := []string{"Die", "Schluss-", "rechnung,", "RE-1-2", "RE-1-2-3", "blue", "whale", "blue", "東", "京"}
	got := fulltext.MarkWords(`schlussrechnung RE-1-2 "blue whale" 東京 -die`, page)
	if want := []bool{false, true, true, true, false, true, true, false, true, true}; !slices.Equal(got, want) {
		t.Errorf("marks = %v, want %v", got, want)
	}
	if got := marked(fulltext.Marks("mueller", "Frau Müller kommt")); got != "Frau [Müller] kommt" {
		t.Errorf("marks = %q", got)
	}
}

// office fills two cabinets that share some field names.
func office(t *testing.T) (*Office, cabinets.Cabinet, cabinets.Cabinet) {
	t.Helper()
	o := New(t)
	first := invoices(o)
	second := o.Cabinet("Contracts", fields.Field{Name: "company", Type: fields.Text}, fields.Field{Name: "Term", Type: fields.Integer})
	o.Store(first.ID, "i10", "paper clips", "Company", "Zenith", "Amount", "9.99", "Date", "2025-12-31", "Tags", "paid, office")
	o.Store(first.ID, "i9", "paper towels", "Company", "Ärzte Nord", "Amount", "100", "Date", "2026-01-01", "Tags", "paid")
	o.Store(first.ID, "i2", "papaya", "Company", "ZENITH", "Amount", "-5", "Date", "2026-06-01")
	o.Store(second.ID, "c1", "paper supply", "Company", "Brook", "Term", "12")
	o.Store(second.ID, "c2", "lease")
	o.Settle()
	return o, first, second
}

func TestSortingAndFiltersNameFieldsAcrossCabinets(t *testing.T) {
	t.Parallel()
	o, first, _ := office(t)
	for sort, want := range map[string][]string{
		"": {"c2", "c1", "i2", "i9", "i10"}, "stored_at": {"i10", "i9", "i2", "c1", "c2"}, "name": {"c1", "c2", "i2", "i9", "i10"},
		"company": {"i9", "c1", "i2", "i10", "c2"}, "-Company": {"i10", "i2", "c1", "i9", "c2"},
		"Amount": {"i2", "i10", "i9", "c1", "c2"}, "-amount": {"i9", "i10", "i2", "c2", "c1"}, "-Date": {"i2", "i9", "i10", "c2", "c1"},
		"-number": {"i2", "c2", "i9", "c1", "i10"},
	} {
		lists(t, o, o.Admin(), fulltext.Query{Sort: sort}, want...)
	}
	lists(t, o, o.Admin(), fulltext.Query{Text: "paper", Cabinet: first.ID, Sort: "-Amount"}, "i9", "i10")
	for filter, want := range map[string][]string{
		`{"all": [{"field": "Amount", "op": "gt", "value": 0}, {"field": "Amount", "op": "le", "value": "9,99"}]}`: {"i10"},
		`{"any": [{"field": "Term", "op": "ge", "value": 12}, {"field": "Tags", "op": "eq", "value": "Office"}]}`:  {"c1", "i10"},
		`{"field": "Company", "op": "contains", "value": "r"}`:                                                     {"i9", "c1"},
		`{"field": "Term", "op": "empty"}`:                                                                         {"c2"},
		`{"not": {"field": "Term", "op": "empty"}}`:                                                                {"c1"},
		`{"field": "name", "op": "starts_with", "value": "C"}`:                                                     {"c1", "c2"},
		`{"field": "stored_at", "op": "gt", "variable": "today"}`:                                                  {},
	} {
		finds(t, o, o.Admin(), where(t, filter), want...)
	}
	for want, query := range map[string]fulltext.Query{
		`no field "Size"`: {Sort: "-Size"}, `no field "Term"`: {Sort: "Term", Cabinet: first.ID}, "next": {Cursor: "?"},
		`no field "Age"`: where(t, `{"field": "Age", "op": "empty"}`), "not a number": where(t, `{"field": "Amount", "op": "eq", "value": "x"}`),
	} {
		_, err := o.Search.Search(t.Context(), o.Admin(), query)
		Refused(t, err, fault.KindInvalid, want)
	}
}

func TestPagesNeitherRepeatNorSkipWhileDocumentsArrive(t *testing.T) {
	t.Parallel()
	o, first, _ := office(t)
	page := lists(t, o, o.Admin(), fulltext.Query{Limit: 2}, "c2", "c1")
	o.Store(first.ID, "new", "x")
	page = lists(t, o, o.Admin(), fulltext.Query{Limit: 2, Cursor: page.Next}, "i2", "i9")
	lists(t, o, o.Admin(), fulltext.Query{Limit: 2, Cursor: page.Previous}, "c2", "c1")
	if page = lists(t, o, o.Admin(), fulltext.Query{Limit: 2, Cursor: page.Next}, "i10"); page.Next != "" || page.Offset != 5 || page.Total != 6 {
		t.Errorf("the last page is %+v", page)
	}
	lists(t, o, o.Admin(), fulltext.Query{Limit: 1, Offset: 1}, "c2")
	lists(t, o, o.Admin(), fulltext.Query{Offset: 1 << 40})
}

func describe(values []fulltext.Value) (text string) {
	for _, value := range values {
		text += fmt.Sprintf(" %s=%d", value.Value, value.Count)
	}
	return text
}

func facets(result fulltext.Result) (text string) {
	for _, cabinet := range result.Cabinets {
		text += fmt.Sprintf("%s=%d ", cabinet.Name, cabinet.Count)
	}
	for _, facet := range result.Facets {
		text += "| " + facet.Field + describe(facet.Values) + " "
	}
	return text
}

func TestFacetsCountAllPagesAndEachValueNarrowsToItsCount(t *testing.T) {
	t.Parallel()
	o, _, _ := office(t)
	result := search(t, o, o.Admin(), fulltext.Query{Limit: 1, Facets: true})
	want := "Contracts=2 Invoices=3 | Company ZENITH=2 Ärzte Nord=1 Brook=1 | Date 2026=2 2025=1 | Tags paid=2 office=1 "
	if got := facets(result); got != want {
		t.Errorf("facets = %q, want %q", got, want)
	}
	for _, facet := range result.Facets {
		for _, value := range facet.Values {
			if total := search(t, o, o.Admin(), fulltext.Query{Filter: value.Filter}).Total; total != value.Count {
				t.Errorf("%s narrows to %d, not %d", value.Value, total, value.Count)
			}
		}
	}
}

func TestCompletionOffersValuesAndWords(t *testing.T) {
	t.Parallel()
	o, first, _ := office(t)
	for typed, want := range map[string]string{
		"pa": `[{"paid" Tags 2} {paper  3} {paid  2} {papaya  1}]`, "towels pap": "[{towels paper  1}]", "p": "[]", "xy": "[]",
		"aerz": `[{"Ärzte Nord" Company 1} {ärzte  1}]`, "nor": `[{"Ärzte Nord" Company 1} {nord  1}]`,
	} {
		if got := fmt.Sprint(Must(o.Search.Complete(t.Context(), o.Admin(), typed, ""))(t)); got != want {
			t.Errorf("%q is completed to %s, want %s", typed, got, want)
		}
	}
	for want, query := range map[string]fulltext.ValueQuery{
		" Ärzte Nord=1 Brook=1 ZENITH=2": {Field: "Company"}, " ZENITH=2": {Field: "Company", Prefix: "ze", Cabinet: first.ID},
		" -5=1 9.99=1": {Field: "Amount", Limit: 2}, " 2025=1 2026=2": {Field: "Date", Years: true},
		" 2025-12-31=1": {Field: "Date", Filter: where(t, `{"field": "Tags", "op": "eq", "value": "office"}`).Filter},
	} {
		if got := describe(Must(o.Search.Values(t.Context(), o.Admin(), query))(t)); got != want {
			t.Errorf("the values of %+v are %q, want %q", query, got, want)
		}
	}
}

func TestAnEditIsFoundAtOnceAndARenameChangesNothing(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := invoices(o)
	stored := o.Store(cabinet.ID, "a", "x", "Company", "Alder")
	finds(t, o, o.Admin(), text("alder"), "a")
	Must(o.Documents.Update(t.Context(), o.Admin(), stored.ID, "", documents.Edit{Values: Input("Company", "Birch")}))(t)
	finds(t, o, o.Admin(), text("alder"))
	Must(o.Cabinets.UpdateField(t.Context(), o.Admin(), cabinet.ID, "Company", "", cabinets.FieldChange{Name: new("Supplier")}))(t)
	finds(t, o, o.Admin(), text("birch"), "a")
	finds(t, o, o.Admin(), where(t, `{"field": "Supplier", "op": "eq", "value": "birch"}`), "a")
}

// The index finds a word through its vocabulary and positions, and the viewer in the text itself.
func TestTheIndexFindsJustTheDocumentsInWhichTheViewerMarksSomething(t *testing.T) {
	t.Parallel()
	o, g := New(t), generated.NewInvoices()
	cabinet, contents := o.Cabinet("Letters").ID, map[string]string{}
	for n := range 30 {
		name := strings.Repeat("_", n+1)
		contents[name] = g.Invoice(n).Text
		o.Store(cabinet, name, contents[name])
	}
	o.Settle()
	first := strings.Fields(contents["_"])
	for i := 1; i < len(first); i += 5 {
		for _, query := range []string{first[i], `"` + first[i-1] + " " + first[i] + `"`} {
			var want []string
			for name, content := range contents {
				if slices.ContainsFunc(fulltext.Marks(query, content), func(s fulltext.Segment) bool { return s.Marked }) {
					want = append(want, name)
				}
			}
			if result := finds(t, o, o.Admin(), fulltext.Query{Text: query, Limit: 30}, want...); result.Total == 0 {
				t.Errorf("%q does not find the text that it is from", query)
			}
		}
	}
}
