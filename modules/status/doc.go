// Package status sums up how the server is doing, for its administrators and for monitoring.
package status
