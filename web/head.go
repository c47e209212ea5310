package web

import (
	"net/http"
	"path"
	"slices"

	"github.com/labstack/echo/v4"
)

// answerHead hands a HEAD to the route's GET, whose body net/http drops. So it has the same rights and the same
// audit entry. It must be the last middleware, because it calls the handler itself.
func answerHead(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if c.Request().Method != http.MethodHead {
			return next(c)
		}
		c.Echo().Router().Find(http.MethodGet, echo.GetPath(c.Request()), c)
		if takesHead(c.Path()) {
			return c.Handler()(c)
		}
		return next(c)
	}
}

// takesHead picks the probes and the downloads. Other routes can be steps of a login, which a link checker must not use up.
func takesHead(route string) bool {
	downloads := []string{"content", "download", "pdf", "zip", "evidence"}
	return route == livenessPath || route == readinessPath || path.Ext(route) == ".csv" || slices.Contains(downloads, path.Base(route))
}
