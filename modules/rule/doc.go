// Package rule is what the settings that act on a cabinet's documents by themselves have in
// common: which documents they apply to, and the owner whose rights they act with.
package rule
