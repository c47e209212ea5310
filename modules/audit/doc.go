// Package audit keeps the record of every access and change, as hash chains.
//
// An entry is written in the transaction of what it records, so if it cannot
// be written the operation fails. This package only writes and pages through
// entries; package report decides who may read them.
package audit
