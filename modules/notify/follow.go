package notify

import (
	"context"
	"errors"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/feed"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/modules/staff"
	"strongroom/storage/database"
)

// Occasion is why a rule tells of a document. Webhooks carry the name.
type Occasion string

// The occasions.
const (
	Stored  Occasion = "document.stored"
	Changed Occasion = "document.changed"
	Nearing Occasion = "document.date_near"
)

// firing is one rule's answer to one document.
type firing struct {
	doc        documents.Document
	occasion   Occasion
	recipients []rights.UserID
}

// round is what one rule does about some documents.
type round struct {
	settings.Setting[Rule]
	owner   rights.Actor
	firings []firing
	// refusal says that the owner can no longer run the rule.
	refusal error
}

// Follower returns what acts on stored and changed documents.
func (s *Service) Follower() feed.Follower { return feed.Follower{Name: "notify", Prepare: s.prepare} }

func (s *Service) prepare(ctx context.Context, changes []feed.Change) (func(*database.Tx) error, error) {
	all, err := s.Rules.All(ctx)
	if err != nil {
		return nil, err
	}
	batch, actors := rule.NewBatch(s.deps.Documents), s.deps.Actors.Remembered()
	var rounds []*round
	for _, setting := range all {
		r, due := &round{Setting: setting}, rule.Due(changes, setting.Head, setting.Value.Since, setting.Value.OnStored, setting.Value.OnChanged)
		if setting.Value.Paused || len(due) == 0 {
			continue
		}
		if r.owner, err = actors.Owner(ctx, r.Head, rights.ManageNotifications); fault.Is(err, fault.KindForbidden) {
			r.refusal, rounds = err, append(rounds, r)
			continue
		} else if err != nil {
			return nil, err
		}
		err = batch.Each(ctx, due, r.owner, r.Value.Filter, func(change feed.Change, doc documents.Document) error {
			return s.add(ctx, actors, r, doc, map[feed.Kind]Occasion{feed.Stored: Stored, feed.Changed: Changed}[change.Kind])
		})
		if err != nil {
			return nil, err
		}
		if len(r.firings) > 0 {
			rounds = append(rounds, r)
		}
	}
	return func(tx *database.Tx) (err error) {
		for _, r := range rounds {
			err = errors.Join(err, s.answer(tx, r))
		}
		return err
	}, nil
}

// read returns the fields that a rule's messages tell something about.
func (r *round) read() []fields.ID {
	read := slices.Concat(r.Value.Filter.Resolve(r.owner.Variables).Fields(), staff.FieldsOf(r.Value.Recipients))
	if r.Value.DateField != "" {
		read = append(read, r.Value.DateField)
	}
	return read
}

// add notes those recipients who could see for themselves that the rule applies to a document.
func (s *Service) add(ctx context.Context, actors rule.Actors, r *round, doc documents.Document, occasion Occasion) error {
	record, read := doc.Record(), r.read()
	if _, seen := rule.Seen(r.owner, doc, record, read...); !seen {
		return nil
	}
	users, err := s.deps.Staff.Resolve(ctx, r.Organization, r.Value.Recipients, doc.Values, doc.Stored.UserID)
	f := firing{doc: doc, occasion: occasion}
	for _, user := range users {
		recipient, failed := actors(ctx, user.ID, r.Organization)
		if failed != nil && !fault.Is(failed, fault.KindUnauthenticated) {
			return failed
		}
		if _, seen := rule.Seen(recipient, doc, record, read...); seen {
			f.recipients = append(f.recipients, user.ID)
		}
	}
	if len(f.recipients) > 0 || r.Value.Webhook != "" {
		r.firings = append(r.firings, f)
	}
	return err
}

func (s *Service) answer(tx *database.Tx, r *round) error {
	told, cause := 0, r.refusal
	for _, f := range r.firings {
		switch times, err := rule.Count(tx, r.ID, f.doc.ID, s.deps.Now()); {
		case err != nil:
			return err
		case times == rule.LoopLimit+1:
			cause = rule.ErrLoop()
			if err := s.Report(tx, r.Head, f.doc.ID, cause); err != nil {
				return err
			}
		case times > 0 && times <= rule.LoopLimit:
			if err := s.fire(tx, r, f); err != nil {
				return err
			}
			told++
		}
	}
	if told == 0 && cause == nil {
		return nil
	}
	return s.deps.Jobs.Log(tx, rule.JobOf(RuleJob, r.Head), summary(told), cause)
}

func summary(told int) fault.Text { return fault.Say("documents told of: %d", told) }

func (s *Service) fire(tx *database.Tx, r *round, f firing) error {
	note := Note{Read: r.read(), Text: map[Occasion]fault.Text{
		Stored:  fault.Say("%s: a document was stored", r.Name),
		Changed: fault.Say("%s: a document was changed", r.Name),
		Nearing: fault.Say("%s: a date is coming up", r.Name),
	}[f.occasion]}
	delivery := Delivery{Organization: r.Organization, Users: f.recipients, Document: f.doc.ID, Inbox: r.Value.Inbox}
	if now := s.deps.Now(); r.Value.Mail && r.Value.Digest && f.occasion != Nearing { // Reminders come once a day anyway.
		delivery.MailAt = r.Value.Daily.Next(now)
	} else if r.Value.Mail {
		delivery.MailAt = now
	}
	event := f.doc.Event(audit.Notify)
	event.Detail = r.Name
	err := errors.Join(s.Deliver(tx, delivery, note), s.deps.Audit.Record(tx, r.owner, event))
	if err != nil || r.Value.Webhook == "" {
		return err
	}
	job := rule.JobOf(WebhookJob, r.Head)
	job.Subject += " " + string(f.doc.ID) + " " + string(f.occasion)
	return s.deps.Jobs.Add(tx, job)
}
