// Package intake stores what arrives by itself: files in watched folders, and mail in
// IMAP mailboxes. Each way in is a setting, and stores as the user who last changed it.
//
// The documents and the note that their source is taken commit together. Only then is the
// source removed, moved or marked, so a kill at any moment loses nothing and doubles nothing.
package intake
