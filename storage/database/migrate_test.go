package database_test

import (
	"bytes"
	"database/sql"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/pressly/goose/v3"
	"modernc.org/sqlite/vfs/xts"

	. "strongroom/app/checks"
	"strongroom/storage/database"
	"strongroom/storage/keyring"
)

func TestAnUpgradeFirstKeepsAnEncryptedCopyThatTheOlderReleaseOpens(t *testing.T) {
	const older, secret = 4, "a cabinet of plain words"
	dir, key := t.TempDir(), keyring.NewKey()
	vfs, closer, err := xts.Register("", key[:])
	Check(t, err)
	defer closer.Close()
	asOlder := func(name string) (*sql.DB, *goose.Provider) {
		pool := Must(sql.Open("sqlite", database.DSN(filepath.Join(dir, name), vfs)))(t)
		return pool, Must(goose.NewProvider(goose.DialectSQLite3, pool, Must(fs.Sub(database.Migrations, "migrations/data"))(t), goose.WithTableName("migrations")))(t)
	}
	pool, provider := asOlder("data.db")
	Must(provider.UpTo(t.Context(), older))(t)
	Must(pool.ExecContext(t.Context(), `INSERT INTO document_numbers VALUES (?, 7)`, secret))(t)
	Check(t, pool.Close())

	db := open(t, dir, key)
	defer db.Close()
	const upgraded = `SELECT last_number FROM document_numbers WHERE NOT EXISTS (SELECT 1 FROM jobs)`
	if n := Must(database.Fetch(t.Context(), db, func(tx *database.Tx) (int, error) { return database.Value[int](tx, upgraded) }))(t); n != 7 {
		t.Errorf("after the upgrade: %d", n)
	}
	if _, err := os.Stat(db.Upgraded()); err != nil {
		t.Errorf("the upgrade names no copy: %v", err)
	}
	if bytes.Contains(Must(os.ReadFile(filepath.Join(dir, "data.db.schema-4")))(t), []byte(secret)) {
		t.Error("the copy is not encrypted")
	}
	pool, provider = asOlder("data.db.schema-4")
	defer pool.Close()
	var kept string
	Check(t, pool.QueryRowContext(t.Context(), `SELECT cabinet_id FROM document_numbers`).Scan(&kept))
	if version := Must(provider.GetDBVersion(t.Context()))(t); version != older || kept != secret {
		t.Errorf("the copy has schema %d and %q", version, kept)
	}
}
