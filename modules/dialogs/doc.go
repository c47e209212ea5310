// Package dialogs keeps the ways in which a cabinet is presented to its users: store dialogs,
// search dialogs, result lists, folder trees and links to related documents.
//
// Each is a kind of setting. Its stored type names fields by id, and its form by name. What
// an actor gets to work with is cut down to the fields that they have the right for.
package dialogs
