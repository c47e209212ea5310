package blob_test

import (
	"bufio"
	"bytes"
	"io"
	"math/rand/v2"
	"testing"

	. "strongroom/app/checks"
	"strongroom/storage/blob"
)

func TestASpoolKeepsWhatItsSourceHadBufferedAndIsReadAtAnyOffset(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{1, 20_000, 200_000} {
		content := make([]byte, size)
		for i := range content {
			content[i] = byte(random.Uint32())
		}
		peeked := bufio.NewReader(struct{ io.Reader }{bytes.NewReader(content)})
		Must(peeked.Peek(1))(t)
		file := Must(Must(blob.OpenLocations(t.TempDir()))(t).Spool(peeked))(t)
		for range 300 {
			at := random.IntN(size)
			got := make([]byte, 1+random.IntN(min(size-at, 1<<random.IntN(18))))
			if n, err := file.ReadAt(got, int64(at)); err != nil || !bytes.Equal(got[:n], content[at:at+len(got)]) {
				t.Fatalf("%d bytes at %d of %d: got %d, %v", len(got), at, size, n, err)
			}
		}
		Check(t, file.Close())
	}
}
