package portable

import (
	"errors"
	"io"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"filippo.io/age"

	"strongroom/modules/fault"
)

const (
	// PassphraseMinimum is in characters. Whoever holds a copy can guess without any limit but scrypt's cost.
	PassphraseMinimum = 12
	// workLimit bounds the scrypt cost that a file may ask for, to 1 GiB of memory. Writing uses age's default of 18.
	workLimit = 20
	ageMagic  = "age-encryption.org/"
)

// stretching lets one passphrase at a time be turned into a key, since each takes 256 MiB or more.
var stretching sync.Mutex

// CheckPassphrase returns the refusal for a passphrase that no archive is to be encrypted with.
func CheckPassphrase(passphrase string) error {
	switch {
	case utf8.RuneCountInString(passphrase) < PassphraseMinimum:
		return fault.Invalid("a passphrase needs at least %d characters; a few unrelated words make a good one", PassphraseMinimum)
	case strings.ContainsFunc(passphrase, unicode.IsControl):
		return fault.Invalid("a passphrase cannot hold a line break or a tab, since the recipient could not type it")
	}
	return nil
}

func encrypt(out io.Writer, passphrase string) (io.WriteCloser, error) {
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return nil, err
	}
	return age.Encrypt(out, oneAtATime{recipient})
}

// oneAtATime holds the lock while the key is made, and not while the header goes to a slow reader.
type oneAtATime struct{ recipient age.Recipient }

func (o oneAtATime) Wrap(fileKey []byte) ([]*age.Stanza, error) {
	stretching.Lock()
	defer stretching.Unlock()
	return o.recipient.Wrap(fileKey)
}

// decrypt returns the ZIP file in an encrypted archive, and any other file as it is.
func decrypt(file *io.SectionReader, passphrase string) (*io.SectionReader, error) {
	start := make([]byte, len(ageMagic))
	if _, err := file.ReadAt(start, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if string(start) != ageMagic {
		return file, nil
	}
	identity, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		return nil, fault.At("passphrase", fault.Invalid("this archive is encrypted; give its passphrase"))
	}
	identity.SetMaxWorkFactor(workLimit)
	stretching.Lock()
	defer stretching.Unlock()
	plain, size, err := age.DecryptReaderAt(file, file.Size(), identity)
	if _, wrong := errors.AsType[*age.NoIdentityMatchError](err); wrong {
		return nil, fault.At("passphrase", fault.Invalid("this passphrase does not open the archive"))
	}
	if err != nil {
		return nil, fault.Invalid("the encrypted archive is damaged or incomplete: %s", err)
	}
	return io.NewSectionReader(plain, 0, size), nil
}
