// Package bulk applies one action to a selection of documents. Each document is a
// transaction of its own, under the actor's rights on it, and has a result of its own.
package bulk
