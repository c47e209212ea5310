package request

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"strongroom/modules/fault"
	"strongroom/modules/rights"
)

// BodyLimit is the size of a JSON body or a form, not counting uploaded files.
const BodyLimit = 1 << 20

const (
	userKey    = "user"
	failureKey = "failure"
)

// ErrBodyLimit refuses a body beyond BodyLimit.
func ErrBodyLimit() error {
	return fault.TooLarge("the request is larger than the limit of %d MiB", BodyLimit>>20)
}

// Failure returns the status of an error and what may be shown of it. It keeps the rest for the log.
func Failure(c echo.Context, err error) (int, *fault.Error) {
	c.Set(failureKey, err)
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		err = ErrBodyLimit()
	}
	if routing, ok := errors.AsType[*echo.HTTPError](err); ok {
		switch routing.Code {
		case http.StatusNotFound:
			err = fault.NotFound("there is nothing at this address")
		case http.StatusMethodNotAllowed:
			return routing.Code, fault.Of(fault.Invalid("this address does not take the method %s", c.Request().Method))
		case http.StatusRequestedRangeNotSatisfiable:
			return routing.Code, fault.Of(fault.Invalid("the range is malformed, or begins after the end of the file"))
		}
	}
	known := fault.Of(err)
	if known.Kind == fault.KindTooMany {
		c.Response().Header().Set(echo.HeaderRetryAfter, "60")
	}
	return Status(known.Kind), known
}

// Status returns the status of a kind of error.
func Status(kind fault.Kind) int {
	switch kind {
	case fault.KindInvalid:
		return http.StatusUnprocessableEntity
	case fault.KindUnauthenticated:
		return http.StatusUnauthorized
	case fault.KindForbidden:
		return http.StatusForbidden
	case fault.KindNotFound:
		return http.StatusNotFound
	case fault.KindConflict:
		return http.StatusConflict
	case fault.KindStale:
		return http.StatusPreconditionFailed
	case fault.KindTooLarge:
		return http.StatusRequestEntityTooLarge
	case fault.KindTooMany:
		return http.StatusTooManyRequests
	case fault.KindFull:
		return http.StatusInsufficientStorage
	case fault.KindUnavailable:
		return http.StatusServiceUnavailable
	default:
		return http.StatusInternalServerError
	}
}

// Outcome returns, for the log, who made a request and the error that it ended with.
func Outcome(c echo.Context) (rights.UserID, error) {
	user, _ := c.Get(userKey).(rights.UserID)
	err, _ := c.Get(failureKey).(error)
	return user, err
}
