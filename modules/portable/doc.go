// Package portable writes chosen documents into a ZIP file that someone without Strongroom can
// search and check, and reads such a file again. docs/portable.md specifies the format.
package portable
