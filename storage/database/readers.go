package database

import (
	"context"
	"errors"
	"sync"
)

const readers = 4

// readerPool hands out the connection that was used last. Each commit empties the
// page cache of every reader, and that one is the likeliest to have filled it again.
type readerPool struct {
	// free holds a token for each connection in idle.
	free chan struct{}
	mu   sync.Mutex
	idle []*conn
}

// take is for a caller who has received a token.
func (p *readerPool) take() *conn {
	p.mu.Lock()
	defer p.mu.Unlock()
	c := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return c
}

func (p *readerPool) put(c *conn) {
	p.mu.Lock()
	p.idle = append(p.idle, c)
	p.mu.Unlock()
	p.free <- struct{}{}
}

// Rest empties the page caches of the connections that are not in use.
func (db *DB) Rest(ctx context.Context) error {
	const shrink = "PRAGMA shrink_memory"
	err := db.Write(ctx, func(tx *Tx) error { return tx.Exec(shrink) })
	db.readers.mu.Lock()
	defer db.readers.mu.Unlock()
	for _, c := range db.readers.idle {
		err = errors.Join(err, c.exec(shrink))
	}
	return err
}
