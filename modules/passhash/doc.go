// Package passhash hashes passwords, and makes keys of them, with Argon2id.
package passhash
