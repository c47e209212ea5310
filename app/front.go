package app

import (
	"context"
	"errors"
	"net/http"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"strongroom/storage/durable"
	"strongroom/storage/keyring"
	"strongroom/web"
	"strongroom/web/certs"
)

// shutdownLimit is how long running requests may take to finish after SIGTERM.
const shutdownLimit = 5 * time.Second

// front is the web server. It outlasts a promotion, which only gives it another handler.
type front struct {
	cmd     *cobra.Command
	log     zerolog.Logger
	web     web.Config
	flags   listening
	url     string
	server  *http.Server
	handler atomic.Pointer[http.Handler]
	failed  chan error
}

func newFront(cmd *cobra.Command, log zerolog.Logger) (*front, error) {
	flags, err := readListening(cmd)
	return &front{cmd: cmd, log: log, web: web.Config{Log: log, TrustedProxies: flags.proxies}, flags: flags, failed: make(chan error, 1)}, err
}

// site is the data directory that a front serves.
type site struct {
	path  string
	certs certs.Store
	// publicAddress is empty where it is not known.
	publicAddress string
}

// show has a handler answer from now on, and starts to listen the first time.
func (f *front) show(s site, handler http.Handler) (err error) {
	if f.handler.Store(&handler); f.server != nil {
		return nil
	}
	if volume, err := durable.VolumeOf(s.path); err == nil && volume.Network != "" {
		f.log.Warn().Msg("the data directory is on a network share (" + volume.Network + "), whose locking and syncing SQLite cannot rely on: " +
			"a lost connection can damage the databases. Move it to a local disk")
	}
	server := web.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*f.handler.Load()).ServeHTTP(w, r) }), f.log)
	if server.TLSConfig, err = f.flags.tlsConfig(f.cmd.Context(), s, f.log); err != nil {
		return err
	}
	secure := server.TLSConfig != nil
	listener, url, err := f.flags.listen(secure)
	if err != nil {
		return err
	}
	f.server, f.url = server, url
	go func() {
		if secure {
			f.failed <- server.ServeTLS(listener, "", "")
		} else {
			f.failed <- server.Serve(listener)
		}
	}()
	f.log.Info().Str("address", listener.Addr().String()).Str("data", s.path).Msg("serving")
	return nil
}

// wait returns when the command is interrupted, or the server fails.
func (f *front) wait() error {
	select {
	case err := <-f.failed:
		return err
	case <-f.cmd.Context().Done():
		return nil
	}
}

// shutdown can be repeated.
func (f *front) shutdown() error {
	if f.server == nil {
		return nil
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(f.cmd.Context()), shutdownLimit)
	defer cancel()
	if err := f.server.Shutdown(grace); errors.Is(err, context.DeadlineExceeded) {
		return f.server.Close()
	}
	return nil
}

func siteOf(path string, credentials keyring.Key) site {
	return site{path: path, certs: certs.Store{Folder: filepath.Join(path, "tls"), Key: credentials}}
}

// after holds requests back until a channel closes.
func after(open <-chan struct{}, handler http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		<-open
		handler.ServeHTTP(w, r)
	})
}
