// Package staff says who is meant when a task or a notification goes to a user, a workflow
// role or the person named in a field, and who stands in for those who are away. Being meant gives nobody a right.
package staff
