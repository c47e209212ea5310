package versioning

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/sergi/go-diff/diffmatchpatch"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
)

// compareTime bounds the search for the shortest difference. After it the result is coarser, but still right.
const compareTime = 2 * time.Second

// Comparison is what differs between two versions.
type Comparison struct {
	From, To documents.Document
	// Fields are those whose values differ.
	Fields fields.Schema
	// Text is the words of both versions in order. It is empty for an actor who lacks the right Display.
	Text []Passage
}

// Edit says in which of two versions a passage stands.
type Edit string

// The edits.
const (
	Kept    Edit = "kept"
	Removed Edit = "removed"
	Added   Edit = "added"
)

// Passage is a run of words.
type Passage struct {
	Edit Edit
	Text string
}

// Compare compares the values and the text of two versions. It needs the right History.
func (s *Service) Compare(ctx context.Context, actor rights.Actor, id documents.ID, from, to int) (c Comparison, err error) {
	var texts [2]string
	for i, doc := range []*documents.Document{&c.From, &c.To} {
		if *doc, err = s.At(ctx, actor, id, []int{from, to}[i]); err != nil {
			return Comparison{}, err
		}
		if !doc.Access.Has(rights.Display) {
			continue
		}
		if texts[i], err = s.deps.Texts.Text(ctx, actor, id, documents.Selector{Version: doc.Version}); err != nil {
			return Comparison{}, err
		}
	}
	c.Fields = c.To.Cabinet.Fields.Only(func(field fields.ID) bool { return !slices.Equal(c.From.Values[field], c.To.Values[field]) })
	c.Text, err = compareWords(texts)
	return c, err
}

// A word is compared without the space after it, so a line that breaks elsewhere is no change.
// In scripts without spaces, each character is a word.
var wordPattern = regexp.MustCompile(`(?:[\p{Han}\p{Hiragana}\p{Katakana}]|[^\s\p{Han}\p{Hiragana}\p{Katakana}]+)\s*`)

// compareWords lets one character stand for each different word, since the library compares characters.
func compareWords(texts [2]string) ([]Passage, error) {
	const firstCode = 0xE000 // above the surrogates
	var words [2][]string
	var coded [2][]rune
	codes := map[string]rune{}
	for side, text := range texts {
		words[side] = wordPattern.FindAllString(text, -1)
		for _, word := range words[side] {
			if word = strings.TrimSpace(word); codes[word] == 0 {
				codes[word] = firstCode + rune(len(codes))
			}
			coded[side] = append(coded[side], codes[word])
		}
	}
	if firstCode+len(codes) > unicode.MaxRune {
		return nil, fault.TooLarge("the texts have more than a million different words, which is too many to compare")
	}
	differ := diffmatchpatch.New()
	differ.DiffTimeout = compareTime
	take := func(side, n int) string {
		text := strings.Join(words[side][:n], "")
		words[side] = words[side][n:]
		return text
	}
	var passages []Passage
	for _, diff := range differ.DiffMainRunes(coded[0], coded[1], false) {
		switch n := len([]rune(diff.Text)); diff.Type {
		case diffmatchpatch.DiffDelete:
			passages = append(passages, Passage{Removed, take(0, n)})
		case diffmatchpatch.DiffInsert:
			passages = append(passages, Passage{Added, take(1, n)})
		default:
			take(0, n)
			passages = append(passages, Passage{Kept, take(1, n)})
		}
	}
	return passages, nil
}
