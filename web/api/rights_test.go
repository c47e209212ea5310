package api_test

import (
	"slices"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

// person is a user with a login.
type person struct {
	webtest.Client
	id string
}

func hire(admin webtest.Client, name string, functions ...string) person {
	admin.T.Helper()
	id := admin.Create("/users", object{"name": name, "password": Password, "rights": append([]string{}, functions...)})
	return person{admin.Login(name, Password), id}
}

func idOf(c webtest.Client, list, name string) string {
	c.T.Helper()
	reply := c.Get(list)
	return reply.Items("id")[slices.Index(reply.Items("name"), name)]
}

func profilePath(c webtest.Client, cabinet, name string) string {
	c.T.Helper()
	list := "/cabinets/" + cabinet + "/profiles"
	return list + "/" + idOf(c, list, name)
}

func personnel(admin webtest.Client) string {
	return admin.Create("/cabinets", object{"name": "Personnel", "fields": []object{{"name": "Employee", "type": "text"}, {"name": "Salary", "type": "decimal"}}})
}

func fileOn(admin webtest.Client, cabinet, employee string) string {
	return "/documents/" + admin.Store(cabinet, object{"Employee": employee, "Salary": "100"}, text("a.txt", employee)).Want(201).Text("id")
}

var ownName = object{"field": "Employee", "op": "eq", "variable": "user.name"}

func TestRightsAddUpProfileByProfile(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet, ann := personnel(admin), hire(admin, "Ann")
	own, other := fileOn(admin, cabinet, "Ann"), fileOn(admin, cabinet, "Bob")
	ann.Get(own).Want(404)
	profiles := "/cabinets/" + cabinet + "/profiles"
	admin.Put(profiles+"/"+admin.Create(profiles, object{"name": "Own", "rights": []string{"search", "edit_index", "store"}, "filter": ownName})+"/users/"+ann.id, nil).Want(204)
	ann.Get(other).Want(404)
	admin.Put(profiles+"/"+admin.Create(profiles, object{"name": "All", "rights": []string{"search"}, "field_rights": object{"Salary": []string{}}})+"/users/"+ann.id, nil).Want(204)

	ann.Get(own).Want(200).Is("fields.Salary", "100")
	ann.Get(other).Want(200).Is("fields.Salary", "", "fields.Employee", "Bob")
	ann.Get(own + "/content").Want(403)
	ann.Patch(own, object{"fields": object{"Salary": "200"}}).Want(200)
	ann.Patch(other, object{"fields": object{"Employee": "Ann"}}).Want(403)
	ann.Patch(own, object{"fields": object{"Employee": "Bob"}}).Want(403)
	ann.Store(cabinet, object{"Employee": "Bob"}, text("b.txt", "b")).Want(403)
	ann.Store(cabinet, object{"Employee": "ann"}, text("b.txt", "b")).Want(201)
	admin.Get(other+"/access").Want(200).Is("items.1.user.name", "Ann", "items.1.profile", "All", "total", "2")
	ann.Get(own + "/access").Want(403)
}

func TestLeavingAGroupRemovesOnlyWhatNoOtherPathGrants(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet, ann := personnel(admin), hire(admin, "Ann")
	doc := fileOn(admin, cabinet, "Bob")
	group, role := admin.Create("/groups", object{"name": "HR"}), admin.Create("/roles", object{"name": "Readers"})
	for _, path := range []string{"/groups/" + group + "/users/" + ann.id, "/roles/" + role + "/groups/" + group,
		"/roles/" + role + "/users/" + ann.id, profilePath(admin, cabinet, "Read") + "/roles/" + role} {
		ann.Put(path, nil)
		admin.Put(path, nil).Want(204)
	}
	if got := strings.Join(ann.Get("/users/"+ann.id+"/access").Items("group"), ","); got != ",,HR" {
		t.Errorf("the paths lead through the groups %q", got)
	}
	admin.Get("/organization/rights.csv").Want(200, "Ann,true,Personnel,export,true,Read,Readers,HR")
	admin.Delete("/groups/" + group + "/users/" + ann.id).Want(204)
	ann.Get(doc).Want(200)
	admin.Delete("/roles/" + role).Want(204)
	ann.Get(doc).Want(404)
	admin.Get("/organization/audit.csv").Want(200, "assign,success,group,HR", "assign,refused", "delete,success,role,Readers")
}

func TestAnExplicitRightOutlivesTheProfile(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	ann, bob := hire(admin, "Ann", "audit"), hire(admin, "Bob")
	profile := "/profiles/" + admin.Create("/profiles", object{"name": "Auditors", "rights": []string{"audit"}})
	admin.Put(profile+"/users/"+ann.id, nil).Want(204)
	admin.Put(profile+"/users/"+bob.id, nil).Want(204)
	bob.Get("/organization/audit.csv").Want(200)
	admin.Patch(profile, object{"rights": []string{"fly"}}).Want(422, "fly")
	admin.Delete(profile).Want(204)
	ann.Get("/organization/audit.csv").Want(200)
	bob.Get("/organization/audit.csv").Want(403)
}

func TestADeactivatedUserIsOutAtOnceAndStaysLoggedOut(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	ann := hire(admin, "Ann")
	admin.Patch("/users/"+ann.id, object{"active": false}).Want(200)
	ann.Get("/me").Want(401)
	server.Post("/sessions", object{"name": "Ann", "password": Password}).Want(401)
	admin.Patch("/users/"+ann.id, object{"active": true, "name": "Anne"}).Want(200)
	ann.Get("/me").Want(401)
	server.Login("anne", Password).Get("/me").Is("user.id", ann.id)
}

func TestAnAdministratorAssignsProfilesButGainsNoCabinet(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	me, hr, bob := admin.Get("/me").Text("user.id"), hire(admin, "HR", "create_cabinets"), hire(admin, "Bob")
	cabinet := personnel(hr.Client)
	doc, read := fileOn(hr.Client, cabinet, "Bob"), profilePath(admin, cabinet, "Read")
	admin.Get(doc).Want(404)
	admin.Get("/cabinets/" + cabinet + "/audit.csv").Want(404)
	admin.Put(read+"/users/"+bob.id, nil).Want(204)
	bob.Get(doc).Want(200)

	role := admin.Create("/roles", object{"name": "Readers"})
	admin.Put(read+"/roles/"+role, nil).Want(204)
	admin.Put(read+"/users/"+me, nil).Want(403, "would give you")
	admin.Put("/roles/"+role+"/users/"+me, nil).Want(403, "would give you")
	admin.Post("/users/"+bob.id+"/succession", object{"successor": me}).Want(403, "would give you")

	profiles := "/cabinets/" + cabinet + "/profiles"
	own := hr.Create(profiles, object{"name": "Own", "rights": []string{"search"}, "filter": ownName})
	hr.Put(profiles+"/"+own+"/users/"+me, nil).Want(204)
	admin.Patch("/users/"+bob.id, object{"name": "Robert"}).Want(200)
	admin.Patch("/users/"+me, object{"name": "Bob"}).Want(403, "would give you")
	admin.Patch(profiles+"/"+own, object{"filter": nil}).Want(403)
	admin.Get(doc).Want(404)
	hr.Patch(profiles+"/"+own, object{"filter": nil}).Want(200)
	admin.Get(doc).Want(200)
}

func TestAUserManagerCannotRiseAboveThemselves(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet, manager, clerk, reader := personnel(admin), hire(admin, "Manager", "manage_users"), hire(admin, "Clerk"), hire(admin, "Reader")
	me, admins := admin.Get("/me").Text("user.id"), idOf(admin, "/roles", "Organization administrator")
	role := admin.Create("/roles", object{"name": "Readers"})
	admin.Put(profilePath(admin, cabinet, "Read")+"/roles/"+role, nil).Want(204)
	admin.Put("/roles/"+role+"/users/"+reader.id, nil).Want(204)
	reset := object{"password": "another long password"}

	manager.Patch("/users/"+clerk.id, reset).Want(200)
	manager.Patch("/users/"+reader.id, object{"name": "Reader 2"}).Want(200)
	manager.Patch("/users/"+me, reset).Want(403)
	manager.Patch("/users/"+me, object{"email": "m@example.com"}).Want(403)
	manager.Patch("/users/"+reader.id, reset).Want(403, "rights that you do not have", `Read\" of the cabinet Personnel`)
	manager.Patch("/users/"+reader.id, object{"email": "m@example.com"}).Want(403)
	manager.Patch("/users/"+manager.id, object{"rights": []string{"manage_users", "audit"}}).Want(403)
	manager.Patch("/users/"+clerk.id, object{"system_admin": true}).Want(403)
	manager.Post("/users", object{"name": "Puppet", "rights": []string{"audit"}}).Want(403)
	manager.Put("/roles/"+role+"/users/"+clerk.id, nil).Want(403)
	manager.Put("/roles/"+admins+"/users/"+clerk.id, nil).Want(403)
	manager.Patch("/profiles/"+idOf(admin, "/profiles", "User"), object{"rights": []string{"audit"}}).Want(403)

	profiles, employee := "/cabinets/"+cabinet+"/profiles", admin.Create("/roles", object{"name": "Employee"})
	own := profiles + "/" + admin.Create(profiles, object{"name": "Own file", "rights": []string{"display"}, "filter": object{"field": "Employee", "op": "eq", "variable": "user.name"}})
	admin.Put(own+"/roles/"+employee, nil).Want(204)
	manager.Post("/users", object{"name": "First"}).Want(201)
	admin.Put(own+"/roles/"+idOf(admin, "/roles", "User"), nil).Want(204)
	manager.Post("/users", object{"name": "Second"}).Want(403, `Own file\" of the cabinet Personnel`, "through a role")
}

func TestADelegateManagesPermissionsButMakesNoOwner(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet, deputy, bob := personnel(admin), hire(admin, "Deputy"), hire(admin, "Bob")
	profiles := "/cabinets/" + cabinet + "/profiles"
	own := profiles + "/" + admin.Create(profiles, object{"name": "Deputy", "rights": []string{"manage_permissions"}})
	admin.Put(own+"/users/"+deputy.id, nil).Want(204)
	deputy.Put(profilePath(deputy.Client, cabinet, "Read")+"/users/"+bob.id, nil).Want(204)
	deputy.Put(profilePath(deputy.Client, cabinet, "Read")+"/users/"+deputy.id, nil).Want(403)
	deputy.Put(profilePath(deputy.Client, cabinet, "Owner")+"/users/"+bob.id, nil).Want(403)
	deputy.Post(profiles, object{"name": "Second owner", "rights": []string{"own"}}).Want(403)
	deputy.Patch(own, object{"rights": []string{"manage_permissions", "display"}}).Want(403)
	bob.Get(profiles).Want(403)
}

func TestTheLastAdministratorAndOwnerStay(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	me, cabinet, ann := admin.Get("/me").Text("user.id"), personnel(admin), hire(admin, "Ann")
	admins, owner := "/roles/"+idOf(admin, "/roles", "Organization administrator"), profilePath(admin, cabinet, "Owner")
	admin.Patch("/users/"+me, object{"active": false}).Want(409, "last system administrator")
	admin.Delete(admins+"/users/"+me).Want(409, "last administrator")
	admin.Delete(owner+"/users/"+me).Want(409, "last owner of the cabinet Personnel")
	admin.Delete(admins).Want(409, "predefined")
	admin.Patch(owner, object{"rights": []string{"search"}}).Want(409, "every right")

	admin.Post("/users/"+me+"/succession", object{"successor": ann.id}).Want(200)
	ann.Patch("/users/"+me, object{"password": "another long password"}).Want(403, "system administrator")
	admin.Patch("/users/"+ann.id, object{"system_admin": true}).Want(200)
	ann.Patch("/users/"+me, object{"active": false}).Want(200)
	ann.Get("/cabinets/"+cabinet).Is("rights.0", "own")
}

func TestOrganizationsAreSealed(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	me, doc := admin.Get("/me").Text("user.id"), fileOn(admin, personnel(admin), "Ann")
	admin.Create("/organizations", object{"name": "Other"})
	enter := object{"name": AdminName, "password": Password, "organization": "other"}
	guest := server.Client
	guest.Token = server.Post("/sessions", enter).Want(201).Text("token")
	guest.Get(doc).Want(404)
	boss := hire(guest, "Boss")
	admins := "/roles/" + idOf(guest, "/roles", "Organization administrator") + "/users/"
	guest.Put(admins+boss.id, nil).Want(204)
	theirs := fileOn(boss.Client, personnel(boss.Client), "Bob")

	admin.Patch("/users/"+boss.id, object{"name": "X"}).Want(404)
	boss.Patch("/users/"+me, object{"password": "another long password"}).Want(403)
	boss.Delete(admins + me).Want(204)
	guest.Get("/users").Want(401)
	server.Post("/sessions", enter).Want(401)
	admin.Get(theirs).Want(404)
	admin.Get("/organizations").Is("items.1.name", "Other", "items.1.open", "false")
	boss.Get("/organizations").Want(403)
}

func TestHighSecurityCannotBeGotRound(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	hr, ann, bob := hire(admin, "HR", "create_cabinets"), hire(admin, "Ann"), hire(admin, "Bob")
	cabinet := personnel(hr.Client)
	doc, read, mark := fileOn(hr.Client, cabinet, "Ann"), profilePath(admin, cabinet, "Read"), object{"high_security": true}
	role := admin.Create("/roles", object{"name": "Readers"})
	admin.Put("/roles/"+role+"/users/"+ann.id, nil).Want(204)
	hr.Put(read+"/roles/"+role, nil).Want(204)
	hr.Put(read+"/users/"+bob.id, nil).Want(204)

	admin.Patch("/users/"+hr.id, mark).Want(409, "switch high security on")
	admin.Put("/system/high-security", object{"enabled": true}).Want(200)
	hr.Patch("/cabinets/"+cabinet, mark).Want(409, "lock you out")
	bob.Get(doc).Want(200)
	admin.Patch("/users/"+hr.id, mark).Want(200)
	admin.Patch("/users/"+ann.id, mark).Want(200)
	if losing := hr.Get("/cabinets/" + cabinet + "/high-security-losses").Items("user.name"); !slices.Equal(losing, []string{"Ann", "Bob"}) {
		t.Errorf("the preview names %v", losing)
	}
	hr.Patch("/cabinets/"+cabinet, mark).Want(200)
	ann.Get(doc).Want(404)
	bob.Get(doc).Want(404)

	hr.Put(read+"/roles/"+role, nil).Want(409)
	hr.Put(read+"/users/"+bob.id, nil).Want(409)
	admin.Put(read+"/users/"+ann.id, nil).Want(404)
	admin.Post("/users/"+hr.id+"/succession", object{"successor": ann.id}).Want(200).Is("left_out", "1")
	ann.Get(doc).Want(404)
	for _, change := range []object{{"password": "another long password"}, {"email": "a@example.com"}, {"high_security": false}} {
		admin.Patch("/users/"+hr.id, change).Want(403, "high-security")
	}
	admin.Put("/system/high-security", object{"enabled": false}).Want(409)
	hr.Put(read+"/users/"+ann.id, nil).Want(204)
	ann.Get(doc).Want(200)
	ann.Patch("/users/"+ann.id, object{"high_security": false}).Want(200)
	admin.Patch("/users/"+ann.id, mark).Want(200)
	ann.Get(doc).Want(404)
	hr.Patch("/users/"+hr.id, object{"high_security": false}).Want(409, "last owner")
}
