// Package speed holds the benchmarks that run the built binary beside other programs and at full size. They need Linux.
// The build tag "speed" keeps them out of the test run; docs/performance.md has the commands.
package speed
