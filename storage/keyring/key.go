package keyring

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
)

// Key is a 256-bit secret. It prints as a placeholder, so it cannot end up in a log.
type Key [32]byte

// Purpose separates the keys that are derived from one secret.
type Purpose string

// The keys that are derived from the root key.
const (
	SystemDatabase Purpose = "system database"
	DataDatabase   Purpose = "data database"
	Index          Purpose = "index"
	Cache          Purpose = "cache"
	Credentials    Purpose = "credentials"
	Headers        Purpose = "headers"
	AuditSigning   Purpose = "audit signing"
	Backup         Purpose = "backup"
	Standby        Purpose = "standby"
)

// SaltSize is the length of the random salt that makes each message's key its own.
const SaltSize = 32

// ErrNotAuthentic reports data that was changed, or sealed under another key.
var ErrNotAuthentic = errors.New("the data is damaged or belongs to another key")

// NewKey returns a random key.
func NewKey() Key { return Key(random(len(Key{}))) }

func random(n int) []byte {
	b := make([]byte, n)
	rand.Read(b)
	return b
}

func (Key) String() string { return "[key]" }

// Fingerprint tells keys apart, and reveals nothing of one.
func (k Key) Fingerprint() string { return hex.EncodeToString(k.expand(nil, "fingerprint", 16)) }

// Derive returns the key for one purpose.
func (k Key) Derive(purpose Purpose) Key { return Key(k.expand(nil, string(purpose), len(k))) }

func (k Key) expand(salt []byte, info string, size int) []byte {
	key, err := hkdf.Key(sha256.New, k[:], salt, "strongroom 1 "+info, size)
	if err != nil {
		panic(err) // Only a size above 8,160 bytes fails.
	}
	return key
}

// AEAD returns AES-GCM under a key of the given size in bytes that depends on
// k, the salt and the context. With a random salt no two messages share a key,
// so their nonces can be counters.
func (k Key) AEAD(salt []byte, context string, size int) (cipher.AEAD, error) {
	block, err := aes.NewCipher(k.expand(salt, context, size))
	if err != nil {
		return nil, err
	}
	return cipher.NewGCM(block)
}

// Seal encrypts a small message and binds it to a context, which Open must be given too.
func (k Key) Seal(context string, plain []byte) []byte {
	salt := random(SaltSize)
	aead := k.sealer(salt, context)
	return aead.Seal(salt, make([]byte, aead.NonceSize()), plain, nil)
}

// Open reverses Seal, or returns ErrNotAuthentic.
func (k Key) Open(context string, sealed []byte) ([]byte, error) {
	if len(sealed) < SaltSize {
		return nil, ErrNotAuthentic
	}
	aead := k.sealer(sealed[:SaltSize], context)
	plain, err := aead.Open(nil, make([]byte, aead.NonceSize()), sealed[SaltSize:], nil)
	if err != nil {
		return nil, ErrNotAuthentic
	}
	return plain, nil
}

func (k Key) sealer(salt []byte, context string) cipher.AEAD {
	aead, err := k.AEAD(salt, "seal "+context, len(k))
	if err != nil {
		panic(err) // AES accepts every 32-byte key.
	}
	return aead
}
