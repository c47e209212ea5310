// Package flaw describes what a verification finds wrong with the stored data.
package flaw
