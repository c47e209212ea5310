// Package auth establishes who is calling: the set-up of the first user,
// passwords, second factors, login sessions and API tokens. What they may then do
// is package rights' job.
//
// Every way to log in proves who someone is, and then goes through Admit.
package auth
