// Package fault holds the errors that are meant for the person who caused
// them. Each has one of a few kinds, which the web layer maps to HTTP once, and
// a text that it can translate. Any other error is internal: logged, not shown.
package fault
