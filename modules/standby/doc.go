// Package standby keeps a second server ready to take the first one's place.
//
// The standby asks its primary for one round after another. A round brings the databases' changed pages and the
// new files, as encrypted as they are stored, and takes the standby from one still of the primary to the next.
// A person decides on a promotion: the servers hold no election. The old primary is then fenced, as soon as either reaches the other.
//
// Service is the primary's side, and Follower the standby's.
package standby
