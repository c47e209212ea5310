// Package filenames turns users' names into those of files in a folder or a ZIP file, on any operating system.
package filenames
