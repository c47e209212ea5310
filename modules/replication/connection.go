package replication

import (
	"context"
	"crypto/x509"
	"encoding/hex"
	"net/netip"
	"net/url"
	"strings"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Address says where another system is, and how to tell that it is the right one.
type Address struct {
	URL         string `json:"url" doc:"Such as https://documents.example.org. Plain HTTP is for this machine only"`
	Certificate string `json:"certificate,omitempty" doc:"A private authority or a self-signed certificate (PEM), trusted in place of the public authorities"`
	Fingerprint string `json:"fingerprint,omitempty" doc:"The SHA-256 of the one certificate to trust, whatever its names and dates"`
}

// Connection is a stored connection.
type Connection struct {
	Address
	Token sealed.Secret `json:"token"`
}

// SystemConnection is a connection as people write it.
type SystemConnection struct {
	Address
	Token     string `json:"token,omitempty" writeOnly:"true" doc:"An API token of the other system. Empty keeps the stored one"`
	TokenMark string `json:"token_mark,omitempty" readOnly:"true" doc:"Changes with the token"`
}

func (s *Service) connectionKind() settings.Kind[Connection, SystemConnection] {
	return settings.Kind[Connection, SystemConnection]{
		Name: "connection", Level: settings.Organization, Function: rights.ManageReplication, Parse: s.parseConnection, Deleting: s.keepConnection,
		Show: func(c Connection, _ fields.Schema) SystemConnection {
			return SystemConnection{Address: c.Address, TokenMark: c.Token.Mark()}
		},
	}
}

func (s *Service) parseConnection(edit settings.Edit[Connection], form SystemConnection) (c Connection, err error) {
	var faults fault.Fields
	c.URL, err = parseURL(form.URL)
	faults.Check("url", err)
	c.Certificate = strings.TrimSpace(strings.ReplaceAll(form.Certificate, "\r\n", "\n"))
	if c.Certificate != "" && !x509.NewCertPool().AppendCertsFromPEM([]byte(c.Certificate)) {
		faults.Check("certificate", fault.Invalid("paste the certificate as PEM, from its BEGIN line to its END line"))
	}
	c.Fingerprint = strings.ToLower(strings.NewReplacer(":", "", " ", "").Replace(strings.TrimSpace(form.Fingerprint)))
	if sum, err := hex.DecodeString(c.Fingerprint); err != nil || len(sum) != 0 && len(sum) != 32 {
		faults.Check("fingerprint", fault.Invalid("a SHA-256 fingerprint has 64 hexadecimal digits"))
	}
	if len(faults) > 0 {
		return c, faults.Err()
	}
	// Whoever could change what is trusted could have the token sent to a server of their own.
	token := strings.TrimSpace(form.Token)
	c.Token, err = s.deps.Secrets.Replace(edit.Before.Value.Token, token, digest(c.Address))
	if err == nil && (c.Token.IsZero() || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' })) {
		err = fault.Invalid("paste an API token of the other system")
	}
	return c, fault.At("token", err)
}

func parseURL(text string) (string, error) {
	u, err := url.Parse(strings.TrimSpace(text))
	if err != nil || u.Hostname() == "" || u.Scheme != "https" && u.Scheme != "http" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return "", fault.Invalid("give the address of the other system, such as https://documents.example.org")
	}
	if ip, _ := netip.ParseAddr(u.Hostname()); u.Scheme == "http" && !ip.IsLoopback() && u.Hostname() != "localhost" {
		return "", fault.Invalid("plain HTTP would show the token and the documents to the network; use https")
	}
	return strings.TrimSuffix(strings.TrimRight(u.String(), "/"), apiPrefix), nil
}

func (s *Service) keepConnection(tx *database.Tx, connection settings.Setting[Connection]) error {
	all, err := s.Jobs.AllIn(tx)
	for _, job := range all {
		if job.Value.Connection == connection.ID {
			return fault.Conflict("a job uses this connection; change or delete the job first")
		}
	}
	return err
}

// Test calls the system of a form, saved or not. id names the connection whose token is used if the form has none.
func (s *Service) Test(ctx context.Context, actor rights.Actor, id settings.ID, form SystemConnection) (Greeting, error) {
	connection, _, err := rule.Try(ctx, s.Connections, actor, "", id, form)
	if err != nil {
		return Greeting{}, err
	}
	return s.greetingOf(ctx, connection.Value)
}

// Reach returns the cabinets of the other system, to someone who may use the connection in a job.
func (s *Service) Reach(ctx context.Context, actor rights.Actor, id settings.ID) (Greeting, error) {
	connection, err := s.Connections.Use(ctx, actor, id)
	if err == nil {
		err = actor.Need(rights.ManageReplication)
	}
	if err != nil {
		return Greeting{}, err
	}
	return s.greetingOf(ctx, connection.Value)
}

func (s *Service) greetingOf(ctx context.Context, connection Connection) (Greeting, error) {
	c, err := s.dial(connection)
	if err != nil {
		return Greeting{}, err
	}
	defer c.close()
	ctx, cancel := context.WithTimeout(ctx, dialLimit)
	defer cancel()
	return c.greet(ctx)
}
