// Package rights knows who there is and what they may do: organizations, users,
// groups, roles and profiles, and the Actor that every other module checks.
package rights
