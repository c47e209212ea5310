package standby

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"strongroom/storage/keyring"
)

// An answer is a row of frames. Each is sealed with the call's nonce and its own number,
// so that only a holder of the root key can read one, and none can be forged, repeated or left out.
type frameKind byte

const (
	frameJSON    frameKind = 'j'
	frameFolders frameKind = 'l'
	framePages   frameKind = 'p'
	frameData    frameKind = 'd'
	frameFileEnd frameKind = 'f'
	frameWait    frameKind = 'w'
	frameFailure frameKind = 'x'
	frameEnd     frameKind = 'e'
)

const (
	nonceSize = 16
	// dataSize is how many bytes of a file go in one frame, and frameLimit how large any frame may be.
	dataSize   = 256 << 10
	frameLimit = 32 << 20
	// heartbeat is how often a server that is at work says so.
	heartbeat = 5 * time.Second
)

func requestContext(step Step, nonce []byte) string {
	return fmt.Sprintf("standby 1 %s %x", step, nonce)
}

func frameContext(call string, number int) string { return fmt.Sprintf("%s frame %d", call, number) }

// sender writes frames. It is safe for concurrent use.
type sender struct {
	key  keyring.Key
	call string

	mu     sync.Mutex
	out    *bufio.Writer
	number int
}

func (s *sender) send(kind frameKind, content []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.number++
	sealed := s.key.Seal(frameContext(s.call, s.number), append([]byte{byte(kind)}, content...))
	_, _ = s.out.Write(binary.BigEndian.AppendUint32(nil, uint32(len(sealed)))) // The next write repeats its error.
	_, err := s.out.Write(sealed)
	if err == nil && (kind == frameWait || kind == frameFailure || kind == frameEnd) {
		err = s.out.Flush()
	}
	return err
}

func sendJSON[T any](s *sender, kind frameKind, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return s.send(kind, text)
}

// sendData sends all of a reader, with what prefix returns for its offset before each piece.
func (s *sender) sendData(kind frameKind, from *io.SectionReader, prefix func(offset int64) []byte) error {
	for offset := int64(0); offset < from.Size(); offset += dataSize {
		head := prefix(offset)
		piece := make([]byte, int64(len(head))+min(dataSize, from.Size()-offset))
		copy(piece, head)
		if _, err := io.ReadFull(from, piece[len(head):]); err != nil {
			return err
		}
		if err := s.send(kind, piece); err != nil {
			return err
		}
	}
	return nil
}

// stream runs work with a heartbeat, and then sends how it has ended.
func (s *sender) stream(work func() error) error {
	done := make(chan struct{})
	var beating sync.WaitGroup
	beating.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(heartbeat):
				_ = s.send(frameWait, nil) // The work's next frame fails too.
			}
		}
	})
	err := func() error {
		defer beating.Wait()
		defer close(done)
		return work()
	}()
	if err != nil {
		return s.send(frameFailure, []byte(err.Error()))
	}
	return s.send(frameEnd, nil)
}

// receiver reads frames.
type receiver struct {
	key    keyring.Key
	call   string
	in     io.Reader
	number int
}

// failedThere is a failure that the other server has had at its work.
type failedThere string

func (f failedThere) Error() string { return "the other server has failed: " + string(f) }

var errOtherKeys = errors.New("the answer was not made with this system's keys")

func (r *receiver) next() (frameKind, []byte, error) {
	for {
		var size uint32
		if err := binary.Read(r.in, binary.BigEndian, &size); err != nil {
			return 0, nil, fmt.Errorf("the connection has broken: %w", err)
		}
		if size > frameLimit {
			return 0, nil, errOtherKeys
		}
		sealed := make([]byte, size)
		if _, err := io.ReadFull(r.in, sealed); err != nil {
			return 0, nil, fmt.Errorf("the connection has broken: %w", err)
		}
		r.number++
		switch frame, err := r.key.Open(frameContext(r.call, r.number), sealed); {
		case err != nil || len(frame) == 0:
			return 0, nil, errOtherKeys
		case frameKind(frame[0]) == frameFailure:
			return 0, nil, failedThere(frame[1:])
		case frameKind(frame[0]) != frameWait:
			return frameKind(frame[0]), frame[1:], nil
		}
	}
}

func errFrame(kind frameKind) error {
	return fmt.Errorf("the answer has a frame %q out of place; give both servers the same release", kind)
}

func (r *receiver) expect(want frameKind) ([]byte, error) {
	kind, content, err := r.next()
	if err == nil && kind != want {
		err = errFrame(kind)
	}
	return content, err
}

func (r *receiver) end() error {
	_, err := r.expect(frameEnd)
	return err
}

func receiveJSON[T any](r *receiver) (value T, _ error) {
	text, err := r.expect(frameJSON)
	if err == nil {
		err = json.Unmarshal(text, &value)
	}
	return value, err
}
