package index

import (
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"path/filepath"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/blevesearch/bleve/v2/index/scorch"
	bleve "github.com/blevesearch/bleve_index_api"

	"strongroom/storage/keyring"
)

const (
	callbacks = "strongroom"
	nonceSize = 12
	// writeWait lets small batches gather in memory, and reach the disk as one file.
	writeWait = time.Second
	// retryWait slows the engine, which repeats a failed write at once and for ever.
	retryWait = 5 * time.Second
)

// Bleve's hooks are global to the process. They are told a file's path or an engine, and find its index, with its key, here.
var (
	opened  sync.Map // *Index by folder, and by engine
	install = sync.OnceFunc(func() {
		bleve.WriterHook, bleve.ReaderHook = writerHook, readerHook
		scorch.RegistryAsyncErrorCallbacks[callbacks] = backgroundError
		scorch.RegistryEventCallbacks[callbacks] = backgroundEvent
	})
)

func register(x *Index) {
	install()
	opened.Store(x.config.Path, x)
}

func unregister(x *Index) {
	opened.CompareAndDelete(x.config.Path, x)
	opened.Delete(x.engine)
}

func indexAt[K string | *scorch.Scorch](key K) (*Index, error) {
	value, _ := opened.Load(key)
	if x, ok := value.(*Index); ok {
		return x, nil
	}
	return nil, errors.New("the file belongs to no open index")
}

func (x *Index) cipher(salt []byte) (cipher.AEAD, error) {
	return x.config.Key.AEAD(salt, "index file", len(x.config.Key))
}

// writerHook gives each file a key of its own, from a salt that Bleve keeps as
// the file's writer id. Each block starts with its number, which is its nonce.
func writerHook(path []byte) (string, func([]byte) []byte, error) {
	x, err := indexAt(filepath.Dir(string(path)))
	if err != nil {
		return "", nil, err
	}
	if filepath.Base(string(path)) == rootFile {
		return selfSalted, x.sealAlone, nil
	}
	salt := make([]byte, keyring.SaltSize)
	rand.Read(salt)
	aead, err := x.cipher(salt)
	if err != nil {
		return "", nil, err
	}
	var blocks atomic.Uint64
	return hex.EncodeToString(salt), func(plain []byte) []byte {
		number := blocks.Add(1)
		sealed := make([]byte, 0, binary.MaxVarintLen64+len(plain)+aead.Overhead())
		return aead.Seal(binary.AppendUvarint(sealed, number), nonce(number), plain, nil)
	}, nil
}

func nonce(number uint64) []byte {
	return binary.BigEndian.AppendUint64(make([]byte, nonceSize-8, nonceSize), number)
}

func readerHook(id string, path []byte) (func([]byte) ([]byte, error), error) {
	if len(path) == 0 { // a batch that is still in memory
		return func(plain []byte) ([]byte, error) { return plain, nil }, nil
	}
	x, err := indexAt(filepath.Dir(string(path)))
	if err != nil {
		return nil, err
	}
	if id == selfSalted {
		return x.openAlone, nil
	}
	salt, err := hex.DecodeString(id)
	if err != nil || len(salt) != keyring.SaltSize {
		x.reportDamage()
		return nil, ErrDamaged
	}
	aead, err := x.cipher(salt)
	if err != nil {
		return nil, err
	}
	return func(sealed []byte) ([]byte, error) {
		if len(sealed) == 0 { // Bleve writes no block for an empty chunk.
			return sealed, nil
		}
		if number, size := binary.Uvarint(sealed); size > 0 {
			if plain, err := aead.Open(nil, nonce(number), sealed[size:], nil); err == nil {
				return plain, nil
			}
		}
		x.reportDamage()
		return nil, ErrDamaged
	}, nil
}

// selfSalted is the writer id of the list of segments. After a start Bleve writes the last list again with a new writer,
// and leaves some blocks of the old one in it. So there each block starts with a salt of its own.
const selfSalted = "blocks"

func (x *Index) sealAlone(plain []byte) []byte {
	salt := make([]byte, keyring.SaltSize)
	rand.Read(salt)
	aead, err := x.cipher(salt)
	if err != nil {
		panic(err) // Only a key of the wrong length fails.
	}
	return aead.Seal(salt, nonce(0), plain, nil)
}

func (x *Index) openAlone(sealed []byte) ([]byte, error) {
	if len(sealed) > keyring.SaltSize {
		aead, err := x.cipher(sealed[:keyring.SaltSize])
		if err != nil {
			return nil, err
		}
		if plain, err := aead.Open(nil, nonce(0), sealed[keyring.SaltSize:], nil); err == nil {
			return plain, nil
		}
	}
	x.reportDamage()
	return nil, ErrDamaged
}

// backgroundEvent runs on the engine's own goroutines.
func backgroundEvent(event scorch.Event) bool {
	if event.Kind == scorch.EventKindPreMergeCheck || event.Kind == scorch.EventKindPurgerCheck {
		debug.SetPanicOnFault(true) // They recover from a panic, so a cut file need not end the process.
	}
	if event.Kind == scorch.EventKindPersisterProgress {
		if x, err := indexAt(event.Scorch); err == nil {
			x.pause(writeWait)
		}
	}
	return true
}

func backgroundError(failure error, folder string) {
	x, err := indexAt(folder)
	if err != nil {
		return
	}
	if errors.Is(failure, scorch.ErrAsyncPanic) || !exists(filepath.Join(folder, rootFile)) {
		x.reportDamage()
	}
	x.config.Warn(failure)
	x.pause(retryWait)
}

func (x *Index) pause(d time.Duration) {
	select {
	case <-x.closing:
	case <-x.damaged:
	case <-time.After(d):
	}
}
