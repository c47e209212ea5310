// Package schedule is the one scheduler of recurring work. When something is
// due it adds a row to the job table, which does the rest. What fell due while
// the server was down runs once, at the next start.
package schedule
