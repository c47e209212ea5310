// Package notify tells people and other programs of documents: in the inbox, by mail and by webhook.
//
// A message only refers to its document. What it shows is decided when it is read or mailed, by the rights of that moment.
package notify
