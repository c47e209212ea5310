package auth

import (
	"strongroom/modules/audit"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Client is where a request comes from.
type Client struct {
	Address, Agent string
	// Origin is the scheme and host that the request was sent to. Only passkeys use it, which are bound to it.
	Origin string
}

// userEvent is an event on a user, on the record of their own organization.
func userEvent(user rights.User, action audit.Action, detail string) audit.Event {
	object := audit.Object{Type: "user", ID: string(user.ID), Name: user.Name}
	return audit.Event{Scope: audit.Organization(user.Organization), Action: action, Object: object, Detail: detail}
}

// loginEvent is an event by a user who is not logged in yet, on the record of the organization that they are entering.
func loginEvent(c rights.Candidate, action audit.Action, address, detail string) (audit.Who, audit.Event) {
	event := userEvent(c.User, action, detail)
	event.Scope = audit.Organization(c.Organization.ID)
	if c.User.ID == "" {
		event.Scope = audit.System
	}
	return audit.Who{UserID: string(c.User.ID), User: c.User.Name, Organization: c.Organization.Name, Address: address}, event
}

func candidateOf(actor rights.Actor) rights.Candidate {
	return rights.Candidate{User: actor.User, Organization: actor.Organization}
}

// atHome returns a user with their own organization.
func atHome(tx *database.Tx, id rights.UserID) (c rights.Candidate, err error) {
	if c.User, err = rights.UserByID(tx, id); err == nil {
		c.Organization, err = rights.OrganizationByID(tx, c.User.Organization)
	}
	return c, err
}
