// Package logs keeps the operational logs that administrators define beside the audit trail.
//
// A log follows the audit trail and the server's own warnings, after the fact, so no log can stop
// any work. It keeps only references to audit entries. They are resolved when the log is read or
// sent on, so erasures apply, and so do the rights of the reader, or of the log's owner.
package logs
