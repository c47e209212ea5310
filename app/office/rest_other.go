//go:build !linux

package office

// releaseProgram leaves it to the system to take the program's pages back.
func releaseProgram() {}
