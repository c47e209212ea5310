// Package feed is the ordered list of changes to documents. Search and whatever
// else has to keep up reads it from a position of its own.
package feed
