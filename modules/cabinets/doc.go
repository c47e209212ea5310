// Package cabinets keeps the definitions of cabinets: their settings, index
// fields and keys. Every change also writes a new description to the storage location.
package cabinets
