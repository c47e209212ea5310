//go:build !linux

package priority

func lowerThread() {}
