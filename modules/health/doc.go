// Package health collects what system administrators have to act on, shows it to them, and mails it.
package health
