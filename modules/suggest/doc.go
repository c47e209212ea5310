// Package suggest proposes index values for a document: from its e-invoice, from the
// cabinet's templates, from its words and their places, and from the documents that it resembles.
//
// Nothing is trained or kept. Each suggestion is made from what the actor may see at that
// moment, so a correction counts at once, and a deleted or hidden document never does.
package suggest
