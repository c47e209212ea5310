// Package timestamp gets and checks RFC 3161 timestamps: an authority's signed
// word that some data existed at a certain time.
package timestamp
