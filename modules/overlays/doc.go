// Package overlays keeps what people put on a document without changing its
// files: annotations, comments and stamps. Package extract draws them.
package overlays
