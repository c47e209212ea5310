package api

import (
	"strconv"

	"strongroom/modules/cabinets"
	"strongroom/modules/trays"
	"strongroom/web/request"
)

// personalTray stands for the id of the caller's own tray.
const personalTray = "personal"

type tray struct {
	ID       cabinets.ID `json:"id" doc:"Also the cabinet of the documents in it"`
	Name     string      `json:"name"`
	Personal bool        `json:"personal" doc:"Whether it is the caller's own"`
}

func (a *API) trayRoutes() {
	settingRoutes(a, "/shared-trays", "shared tray", a.Trays.Shared)
	route(a, "GET /trays", "List the trays that the caller may use, their own first", a.listTrays)
	route(a, "GET /trays/{id}/documents", `List a tray's documents, the oldest first; the id "personal" is the caller's own`, a.trayContents)
	route(a, "POST /trays/{id}/documents", `Put a document in a tray; the id "personal" is the caller's own`, func(c call, in *storeInput) (*tagged[Document], error) {
		id, err := a.openTray(&c, in.ID)
		if err != nil {
			request.Drain(c.echo)
			return nil, err
		}
		in.ID = string(id)
		return a.store(c, in)
	}, created, upload(map[string]string{"name": "The document's name; the default is that of the first file"}))
}

// openTray returns the id of a tray that the caller may use. If that is a new personal one, it renews the caller's rights.
func (a *API) openTray(c *call, id string) (cabinets.ID, error) {
	if id != personalTray {
		found, err := a.Trays.Get(c, c.actor, cabinets.ID(id))
		return found.ID, err
	}
	own, err := a.Trays.Personal(c, c.actor)
	if err == nil && !c.actor.In(own.ID).InTray() {
		c.actor, err = request.Actor(c.echo, a.Auth)
		c.actor.Locale.Canonical = true
	}
	return own.ID, err
}

func (a *API) listTrays(c call, in *Paging) (*answer[list[tray]], error) {
	if _, err := a.openTray(&c, personalTray); err != nil {
		return nil, err
	}
	all, err := a.Trays.List(c, c.actor)
	if err != nil {
		return nil, err
	}
	return paged(all, *in, func(t trays.Tray) tray { return tray{ID: t.ID, Name: t.Name, Personal: t.Personal} })
}

func (a *API) trayContents(c call, in *listWithin) (*answer[list[Document]], error) {
	offset, err := in.offset()
	if err != nil {
		return nil, err
	}
	id, err := a.openTray(&c, in.ID)
	if err != nil {
		return nil, err
	}
	docs, total, err := a.Trays.Contents(c, c.actor, id, offset, in.Limit)
	page := list[Document]{Total: total, Items: each(docs, showDocument)}
	if end := offset + len(docs); end < total {
		page.Next = new(strconv.Itoa(end))
	}
	return &answer[list[Document]]{page}, err
}
