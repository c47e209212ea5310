package ui

import (
	"regexp"
	"slices"
)

// block is a part of a page.
type block interface{ part() templatePart }

type templatePart struct {
	template string
	view     any
}

func (p templatePart) part() templatePart { return p }

// part is the block that a file in templates/ makes of a view.
func part[View any](template string, view View) templatePart { return templatePart{template, view} }

type (
	heading   string
	paragraph string
	// code is text to copy exactly, such as a token.
	code string
)

func (h heading) part() templatePart   { return part("heading", h) }
func (p paragraph) part() templatePart { return part("paragraph", flagIn(string(p))) }
func (c code) part() templatePart      { return part("code", flagIn(string(c))) }

// flagged is a text around its first command-line flag, in which no line may break.
type flagged struct{ Before, Flag, After string }

var commandFlag = regexp.MustCompile(` (--[a-z][a-z-]*)`)

func flagIn(text string) flagged {
	if found := commandFlag.FindStringSubmatchIndex(text); found != nil {
		return flagged{text[:found[2]], text[found[2]:found[3]], text[found[3]:]}
	}
	return flagged{Before: text}
}

// tone says how a notice or a badge is meant.
type tone string

const (
	neutral tone = "neutral"
	good    tone = "good"
	caution tone = "caution"
	bad     tone = "bad"
)

// notice is a message that stands out.
type notice struct {
	Tone tone
	Text string
	// Link leads to where something can be done about it.
	Link entry
	// Follows has a script start the download that Link leads to.
	Follows bool
}

func info(text string) notice    { return notice{Tone: neutral, Text: text} }
func success(text string) notice { return notice{Tone: good, Text: text} }
func warning(text string) notice { return notice{Tone: caution, Text: text} }
func failure(text string) notice { return notice{Tone: bad, Text: text} }

func (n notice) leading(label, address string) notice {
	n.Link = entry{Label: label, URL: address}
	return n
}

func (n notice) part() templatePart { return part("notice", n) }

// empty stands where nothing is yet, and says what to do first.
type empty struct {
	Icon, Title, Text string
	Actions           actions
}

func (e empty) part() templatePart { return part("empty", e) }

// facts is a list of labelled values. Those without a value are left out.
type facts []fact

type fact struct{ Label, Value string }

func (f facts) part() templatePart { return part("facts", f) }

// table is a list of things, one to a row.
type table struct {
	// Columns holds the headings. That of a column of actions is empty.
	Columns []string
	Rows    [][]cell
	// Empty is shown in place of a table without rows.
	Empty empty
}

// cell is text, which a URL makes a link and a Tone a badge, or actions.
type cell struct {
	Text, URL string
	// Note is a second, quieter line.
	Note    string
	Tone    tone
	Actions actions
}

func (t *table) row(cells ...cell) { t.Rows = append(t.Rows, cells) }

// Inert reports whether nothing in the table takes the focus. Its frame then does, so that the keyboard can scroll it.
func (t *table) Inert() bool {
	return !slices.ContainsFunc(slices.Concat(t.Rows...), func(c cell) bool { return c.URL != "" || len(c.Actions) > 0 })
}

func (t *table) part() templatePart { return part("table", t) }

// group holds blocks in an element with a CSS class.
type group struct {
	Class  string
	Blocks []block
}

func (g group) part() templatePart { return part("group", g) }
