package standby

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"strongroom/modules/fault"
	"strongroom/storage/keyring"
)

const (
	// answerLimit is how long a server may take to connect, or over a step that is no work.
	answerLimit = 4 * time.Second
	// stallLimit is how long an answer may bring nothing, not even a heartbeat.
	stallLimit = 4 * heartbeat
)

// Link is how one server reaches the other.
type Link struct {
	Address string `json:"address"`
	// Certificate, if set, is trusted in place of the system's authorities.
	Certificate string `json:"certificate,omitempty"`
	Token       string `json:"token,omitempty"`
}

// parseAddress refuses plain HTTP beyond this machine.
func parseAddress(text string) (string, error) {
	u, err := url.Parse(strings.TrimSpace(text))
	if err != nil || u.Hostname() == "" || u.Scheme != "https" && u.Scheme != "http" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return "", fault.Invalid("write the address like https://archive.example.com:8420")
	}
	if ip, _ := netip.ParseAddr(u.Hostname()); u.Scheme == "http" && !ip.IsLoopback() && u.Hostname() != "localhost" {
		return "", fault.Invalid("plain HTTP is only for a server on this machine; use an address with https")
	}
	return strings.TrimRight(u.String(), "/"), nil
}

// parseCertificate keeps only the certificates, so that a private key which was pasted with them is not stored.
func parseCertificate(text string) (kept string, _ error) {
	for block, rest := pem.Decode([]byte(strings.TrimSpace(text))); block != nil; block, rest = pem.Decode(rest) {
		if _, err := x509.ParseCertificate(block.Bytes); err == nil {
			kept += string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: block.Bytes}))
		}
	}
	if kept == "" && strings.TrimSpace(text) != "" {
		return "", fault.Invalid("this is no certificate in the PEM format")
	}
	return kept, nil
}

// client calls the other server. It must be closed.
type client struct {
	Link
	key  keyring.Key
	http *http.Client
}

func (l Link) client(key keyring.Key) *client {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if l.Certificate != "" {
		config.RootCAs = x509.NewCertPool()
		config.RootCAs.AppendCertsFromPEM([]byte(l.Certificate))
	}
	return &client{Link: l, key: key, http: &http.Client{
		Transport:     &http.Transport{TLSClientConfig: config, DialContext: (&net.Dialer{Timeout: answerLimit}).DialContext},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

func (c *client) close() { c.http.CloseIdleConnections() }

// refusal says that a server is there, but does not do what was asked.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

func (c *client) post(ctx context.Context, step Step, body []byte, read func(io.Reader) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(stallLimit, func() { cancel(fmt.Errorf("it has sent nothing for %s", stallLimit)) })
	defer watchdog.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.Address+LinkPath+string(step), bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/octet-stream")
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	response, err := c.http.Do(request)
	if failure, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return refusal{fmt.Errorf("the certificate of %s is not trusted (%w); name it, or its authority's, as the one to trust", c.Address, failure.Err)}
	} else if err != nil {
		return fmt.Errorf("%s cannot be reached: %w", c.Address, cmp.Or(errors.Unwrap(err), err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return c.failure(response)
	}
	watchdog.Stop()
	if err := read(watched{response.Body, watchdog}); err != nil {
		return err
	}
	_, _ = io.CopyN(io.Discard, watched{response.Body, watchdog}, 1) // Seeing the end keeps the connection for the next call.
	return nil
}

func (c *client) failure(response *http.Response) error {
	var problem struct {
		Detail string `json:"detail"`
	}
	_ = json.NewDecoder(io.LimitReader(response.Body, 4096)).Decode(&problem) // A proxy answers in its own way.
	err := fmt.Errorf("%s answers: %s", c.Address, cmp.Or(problem.Detail, response.Status))
	if response.StatusCode < http.StatusInternalServerError {
		return refusal{err}
	}
	return err
}

// watched runs the watchdog only while it waits, since a slow disk here is no stall there.
type watched struct {
	io.Reader
	watchdog *time.Timer
}

func (w watched) Read(p []byte) (int, error) {
	w.watchdog.Reset(stallLimit)
	defer w.watchdog.Stop()
	return w.Reader.Read(p)
}

// call sends a sealed request, and has read take the frames of the answer.
func call[Request any](ctx context.Context, c *client, step Step, request Request, read func(*receiver) error) error {
	text, err := json.Marshal(request)
	if err != nil {
		return err
	}
	nonce := make([]byte, nonceSize)
	rand.Read(nonce)
	context := requestContext(step, nonce)
	return c.post(ctx, step, append(nonce, c.key.Seal(context, text)...), func(in io.Reader) error {
		return read(&receiver{key: c.key, call: context, in: in})
	})
}

// tell is call for a step that takes no time and has no answer.
func tell[Request any](ctx context.Context, c *client, step Step, request Request) error {
	ctx, cancel := context.WithTimeout(ctx, 2*answerLimit)
	defer cancel()
	return call(ctx, c, step, request, (*receiver).end)
}

func (c *client) role(ctx context.Context) (r role, _ error) {
	ctx, cancel := context.WithTimeout(ctx, answerLimit)
	defer cancel()
	err := call(ctx, c, stepRole, struct{}{}, func(in *receiver) (err error) {
		if r, err = receiveJSON[role](in); err != nil {
			return err
		}
		return in.end()
	})
	return r, err
}

func (c *client) keyring(ctx context.Context) (ring keyring.Keyring, _ error) {
	err := c.post(ctx, stepKeyring, nil, func(in io.Reader) error {
		text, err := io.ReadAll(io.LimitReader(in, 1<<20))
		if err == nil {
			ring, err = keyring.Parse(text)
		}
		return err
	})
	return ring, err
}
