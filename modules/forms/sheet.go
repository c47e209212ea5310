package forms

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// Sheet is a form as one person gets it to fill in. It tells nothing of the cabinet.
type Sheet struct {
	Name, Intro string
	Questions   []Question
	Attachments bool

	service *Service
	form    settings.Setting[Form]
	// by has no user for a stranger.
	by audit.Who
}

func (s *Service) sheet(f settings.Setting[Form], by audit.Who) *Sheet {
	blank := f.Value.withFields(func(string, string) string { return "" })
	return &Sheet{Name: f.Name, Intro: blank.Intro, Questions: blank.Questions, Attachments: blank.Attachments, service: s, form: f, by: by}
}

// Open returns a form that the actor may use.
func (s *Service) Open(ctx context.Context, actor rights.Actor, id settings.ID) (*Sheet, error) {
	f, err := s.Forms.Use(ctx, actor, id)
	if err != nil {
		return nil, err
	}
	return s.sheet(f, actor.Who()), nil
}

// OpenPublic returns the form behind a public link, to a stranger at an address.
func (s *Service) OpenPublic(ctx context.Context, token, address string) (*Sheet, error) {
	f, err := s.byToken(ctx, token)
	if err != nil {
		return nil, err
	}
	return s.sheet(f, audit.Who{Address: address}), nil
}
