// Package signing signs stored PDFs with their users' own certificates, and
// checks the signatures of any PDF against the certificates that an organization trusts.
package signing
