// Package autoindex fills index fields by itself: from a data source by a matching key, from a
// document's e-invoice, or by a template. It also feeds select lists from the same sources.
// Each setting acts as whoever last saved it, and each value is an ordinary edit of theirs.
package autoindex
