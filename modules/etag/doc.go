// Package etag lets a change name the state that it was based on, so that it
// cannot overwrite someone else's.
package etag
