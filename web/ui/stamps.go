package ui

import (
	"encoding/base64"
	"html/template"
	"io"
	"net/url"
	"slices"
	"strings"

	"strongroom/modules/extract"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/overlays"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/web/request"
)

const (
	stampsPath         = settingsPath + "/stamps"
	personalStampsPath = settingsPath + "/my-stamps"
)

type stampPages = settingPages[overlays.Stamp, overlays.Stamp]

func stampRoutes(r routes) {
	settingRoutes(r, stampsPath, func(v *visit) stampPages {
		p := v.stampPages(v.Overlays.Public)
		p.Title, p.Everyone = v.t("Stamps"), true
		p.Help = v.t("A stamp marks a page with a text or a picture, and can set index values.")
		return p
	})
	settingRoutes(r, personalStampsPath, func(v *visit) stampPages {
		p := v.stampPages(v.Overlays.Personal)
		p.Title, p.Help = v.t("My stamps"), v.t("A personal stamp, such as your scanned signature, is hidden from everyone else, administrators included.")
		return p
	})
}

// stampPages also reads the posted form, which comes with a picture.
func (v *visit) stampPages(store settings.Store[overlays.Stamp, overlays.Stamp]) stampPages {
	var picture []byte
	var refused error
	if v.posted() && request.IsMultipart(v.echo.Request()) {
		v.sent, refused = request.Multipart(v.echo, func(_ url.Values, _ string, content io.Reader) (err error) {
			picture, err = v.Overlays.Picture(v, v.actor, content)
			return err
		})
	}
	return stampPages{
		Store: store, New: v.t("New stamp"), Icon: "stamp", Blank: overlays.Stamp{Colour: overlays.Red},
		Loss: v.t("Nobody can place it afterwards. Where it is already on a document, it stays."),
		Inputs: func(f *form, s *settingDraft[overlays.Stamp]) error {
			f.textarea("text", v.t("Text"), &s.Form.Text).
				help(v.t("The first line is large. {user}, {date}, {time} and the name of a form field in braces are filled in on stamping."))
			colours := v.overlayColours()[1:]
			if !slices.ContainsFunc(colours, func(o option[string]) bool { return o.Value == s.Form.Colour }) {
				colours = append(colours, opt(s.Form.Colour, s.Form.Colour))
			}
			choose(f, "colour", v.t("Colour"), &s.Form.Colour, colours...)
			f.stampPicture(&s.Form.Image, picture, refused)
			v.stampInputs(f, &s.Form)
			if err := v.stampValues(f, &s.Form); err != nil {
				return err
			}
			if !f.sent && s.ID != "" {
				preview, err := v.stampPreview(s.Form)
				f.Blocks = append(preview, f.Blocks...)
				return err
			}
			return nil
		},
		Trials: []settingTrial[overlays.Stamp]{{v.t("Preview"), func(s settingDraft[overlays.Stamp]) ([]block, error) { return v.stampPreview(s.Form) }}},
		Columns: []settingColumn[overlays.Stamp]{{v.t("Text"), func(s settings.Shown[overlays.Stamp]) cell {
			c := cell{Text: strings.ReplaceAll(s.Form.Text, "\n", " · ")}
			if s.Form.Image != nil {
				c.Note = v.t("With a picture")
			}
			return c
		}}},
	}
}

// stampPicture has the form carry the picture along, so that it outlasts a preview or a fault.
func (f *form) stampPicture(image *[]byte, uploaded []byte, refused error) {
	v := f.visit
	if f.sent && v.sent.Has("image") {
		*image, _ = base64.StdEncoding.DecodeString(v.sent.Get("image")) // The module checks what comes of it.
	}
	if f.sent && v.sent.Has("no_picture") {
		*image = nil
		v.sent.Del("no_picture")
	}
	if uploaded != nil {
		*image = uploaded
	}
	f.Hidden = append(f.Hidden, hidden{"image", base64.StdEncoding.EncodeToString(*image)})
	picker := f.file(request.FilePart, v.t("Picture")).help(v.t("A scanned signature or a logo, as a picture or PDF. Blank margins are cut off, and the paper becomes transparent."))
	if picker.unreadable = refused; len(*image) > 0 {
		picker.help(v.t("The stamp has a picture. Choose a file to replace it."))
		f.checkbox("no_picture", v.t("Remove the picture"), new(false))
	}
}

func (v *visit) stampInputs(f *form, stamp *overlays.Stamp) {
	rows(f, "inputs", v.t("Form fields"), &stamp.Inputs, overlays.StampInput{Type: fields.Text}, func(prefix string, in *overlays.StampInput) {
		f.text(prefix+"name", v.t("Field name"), &in.Name)
		choose(f, prefix+"type", v.t("Type"), &in.Type, opt(fields.Text, v.t("Text")), opt(fields.Date, v.t("Date")), opt(fields.Decimal, v.t("Amount or decimal")))
		f.checkbox(prefix+"required", v.t("Required"), &in.Required)
	}).adding(v.t("Add a form field")).help(v.t("They are asked for each time that the stamp is placed."))
}

func (v *visit) stampValues(f *form, stamp *overlays.Stamp) error {
	cabinets, err := v.Cabinets.List(v, v.actor)
	offered := []option[string]{opt("", "")}
	for _, c := range cabinets {
		for _, field := range c.Fields {
			if v.actor.In(c.ID).HasField(field.ID, rights.ReadField) {
				offered = append(offered, opt(string(field.ID), c.Name+": "+field.Name))
			}
		}
	}
	for _, set := range stamp.Sets {
		if !slices.ContainsFunc(offered, func(o option[string]) bool { return o.Value == set.Field }) {
			offered = append(offered, opt(set.Field, v.t("A field that you cannot see")))
		}
	}
	rows(f, "sets", v.t("Index values to set"), &stamp.Sets, overlays.StampValue{}, func(prefix string, set *overlays.StampValue) {
		choose(f, prefix+"field", v.t("Index field"), &set.Field, offered...)
		f.text(prefix+"value", v.t("Value"), &set.Value)
	}).adding(v.t("Add an index value")).help(v.t("A value can hold braces as the text does. Write a fixed number as 1234.50, and a fixed date as 2026-03-04."))
	return err
}

type stampPreviewView struct {
	Source        template.URL
	Width, Height int
}

func (v *visit) stampPreview(stamp overlays.Stamp) ([]block, error) {
	p, err := v.Overlays.Preview(v, v.actor, stamp)
	if err != nil {
		return nil, fault.At("text", err)
	}
	source := template.URL("data:image/jpeg;base64," + base64.StdEncoding.EncodeToString(p.JPEG))
	blocks := []block{part("stamp-preview", stampPreviewView{Source: source, Width: p.Width * 3 / 2, Height: p.Height * 3 / 2})}
	if p.Missing != "" {
		blocks = append(blocks, warning(v.locale.Sentence(extract.NoFont(p.Missing))))
	}
	return blocks, nil
}
