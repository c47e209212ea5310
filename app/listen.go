package app

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"strongroom/web/certs"
)

func addListenFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.String("listen", "127.0.0.1:8420", "the address and port to serve on")
	flags.String("tls-cert", "", "serve HTTPS with this certificate chain (PEM), which is read again when it changes")
	flags.String("tls-key", "", "the key of --tls-cert (PEM)")
	flags.Bool("tls-self-signed", false, "serve HTTPS with a certificate of the server's own making")
	flags.StringSlice("tls-names", nil, "further host names and IP addresses for --tls-self-signed")
	flags.StringSlice("acme-domains", nil, "serve HTTPS with certificates for these domains by ACME; this accepts the authority's terms")
	flags.String("acme-email", "", "a contact address for the ACME account")
	flags.String("acme-directory", certs.LetsEncrypt, "the ACME authority")
	flags.StringSlice("trusted-proxies", nil, "addresses or networks whose X-Forwarded-For and X-Forwarded-Proto are believed")
	flags.Bool("allow-plain-http", false, "serve plain HTTP beyond loopback, as behind a proxy that does the TLS")
	// A mistake shows before the data directory is touched.
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		_, err := readListening(cmd)
		return err
	}
}

// listening is how the server is to be reached.
type listening struct {
	address           *net.TCPAddr
	certFile, keyFile string
	selfSigned        bool
	names, domains    []string
	email, directory  string
	proxies           []netip.Prefix
}

func listFlag(cmd *cobra.Command, name string) (list []string) {
	values, _ := cmd.Flags().GetStringSlice(name) // addListenFlags has declared it so.
	for _, value := range values {
		list = append(list, strings.Fields(value)...)
	}
	return list
}

func readListening(cmd *cobra.Command) (l listening, err error) {
	l = listening{
		certFile: flagValue(cmd, "tls-cert"), keyFile: flagValue(cmd, "tls-key"), selfSigned: flagValue(cmd, "tls-self-signed") == "true",
		names: listFlag(cmd, "tls-names"), domains: listFlag(cmd, "acme-domains"), email: flagValue(cmd, "acme-email"), directory: flagValue(cmd, "acme-directory"),
	}
	if l.address, err = net.ResolveTCPAddr("tcp", flagValue(cmd, "listen")); err != nil {
		return l, usagef("--listen: %w; write it like 127.0.0.1:8420", err)
	}
	for _, text := range listFlag(cmd, "trusted-proxies") {
		network, err := netip.ParsePrefix(text)
		if ip, notOne := netip.ParseAddr(text); notOne == nil {
			network, err = ip.Unmap().Prefix(ip.Unmap().BitLen())
		}
		if err != nil {
			return l, usagef("--trusted-proxies: %q is neither an IP address nor a network such as 10.0.0.0/8", text)
		}
		l.proxies = append(l.proxies, network)
	}
	sources := len(slices.DeleteFunc([]bool{l.certFile != "", l.selfSigned, l.domains != nil}, func(given bool) bool { return !given }))
	switch {
	case (l.certFile == "") != (l.keyFile == ""):
		return l, usagef("give --tls-cert and --tls-key together")
	case sources > 1:
		return l, usagef("choose one of --tls-cert, --tls-self-signed and --acme-domains")
	case l.names != nil && !l.selfSigned:
		return l, usagef("--tls-names is for --tls-self-signed")
	case sources == 0 && !l.address.IP.IsLoopback() && flagValue(cmd, "allow-plain-http") != "true":
		return l, usagef("plain HTTP on %s would send passwords and documents over the network unencrypted; "+
			"add --tls-cert and --tls-key, --tls-self-signed or --acme-domains, or else --allow-plain-http", flagValue(cmd, "listen"))
	}
	return l, nil
}

// tlsConfig is nil for plain HTTP.
func (l listening) tlsConfig(ctx context.Context, s site, log zerolog.Logger) (config *tls.Config, err error) {
	switch {
	case l.certFile != "":
		config, err = certs.FromFiles(l.certFile, l.keyFile, log, time.Now)
	case l.domains != nil:
		config = certs.ByACME(s.certs, l.directory, l.email, l.domains)
	case l.selfSigned:
		config, err = certs.SelfSigned(ctx, s.certs, l.ownNames(s.publicAddress), log, time.Now)
	}
	return config, err
}

// ownNames is what a self-signed certificate is made out to.
func (l listening) ownNames(publicAddress string) []string {
	machine, _ := os.Hostname() // Without one, the other names will do.
	names := append([]string{"localhost", "127.0.0.1", "::1", strings.ToLower(machine)}, l.names...)
	if public, err := url.Parse(publicAddress); err == nil {
		names = append(names, public.Hostname())
	}
	if ip := l.address.IP; ip != nil && !ip.IsUnspecified() {
		names = append(names, ip.String())
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool {
		return name == "" || strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII })
	})
}

// listen returns the listener, and an address that a browser on this machine can open.
func (l listening) listen(secure bool) (net.Listener, string, error) {
	listener, err := net.ListenTCP("tcp", l.address)
	if err != nil {
		return nil, "", fmt.Errorf("%w; choose another address with --listen", err)
	}
	bound, err := netip.ParseAddrPort(listener.Addr().String())
	if err != nil {
		return nil, "", errors.Join(err, listener.Close())
	}
	host, scheme := bound.Addr().String(), "http://"
	if bound.Addr().IsUnspecified() {
		host = "localhost"
	}
	if secure {
		scheme = "https://"
	}
	address := scheme + net.JoinHostPort(host, strconv.Itoa(int(bound.Port())))
	if l.domains != nil {
		address = scheme + l.domains[0]
	}
	return listener, address, nil
}
