package web

import (
	"io"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"strongroom/modules/fault"
	"strongroom/modules/standby"
	"strongroom/web/api"
	"strongroom/web/request"
	"strongroom/web/ui"
)

const (
	livenessPath  = "/healthz"
	readinessPath = "/readyz"
	linkRoute     = standby.LinkPath + ":step"
)

// addServerRoutes adds what a server answers in every role: to a load balancer, and to the other server.
func addServerRoutes(e *echo.Echo, ready func(echo.Context) error, link standby.Answerer) {
	e.GET(livenessPath, func(c echo.Context) error { return c.String(http.StatusOK, "ok\n") })
	e.GET(readinessPath, func(c echo.Context) error {
		if err := ready(c); err != nil {
			return c.String(http.StatusServiceUnavailable, fault.Of(err).Error()+"\n")
		}
		return c.String(http.StatusOK, "ready\n")
	})
	e.POST(linkRoute, func(c echo.Context) error {
		body, err := io.ReadAll(c.Request().Body)
		if err != nil {
			return err
		}
		c.Response().Header().Set(echo.HeaderContentType, echo.MIMEOctetStream)
		c.Response().Header().Set("X-Accel-Buffering", "no") // Or nginx would hold back the heartbeat.
		call := standby.Call{Step: standby.Step(c.Param("step")), Token: request.Token(c), Address: c.RealIP(), Body: body}
		return link.Answer(c.Request().Context(), call, flushed{c.Response()})
	})
}

type flushed struct{ response *echo.Response }

func (f flushed) Write(p []byte) (int, error) {
	n, err := f.response.Write(p)
	if err == nil {
		err = http.NewResponseController(f.response.Writer).Flush()
	}
	return n, err
}

// turnAway answers for a server that serves nobody. That is no failure, and is not logged as one.
func turnAway(c echo.Context, pages *ui.UI, closure ui.Closure) error {
	if strings.HasPrefix(c.Request().URL.Path, "/api/") {
		return api.Unavailable(c, closure.Cause)
	}
	return pages.Closed(c, closure)
}

// whileFenced turns away all but the server's own routes.
func whileFenced(service *standby.Service, pages *ui.UI) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			switch route := c.Path(); {
			case !service.IsFenced(), route == livenessPath, route == readinessPath, route == linkRoute, strings.HasPrefix(route, "/static/"):
				return next(c)
			}
			return turnAway(c, pages, ui.Closure{Cause: standby.ErrFenced(), Successor: service.Successor()})
		}
	}
}

// NewStandby returns the handler of a standby.
func NewStandby(follower *standby.Follower, config Config) (*echo.Echo, error) {
	e, err := newClosed(config, follower, func() ui.Closure { return ui.Closure{Cause: standby.ErrStandby(), Standby: new(follower.Status())} })
	if err == nil {
		e.GET(api.Prefix+"/standby/status", func(c echo.Context) error {
			status, err := follower.StatusFor(request.Token(c))
			if err != nil {
				return err
			}
			return c.JSON(http.StatusOK, status)
		})
	}
	return e, err
}

// NewFenced returns the handler of a server that was fenced before it started. successor is an address, or empty.
func NewFenced(retired standby.Retired, successor string, config Config) (*echo.Echo, error) {
	return newClosed(config, retired, func() ui.Closure { return ui.Closure{Cause: standby.ErrFenced(), Successor: successor} })
}

func newClosed(config Config, link standby.Answerer, closure func() ui.Closure) (*echo.Echo, error) {
	e := echo.New()
	trustProxies(e, config.TrustedProxies)
	e.Use(logRequests(config.Log), recoverPanics, secureHeaders, boundTransfers, answerHead)
	addServerRoutes(e, func(echo.Context) error { return closure().Cause }, link)
	pages, err := ui.RegisterAssets(e)
	e.HTTPErrorHandler = func(err error, c echo.Context) {
		switch {
		case c.Response().Committed:
		case fault.Is(err, fault.KindUnauthenticated):
			api.Fail(c, err)
		default:
			_ = turnAway(c, pages, closure()) // It fails only when the caller has gone.
		}
	}
	return e, err
}
