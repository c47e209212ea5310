// Package report reads the audit trail for people, showing each of them only
// what their rights cover.
package report
