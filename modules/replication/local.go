package replication

import (
	"context"
	"errors"
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/feed"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/storage/database"
)

// Local is an Endpoint in this system. Package documents checks each step against the actor's rights.
type Local struct {
	deps    Deps
	actor   rights.Actor
	cabinet cabinets.Cabinet
	channel Channel
	links   links
}

// Local returns a cabinet in which the actor has a profile as an endpoint: for a job here, or for one that calls from another system.
func (s *Service) Local(ctx context.Context, actor rights.Actor, id cabinets.ID, channel Channel) (*Local, error) {
	if access := actor.In(id); len(access) == 0 || access.InTray() {
		return nil, rights.ErrNoCabinet()
	}
	if !slices.Contains(Kinds(), channel.Kind) || !slices.Contains(sides[:], channel.Side) || len(channel.Other) != database.IDLength {
		return nil, fault.Invalid("name the kind of job, this cabinet's side in it, and the other cabinet")
	}
	cabinet, err := s.deps.Cabinets.Get(ctx, actor, id)
	return &Local{deps: s.deps, actor: actor, cabinet: cabinet, channel: channel, links: links{id, channel.name()}}, err
}

// Greet tells an actor who they are here, and which cabinets they have.
func (s *Service) Greet(ctx context.Context, actor rights.Actor) (Greeting, error) {
	all, err := s.deps.Cabinets.List(ctx, actor)
	greeting := Greeting{Protocol: Protocol, Organization: actor.Organization.Name, User: actor.User.Name, Cabinets: []Outline{}}
	for _, cabinet := range all {
		greeting.Cabinets = append(greeting.Cabinets, outlineOf(actor, cabinet))
	}
	return greeting, err
}

func outlineOf(actor rights.Actor, c cabinets.Cabinet) Outline {
	return Outline{ID: c.ID, Name: c.Name, Versioning: c.Versioning, HighSecurity: c.HighSecurity, Fields: append(fields.Schema{}, c.Fields...), Rights: actor.In(c.ID).Rights()}
}

// bind checks a filter that may have come from outside.
func (l *Local) bind(b filter.Bound) (filter.Bound, error) {
	bound, err := b.Named(l.cabinet.Fields).Bind(l.cabinet.Fields, canonical)
	return bound, fault.At("filter", err)
}

// Survey implements Endpoint.
func (l *Local) Survey(ctx context.Context, r SurveyRequest) (Survey, error) {
	survey := Survey{Outline: outlineOf(l.actor, l.cabinet), Protocol: Protocol, Organization: l.actor.Organization.Name}
	bound, err := l.bind(r.Filter)
	if err != nil {
		return survey, err
	}
	survey.Scope = digest(struct {
		Cabinet Outline
		Access  rights.Access
		Filter  filter.Expr
	}{survey.Outline, l.actor.In(l.cabinet.ID), bound.Resolve(l.actor.Variables)})
	_, err = l.deps.Feed.Since(ctx, r.Known, 0)
	if survey.Lost = errors.Is(err, feed.ErrUnknownPosition); err != nil && !survey.Lost {
		return survey, err
	}
	survey.Head, err = l.deps.Feed.Head(ctx)
	return survey, err
}

// The phases of a Cursor.
const (
	listingDocuments = "documents"
	listingLinks     = "links"
	followingFeed    = "feed"
)

// Changes implements Endpoint.
func (l *Local) Changes(ctx context.Context, r ChangesRequest) (Changes, error) {
	bound, err := l.bind(r.Filter)
	if err != nil {
		return Changes{}, err
	}
	switch r.Cursor.Phase {
	case followingFeed:
		if page, err := l.followFeed(ctx, bound, r.Cursor); !errors.Is(err, feed.ErrUnknownPosition) {
			return page, err
		}
	case listingDocuments:
		return l.listDocuments(ctx, bound, r.Cursor)
	case listingLinks:
		return l.listLinks(ctx, r.Cursor)
	}
	head, err := l.deps.Feed.Head(ctx)
	return Changes{Cursor: Cursor{Phase: listingDocuments, Position: head}, More: true}, err
}

// sends reports whether the cabinet's own documents can go to the other.
func (l *Local) sends() bool { return l.channel.Side == Source || l.channel.Kind == Synchronization }

func (l *Local) listDocuments(ctx context.Context, bound filter.Bound, cursor Cursor) (Changes, error) {
	page := Changes{Cursor: Cursor{Phase: listingLinks, Position: cursor.Position}, More: true}
	if !l.sends() {
		return page, nil
	}
	ids, err := l.deps.Documents.Matching(ctx, l.cabinet.ID, rule.Where(l.actor, l.cabinet.ID, bound), documents.ID(cursor.After), batchSize)
	if err != nil || len(ids) == 0 {
		return page, err
	}
	page.Cursor.Phase, page.Cursor.After = listingDocuments, string(ids[len(ids)-1])
	err = l.deps.Data.Read(ctx, func(tx *database.Tx) error {
		for _, id := range ids {
			if err := l.list(tx, &page, bound, id, true); err != nil {
				return err
			}
		}
		return nil
	})
	return page, err
}

