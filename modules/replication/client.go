package replication

import (
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"strongroom/modules/fault"
)

const (
	apiPrefix = "/api/v1"
	dialLimit = 10 * time.Second
	// stallLimit ends a connection on which nothing moves. It leaves time for reading a large file back.
	stallLimit = 5 * time.Minute
	// MessageLimit is the size of a parcel or of an answer, not counting files.
	MessageLimit = 64 << 20
)

// client calls another system.
type client struct {
	base, token string
	http        *http.Client
}

func (s *Service) dial(c Connection) (*client, error) {
	token, err := s.deps.Secrets.Open(c.Token)
	dialer := net.Dialer{Timeout: dialLimit}
	transport := &http.Transport{
		TLSClientConfig: c.trust(), TLSHandshakeTimeout: dialLimit, MaxIdleConnsPerHost: workers, IdleConnTimeout: time.Minute,
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := dialer.DialContext(ctx, network, address)
			if err != nil {
				return nil, err
			}
			return watchedConn{conn}, nil
		},
	}
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &client{base: c.URL + apiPrefix + "/peer", token: token, http: &http.Client{Transport: transport, CheckRedirect: stay}}, err
}

func (c *client) close() { c.http.CloseIdleConnections() }

func (a Address) trust() *tls.Config {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if a.Certificate != "" {
		config.RootCAs = x509.NewCertPool()
		config.RootCAs.AppendCertsFromPEM([]byte(a.Certificate))
	}
	if a.Fingerprint != "" {
		config.InsecureSkipVerify = true // VerifyConnection takes its place.
		config.VerifyConnection = func(state tls.ConnectionState) error {
			if fingerprint(state.PeerCertificates[0]) != a.Fingerprint {
				return &tls.CertificateVerificationError{UnverifiedCertificates: state.PeerCertificates, Err: errors.New("it has another fingerprint")}
			}
			return nil
		}
	}
	return config
}

func fingerprint(certificate *x509.Certificate) string {
	sum := sha256.Sum256(certificate.Raw)
	return hex.EncodeToString(sum[:])
}

// watchedConn fails once nothing has moved in either direction for stallLimit.
type watchedConn struct{ net.Conn }

func (c watchedConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallLimit)) // It fails only on a closed connection.
	return c.Conn.Read(p)
}

func (c watchedConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallLimit))
	return c.Conn.Write(p)
}

// do returns the body of an answer that reports success.
func (c *client) do(request *http.Request) (io.ReadCloser, error) {
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := c.http.Do(request)
	if err != nil {
		return nil, unreachable(err)
	}
	if response.StatusCode != http.StatusOK {
		defer response.Body.Close()
		return nil, refusal(response)
	}
	return cutBody{response.Body}, nil
}

// read is do for an answer in JSON.
func read[T any](c *client, request *http.Request) (answer T, _ error) {
	body, err := c.do(request)
	if err != nil {
		return answer, err
	}
	defer body.Close()
	text, err := io.ReadAll(io.LimitReader(body, MessageLimit+1))
	switch {
	case err != nil:
		return answer, err
	case len(text) > MessageLimit:
		return answer, ErrMessageLimit()
	case json.Unmarshal(text, &answer) != nil:
		return answer, errStranger(http.StatusOK)
	}
	return answer, nil
}

// ErrMessageLimit refuses a message beyond MessageLimit.
func ErrMessageLimit() error {
	return fault.TooLarge("the document's versions and annotations are larger than the limit of %d MiB", MessageLimit>>20)
}

func (c *client) greet(ctx context.Context) (Greeting, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.base, nil)
	if err != nil {
		return Greeting{}, err
	}
	greeting, err := read[Greeting](c, request)
	if err != nil {
		return greeting, err
	}
	return greeting, checkProtocol(greeting.Protocol)
}

func checkProtocol(version int) error {
	if version != Protocol {
		return fault.Conflict("the other system speaks version %d of the protocol, and this one version %d; upgrade the older", version, Protocol)
	}
	return nil
}

// cutBody reports an answer that breaks off as a lost connection.
type cutBody struct{ io.ReadCloser }

func (b cutBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // Readers return EOF itself.
		err = unreachable(err)
	}
	return n, err
}

func unreachable(err error) error {
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok && len(untrusted.UnverifiedCertificates) > 0 {
		return fault.Unavailable("the other system's certificate is not trusted (%s); if its fingerprint %s is the right one, enter that in the connection",
			untrusted.Err, fingerprint(untrusted.UnverifiedCertificates[0]))
	}
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	return fault.Unavailable("the other system cannot be reached: %s", err)
}

func errStranger(status int) error {
	return fault.Unavailable("the address answers with status %d, but not as a Strongroom does", status)
}

// refusal turns another system's problem into an error of the same kind.
func refusal(response *http.Response) error {
	var problem struct {
		Status int    `json:"status"`
		Detail string `json:"detail"`
	}
	if json.NewDecoder(io.LimitReader(response.Body, 64<<10)).Decode(&problem) != nil || problem.Status != response.StatusCode || problem.Detail == "" {
		if response.StatusCode == http.StatusRequestEntityTooLarge {
			return fault.TooLarge("a proxy before the other system refuses a request of this size")
		}
		return errStranger(response.StatusCode)
	}
	if response.StatusCode == http.StatusUnauthorized {
		return fault.Unavailable("the other system does not accept the token; it may have been revoked, or have run out")
	}
	kind, known := map[int]fault.Kind{
		http.StatusUnprocessableEntity: fault.KindInvalid, http.StatusForbidden: fault.KindForbidden, http.StatusNotFound: fault.KindNotFound,
		http.StatusConflict: fault.KindConflict, http.StatusPreconditionFailed: fault.KindStale, http.StatusRequestEntityTooLarge: fault.KindTooLarge,
		http.StatusInsufficientStorage: fault.KindFull,
	}[response.StatusCode]
	if !known {
		kind = fault.KindUnavailable
	}
	return &fault.Error{Kind: kind, Text: fault.Say("the other system says: %s", problem.Detail)}
}
