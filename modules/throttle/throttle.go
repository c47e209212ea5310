package throttle

import (
	"crypto/sha256"
	"maps"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// Buckets holds a token bucket for each key that has been charged lately.
type Buckets struct {
	Now    func() time.Time
	Burst  int
	Refill time.Duration

	mu    sync.Mutex
	held  map[[sha256.Size]byte]*rate.Limiter
	swept time.Time
}

// Empty reports whether the key has no token left.
func (b *Buckets) Empty(key string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	bucket := b.held[sha256.Sum256([]byte(key))]
	return bucket != nil && bucket.TokensAt(b.Now()) < 1
}

// Take reports whether there was a token left to take.
func (b *Buckets) Take(key string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	now, id := b.Now(), sha256.Sum256([]byte(key))
	if now.Sub(b.swept) > time.Minute {
		b.swept = now
		maps.DeleteFunc(b.held, func(_ [sha256.Size]byte, l *rate.Limiter) bool { return l.TokensAt(now) >= float64(b.Burst) })
	}
	if b.held == nil {
		b.held = map[[sha256.Size]byte]*rate.Limiter{}
	}
	if b.held[id] == nil {
		b.held[id] = rate.NewLimiter(rate.Every(b.Refill), b.Burst)
	}
	return b.held[id].AllowN(now, 1)
}

// Fill gives a key all its tokens back.
func (b *Buckets) Fill(key string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.held, sha256.Sum256([]byte(key)))
}

// Network treats an IPv6 subnet as one address, since one machine can use all of it.
func Network(address string) string {
	if ip, err := netip.ParseAddr(address); err == nil && ip.Unmap().Is6() {
		return netip.PrefixFrom(ip.WithZone(""), 64).Masked().String()
	}
	return address
}