// listLinks finds the pairs whose document is deleted, or has left the filter.
func (l *Local) listLinks(ctx context.Context, cursor Cursor) (Changes, error) {
	page := Changes{Cursor: Cursor{Phase: followingFeed, Position: cursor.Position}, More: true}
	err := l.deps.Data.Read(ctx, func(tx *database.Tx) error {
		all, err := l.links.page(tx, Key(cursor.After), batchSize)
		for _, k := range all {
			page.Cursor.Phase, page.Cursor.After = listingLinks, string(k.key)
			if err := l.listLink(tx, &page, k); err != nil {
				return err
			}
		}
		return err
	})
	return page, err
}

func (l *Local) followFeed(ctx context.Context, bound filter.Bound, cursor Cursor) (Changes, error) {
	const limit = 2 * batchSize
	changes, err := l.deps.Feed.Since(ctx, cursor.Position, limit)
	page := Changes{Cursor: cursor, More: len(changes) == limit}
	if err != nil || len(changes) == 0 {
		return page, err
	}
	page.Cursor.Position = changes[len(changes)-1].Position
	err = l.deps.Data.Read(ctx, func(tx *database.Tx) error {
		for _, change := range changes {
			// A document that is moved away shows as stored in another cabinet.
			own := change.Cabinet == string(l.cabinet.ID)
			if change.Kind == feed.Read || !own && change.Kind != feed.Stored {
				continue
			}
			if err := l.list(tx, &page, bound, documents.ID(change.Document), own && l.sends()); err != nil {
				return err
			}
		}
		return nil
	})
	return page, err
}

// list adds a document's key to a page if it has a link, or if it may be new and matches.
func (l *Local) list(tx *database.Tx, page *Changes, bound filter.Bound, id documents.ID, mayBeNew bool) error {
	k, err := l.links.byDocument(tx, id)
	switch {
	case err != nil:
		return err
	case k.key != "":
		return l.listLink(tx, page, k)
	case !mayBeNew:
		return nil
	}
	doc, presence, err := l.load(tx, id)
	if err != nil || presence != Live || !rule.Applies(l.actor, bound, doc, doc.Record()) {
		return err
	}
	key, err := l.freeKey(tx, doc)
	page.Keys = append(page.Keys, key)
	return err
}

func (l *Local) listLink(tx *database.Tx, page *Changes, k link) error {
	if !l.knows(k) {
		if _, presence, err := l.load(tx, k.document); err != nil || presence != Live {
			return err
		}
	}
	page.Keys = append(page.Keys, k.key)
	return nil
}

// knows reports whether the actor may learn of a link whose document they cannot see.
func (l *Local) knows(k link) bool {
	return k.user == l.actor.User.ID || l.actor.In(l.cabinet.ID).WhereShown().IsEverything()
}

// freeKey returns the key of a document without a link. A copy whose link has been lost takes its master's.
func (l *Local) freeKey(tx *database.Tx, doc documents.Document) (Key, error) {
	if l.isCopy(doc) {
		key := keyOf(documents.ID(doc.Origin.Document), doc.Origin.Number)
		if taken, err := l.links.byKey(tx, key); err != nil || taken.key == "" {
			return key, err
		}
	}
	for key := keyOf(doc.ID, doc.Number); ; key += spare {
		if taken, err := l.links.byKey(tx, key); err != nil || taken.key == "" {
			return key, err
		}
	}
}

func (l *Local) isCopy(doc documents.Document) bool {
	return l.channel.Side == Target && doc.Origin.Cabinet == string(l.channel.Other)
}

// load returns a document with every value and the actor's Access, and what has become of it.
func (l *Local) load(tx *database.Tx, id documents.ID) (documents.Document, Presence, error) {
	doc, err := l.deps.Documents.UncheckedAny(tx, id)
	if fault.Is(err, fault.KindNotFound) || err == nil && doc.Cabinet.ID != l.cabinet.ID {
		return documents.Document{}, Gone, nil
	}
	switch doc.Access = l.actor.In(l.cabinet.ID).On(doc.Record()); {
	case doc.Trashed.Applies() && doc.Access.Has(rights.Delete):
		return doc, Trashed, err
	case doc.Trashed.Applies():
		return doc, Gone, err
	case doc.Access.Shows():
		return doc, Live, err
	}
	return doc, Hidden, err
}
