package forms

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"slices"
	"strconv"
	"strings"
	"time"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// LogKind names the log of a form's submissions.
const LogKind jobs.Kind = "form"

// Limits on a form.
const (
	QuestionLimit = 100
	// FileLimit and SizeLimit bound the attachments of one submission, the second in bytes.
	FileLimit = 10
	SizeLimit = 25 << 20
	// A public link takes AddressBurst attempts from one address, and then one in each AddressPause; and likewise from all together.
	AddressBurst = 10
	AddressPause = 5 * time.Minute
	LinkBurst    = 200
	LinkPause    = 20 * time.Second
)

// The types of question beside those of fields.
const (
	Choice fields.Type = "choice"
	YesNo  fields.Type = "checkbox"
)

// Question is one input of a form.
type Question struct {
	Label    string      `json:"label"`
	Type     fields.Type `json:"type,omitempty" enum:"text,memo,integer,decimal,date,choice,checkbox"`
	Required bool        `json:"required,omitempty"`
	Options  []string    `json:"options,omitempty" doc:"Of a choice"`
	Field    string      `json:"field,omitempty" doc:"The index field that the answer fills"`
}

// FixedValue is an index value that every submission gets.
type FixedValue struct {
	Field string `json:"field"`
	Value string `json:"value"`
}

// WebForm is a form as people write it.
type WebForm struct {
	Cabinet        cabinets.ID  `json:"cabinet"`
	Intro          string       `json:"intro,omitempty"`
	Questions      []Question   `json:"questions"`
	Attachments    bool         `json:"attachments,omitempty"`
	Values         []FixedValue `json:"values,omitempty"`
	SubmitterField string       `json:"submitter_field,omitempty" doc:"The field that gets the name of the user who sends it"`
	Workflow       settings.ID  `json:"workflow,omitempty"`
	Public         bool         `json:"public,omitempty" doc:"It has a link that needs no login. Switching this off and on gives a new one"`
}

// Form is a form as it is stored: it names fields by id.
type Form struct {
	WebForm
	Token string `json:"token,omitempty"`
}

// withFields returns a copy in which each field that is named has been replaced. input is where it is named.
func (f WebForm) withFields(replace func(input, field string) string) WebForm {
	change := func(input string, field *string) {
		if *field != "" {
			*field = replace(input, *field)
		}
	}
	f.Questions, f.Values = slices.Clone(f.Questions), slices.Clone(f.Values)
	for i := range f.Questions {
		change("questions."+strconv.Itoa(i)+".field", &f.Questions[i].Field)
	}
	for i := range f.Values {
		change("values."+strconv.Itoa(i)+".field", &f.Values[i].Field)
	}
	change("submitter_field", &f.SubmitterField)
	return f
}

// Token returns the secret part of a form's public link, or "". It is for those who administer the form.
func (s *Service) Token(ctx context.Context, actor rights.Actor, id settings.ID) (string, error) {
	if _, err := s.Forms.Open(ctx, actor, id); err != nil {
		return "", err
	}
	f, err := s.Forms.Find(ctx, id)
	return f.Value.Token, err
}

// History returns the log of a form's submissions, to those who administer it.
func (s *Service) History(ctx context.Context, actor rights.Actor, id settings.ID) (jobs.History, error) {
	if _, err := s.Forms.Open(ctx, actor, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Jobs.HistoryOf(ctx, LogKind, string(id))
}

func (s *Service) byToken(ctx context.Context, token string) (settings.Setting[Form], error) {
	all, err := s.Forms.All(ctx)
	for _, f := range all {
		if f.Value.Token != "" && subtle.ConstantTimeCompare([]byte(f.Value.Token), []byte(token)) == 1 {
			return f, nil
		}
	}
	return settings.Setting[Form]{}, cmp.Or(err, fault.NotFound("there is no such form, or it is closed"))
}

func newToken() string { return strings.ToLower(rand.Text()) }
