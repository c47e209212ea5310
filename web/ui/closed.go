package ui

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"strongroom/modules/standby"
)

// Closure says why a server serves nobody.
type Closure struct {
	Cause error
	// Standby is set on a standby, and Successor, an address, may be on a server that is fenced.
	Standby   *standby.Status
	Successor string
}

// Closed answers every request for a page of such a server. Anyone can see it, so it says nothing of the office.
func (ui *UI) Closed(c echo.Context, closure Closure) error {
	v := ui.visit(c)
	v.status = http.StatusServiceUnavailable
	cause := v.locale.Cause(closure.Cause)
	if v.scripted() {
		return c.JSON(v.status, refusal{Message: cause})
	}
	if closure.Standby != nil {
		return v.show(screen{Title: v.t("Standby server")}, paragraph(cause), part("refreshing.html", v.standbyNotice(*closure.Standby)))
	}
	blocks := []block{paragraph(cause)}
	if closure.Successor != "" {
		blocks = append(blocks, actions{link(v.t("Go to the new server"), closure.Successor).primary()})
	}
	return v.show(screen{Title: v.t("This server has been replaced")}, blocks...)
}

func (v *visit) standbyNotice(s standby.Status) notice {
	switch {
	case !s.Promotable:
		return warning(v.t("It has not yet received the whole system."))
	case s.BehindSeconds == nil:
		return warning(v.t("It is not known how far behind it is."))
	case s.Failure != "":
		return warning(v.t("It is not receiving, and is %s behind.", v.span(*s.BehindSeconds)))
	}
	return success(v.t("It is %s behind.", v.span(*s.BehindSeconds)))
}
