// Package recovery verifies the databases, headers, files and audit streams against each
// other, repairs files from a backup, and rebuilds the databases from the storage locations.
package recovery
