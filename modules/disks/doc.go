// Package disks divides each cabinet's files into logical disks, each in one storage location, and moves and merges them.
package disks
