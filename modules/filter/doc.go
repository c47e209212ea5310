// Package filter is the one way to describe a set of documents, for search,
// profiles, folders, rules and jobs.
//
// A Filter is what people write, with field names. Bind checks it against a
// cabinet's fields; the Bound filter has ids and exact values, and is what gets
// stored. Resolve fills in the variables, and gives an Expr, which can be
// evaluated in Go, compiled to SQL and compiled to a search query.
package filter
