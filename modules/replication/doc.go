// Package replication synchronizes, mirrors and transfers documents between two cabinets, in one system or two.
//
// A job calls an Endpoint for each cabinet, so either system can be the one that calls. It learns from the change
// feeds which pairs of documents to look at, compares each with its last Agreement, and takes one step at a time. A step
// is one transaction on one side, and the next is planned from what the sides then say. So a run can stop anywhere.
package replication
