// Package selectlists keeps an organization's select lists: the values that a field offers, and may be held to.
package selectlists
