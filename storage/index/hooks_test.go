package index

import (
	"bytes"
	"path/filepath"
	"testing"

	. "strongroom/app/checks"
	"strongroom/storage/keyring"
)

func TestTheListOfSegmentsReadsBlocksThatAnEarlierWriterHasLeft(t *testing.T) {
	x := Must(Open(Config{Path: t.TempDir(), Key: keyring.NewKey(), Warn: func(err error) { t.Error(err) }}))(t)
	defer x.Close()
	path, plain := []byte(filepath.Join(x.config.Path, rootFile)), []byte("deleted documents")
	_, earlier, err := writerHook(path)
	Check(t, err)
	id, later, err := writerHook(path)
	Check(t, err)
	left := earlier(plain)
	if got := Must(Must(readerHook(id, path))(t)(left))(t); !bytes.Equal(got, plain) || bytes.Contains(left, plain) || bytes.Equal(left, later(plain)) {
		t.Errorf("%q gives %q", left, got)
	}
}
