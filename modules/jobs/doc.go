// Package jobs runs background work. A job is a row in data.db, so it survives
// a restart; it may run more than once, and its result commits with its removal.
package jobs
