// Package web serves the API and the pages behind one set of protections.
package web

import (
	stdlog "log"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/rs/zerolog"

	"strongroom/modules"
	"strongroom/web/api"
	"strongroom/web/request"
	"strongroom/web/ui"
)

// Limits on a connection. A transfer may take any time, as long as it never stalls for stallLimit.
const (
	headerTimeLimit = 10 * time.Second
	headerSizeLimit = 128 << 10
	stallLimit      = time.Minute
	idleLimit       = 2 * time.Minute
)

// Config is what the web layer is built with.
type Config struct {
	Log zerolog.Logger
	// TrustedProxies may say where a request has come from, and whether by HTTPS.
	TrustedProxies []netip.Prefix
}

// New returns the handler of every route.
func New(set *modules.Set, config Config) (*echo.Echo, error) {
	e := echo.New()
	trustProxies(e, config.TrustedProxies)
	measured := newMetrics(set.Status)
	e.Use(measured.count, logRequests(config.Log), recoverPanics, secureHeaders, boundTransfers, refuseCrossOrigin())
	addServerRoutes(e, func(c echo.Context) error { return set.Standby.Ready(c.Request().Context()) }, set.Standby)
	e.GET("/metrics", measured.serve)
	api.Register(e, set)
	pages, err := ui.Register(e, set)
	if err != nil {
		return nil, err
	}
	e.Use(whileFenced(set.Standby, pages), answerHead)
	e.HTTPErrorHandler = func(err error, c echo.Context) {
		switch {
		case c.Response().Committed:
			_, _ = request.Failure(c, err) // It is only logged.
			panic(http.ErrAbortHandler)    // Half an answer must not look like a whole one.
		case strings.HasPrefix(c.Request().URL.Path, "/api/"):
			forgetAttachment(c)
			api.Fail(c, err)
		default:
			forgetAttachment(c)
			pages.Fail(c, err)
		}
	}
	return e, nil
}

// NewServer returns a server with the time-outs that the handler relies on.
func NewServer(handler http.Handler, log zerolog.Logger) *http.Server {
	return &http.Server{
		Handler: handler, ReadHeaderTimeout: headerTimeLimit, IdleTimeout: idleLimit, MaxHeaderBytes: headerSizeLimit,
		ErrorLog: stdlog.New(log.With().Str("module", "http").Logger(), "", 0),
	}
}
