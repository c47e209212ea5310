package replication

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
)

// remote is an Endpoint in another system, which answers from its Local.
type remote struct {
	client  *client
	cabinet cabinets.ID
	channel Channel
}

func (r remote) request(ctx context.Context, step string, body io.Reader) (*http.Request, error) {
	query := url.Values{"kind": {string(r.channel.Kind)}, "side": {strconv.Itoa(int(r.channel.Side))}, "other": {string(r.channel.Other)}}
	return http.NewRequestWithContext(ctx, http.MethodPost, r.client.base+"/cabinets/"+url.PathEscape(string(r.cabinet))+"/"+step+"?"+query.Encode(), body)
}

func jsonRequest[In any](ctx context.Context, r remote, step string, in In) (*http.Request, error) {
	text, err := json.Marshal(in)
	if err != nil {
		return nil, err
	}
	request, err := r.request(ctx, step, bytes.NewReader(text))
	if err == nil {
		request.Header.Set("Content-Type", "application/json")
		request.Header["Idempotency-Key"] = nil // It is not sent, but lets the transport try again on a connection that had gone stale.
	}
	return request, err
}

func ask[Out, In any](ctx context.Context, r remote, step string, in In) (out Out, _ error) {
	request, err := jsonRequest(ctx, r, step, in)
	if err != nil {
		return out, err
	}
	return read[Out](r.client, request)
}

func (r remote) Survey(ctx context.Context, in SurveyRequest) (Survey, error) {
	survey, err := ask[Survey](ctx, r, "survey", in)
	if err != nil {
		return survey, err
	}
	return survey, checkProtocol(survey.Protocol)
}

func (r remote) Changes(ctx context.Context, in ChangesRequest) (Changes, error) {
	return ask[Changes](ctx, r, "changes", in)
}

func (r remote) Look(ctx context.Context, in LookRequest) ([]State, error) {
	states, err := ask[[]State](ctx, r, "look", in)
	if err == nil && len(states) != len(in.Refs) {
		err = errStranger(http.StatusOK)
	}
	return states, err
}

func (r remote) Hand(ctx context.Context, in HandRequest) (Handed, error) {
	handed, err := ask[Handed](ctx, r, "hand", in)
	if err == nil && len(handed.Parcel.Versions) == 0 {
		err = errStranger(http.StatusOK)
	}
	return handed, err
}

func (r remote) Open(ctx context.Context, in FileRequest) (io.ReadCloser, error) {
	request, err := jsonRequest(ctx, r, "file", in)
	if err != nil {
		return nil, err
	}
	return r.client.do(request)
}

func (r remote) Amend(ctx context.Context, in Amendment) error {
	_, err := ask[struct{}](ctx, r, "amend", in)
	return err
}

func (r remote) Check(ctx context.Context, in CheckRequest) error {
	_, err := ask[struct{}](ctx, r, "check", in)
	return err
}

// Receive offers the shipment alone, and then again with the files that are wanted.
func (r remote) Receive(ctx context.Context, s Shipment, open func(documents.Wanted) (io.ReadCloser, error)) error {
	receipt, err := r.ship(ctx, s, nil, open)
	if err == nil && len(receipt.Wanted) > 0 {
		receipt, err = r.ship(ctx, s, receipt.Wanted, open)
	}
	if err == nil && len(receipt.Wanted) > 0 {
		return errMoved()
	}
	return err
}

func (r remote) ship(ctx context.Context, s Shipment, wanted []documents.Wanted, open func(documents.Wanted) (io.ReadCloser, error)) (Receipt, error) {
	for _, want := range wanted {
		s.Files = append(s.Files, want.File)
	}
	body, pipe := io.Pipe()
	request, err := r.request(ctx, "receive", body)
	if err != nil {
		return Receipt{}, err
	}
	parts, written := multipart.NewWriter(pipe), make(chan error, 1)
	request.Header.Set("Content-Type", parts.FormDataContentType())
	go func() {
		err := writeShipment(parts, s, wanted, open)
		pipe.CloseWithError(err)
		written <- err
	}()
	receipt, err := read[Receipt](r.client, request)
	body.CloseWithError(io.ErrClosedPipe)
	if own := <-written; err != nil && own != nil && !errors.Is(own, io.ErrClosedPipe) {
		return receipt, own
	}
	return receipt, err
}

func writeShipment(parts *multipart.Writer, s Shipment, wanted []documents.Wanted, open func(documents.Wanted) (io.ReadCloser, error)) error {
	part, err := parts.CreateFormFile("file", "shipment")
	if err != nil {
		return err
	}
	if err := json.NewEncoder(part).Encode(s); err != nil {
		return err
	}
	for i, want := range wanted {
		if part, err = parts.CreateFormFile("file", strconv.Itoa(i)); err != nil {
			return err
		}
		content, err := open(want)
		if err != nil {
			return err
		}
		_, err = io.Copy(part, content)
		if err := errors.Join(err, content.Close()); err != nil {
			return err
		}
	}
	return parts.Close()
}
