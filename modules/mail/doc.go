// Package mail sends mail through the system's SMTP server, at once or by way of
// the job table, and knows the address that mailed links lead to.
package mail
