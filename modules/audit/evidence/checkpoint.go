// Package evidence signs the state of audit streams, and writes and checks the
// files that prove them to someone without a server or a secret.
// docs/audit-evidence.md specifies the format.
package evidence

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/mod/sumdb/note"

	"strongroom/modules/fault"
	"strongroom/storage/keyring"
)

// Kind says what a signed statement is about.
type Kind string

// The kinds of statement.
const (
	// Checkpoint says that a stream's entry with this number has this hash.
	Checkpoint Kind = "checkpoint"
	// Mark says the same of the last entry that retention has removed.
	Mark Kind = "mark"
	// Archive vouches for a portable archive. Its subject is the archive's id, its number that of the documents, its hash that of the checksums.
	Archive Kind = "archive"
	// seal ends a file. Its subject is the scope, its number that of the lines before it, its hash theirs.
	seal Kind = "seal"
)

const notePrefix = "strongroom 1 audit "

// Statement is what a signed note says.
type Statement struct {
	Kind     Kind
	Stream   string
	Sequence int64
	Hash     []byte
	Time     time.Time
	// Note is the signed text.
	Note string
}

// Signer holds a system's Ed25519 key.
type Signer struct {
	Verifier
	signer note.Signer
}

// NewSigner returns the signer whose seed is the key derived as keyring.AuditSigning.
func NewSigner(seed keyring.Key) (Signer, error) {
	private, public, err := note.GenerateKey(bytes.NewReader(seed[:]), "strongroom")
	if err != nil {
		return Signer{}, err
	}
	verifier, err := NewVerifier(public)
	if err != nil {
		return Signer{}, err
	}
	signer, err := note.NewSigner(private)
	return Signer{Verifier: verifier, signer: signer}, err
}

// Sign fills in the statement's Note.
func (s Signer) Sign(st Statement) (Statement, error) {
	st.Time = st.Time.UTC().Truncate(time.Second)
	text := fmt.Sprintf("%s%s\n%s\n%d\n%x\n%s\n", notePrefix, st.Kind, st.Stream, st.Sequence, st.Hash, st.Time.Format(time.RFC3339))
	signed, err := note.Sign(&note.Note{Text: text}, s.signer)
	st.Note = string(signed)
	return st, err
}

// Verifier checks one signer's notes.
type Verifier struct {
	// Key is the public key, as signed notes write it.
	Key       string
	verifiers note.Verifiers
}

// NewVerifier reads a public key.
func NewVerifier(key string) (Verifier, error) {
	verifier, err := note.NewVerifier(key)
	if err != nil {
		return Verifier{}, fault.Damaged("the signer's key is malformed")
	}
	return Verifier{Key: key, verifiers: note.VerifierList(verifier)}, nil
}

// Fingerprint returns the SHA-256 of the key, in hex.
func (v Verifier) Fingerprint() string {
	sum := sha256.Sum256([]byte(v.Key))
	return hex.EncodeToString(sum[:])
}

// Open checks a note's signature, and returns what it says.
func (v Verifier) Open(signed string) (st Statement, _ error) {
	invalid := fault.Damaged("a checkpoint was changed, or is not from this signer")
	opened, err := note.Open([]byte(signed), v.verifiers)
	if err != nil {
		return st, invalid
	}
	lines := strings.Split(opened.Text, "\n")
	kind, known := strings.CutPrefix(lines[0], notePrefix)
	if len(lines) != 6 || !known {
		return st, invalid
	}
	st = Statement{Kind: Kind(kind), Stream: lines[1], Note: signed}
	var errs [3]error
	st.Sequence, errs[0] = strconv.ParseInt(lines[2], 10, 64)
	st.Hash, errs[1] = hex.DecodeString(lines[3])
	st.Time, errs[2] = time.Parse(time.RFC3339, lines[4])
	if errs != [3]error{} {
		return st, invalid
	}
	return st, nil
}

// notePart matches the lines by which a note shows even when its first is damaged: its stream and its signature.
var notePart = regexp.MustCompile(`^(system|data)/(system|(organization|cabinet)/\w+)$|^— strongroom `)

// FindNotes returns the signed notes in a text, whatever its line ends, spaces and quoting. It refuses a text with a part of one.
func FindNotes(text string) (notes []string, _ error) {
	var lines []string
	damaged := func() error {
		return fault.Damaged("checkpoint %d is damaged or incomplete; use the file as Strongroom has given it", len(notes)+1)
	}
	for line := range strings.Lines(text) {
		line = strings.TrimLeft(strings.Join(strings.Fields(line), " "), " >")
		switch starts := strings.HasPrefix(line, notePrefix); {
		case starts && lines != nil, lines == nil && notePart.MatchString(line):
			return nil, damaged()
		case lines != nil && strings.HasPrefix(line, "— "):
			notes, lines = append(notes, strings.Join(lines, "\n")+"\n\n"+line+"\n"), nil
		case starts, lines != nil && line != "":
			lines = append(lines, line)
		}
	}
	if lines != nil {
		return nil, damaged()
	}
	return notes, nil
}
