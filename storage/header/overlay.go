package header

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// OverlayKind says what an overlay shows.
type OverlayKind string

// The kinds of overlay.
const (
	Note      OverlayKind = "note"
	Highlight OverlayKind = "highlight"
	Line      OverlayKind = "line"
	Box       OverlayKind = "box"
	Freehand  OverlayKind = "freehand"
	Stamp     OverlayKind = "stamp"
	Comment   OverlayKind = "comment"
)

// Overlay is an annotation, stamp or comment. The database holds it as JSON.
// It holds all that is needed to draw it, so a stamp outlives its setting.
type Overlay struct {
	ID   string      `xml:"id,attr" json:"id"`
	Kind OverlayKind `xml:"kind,attr" json:"kind"`
	// File is empty, and Page 0, for a comment on the whole document. Page counts from 1 within the file.
	File string `xml:"file,attr,omitempty" json:"file,omitempty"`
	Page int    `xml:"page,attr,omitempty" json:"page,omitempty"`
	// Area is what it covers: for a line or freehand, the bounds of its Points.
	Area
	// Turns is how many quarter turns clockwise its text or image has made, from 0 to 3.
	Turns int `xml:"turns,attr,omitempty" json:"turns,omitempty"`
	// Colour is #rrggbb.
	Colour  string `xml:"colour,attr,omitempty" json:"colour,omitempty"`
	Made    Event  `xml:"made" json:"made"`
	Changed *Event `xml:"changed" json:"changed,omitempty"`
	Points  Points `xml:"points,omitempty" json:"points,omitempty"`
	// Text is that of a note or comment, or a stamp's lines with their variables filled in.
	Text string `xml:"text,omitempty" json:"text,omitempty"`
	// Name is what a stamp was called when it was applied, and Image its JPEG.
	Name  string `xml:"name,omitempty" json:"name,omitempty"`
	Image Bytes  `xml:"image,omitempty" json:"image,omitempty"`
}

var colourPattern = regexp.MustCompile(`^(#[0-9a-fA-F]{6})?$`)

// Sound reports whether the overlay is of a known kind, and lies on its page.
func (o Overlay) Sound() bool {
	fractions := []float64{o.X, o.Y, o.W, o.H}
	for _, p := range o.Points {
		fractions = append(fractions, p.X, p.Y)
	}
	drawn := slices.Contains([]OverlayKind{Note, Highlight, Box, Stamp}, o.Kind) || (o.Kind == Line || o.Kind == Freehand) && len(o.Points) > 1
	return (o.Kind == Comment && o.Page >= 0 || drawn && o.Page > 0 && o.File != "") && o.ID != "" && o.Turns >= 0 && o.Turns < 4 &&
		slices.Min(fractions) >= 0 && slices.Max(fractions) <= 1 && colourPattern.MatchString(o.Colour)
}

// Area is a rectangle, in fractions of the page as it is shown, from its top left corner.
type Area struct {
	X float64 `xml:"x,attr,omitempty" json:"x,omitempty"`
	Y float64 `xml:"y,attr,omitempty" json:"y,omitempty"`
	W float64 `xml:"width,attr,omitempty" json:"width,omitempty"`
	H float64 `xml:"height,attr,omitempty" json:"height,omitempty"`
}

// Point is a place on a page, measured like an Area.
type Point struct{ X, Y float64 }

// Points are written as "x,y x,y".
type Points []Point

// MarshalText implements encoding.TextMarshaler.
func (points Points) MarshalText() ([]byte, error) {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = strconv.FormatFloat(p.X, 'f', -1, 64) + "," + strconv.FormatFloat(p.Y, 'f', -1, 64)
	}
	return []byte(strings.Join(pairs, " ")), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (points *Points) UnmarshalText(text []byte) error {
	*points = nil
	for pair := range strings.FieldsSeq(string(text)) {
		var p Point
		if _, err := fmt.Sscanf(pair, "%g,%g", &p.X, &p.Y); err != nil {
			return fmt.Errorf("the point %q: %w", pair, err)
		}
		*points = append(*points, p)
	}
	return nil
}

// Fraction rounds to the five decimals that places are kept in, so that turning is exact.
func Fraction(f float64) float64 { return max(0, math.Round(f*1e5)/1e5) }

// Turned returns the overlay as it lies on its page once that has made so many
// quarter turns clockwise; a negative number turns the other way. It shares no Points with o.
func (o Overlay) Turned(quarters int) Overlay {
	if o.Page == 0 {
		return o
	}
	o.Points = append(Points(nil), o.Points...)
	for range (quarters%4 + 4) % 4 {
		o.Area = Area{X: Fraction(1 - o.Y - o.H), Y: o.X, W: o.H, H: o.W}
		for i, p := range o.Points {
			o.Points[i] = Point{X: Fraction(1 - p.Y), Y: p.X}
		}
		o.Turns = (o.Turns + 1) % 4
	}
	return o
}
