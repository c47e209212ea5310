// Package throttle slows down guessing.
package throttle
