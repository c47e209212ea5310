package staff

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Absence lets a substitute decide a user's tasks, from the start of one day to the end of another, in that user's time zone.
type Absence struct {
	ID               string
	User, Substitute rights.Party
	From, Until      string

	zone string
}

const selectAbsences = `SELECT id, user_id, substitute_id, first_day, last_day FROM absences WHERE `

func absences(tx *database.Tx, where string, args ...any) ([]Absence, error) {
	all, err := database.All(tx, func(r database.Row) (a Absence, err error) {
		a.User.Kind, a.Substitute.Kind = rights.KindUser, rights.KindUser
		err = r.Scan(&a.ID, &a.User.ID, &a.Substitute.ID, &a.From, &a.Until)
		return a, err
	}, selectAbsences+where+` ORDER BY first_day, id`, args...)
	for i, a := range all {
		user, userErr := rights.UserByID(tx, rights.UserID(a.User.ID))
		substitute, substituteErr := rights.UserByID(tx, rights.UserID(a.Substitute.ID))
		all[i].User.Name, all[i].Substitute.Name, all[i].zone, err = user.Name, substitute.Name, user.TimeZone, errors.Join(err, userErr, substituteErr)
	}
	return all, err
}

func (a Absence) today(now time.Time) string {
	return now.In(cmp.Or(rights.User{TimeZone: a.zone}.Zone(), time.UTC)).Format(time.DateOnly)
}

func (a Absence) event(actor rights.Actor, action audit.Action) audit.Event {
	return audit.Event{
		Scope: actor.Scope(), Action: action, Object: audit.Object{Type: "absence", ID: a.ID, Name: a.User.Name},
		Detail: a.From + " to " + a.Until + ", " + a.Substitute.Name,
	}
}

// mayArrange lets users arrange their own absence, and user managers that of someone who has fallen ill.
func mayArrange(actor rights.Actor, a Absence) error {
	switch own := a.User.ID == string(actor.User.ID); {
	case own && !actor.Login.Scoped:
		return nil
	case !own && a.Substitute.ID == string(actor.User.ID):
		return fault.Forbidden("this would give you rights that you do not have; someone else has to do it")
	}
	return actor.Need(rights.ManageUsers)
}

// Absences lists those that are not over: the actor's own and those that they stand in for, or all for a user manager.
func (s *Service) Absences(ctx context.Context, actor rights.Actor) ([]Absence, error) {
	all, err := database.Fetch(ctx, s.deps.Settings.DB, func(tx *database.Tx) ([]Absence, error) {
		return absences(tx, `organization_id = ?1 AND (?2 OR ?3 IN (user_id, substitute_id))`, actor.Organization.ID, actor.Can(rights.ManageUsers), actor.User.ID)
	})
	return slices.DeleteFunc(all, func(a Absence) bool { return a.Until < a.today(s.deps.Now()) }), err
}

// AddAbsence takes the ids of the two users, and dates as the actor writes them. Without a User it is the actor's own.
func (s *Service) AddAbsence(ctx context.Context, actor rights.Actor, a Absence) (Absence, error) {
	return database.Change(ctx, s.deps.Settings.DB, func(tx *database.Tx) (Absence, error) {
		a.ID, a.User.ID = database.NewID[string](), cmp.Or(a.User.ID, string(actor.User.ID))
		if err := mayArrange(actor, a); err != nil {
			return a, s.deps.Settings.Audit.Refuse(tx, actor, a.event(actor, audit.Create), err)
		}
		if err := a.parse(tx, actor); err != nil {
			return a, err
		}
		return a, errors.Join(
			tx.Exec(`INSERT INTO absences (id, organization_id, user_id, substitute_id, first_day, last_day) VALUES (?, ?, ?, ?, ?, ?)`,
				a.ID, actor.Organization.ID, a.User.ID, a.Substitute.ID, a.From, a.Until),
			s.deps.Settings.Audit.Record(tx, actor, a.event(actor, audit.Create)))
	})
}

func (a *Absence) parse(tx *database.Tx, actor rights.Actor) (err error) {
	var faults fault.Fields
	if a.User, err = rights.FindParty(tx, actor.Organization.ID, rights.KindUser, a.User.ID); err != nil {
		faults.Check("user", fault.Invalid("choose one of the options"))
	} else if a.User.HighSecurity && a.User.ID != string(actor.User.ID) {
		return fault.Forbidden("a high-security user chooses their own substitute")
	}
	if a.Substitute, err = rights.FindParty(tx, actor.Organization.ID, rights.KindUser, a.Substitute.ID); err != nil || a.Substitute.ID == a.User.ID {
		faults.Check("substitute", fault.Invalid("choose another user"))
	}
	day := func(input string, text *string) {
		if *text, err = fields.Date.Parse(*text, actor.Locale); err == nil && *text == "" {
			err = fault.Invalid("a value is required")
		}
		faults.Check(input, err)
	}
	day("from", &a.From)
	if day("until", &a.Until); err == nil && a.Until < a.From {
		faults.Check("until", fault.Invalid("the last day lies before the first"))
	}
	return faults.Err()
}

// RemoveAbsence is for the absent user and for user managers.
func (s *Service) RemoveAbsence(ctx context.Context, actor rights.Actor, id string) error {
	return s.deps.Settings.DB.Write(ctx, func(tx *database.Tx) error {
		found, err := absences(tx, `id = ? AND organization_id = ?`, id, actor.Organization.ID)
		if err != nil || len(found) == 0 {
			return cmp.Or(err, fault.NotFound("there is no such absence"))
		}
		event := found[0].event(actor, audit.Delete)
		if err := mayArrange(actor, Absence{User: found[0].User}); err != nil {
			return s.deps.Settings.Audit.Refuse(tx, actor, event, err)
		}
		return errors.Join(tx.Exec(`DELETE FROM absences WHERE id = ?`, id), s.deps.Settings.Audit.Record(tx, actor, event))
	})
}

// StandsInFor returns the user and all whom they stand in for today, also by way of a substitute who is away too.
func (s *Service) StandsInFor(ctx context.Context, org rights.OrganizationID, user rights.UserID) ([]rights.UserID, error) {
	return s.follow(ctx, org, []rights.UserID{user}, func(a Absence) (from, to string) { return a.Substitute.ID, a.User.ID })
}

// WithSubstitutes returns the users and all who stand in for them today.
func (s *Service) WithSubstitutes(ctx context.Context, org rights.OrganizationID, users []rights.UserID) ([]rights.UserID, error) {
	return s.follow(ctx, org, slices.Clone(users), func(a Absence) (from, to string) { return a.User.ID, a.Substitute.ID })
}

func (s *Service) follow(ctx context.Context, org rights.OrganizationID, reached []rights.UserID, step func(Absence) (from, to string)) ([]rights.UserID, error) {
	now := s.deps.Now()
	near, err := database.Fetch(ctx, s.deps.Settings.DB, func(tx *database.Tx) ([]Absence, error) {
		day := func(offset int) string { return now.UTC().AddDate(0, 0, offset).Format(time.DateOnly) }
		return absences(tx, `organization_id = ? AND first_day <= ? AND last_day >= ?`, org, day(1), day(-1))
	})
	for i := 0; i < len(reached); i++ {
		for _, a := range near {
			from, to := step(a)
			if today := a.today(now); from == string(reached[i]) && a.From <= today && today <= a.Until && !slices.Contains(reached, rights.UserID(to)) {
				reached = append(reached, rights.UserID(to))
			}
		}
	}
	return reached, err
}
