// Package versioning lets people change a document together without overwriting
// each other: check-outs, the viewer's short locks, and the history of versions.
package versioning
