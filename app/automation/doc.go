// Package automation holds the tests of retention, notifications, workflows, forms and replication, which work together. They go through the API.
package automation
