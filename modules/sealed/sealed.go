package sealed

import (
	"crypto/sha256"
	"fmt"

	"strongroom/modules/fault"
	"strongroom/storage/keyring"
)

// Secret is a sealed text, to be stored as JSON. The zero Secret is "none".
type Secret struct {
	// For says where the secret may be sent, such as a server's name. The seal covers it.
	For    string `json:"for,omitempty"`
	Sealed []byte `json:"sealed,omitempty"`
}

// IsZero reports that there is no secret.
func (s Secret) IsZero() bool { return len(s.Sealed) == 0 }

// Mark is empty without a secret, and else differs each time that one is sealed.
// It lets a form and the audit tell that there is one or a new one, and nothing of it.
func (s Secret) Mark() string {
	if s.IsZero() {
		return ""
	}
	return fmt.Sprintf("%.4x", sha256.Sum256(s.Sealed))
}

// Box seals and opens secrets.
type Box struct{ key keyring.Key }

// NewBox returns a box, given the keyring's key for keyring.Credentials.
func NewBox(key keyring.Key) Box { return Box{key: key} }

// Seal returns the secret of a text, and the zero Secret for an empty one.
func (b Box) Seal(text, destination string) Secret {
	if text == "" {
		return Secret{}
	}
	return Secret{For: destination, Sealed: b.key.Seal(context(destination), []byte(text))}
}

// Replace returns the secret after an edit: what was typed, or the earlier one if
// nothing was. It refuses to keep a secret for another destination, since whoever
// may edit the setting could otherwise have it sent to a server of their own.
func (b Box) Replace(before Secret, typed, destination string) (Secret, error) {
	switch {
	case typed != "":
		return b.Seal(typed, destination), nil
	case !before.IsZero() && before.For != destination:
		return Secret{}, fault.Invalid("the stored one is for another server; type it again")
	}
	return before, nil
}

// Open returns the text of a secret, and "" for the zero Secret.
func (b Box) Open(s Secret) (string, error) {
	if s.IsZero() {
		return "", nil
	}
	text, err := b.key.Open(context(s.For), s.Sealed)
	if err != nil {
		return "", fault.Damaged("a stored password cannot be opened; type it again in its setting")
	}
	return string(text), nil
}

func context(destination string) string { return "credential " + destination }
