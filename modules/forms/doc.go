// Package forms turns what someone enters in a web form into a stored PDF with its index values.
// A form stores as its owner, so whoever fills it in needs no right in the cabinet.
package forms
