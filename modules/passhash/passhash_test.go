package passhash_test

import (
	"strings"
	"testing"

	"strongroom/modules/passhash"
)

func TestAHashHasTheFullCostAndMatchesOnlyItsPassword(t *testing.T) {
	h := passhash.New()
	hash, err := h.Hash(t.Context(), "caf\u00e9")
	if err != nil || !strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=3,p=1$") {
		t.Fatal(hash, err)
	}
	for password, want := range map[string]bool{"cafe\u0301": true, "cafe": false} {
		if got, err := h.Matches(t.Context(), hash, password); got != want || err != nil {
			t.Errorf("%q: %v, %v", password, got, err)
		}
	}
}
