//go:build !linux

package index

// Rest leaves it to the system to take mapped pages back.
func (v *View) Rest() {}
