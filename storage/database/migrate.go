package database

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/pressly/goose/v3"

	"strongroom/storage/durable"
)

//go:embed migrations
var migrations embed.FS

// Schema returns the newest version of a database that this release knows.
func (n Name) Schema() (newest int64) {
	files, _ := fs.ReadDir(migrations, "migrations/"+string(n)) // They are part of the binary.
	for _, file := range files {
		version, _ := goose.NumericComponent(file.Name())
		newest = max(newest, version)
	}
	return newest
}

// migrate brings the schema up to date. An existing database is first copied
// beside itself, and one from a newer release is refused untouched.
func (db *DB) migrate(ctx context.Context, path string) error {
	files, err := fs.Sub(migrations, "migrations/"+string(db.name))
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db.pool, files,
		goose.WithTableName("migrations"), goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	current, target, err := provider.GetVersions(ctx)
	switch {
	case err != nil:
		return err
	case current > target:
		return fmt.Errorf("a newer Strongroom has written it (schema %d, this one knows %d); install the newer release", current, target)
	case current == target:
		return os.Chmod(path, durable.FileMode)
	case !db.alone:
		return errors.New("an older Strongroom is using it; restart the server with this release first")
	case current > 0:
		db.earlier = fmt.Sprintf("%s.schema-%d", path, current)
		if err := keepCopy(ctx, db.pool, db.earlier); err != nil {
			return fmt.Errorf("copy it before the upgrade: %w", err)
		}
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	return os.Chmod(path, durable.FileMode)
}

// Upgraded returns the path of the copy that Open made before it upgraded the schema, or "" if there was no upgrade.
func (db *DB) Upgraded() string { return db.earlier }

// keepCopy writes a copy, which the connection's file layer encrypts under the same key.
func keepCopy(ctx context.Context, pool *sql.DB, path string) error {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if _, err := pool.ExecContext(ctx, "VACUUM INTO ?", path); err != nil {
		return err
	}
	return os.Chmod(path, durable.FileMode)
}
