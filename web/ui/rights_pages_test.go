package ui_test

import (
	"net/http"
	"slices"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/web/browsertest"
	"strongroom/web/htmlform"
	"strongroom/web/webtest"
)

// sendForm sends the form of a page that was opened before, with its boxes and select boxes.
func sendForm(c webtest.Client, path string, page webtest.Reply, pairs ...string) webtest.Reply {
	c.T.Helper()
	return Must(c.Try(http.MethodPost, path, htmlform.Fill(page.Body, path, pairs...).Encode(), "Content-Type", "application/x-www-form-urlencoded"))(c.T)
}

func TestTwoPeopleEditingAGroupUndoNothingOfEachOther(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	ann, bob := string(server.Office.User("Ann").ID), string(server.Office.User("Bob").ID)
	group := "/groups/" + admin.Create("/groups", webtest.Object{"name": "Sales"})
	page := get(admin, "/settings"+group)
	admin.Put(group+"/users/"+ann, nil).Want(http.StatusNoContent)
	sendForm(admin, "/settings"+group, page, "users", bob).Want(http.StatusSeeOther)
	admin.Get(group).Want(http.StatusOK, ann, bob)
	sendForm(admin, "/settings"+group, get(admin, "/settings"+group), "users", bob).Want(http.StatusSeeOther)
	admin.Get(group).Is("users.0", bob, "users.1", "")
}

func TestAStaleProfileFormTakesOverTheOtherFilter(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	c := server.Office.Cabinet("Personnel", fields.Field{Name: "Employee", Type: fields.Text})
	profile := "/cabinets/" + string(c.ID) + "/profiles/" + string(server.Office.Profile(c.ID, "Some", "", rights.Search))
	page := get(admin, "/settings"+profile)
	admin.Patch(profile, `{"filter": {"field": "Employee", "op": "eq", "value": "Ann"}}`).Want(http.StatusOK)
	page = sendForm(admin, "/settings"+profile, page, "name", "Few").Want(http.StatusPreconditionFailed, "Someone else has changed this to &#34;Employee is")
	sendForm(admin, "/settings"+profile, page).Want(http.StatusSeeOther)
	admin.Get(profile).Is("name", "Few", "filter.value", "Ann", "rights.0", "search", "field_rights.Employee", "")
}

func TestAnAdministratorWithoutAccessAssignsProfilesButDefinesNone(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	o.User("Olga", rights.CreateCabinets)
	ann := o.User("Ann")
	owner := server.Login("Olga", Password)
	cabinet := owner.Create("/cabinets", webtest.Object{"name": "Personnel"})
	profiles := "/settings/cabinets/" + cabinet + "/profiles"
	read := profiles + "/" + owner.Get("/cabinets/"+cabinet+"/profiles").Text("items.1.id")

	get(admin, "/settings/cabinets").Want(http.StatusOK, profiles, "No access; you can assign its profiles")
	get(admin, profiles).Want(http.StatusOK, "You have no access to this cabinet.")
	get(admin, read, "Accept-Language", "de").Want(http.StatusOK, "Ihnen fehlt hier das Recht &#34;Berechtigungen verwalten&#34;")
	page := get(admin, read+"/assignment")
	sendForm(admin, read+"/assignment", page, "users", string(o.Admin().User.ID)).Want(http.StatusForbidden, "This would give you rights that you do not have")
	sendForm(admin, read+"/assignment", page, "users", string(ann.ID)).Want(http.StatusSeeOther)
	if !o.Actor(ann).In(rights.CabinetID(cabinet)).Has(rights.Search) || len(o.Admin().Cabinets) > 0 {
		t.Error("Ann, and only she, should have gained the cabinet")
	}
}

func TestHighSecurityAndASuccessorWithoutScripts(t *testing.T) {
	t.Parallel()
	o := New(t)
	c := o.Cabinet("Board", fields.Field{Name: "Subject", Type: fields.Text})
	ann, bob, heir := o.User("Ann", rights.ManageJobs), o.User("Bob"), o.User("Heir")
	o.Give(ann, c.ID, "Read")
	o.Give(bob, c.ID, "Edit")
	b := browsertest.Start(t, webtest.Serve(t, o).URL)
	b.Tolerate("409")
	b.WithoutScripts()
	b.LogIn(AdminName, Password)
	follow(b, "Settings", "High security", "Let users and cabinets be marked", "Save", "Settings", "Cabinets", "Board", "High security")
	b.See("Marking the cabinet ends this access", "Ann", "Bob")
	b.Click("Mark as high security")
	b.See("This would lock you out")
	for _, name := range []string{AdminName, "Ann"} {
		follow(b, "Settings", "Users", name, "High security", "Save")
	}
	b.See("Only the high-security user can drop their own mark.")
	follow(b, "Service user", "Save")
	b.See("High security · Service user")
	follow(b, "Settings", "Cabinets", "Board", "High security")
	b.See("Bob")
	b.Miss("Ann ")
	shots(b, "high-security")
	b.Click("Mark as high security")
	b.See("The cabinet is marked as high security.")
	if len(o.Actor(bob).Cabinets) > 0 || len(o.Actor(ann).Cabinets) == 0 {
		t.Error("marking should end Bob's access and keep Ann's")
	}

	follow(b, "Profiles", "Read", "Add condition")
	b.Choose("Field of condition 2", "Subject")
	b.Choose("Comparison of condition 2", "is not empty")
	shots(b, "profile-fields")
	b.Click("Save")
	b.See("Only where: Subject is not empty")

	follow(b, "Settings", "Users", "Ann", "Successor")
	b.Choose("Successor", "Heir")
	b.Click("Pass on the rights")
	b.See("Heir now has the rights of Ann. 1 profile of a high-security cabinet was left out")
	follow(b, "Active", "Save")
	b.See("Deactivated")
	if now := o.Actor(heir); !slices.Contains(now.Functions, rights.ManageJobs) || len(now.Cabinets) > 0 {
		t.Errorf("the successor has %v and %v", now.Functions, now.Cabinets)
	}

	follow(b, "Settings", "Organizations", "New organization")
	b.Fill("Name", "Branch")
	b.Click("Create")
	shots(b, "organizations")
	b.Click("Log in there")
	b.See("Create your first cabinet", "Branch")
	b.Miss("Board")
	b.Speak("de")
	b.Open("/settings/administrators")
	b.See("Systemadministratoren", Organization)
	shots(b, "administrators")
}
