package database

var (
	Migrations = migrations
	DSN        = dsn
)
