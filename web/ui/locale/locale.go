package locale

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
	"golang.org/x/text/language"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
)

// Locale is one person's language and formats.
type Locale struct {
	// Language is that of the texts: "en" or "de".
	Language string
	// Reading reads back what Value has written.
	Reading fields.Locale

	localizer         *i18n.Localizer
	date, clock, mark string
}

// For returns the locale of a user who has chosen a language tag, or else of
// their browser's Accept-Language. Without a zone, times are in UTC and say so.
func (c *Catalog) For(chosen, accepted string, zone *time.Location) *Locale {
	tags, _, _ := language.ParseAcceptLanguage(accepted) // A malformed header is no preference.
	if tag, err := language.Parse(chosen); err == nil {
		tags = append([]language.Tag{tag}, tags...)
	}
	_, index, _ := c.matcher.Match(tags...)
	l := &Locale{Language: c.bundle.LanguageTags()[index].String(), date: time.DateOnly, clock: "15:04", mark: ","}
	l.localizer = i18n.NewLocalizer(c.bundle, l.Language)
	l.Reading = fields.Locale{Decimal: '.', Zone: zone}
	if len(tags) > 0 && tags[0] != language.Und {
		l.Reading = fields.LocaleOf(tags[0].String(), zone)
		l.adoptFormats(tags[0])
	}
	return l
}

// Translate returns a format in the locale's language, or as it is if there is no translation.
func (l *Locale) Translate(format string) string {
	return l.localize(&i18n.LocalizeConfig{MessageID: format}, format)
}

func (l *Locale) localize(config *i18n.LocalizeConfig, english string) string {
	config.TemplateParser = template.IdentityParser{}
	if text, err := l.localizer.Localize(config); err == nil && text != "" {
		return text
	}
	return english
}

// Text translates a format and fills it in.
func (l *Locale) Text(format string, args ...any) string {
	return fault.Say(format, args...).In(l.Translate)
}

// Counted translates a text whose one verb is the count.
func (l *Locale) Counted(count int, one, other string) string {
	english := other
	if count == 1 {
		english = one
	}
	format := l.localize(&i18n.LocalizeConfig{MessageID: other, PluralCount: count}, english)
	return strings.Replace(format, "%d", l.Count(count), 1)
}

// Sentence translates a module's message, and gives it a capital and a full stop.
func (l *Locale) Sentence(text fault.Text) string { return sentence(text.In(l.Translate)) }

// Cause returns what may be shown of an error, as a sentence.
func (l *Locale) Cause(err error) string { return sentence(fault.Of(err).In(l.Translate)) }

func sentence(text string) string {
	if text == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(text)
	text = string(unicode.ToUpper(first)) + text[size:]
	// A full stop after an example such as 1234.50 would read as part of it.
	if last, _ := utf8.DecodeLastRuneInString(text); unicode.IsDigit(last) || strings.ContainsRune(".?!", last) {
		return text
	}
	return text + "."
}

// Phrase translates a module's text as it is.
func (l *Locale) Phrase(text fault.Text) string { return text.In(l.Translate) }

// Stored translates a message that was kept in English, if it has no verb, or only a cause in brackets at its end.
func (l *Locale) Stored(message string) string {
	if start, rest, found := strings.Cut(message, " ("); found && strings.HasSuffix(rest, ")") {
		return strings.Replace(l.Translate(start+" (%s)"), "(%s)", "("+rest, 1)
	}
	return l.Translate(message)
}
