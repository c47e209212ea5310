package fulltext_test

import (
	"fmt"
	"slices"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/fulltext"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// holding returns the administrator with nothing but these grants, in one cabinet.
func holding(o *Office, cabinet cabinets.ID, grants ...rights.Grant) rights.Actor {
	actor := o.Admin()
	actor.Cabinets = map[rights.CabinetID]rights.Access{cabinet: grants}
	return actor
}

func reading(where filter.Expr) rights.Grant {
	return rights.Grant{Rights: []rights.Right{rights.Search, rights.Display}, Filter: where}
}

func personnel(t *testing.T) (o *Office, cabinet cabinets.Cabinet, annas filter.Expr) {
	t.Helper()
	o = New(t)
	cabinet = o.Cabinet("Personnel", fields.Field{Name: "Employee", Type: fields.Text}, fields.Field{Name: "Grade", Type: fields.Text})
	o.Store(cabinet.ID, "one", "review praise", "Employee", "Anna", "Grade", "Senior")
	o.Store(cabinet.ID, "two", "review dismissal", "Employee", "Bert", "Grade", "Trainee")
	o.Store(cabinet.ID, "three", "review leave", "Employee", "Carl", "Grade", "Director")
	o.Store(invoices(o).ID, "other", "review embezzlement", "Company", "Secret")
	o.Settle()
	return o, cabinet, filter.Compare(cabinet.Fields[0].ID, filter.Eq, "anna")
}

func offers(t *testing.T, o *Office, actor rights.Actor, typed string) int {
	t.Helper()
	return len(Must(o.Search.Complete(t.Context(), actor, typed, ""))(t))
}

func TestNothingTellsOfDocumentsOutsideTheProfile(t *testing.T) {
	t.Parallel()
	o, cabinet, annas := personnel(t)
	anna := holding(o, cabinet.ID, reading(annas), rights.Grant{Rights: []rights.Right{rights.Store, rights.Export}, Filter: filter.Everything()})
	result := finds(t, o, anna, fulltext.Query{Text: "review", Limit: 1, Facets: true}, "one")
	if got := facets(result); got != "Personnel=1 | Employee Anna=1 | Grade Senior=1 " || result.Next != "" {
		t.Errorf("facets = %q, next = %q", got, result.Next)
	}
	finds(t, o, anna, text("-praise"))
	finds(t, o, anna, text("priase"), "one")
	for _, typed := range []string{"dismisal", "embezlement", "traine", "secre"} {
		if result := finds(t, o, anna, text(typed)); result.Corrected != "" || offers(t, o, anna, typed[:4]) != 0 {
			t.Errorf("%q is corrected to %q, or completed", typed, result.Corrected)
		}
		if search(t, o, o.Admin(), text(typed)).Total != 1 || offers(t, o, o.Admin(), typed[:4]) == 0 {
			t.Errorf("the owner gets nothing for %q", typed)
		}
	}
	if got := describe(Must(o.Search.Values(t.Context(), anna, fulltext.ValueQuery{Field: "Grade"}))(t)); got != " Senior=1" {
		t.Errorf("values = %q", got)
	}
	_, err := o.Search.Search(t.Context(), anna, fulltext.Query{Sort: "Company"})
	Refused(t, err, fault.KindInvalid, "the fields are Employee, Grade, number")
}

func TestAFieldIsAbsentWhereItsProfileHidesIt(t *testing.T) {
	t.Parallel()
	o, cabinet, annas := personnel(t)
	grade := cabinet.Fields[1].ID
	for _, left := range [][]rights.FieldRight{{}, {rights.ReadField}, {rights.SearchField}} {
		all := reading(filter.Everything())
		all.Fields = map[fields.ID][]rights.FieldRight{grade: left}
		anna := holding(o, cabinet.ID, reading(annas), all)
		finds(t, o, anna, text("senior"), "one")
		finds(t, o, anna, text("trainee"))
		finds(t, o, anna, text("trainer"))
		finds(t, o, anna, text("-trainee"), "one", "two", "three")
		finds(t, o, anna, where(t, `{"field": "Grade", "op": "ge", "value": "a"}`), "one")
		finds(t, o, anna, where(t, `{"not": {"field": "Grade", "op": "eq", "value": "trainee"}}`), "one")
		finds(t, o, anna, where(t, `{"field": "Grade", "op": "empty"}`))
		result := lists(t, o, anna, fulltext.Query{Sort: "Grade", Facets: true}, "one", "two", "three")
		if got := facets(result); got != "Personnel=3 | Employee Anna=1 Bert=1 Carl=1 | Grade Senior=1 " || offers(t, o, anna, "trai") != 0 {
			t.Errorf("facets = %q, or the value is completed", got)
		}
		if _, shown := result.Hits[1].Document.Values[grade]; shown != slices.Contains(left, rights.ReadField) {
			t.Errorf("with %v the value is shown: %t", left, shown)
		}
		if got := marked(finds(t, o, anna, text("trainee OR two"), "two").Hits[0].Snippet); got != "[two]" {
			t.Errorf("snippet = %q", got)
		}
		_, err := o.Search.Search(t.Context(), holding(o, cabinet.ID, all), where(t, `{"field": "Grade", "op": "empty"}`))
		Refused(t, err, fault.KindInvalid, `no field "Grade"`)
	}
	lists(t, o, o.Admin(), fulltext.Query{Sort: "Grade", Cabinet: cabinet.ID}, "three", "one", "two")
}

func TestContentIsSearchedButNotShownWithoutTheRightToDisplay(t *testing.T) {
	t.Parallel()
	o, cabinet, annas := personnel(t)
	clerk := holding(o, cabinet.ID, reading(annas), rights.Grant{Rights: []rights.Right{rights.Search}, Filter: filter.Everything()})
	for _, hit := range finds(t, o, clerk, text("review"), "one", "two", "three").Hits {
		if shown := hit.Snippet != nil || hit.Page != 0; shown != (hit.Document.Name == "one") {
			t.Errorf("the snippet of %s is %q", hit.Document.Name, hit.Snippet)
		}
	}
	finds(t, o, clerk, text("dismisal"))
	if offers(t, o, clerk, "dism") != 0 || offers(t, o, clerk, "prai") != 1 {
		t.Error("completion does not follow the right to display")
	}
}

func recorded(t *testing.T, o *Office, scope audit.Scope, db *database.DB, action audit.Action) (entries []string) {
	t.Helper()
	for _, row := range Must(database.Fetch(t.Context(), db, func(tx *database.Tx) ([]audit.Row, error) {
		return audit.Rows(tx, audit.Page{Stream: scope.Stream(db.Name()), Limit: 100})
	}))(t) {
		who, what, err := row.Parts()
		if Check(t, err); row.Action == action && who.User == o.Admin().User.Name {
			entries = append(entries, fmt.Sprint(row.ObjectType, " ", row.Result, ":", what.Detail))
		}
	}
	return entries
}

func TestSearchesAndRefusalsAreOnRecord(t *testing.T) {
	t.Parallel()
	o, cabinet, _ := personnel(t)
	offers(t, o, o.Admin(), "re")
	offers(t, o, o.Admin(), "rev")
	search(t, o, o.Admin(), fulltext.Query{Text: "praise", Cabinet: cabinet.ID})
	search(t, o, o.Admin(), text("embezzlement"))

	storer := holding(o, cabinet.ID, rights.Grant{Rights: []rights.Right{rights.Store}, Filter: filter.Everything()})
	finds(t, o, storer, text("review"))
	_, err := o.Search.Search(t.Context(), storer, fulltext.Query{Cabinet: cabinet.ID})
	Refused(t, err, fault.KindForbidden, `right "search"`)
	_, err = o.Search.Search(t.Context(), holding(o, "elsewhere"), fulltext.Query{Cabinet: cabinet.ID})
	Refused(t, err, fault.KindNotFound, "no such cabinet")
	storer.Functions = nil
	_, err = o.Search.Complete(t.Context(), storer, "re", "")
	Refused(t, err, fault.KindForbidden, "functional right")
	_, err = o.Search.Values(t.Context(), rights.Actor{}, fulltext.ValueQuery{Field: "Grade"})
	Refused(t, err, fault.KindForbidden, "functional right")

	want := []string{"cabinet success:across cabinets", "cabinet success:praise", "cabinet success:across cabinets", "cabinet refused:"}
	if got := recorded(t, o, audit.Cabinet(cabinet.ID), o.Dir.Data, audit.Search); !slices.Equal(got, want) {
		t.Errorf("on record: %q, want %q", got, want)
	}
}
