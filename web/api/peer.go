package api

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/replication"
	"strongroom/web/request"
)

// InChannel names a cabinet's exchange with one in the calling system.
type InChannel struct {
	ByID
	Kind  replication.Kind `query:"kind" required:"true" enum:"synchronization,mirror,copy,move"`
	Side  int              `query:"side" minimum:"0" maximum:"1" doc:"This cabinet's: 0 for the source, 1 for the target"`
	Other string           `query:"other" required:"true" doc:"The id of the caller's cabinet"`
}

// peerRoutes serves the jobs of other systems. Their JSON is that of package replication, and is read past huma,
// so that a member which a later release adds is ignored, not refused.
func (a *API) peerRoutes() {
	stream(a, "GET /peer", "For another Strongroom: who the token is, and its cabinets", func(c call, _ *nothing) error {
		greeting, err := a.Replication.Greet(c, c.actor)
		return answerPeer(c, greeting, err)
	})
	// What only reads is open to a token that may only read.
	peerStep(a, "survey", "describe a cabinet", func(c call, l *replication.Local, in replication.SurveyRequest) error {
		survey, err := l.Survey(c, in)
		return answerPeer(c, survey, err)
	}, ownLogin)
	peerStep(a, "changes", "list what has changed", func(c call, l *replication.Local, in replication.ChangesRequest) error {
		changes, err := l.Changes(c, in)
		return answerPeer(c, changes, err)
	}, ownLogin)
	peerStep(a, "look", "describe documents", func(c call, l *replication.Local, in replication.LookRequest) error {
		states, err := l.Look(c, in)
		return answerPeer(c, states, err)
	}, ownLogin)
	peerStep(a, "hand", "pack a document", func(c call, l *replication.Local, in replication.HandRequest) error {
		handed, err := l.Hand(c, in)
		return answerPeer(c, handed, err)
	}, ownLogin)
	peerStep(a, "file", "download a file", func(c call, l *replication.Local, in replication.FileRequest) error {
		content, err := l.Open(c, in)
		if err != nil {
			return err
		}
		defer content.Close()
		return c.echo.Stream(http.StatusOK, echo.MIMEOctetStream, content)
	}, ownLogin)
	peerStep(a, "amend", "delete, restore or protect a document", func(c call, l *replication.Local, in replication.Amendment) error {
		return answerPeer(c, struct{}{}, l.Amend(c, in))
	})
	peerStep(a, "check", "read a copy back", func(c call, l *replication.Local, in replication.CheckRequest) error {
		return answerPeer(c, struct{}{}, l.Check(c, in))
	})
	peerRoute(a, "receive", "store a document", receiveShipment)
}

func answerPeer[T any](c call, answer T, err error) error {
	if err != nil {
		return err
	}
	return c.echo.JSON(http.StatusOK, answer)
}

func peerRoute(a *API, step, summary string, handle func(call, *replication.Local) error, options ...option) {
	stream(a, "POST /peer/cabinets/{id}/"+step, "For another Strongroom: "+summary, func(c call, in *InChannel) error {
		local, err := a.Replication.Local(c, c.actor, cabinets.ID(in.ID), replication.Channel{Kind: in.Kind, Side: replication.Side(in.Side), Other: cabinets.ID(in.Other)})
		if err != nil {
			return err
		}
		return handle(c, local)
	}, append(options, func(op *huma.Operation) { op.Description = "docs/replication.md describes the protocol." })...)
}

func peerStep[In any](a *API, step, summary string, handle func(call, *replication.Local, In) error, options ...option) {
	peerRoute(a, step, summary, func(c call, local *replication.Local) error {
		in, err := decodePeer[In](c.echo.Request().Body)
		if err != nil {
			return err
		}
		return handle(c, local, in)
	}, options...)
}

func decodePeer[T any](from io.Reader) (value T, _ error) {
	text, err := io.ReadAll(io.LimitReader(from, replication.MessageLimit+1))
	switch {
	case err != nil:
		return value, err
	case len(text) > replication.MessageLimit:
		return value, replication.ErrMessageLimit()
	case json.Unmarshal(text, &value) != nil:
		return value, fault.Invalid("the request is not what a Strongroom sends")
	}
	return value, nil
}

// receiveShipment reads the shipment from the first part, and from the others the files that it describes.
func receiveShipment(c call, local *replication.Local) (err error) {
	var arrival *replication.Arrival
	var shipment replication.Shipment
	defer func() {
		if arrival != nil {
			err = errors.Join(err, arrival.Close())
		}
	}()
	_, err = request.Multipart(c.echo, func(_ url.Values, _ string, content io.Reader) (err error) {
		if arrival == nil {
			if shipment, err = decodePeer[replication.Shipment](content); err == nil {
				arrival, err = local.Begin(c, shipment)
			}
			return err
		}
		if len(shipment.Files) == 0 {
			return fault.Invalid("the request is not what a Strongroom sends")
		}
		file := shipment.Files[0]
		shipment.Files = shipment.Files[1:]
		return arrival.Add(file, content)
	})
	if err != nil {
		return err
	}
	if arrival == nil {
		return fault.Invalid("the request is not what a Strongroom sends")
	}
	if wanted := arrival.Wanted(); len(wanted) > 0 {
		return answerPeer(c, replication.Receipt{Wanted: wanted}, nil)
	}
	return answerPeer(c, replication.Receipt{}, arrival.Finish(c))
}
