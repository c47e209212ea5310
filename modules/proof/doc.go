// Package proof makes the audit trail provable. It signs checkpoints, copies the
// entries to the storage location, checks the databases against both, and is
// the only way in which anything is erased or removed.
//
// It checks no rights: package report does, before it calls.
package proof
