// Package settings is the one way in which select lists, dialogs, trays, stamps,
// rules and the like are listed, edited, granted and audited.
//
// A module describes its Kind with two types. T is what it works with and what
// is stored: it names fields by id, and holds secrets sealed. Form is what
// people write and read, in the API and in the audit: it names fields by name,
// and never gives a secret back. Both are stored or shown as JSON.
package settings
