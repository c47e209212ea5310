// Package disaster holds the tests that lose or damage a part of a real installation, recover it
// with the real binary, and compare all that the API showed before with what it shows afterwards.
// The files named frozen_* do the same for the installations that earlier releases have written.
package disaster
