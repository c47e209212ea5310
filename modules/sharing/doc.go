// Package sharing lets people outside download a document through a link.
// A link acts for its maker, with their rights of the moment at which it is used.
package sharing
