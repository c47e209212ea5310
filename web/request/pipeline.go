package request

import (
	"io"
	"net/http"
	"sync"
)

// So many goroutines share a download, in pieces of this size. Decrypting one takes about twice as long as sending it.
const (
	senders   = 6
	pieceSize = 1 << 20
)

// pipelined is an answer that sends one large piece of a file while the next ones are being decrypted.
type pipelined struct {
	http.ResponseWriter
	content *buffered
}

// ReadFrom implements io.ReaderFrom.
func (p pipelined) ReadFrom(content io.Reader) (int64, error) {
	wanted, ok := content.(*io.LimitedReader)
	if !ok || wanted.R != io.Reader(p.content) || wanted.N <= pieceSize {
		return io.Copy(p.ResponseWriter, content)
	}
	start, err := p.content.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0, err
	}
	r := &relay{pipelined: p, start: start - int64(p.content.ahead.Buffered())}
	r.end, r.turn.L = r.start+wanted.N, new(sync.Mutex)
	var all sync.WaitGroup
	for i := range min(senders, (r.end-1)/pieceSize-r.start/pieceSize+1) {
		all.Go(func() { r.send(r.start/pieceSize + i) })
	}
	all.Wait()
	return r.sent, r.err
}

// relay has goroutines take turns. Each sends what it has decrypted itself, which is still in its core's cache.
type relay struct {
	pipelined
	start, end int64
	// turn guards the rest, and the answer.
	turn sync.Cond
	sent int64
	err  error
}

// send works on every senders-th piece of the file, from the one with that number on.
func (r *relay) send(piece int64) {
	for buffer := make([]byte, min(pieceSize, r.end-r.start)); piece*pieceSize < r.end; piece += senders {
		from, to := max(r.start, piece*pieceSize), min(r.end, (piece+1)*pieceSize)
		n, err := r.content.file.ReadAt(buffer[:to-from], from)
		if int64(n) == to-from {
			err = nil
		}
		if !r.write(buffer[:n], from, err) {
			return
		}
	}
}

// write waits until all before the offset is sent, and reports whether the download goes on.
func (r *relay) write(data []byte, offset int64, unread error) bool {
	r.turn.L.Lock()
	defer r.turn.L.Unlock()
	defer r.turn.Broadcast()
	for r.err == nil && r.start+r.sent < offset {
		r.turn.Wait()
	}
	if r.err != nil {
		return false
	}
	if unread != nil {
		r.err, r.content.err = unread, unread
		return false
	}
	n, err := r.Write(data)
	r.sent, r.err = r.sent+int64(n), err
	return err == nil
}
