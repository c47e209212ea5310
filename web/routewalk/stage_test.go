package routewalk

import (
	"fmt"
	"slices"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

// Each of these words is in the names of one level of the office, so an answer that holds it has told of that level.
const (
	ofOrganization = "nightjar"
	ofCabinet      = "kingfisher"
	ofDocument     = "zebrafinch"
)

// walk is an area's office. The administrator owns the cabinet, and has stored the document.
type walk struct {
	*Office
	t       *testing.T
	server  webtest.Server
	cabinet cabinets.Cabinet
	// doc is a text with the word "ledger", and a value in the field Subject.
	doc       documents.Document
	colleague rights.User

	// audits is set in the walk that checks the audit, and unset in the one that checks refusals.
	audits bool
	stated func(route string)
	// look, if set, is shown each permitted answer.
	look   func(call, webtest.Reply)
	tokens map[rights.UserID]string

	// stranger administers another organization. bystander has no right at all, and almost all but what a route needs.
	stranger, bystander, almost rights.User
	almostProfile               rights.ProfileID
	almostLacks                 string
}

func newWalk(t *testing.T, audits bool, stated func(string)) *walk {
	o := New(t)
	w := &walk{Office: o, t: t, server: webtest.Serve(t, o), audits: audits, stated: stated, tokens: map[rights.UserID]string{}}
	w.cabinet = o.Cabinet("Cabinet "+ofCabinet, fields.Field{Name: "Subject", Type: fields.Text})
	w.doc = w.newDocument()
	w.colleague = o.User("Colleague " + ofOrganization)
	if !audits {
		w.hireOutsiders()
	}
	o.Settle()
	return w
}

// newDocument stores another one like doc.
func (w *walk) newDocument() documents.Document {
	return w.Store(w.cabinet.ID, ofDocument+".txt", "ledger "+ofDocument, "Subject", "About "+ofDocument)
}

func (w *walk) hireOutsiders() {
	t, ctx := w.t, w.t.Context()
	w.bystander, w.almost = w.User("Bystander"), w.User("Almost")
	for _, user := range []rights.User{w.bystander, w.almost} {
		w.setMember(w.Admin(), w.predefinedRole(w.Admin(), rights.Everyone, user), false)
	}
	w.almostProfile = w.Profile(w.cabinet.ID, "Almost", "")
	other := Must(w.Rights.CreateOrganization(ctx, w.Admin(), "Other office"))(t)
	guest := Must(w.Rights.Actor(ctx, w.Admin().User.ID, other.ID))(t)
	w.stranger = Must(w.Auth.CreateUser(ctx, guest, rights.UserChange{Name: new("Stranger")}, new(Password)))(t)
	w.setMember(guest, w.predefinedRole(guest, rights.Administrator, w.stranger), true)
}

func (w *walk) predefinedRole(by rights.Actor, builtin rights.Builtin, user rights.User) rights.Membership {
	roles := Must(w.Rights.Roster(w.t.Context(), by))(w.t).Roles
	role := roles[slices.IndexFunc(roles, func(r rights.Role) bool { return r.Builtin == builtin })]
	return rights.Membership{Link: rights.RoleUsers, Holder: string(role.ID), Member: string(user.ID)}
}

func (w *walk) setMember(by rights.Actor, m rights.Membership, in bool) {
	add, remove := []rights.Membership{m}, []rights.Membership(nil)
	if !in {
		add, remove = remove, add
	}
	Check(w.t, w.Rights.Assign(w.t.Context(), by, add, remove))
}

// deprive gives almost every right but those that would meet a need.
func (w *walk) deprive(need anyOf) {
	t, ctx, admin := w.t, w.t.Context(), w.Admin()
	var lacks string
	for _, one := range need {
		lacks += fmt.Sprintf("%T %[1]v;", one) // A cabinet right and a functional right can have one name.
	}
	if w.almostLacks == lacks {
		return
	}
	w.almostLacks = lacks
	meets := func(held any) bool { return slices.Contains(need, held) }
	held := rights.Profile{Rights: slices.DeleteFunc(rights.CabinetRights(), func(r rights.Right) bool { return meets(r) })}.RightNames()
	var only filter.Filter
	if meets(seeing) {
		only = filter.Filter{Field: "number", Op: filter.Lt, Value: "0"}
	}
	Must(w.Rights.UpdateProfile(ctx, admin, w.cabinet.ID, w.almostProfile, "", rights.ProfileChange{Rights: &held, Filter: &only}))(t)
	w.setMember(admin, rights.Membership{Link: rights.ProfileUsers, Cabinet: w.cabinet.ID, Holder: string(w.almostProfile), Member: string(w.almost.ID)}, !meets(anyProfile))
	functions := slices.DeleteFunc(rights.Functions(), func(f rights.Function) bool { return meets(f) })
	Must(w.Auth.UpdateUser(ctx, admin, w.almost.ID, "", rights.UserChange{Functions: &functions}, nil))(t)
	// An administrator has every functional right, and by that role nothing in a cabinet.
	administers := !meets(organizationAdmin) && len(functions) == len(rights.Functions())
	w.setMember(admin, w.predefinedRole(admin, rights.Administrator, w.almost), administers)
}

// client calls as a user, who logs in again if a route has ended or moved their login. The zero user is anonymous.
func (w *walk) client(user rights.User) webtest.Client {
	c := w.server.Client
	if user.ID == "" {
		return c
	}
	if actor, err := w.Auth.Authenticate(w.t.Context(), w.tokens[user.ID], ""); err != nil || actor.Organization.ID != user.Organization {
		w.tokens[user.ID] = c.Login(w.Actor(user).User.Name, Password).Token
	}
	c.Token = w.tokens[user.ID]
	return c
}
