// Package directory feeds users, groups and roles from Active Directory, other LDAP servers and
// OpenID providers, and logs their users in by password, Kerberos or OpenID Connect.
//
// A system administrator connects such a source to an organization. What its groups mean there is
// decided by that organization's administrators, in mapping rules. Every change takes one way: the
// source's entries and the rules give a Plan, which is either shown or carried out in one transaction.
package directory
