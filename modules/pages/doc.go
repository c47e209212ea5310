// Package pages changes the pages of PDFs: it reorders, rotates, removes, splits and merges
// them. The new files are made first, encrypted as they leave a worker. Then one transaction
// changes every document concerned, unless one of them has changed meanwhile.
package pages
