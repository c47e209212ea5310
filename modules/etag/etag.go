package etag

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"

	"strongroom/modules/fault"
)

// Tag stands for one state of an object. It is a quoted HTTP entity tag.
type Tag string

// Of returns the tag of a value that can be written as JSON.
func Of[T any](value T) Tag {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err) // Only a type that JSON cannot hold fails.
	}
	sum := sha256.Sum256(text)
	return Tag(`"` + hex.EncodeToString(sum[:12]) + `"`)
}

// Match is the value of an If-Match header. An empty one accepts any state.
type Match string

// Check returns a stale error unless the current state is an expected one.
func (m Match) Check(current Tag) error {
	for expected := range strings.SplitSeq(string(m), ",") {
		// A proxy that compresses answers marks their tags as weak.
		expected = strings.Trim(strings.TrimPrefix(strings.TrimSpace(expected), "W/"), `"`)
		if m == "" || expected == "*" || expected == strings.Trim(string(current), `"`) {
			return nil
		}
	}
	return fault.Stale("someone has changed this since you opened it; look at their change, then save again")
}
