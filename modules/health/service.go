package health

import (
	"context"
	"sync"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/mail"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Mailer is what this package needs of package mail.
type Mailer interface {
	Ready(context.Context) (bool, error)
	Words(locale string, text fault.Text) string
	QueueIn(*database.Tx, rights.OrganizationID, mail.Message) error
}

// Deps is what the service is built from.
type Deps struct {
	System, Data *database.DB
	Mailer       Mailer
	Now          func() time.Time
}

// Service keeps in data.db which alerts have been mailed.
type Service struct {
	deps Deps

	sources []Source
	mailing sync.Mutex
}

// New returns the service.
func New(deps Deps) *Service { return &Service{deps: deps} }
