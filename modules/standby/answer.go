package standby

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
)

// Call is a request of the other server.
type Call struct {
	Step    Step
	Token   string
	Address string
	Body    []byte
}

// Answerer is a server in any role. An error that it returns before it has written anything is a refusal.
type Answerer interface {
	Answer(ctx context.Context, c Call, out io.Writer) error
}

// answer opens a sealed request, and sends what work makes of it.
func answer[Request any](key keyring.Key, c Call, out io.Writer, work func(Request, *sender) error) error {
	nonce := c.Body[:min(nonceSize, len(c.Body))]
	s := &sender{key: key, call: requestContext(c.Step, nonce), out: bufio.NewWriterSize(out, 64<<10)}
	text, err := key.Open(s.call, c.Body[len(nonce):])
	if err != nil {
		return fault.Unauthenticated("the request was not made with this system's keys")
	}
	return s.stream(func() error {
		var request Request
		if err := json.Unmarshal(text, &request); err != nil {
			return err
		}
		return work(request, s)
	})
}

func answerRole(key keyring.Key, c Call, out io.Writer, r role) error {
	return answer(key, c, out, func(_ struct{}, s *sender) error { return sendJSON(s, frameJSON, r) })
}

// Answer implements Answerer. It goes on once the server is fenced, so that the standby gets the last changes.
func (s *Service) Answer(ctx context.Context, c Call, out io.Writer) error {
	if c.Step == stepRole {
		return answerRole(s.key, c, out, s.ownRole())
	}
	standby, err := s.byToken(ctx, c.Token)
	if err != nil {
		return err
	}
	switch c.Step {
	case stepKeyring:
		return s.sendKeyring(ctx, standby, c, out)
	case stepRound:
		return answer(s.key, c, out, func(r roundRequest, to *sender) error { return s.sendRound(ctx, standby, r, to) })
	case stepFiles:
		return answer(s.key, c, out, func(r filesRequest, to *sender) error { return s.sendFiles(ctx, standby, r, to) })
	case stepReport:
		return answer(s.key, c, out, func(r report, _ *sender) error { return s.takeReport(ctx, standby, r) })
	case stepTexts:
		return answer(s.key, c, out, func(r textsRequest, to *sender) error { return s.sendTexts(ctx, r, to) })
	case stepNotice:
		return answer(s.key, c, out, func(r role, _ *sender) error { return s.fence(ctx, standby, r.Received, c.Address) })
	}
	return fault.NotFound("there is nothing at this address")
}

// sendKeyring gives away no key: the root key in it is sealed under the key file and the recovery code.
func (s *Service) sendKeyring(ctx context.Context, standby setting, c Call, out io.Writer) error {
	event := s.Standbys.Event(standby.Head, audit.Read)
	event.Detail = "the keyring was sent for its set-up"
	text, err := s.deps.Dir.Keyring().Encode()
	if err = errors.Join(err, s.deps.Settings.Audit.Note(ctx, s.deps.Dir.System, audit.Who{Address: c.Address}, event, audit.Success)); err != nil {
		return err
	}
	_, err = out.Write(text)
	return err
}

// Retired is a server that was fenced before it started.
type Retired struct{ Shell datadir.Shell }

// Answer implements Answerer. A notice changes nothing any more, and is confirmed so that it is not repeated.
func (r Retired) Answer(_ context.Context, c Call, out io.Writer) error {
	if c.Step != stepNotice {
		return ErrFenced()
	}
	return answer(r.Shell.Key(keyring.Standby), c, out, func(role, *sender) error { return nil })
}
