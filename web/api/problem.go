package api

import (
	"errors"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"strongroom/web/request"
)

const problemType = "application/problem+json"

// problem is an error as RFC 9457 describes it.
type problem struct {
	Title  string       `json:"title"`
	Status int          `json:"status"`
	Detail string       `json:"detail" doc:"The cause, and the way out"`
	Errors []inputFault `json:"errors,omitempty" doc:"The same causes, for each input"`
}

type inputFault struct {
	Field   string `json:"field"`
	Message string `json:"message"`
}

func (p *problem) Error() string { return p.Detail }

// GetStatus implements huma.StatusError.
func (p *problem) GetStatus() int { return p.Status }

// ContentType implements huma.ContentTypeFilter.
func (*problem) ContentType(string) string { return problemType }

func newProblem(c echo.Context, err error) *problem {
	status, known := request.Failure(c, err)
	p := &problem{Title: http.StatusText(status), Status: status, Detail: known.Error()}
	for _, field := range known.Fields {
		p.Errors = append(p.Errors, inputFault{Field: field.Name, Message: field.Text.String()})
	}
	if status == http.StatusUnauthorized {
		c.Response().Header().Add(echo.HeaderWWWAuthenticate, "Bearer")
	}
	return p
}

// Fail answers a request to the API that has ended with an error.
func Fail(c echo.Context, err error) {
	p := newProblem(c, err)
	c.Response().Header().Set(echo.HeaderContentType, problemType)
	_ = c.JSON(p.Status, p) // It fails only when the caller has gone.
}

// Unavailable is Fail for a server that serves nobody, which is no failure for the log.
func Unavailable(c echo.Context, cause error) error {
	const status = http.StatusServiceUnavailable
	c.Response().Header().Set(echo.HeaderContentType, problemType)
	return c.JSON(status, problem{Title: http.StatusText(status), Status: status, Detail: cause.Error()})
}

// Huma is configured through variables of its package.
func init() {
	huma.NewError = malformed
	huma.DefaultArrayNullable = false
}

// malformed words huma's own refusals like ours. It never repeats a value, which could be a password.
func malformed(status int, message string, errs ...error) huma.StatusError {
	p := &problem{Status: status, Detail: message}
	var causes []string
	for _, err := range errs {
		if detail, ok := errors.AsType[*huma.ErrorDetail](err); ok {
			_, field, _ := strings.Cut(detail.Location, ".")
			if field == "" {
				field = detail.Location
			}
			p.Errors = append(p.Errors, inputFault{Field: field, Message: detail.Message})
			causes = append(causes, field+": "+detail.Message)
		}
	}
	switch {
	case status == http.StatusRequestEntityTooLarge:
		p.Detail = request.ErrBodyLimit().Error()
	case status == http.StatusUnsupportedMediaType:
		p.Status, p.Detail = http.StatusUnprocessableEntity, "this route takes a JSON body"
	case len(causes) > 0:
		p.Detail = strings.Join(causes, ". ")
	}
	if p.Status == http.StatusBadRequest {
		p.Status = http.StatusUnprocessableEntity
	}
	p.Title = http.StatusText(p.Status)
	return p
}
