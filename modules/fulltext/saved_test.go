package fulltext_test

import (
	"slices"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fulltext"
)

func TestASavedSearchOutlivesARestartAndARenameAndIsItsUsersAlone(t *testing.T) {
	t.Parallel()
	o, first, _ := office(t)
	ctx := t.Context()
	large := where(t, `{"not": {"field": "amount", "op": "lt", "value": 0}}`).Filter
	saved := Must(o.Search.Save(ctx, o.Admin(), fulltext.Saved{Name: "Paper", Text: "pap*", Filter: large, Sort: "-Amount"}))(t)
	_, err := o.Search.Save(ctx, o.Admin(), fulltext.Saved{Name: "paper"})
	Refused(t, err, fault.KindConflict, "taken")
	_, err = o.Search.Save(ctx, o.Admin(), fulltext.Saved{Name: "Odd", Sort: "Size"})
	Refused(t, err, fault.KindInvalid, `no field "Size"`)

	other := o.Admin()
	other.User.ID = "other"
	_, err = o.Search.UpdateSaved(ctx, other, saved.ID, "", fulltext.SavedEdit{Name: new("Mine")})
	Refused(t, err, fault.KindNotFound, "no such saved search")
	Refused(t, o.Search.DeleteSaved(ctx, other, saved.ID, ""), fault.KindNotFound, "no such saved search")
	if list := Must(o.Search.SavedSearches(ctx, other))(t); len(list) != 0 {
		t.Errorf("another user sees %v", list)
	}

	Must(o.Search.UpdateSaved(ctx, o.Admin(), saved.ID, etag.Match(saved.Tag()), fulltext.SavedEdit{Name: new("Stationery")}))(t)
	Refused(t, o.Search.DeleteSaved(ctx, o.Admin(), saved.ID, etag.Match(saved.Tag())), fault.KindStale, "changed")
	Must(o.Cabinets.UpdateField(ctx, o.Admin(), first.ID, "Amount", "", cabinets.FieldChange{Name: new("Total")}))(t)
	o.Stop()
	o.Start()
	list := Must(o.Search.SavedSearches(ctx, o.Admin()))(t)
	if len(list) != 1 || list[0].Name != "Stationery" || list[0].Sort != "-Total" {
		t.Fatalf("saved = %+v", list)
	}
	lists(t, o, o.Admin(), list[0].Query(), "i9", "i10")

	Check(t, o.Search.DeleteSaved(ctx, o.Admin(), saved.ID, ""))
	_, err = o.Search.SavedSearch(ctx, o.Admin(), saved.ID)
	Refused(t, err, fault.KindNotFound, "no such saved search")
	for _, action := range []audit.Action{audit.Create, audit.Modify, audit.Delete} {
		if !slices.Contains(recorded(t, o, o.Admin().Scope(), o.Dir.System, action), "saved_search success:") {
			t.Errorf("%s is not on record", action)
		}
	}
}
