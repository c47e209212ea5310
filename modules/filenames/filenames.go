package filenames

import (
	"fmt"
	"path"
	"regexp"
	"strings"

	"strongroom/modules/fields"
)

// byteLimit leaves room for a number, within the 255 bytes that file systems allow.
const byteLimit = 200

var reserved = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)`)

// Safe returns a name without folders, and without what Windows or macOS would refuse or hide.
func Safe(name string) string {
	name = strings.Trim(strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name), " .")
	if name == "" || reserved.MatchString(name) {
		name = "_" + name
	}
	if extension := path.Ext(name); len(name) > byteLimit {
		extension = strings.ToValidUTF8(extension[:min(len(extension), 16)], "")
		name = strings.TrimRight(strings.ToValidUTF8(name[:byteLimit-len(extension)], "")+extension, " .")
	}
	return name
}

// Set hands out the names of one folder. The zero Set is empty.
type Set struct{ taken map[string]bool }

// Has reports whether Take would have to add a number to a name.
func (s *Set) Has(name string) bool { return s.taken[fields.TextKey(Safe(name))] }

// Take returns a Safe name that differs from all before it, also where letter case does not count.
func (s *Set) Take(name string) string {
	if s.taken == nil {
		s.taken = map[string]bool{}
	}
	name = Safe(name)
	extension := path.Ext(name)
	stem := strings.TrimSuffix(name, extension)
	for n := 2; s.taken[fields.TextKey(name)]; n++ {
		name = fmt.Sprintf("%s (%d)%s", stem, n, extension)
	}
	s.taken[fields.TextKey(name)] = true
	return name
}
