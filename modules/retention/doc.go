// Package retention keeps documents for as long as rules say, and removes them when policies say so.
package retention
