// Package fields defines index fields and their values: the types, how typed
// text becomes an exact value, and how values compare.
package fields
