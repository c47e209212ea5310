package request

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"strongroom/modules/documents"
)

const (
	// checkedFirst is the size up to which a file is checked whole before the
	// answer starts. Damage in a larger one breaks the connection instead.
	checkedFirst = 4 << 20
	readAhead    = 256 << 10
)

// Attachment marks the answer as a file to save. Whatever it holds, a browser never runs it in this origin.
func Attachment(c echo.Context, name, mediaType string) {
	var plain, encoded strings.Builder
	for _, r := range name {
		if r < ' ' || r > '~' || strings.ContainsRune(`"\%;/`, r) {
			r = '_'
		}
		plain.WriteRune(r)
	}
	for _, b := range []byte(name) {
		if b >= '0' && b <= '9' || b|0x20 >= 'a' && b|0x20 <= 'z' || strings.IndexByte("-._~", b) >= 0 {
			encoded.WriteByte(b)
		} else {
			fmt.Fprintf(&encoded, "%%%02X", b)
		}
	}
	header := c.Response().Header()
	header.Set(echo.HeaderContentDisposition, `attachment; filename="`+plain.String()+`"; filename*=UTF-8''`+encoded.String())
	header.Set(echo.HeaderContentType, mediaType)
	header.Set(echo.HeaderContentSecurityPolicy, "default-src 'none'; sandbox")
}

// SendFile answers with a document's file as an attachment, and honours Range.
func SendFile(c echo.Context, source documents.Source) error {
	file, err := source.Open(c.Request().Context())
	if err != nil {
		return err
	}
	defer file.Close()
	content := &buffered{file: file.SectionReader, ahead: bufio.NewReaderSize(file, readAhead)}
	if file.Size() <= checkedFirst {
		if _, err := io.Copy(io.Discard, content); err != nil {
			return err
		}
	}
	Attachment(c, source.File.Name, source.File.MediaType)
	c.Response().Header().Set("ETag", `"`+source.File.SHA256+`"`)
	answer := &ranged{ResponseWriter: c.Response()}
	http.ServeContent(pipelined{answer, content}, c.Request(), "", time.Time{}, content)
	if answer.refused {
		return echo.ErrRequestedRangeNotSatisfiable
	}
	return content.err
}

// ranged holds back ServeContent's refusal of a range, so that it can be answered like every other error.
type ranged struct {
	http.ResponseWriter
	refused bool
}

func (r *ranged) WriteHeader(status int) {
	if r.refused = status == http.StatusRequestedRangeNotSatisfiable; !r.refused {
		r.ResponseWriter.WriteHeader(status)
	}
}

func (r *ranged) Write(p []byte) (int, error) {
	if r.refused {
		return len(p), nil
	}
	return r.ResponseWriter.Write(p)
}

// buffered reads whole chunks, so that each is decrypted once, and keeps the error that ServeContent drops.
type buffered struct {
	file  *io.SectionReader
	ahead *bufio.Reader
	err   error
}

func (b *buffered) Read(p []byte) (int, error) {
	n, err := b.ahead.Read(p)
	if err != nil && err != io.EOF {
		b.err = err
	}
	return n, err
}

// Seek is never asked for a place relative to the current one.
func (b *buffered) Seek(offset int64, whence int) (int64, error) {
	b.ahead.Reset(b.file)
	return b.file.Seek(offset, whence)
}
