package request

import (
	"errors"
	"io"
	"net/http"
)

// pipelined is an answer that sends one large piece of a file while the next is being decrypted.
type pipelined struct{ http.ResponseWriter }

// ReadFrom implements io.ReaderFrom. It no longer reads when it returns.
func (p pipelined) ReadFrom(content io.Reader) (sent int64, err error) {
	if limited, ok := content.(*io.LimitedReader); ok && limited.N <= readAhead {
		return io.Copy(p.ResponseWriter, content)
	}
	const buffers = 4
	empty, full := make(chan []byte, buffers), make(chan []byte, buffers)
	for range buffers {
		empty <- make([]byte, readAhead)
	}
	var failure error
	go func() {
		defer close(full)
		for piece := range empty {
			var n int
			n, failure = content.Read(piece[:readAhead])
			if full <- piece[:n]; failure != nil {
				return
			}
		}
	}()
	for piece := range full {
		if err != nil {
			continue
		}
		var n int
		if n, err = p.Write(piece); err == nil {
			empty <- piece
		} else {
			close(empty)
		}
		sent += int64(n)
	}
	if errors.Is(failure, io.EOF) {
		failure = nil
	}
	return sent, errors.Join(err, failure)
}
