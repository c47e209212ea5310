package passhash

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// argonCost is written into each hash, so a later release can raise it.
type argonCost struct {
	memoryKiB, passes uint32
	lanes             uint8
}

const (
	costFormat = "m=%d,t=%d,p=%d"
	hashPrefix = "$argon2id$v=19$"
	hashSize   = 32
	// hashesAtOnce keeps a burst of logins from using up the server's memory.
	hashesAtOnce = 2
)

var currentCost = argonCost{memoryKiB: 19 << 10, passes: 3, lanes: 1}

// WeakenForTests makes all new hashes of the process cheap, and so worthless. Real ones would take half of the tests' time.
func WeakenForTests() { currentCost = argonCost{memoryKiB: 8, passes: 1, lanes: 1} }

// Hasher bounds how many hashes are computed at once.
type Hasher struct{ slots chan struct{} }

// New returns a hasher.
func New() *Hasher { return &Hasher{slots: make(chan struct{}, hashesAtOnce)} }

func (h *Hasher) derive(ctx context.Context, password string, salt []byte, cost argonCost) ([]byte, error) {
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	// Keyboards differ in how they encode an accent.
	return argon2.IDKey([]byte(norm.NFKC.String(password)), salt, cost.passes, cost.memoryKiB, cost.lanes, hashSize), nil
}

// Hash returns a password's Argon2id hash in the PHC string format.
func (h *Hasher) Hash(ctx context.Context, password string) (string, error) {
	salt, cost := make([]byte, 16), currentCost
	rand.Read(salt)
	sum, err := h.derive(ctx, password, salt, cost)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(hashPrefix+costFormat+"$%s$%s", cost.memoryKiB, cost.passes, cost.lanes, encode(salt), encode(sum)), err
}

// Matches checks a password. Without a hash it takes as long, and says no.
func (h *Hasher) Matches(ctx context.Context, hash, password string) (bool, error) {
	if hash == "" {
		_, err := h.Hash(ctx, password)
		return false, err
	}
	parts := strings.Split(strings.TrimPrefix(hash, hashPrefix), "$")
	if len(parts) != 3 {
		return false, errors.New("a stored password hash is malformed")
	}
	var cost argonCost
	_, costErr := fmt.Sscanf(parts[0], costFormat, &cost.memoryKiB, &cost.passes, &cost.lanes)
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[1])
	want, sumErr := base64.RawStdEncoding.DecodeString(parts[2])
	if err := errors.Join(costErr, saltErr, sumErr); err != nil {
		return false, fmt.Errorf("a stored password hash is malformed: %w", err)
	}
	got, err := h.derive(ctx, password, salt, cost)
	return subtle.ConstantTimeCompare(got, want) == 1, err
}

// Key returns 32 bytes that only the password leads to. Its cost never changes, since nothing stores it.
func (h *Hasher) Key(ctx context.Context, password string, salt []byte) ([]byte, error) {
	return h.derive(ctx, password, salt, argonCost{memoryKiB: 19 << 10, passes: 3, lanes: 1})
}
