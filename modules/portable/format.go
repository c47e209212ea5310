package portable

import (
	"crypto/sha256"
	"regexp"
	"strings"
	"time"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
)

// The format's name and version. A reader refuses a higher version, and passes over members that it does not know.
const (
	formatName    = "strongroom portable archive"
	formatVersion = 1
)

// The names of an archive's own files.
const (
	manifestName = "manifest.json"
	sumsName     = "SHA256SUMS"
	sealName     = "SHA256SUMS.sig"
	tableName    = "index.csv"
	parcelName   = "document.json"
)

// Manifest describes an archive.
type Manifest struct {
	Format       string    `json:"format"`
	Version      int       `json:"version"`
	ID           string    `json:"id"`
	Title        string    `json:"title,omitempty"`
	MadeAt       time.Time `json:"made_at"`
	MadeBy       string    `json:"made_by"`
	Organization string    `json:"organization"`
	// Signer is the key that checks the archive's signature and its evidence files.
	Signer    string           `json:"signer"`
	Documents int              `json:"documents"`
	Cabinets  []ArchiveCabinet `json:"cabinets"`
	// LeftOut counts the chosen documents that the archive does not hold. Faults names those that it would be allowed to.
	LeftOut int            `json:"left_out"`
	Faults  []ArchiveFault `json:"faults,omitempty"`
}

// ArchiveCabinet is a cabinet that documents of an archive are from.
type ArchiveCabinet struct {
	ID   cabinets.ID `json:"id"`
	Name string      `json:"name"`
	// Evidence is the path of its evidence file, if the archive's maker may read the history of any of those documents.
	Evidence string `json:"evidence,omitempty"`
}

// ArchiveFault says why a document could not be written.
type ArchiveFault struct {
	Cabinet string `json:"cabinet"`
	Number  int64  `json:"number"`
	Cause   string `json:"cause"`
}

// checksum is a line of SHA256SUMS. No name needs that format's escapes, since filenames.Safe has replaced those characters.
type checksum struct{ sha256, path string }

type checksums []checksum

func (all checksums) String() string {
	var text strings.Builder
	for _, c := range all {
		text.WriteString(c.sha256 + "  " + c.path + "\n")
	}
	return text.String()
}

// digest is what the archive's signature covers.
func (all checksums) digest() []byte {
	sum := sha256.Sum256([]byte(all.String()))
	return sum[:]
}

var checksumLine = regexp.MustCompile(`^([0-9a-f]{64}) [ *](.+)$`)

func parseChecksums(text string) (all checksums, _ error) {
	for i, line := range strings.Split(text, "\n") {
		if parts := checksumLine.FindStringSubmatch(line); parts != nil {
			all = append(all, checksum{parts[1], parts[2]})
		} else if strings.TrimSpace(line) != "" {
			return nil, fault.Invalid("line %d of SHA256SUMS is not a checksum and a name", i+1)
		}
	}
	return all, nil
}
