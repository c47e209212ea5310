// Package documents stores documents and hands them out: their files, index
// values and system entries. Every way to a document leads through Authorize.
package documents
