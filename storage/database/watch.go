package database

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// watcher is a file layer of SQLite that lies under the encrypting one. It is the system's own layer in all but
// this: a ledger is told of each write to a database's file. It lives in SQLite's memory, so it holds no Go pointer.
type watcher struct {
	vfs sqlite3.Tsqlite3_vfs
	// base is the system's layer.
	base uintptr
	name [32]byte
}

// watchedMethods takes the place of an open file's methods, and is freed with the file.
type watchedMethods struct {
	methods       sqlite3.Tsqlite3_io_methods
	base, watcher uintptr
}

// SQLite's callbacks carry only addresses, so the way back to a ledger has to be global.
var (
	ledgers  sync.Map // by the watcher's address
	watchers atomic.Uint64
)

// at, callable and address convert between Go and the translated C. Only top-level functions may be given an address.
func at[T any](p uintptr) *T      { return *(**T)(unsafe.Pointer(&p)) }
func callable[F any](p uintptr) F { return *(*F)(unsafe.Pointer(&p)) }
func address[F any](f F) uintptr  { return *(*uintptr)(unsafe.Pointer(&f)) }

// watch registers a file layer that keeps l, and returns its name. remove is called once its files are closed.
func watch(l *ledger) (name string, remove func(), _ error) {
	tls := libc.NewTLS()
	defer tls.Close()
	base := sqlite3.Xsqlite3_vfs_find(tls, 0)
	p := sqlite3.Xsqlite3_malloc64(tls, uint64(unsafe.Sizeof(watcher{})))
	if base == 0 || p == 0 {
		return "", nil, errors.New("SQLite has no file layer, or no memory for another")
	}
	name = fmt.Sprintf("watcher-%d", watchers.Add(1))
	w := at[watcher](p)
	*w = watcher{vfs: *at[sqlite3.Tsqlite3_vfs](base), base: base}
	copy(w.name[:], name)
	w.vfs.FpNext, w.vfs.FzName, w.vfs.FxOpen = 0, p+unsafe.Offsetof(w.name), address(watchedOpen)
	ledgers.Store(p, l)
	remove = func() {
		tls := libc.NewTLS()
		defer tls.Close()
		sqlite3.Xsqlite3_vfs_unregister(tls, p)
		ledgers.Delete(p)
		sqlite3.Xsqlite3_free(tls, p)
	}
	if code := sqlite3.Xsqlite3_vfs_register(tls, p, 0); code != sqlite3.SQLITE_OK {
		remove()
		return "", nil, fmt.Errorf("SQLite refuses a file layer with the code %d", code)
	}
	return name, remove, nil
}

func watchedOpen(tls *libc.TLS, vfs, name, file uintptr, flags int32, outFlags uintptr) int32 {
	base := at[watcher](vfs).base
	open := callable[func(*libc.TLS, uintptr, uintptr, uintptr, int32, uintptr) int32](at[sqlite3.Tsqlite3_vfs](base).FxOpen)
	if code := open(tls, base, name, file, flags, outFlags); code != sqlite3.SQLITE_OK || flags&sqlite3.SQLITE_OPEN_MAIN_DB == 0 {
		return code
	}
	p := sqlite3.Xsqlite3_malloc64(tls, uint64(unsafe.Sizeof(watchedMethods{})))
	if p == 0 {
		return sqlite3.SQLITE_NOMEM // The caller closes a file that has methods.
	}
	f, m := at[sqlite3.Tsqlite3_file](file), at[watchedMethods](p)
	*m = watchedMethods{methods: *at[sqlite3.Tsqlite3_io_methods](f.FpMethods), base: f.FpMethods, watcher: vfs}
	m.methods.FxWrite, m.methods.FxClose, f.FpMethods = address(watchedWrite), address(watchedClose), p
	return sqlite3.SQLITE_OK
}

func watchedClose(tls *libc.TLS, file uintptr) int32 {
	f := at[sqlite3.Tsqlite3_file](file)
	own := f.FpMethods
	f.FpMethods = at[watchedMethods](own).base
	sqlite3.Xsqlite3_free(tls, own)
	return callable[func(*libc.TLS, uintptr) int32](at[sqlite3.Tsqlite3_io_methods](f.FpMethods).FxClose)(tls, file)
}

func watchedWrite(tls *libc.TLS, file, content uintptr, size int32, offset int64) int32 {
	type transfer = func(*libc.TLS, uintptr, uintptr, int32, int64) int32
	m := at[watchedMethods](at[sqlite3.Tsqlite3_file](file).FpMethods)
	base := at[sqlite3.Tsqlite3_io_methods](m.base)
	found, _ := ledgers.Load(m.watcher)
	l, _ := found.(*ledger)
	if offset == 0 && size >= stampOffset+stampSize {
		before := tls.Alloc(stampSize)
		*at[stamp](before) = stamp{}
		callable[transfer](base.FxRead)(tls, file, before, stampSize, stampOffset) // What cannot be read counts as another's write.
		l.restamp(*at[stamp](before), *at[stamp](content + stampOffset))
		tls.Free(stampSize)
	}
	l.note(offset, int64(size))
	return callable[transfer](base.FxWrite)(tls, file, content, size, offset)
}
