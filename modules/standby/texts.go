package standby

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"time"

	"strongroom/modules/feed"
	"strongroom/storage/cache"
	"strongroom/storage/durable"
	"strongroom/storage/place"
)

// The text that was read from the documents follows the rounds, by the change feed, so that a promoted server need
// not recognize every scan again. It is derived: nothing here is synced, and what is missing is made anew.
const (
	// A call brings the texts of at most textChanges changes, and the standby leaves it after textTime, so that the next round is not held up.
	textChanges = 1000
	textTime    = time.Second
	// textsFile holds the position in the feed up to which the standby has them.
	textsFile = "texts.json"
)

type textsRequest struct {
	After feed.Position `json:"after"`
	// Until keeps the texts from running ahead of the rounds.
	Until int64 `json:"until"`
}

// textsHead comes before the items of one document.
type textsHead struct {
	Position  feed.Position `json:"position"`
	Document  string        `json:"document,omitempty"`
	Destroyed bool          `json:"destroyed,omitempty"`
	Names     []string      `json:"names,omitempty"`
}

func (s *Service) sendTexts(ctx context.Context, request textsRequest, to *sender) error {
	changes, err := s.deps.Feed.Since(ctx, request.After, textChanges)
	for _, change := range changes {
		if err != nil || change.Sequence > request.Until {
			break
		}
		head := textsHead{Position: change.Position, Document: change.Document, Destroyed: change.Kind == feed.Destroyed}
		if change.Kind == feed.Read || change.Kind == feed.Rebuilt {
			head.Names = s.deps.Dir.Cache.Names(change.Document, s.deps.IsText)
		}
		err = sendJSON(to, frameJSON, head)
		for _, name := range head.Names {
			err = errors.Join(err, s.sendText(change.Document, name, to))
		}
	}
	return err
}

// sendText sends an item that has vanished as an empty one, which is a miss.
func (s *Service) sendText(document, name string, to *sender) error {
	if file, err := s.deps.Dir.Cache.OpenStored(document, name); err == nil {
		defer file.Close()
		if err := to.sendData(frameData, place.Reader(file), func(int64) []byte { return nil }); err != nil {
			return err
		}
	}
	return to.send(frameFileEnd, nil)
}

func (f *Follower) textsPosition() (position feed.Position) {
	if text, err := os.ReadFile(f.dir.Own(textsFile)); err == nil {
		_ = json.Unmarshal(text, &position) // One that is torn starts them anew.
	}
	return position
}

func (f *Follower) receiveTexts(ctx context.Context) error {
	position, texts := f.textsPosition(), f.dir.Cache()
	if position.Sequence >= f.held.Received.Feed.Sequence {
		return nil
	}
	err := call(ctx, f.primary, stepTexts, textsRequest{After: position, Until: f.held.Received.Feed.Sequence}, func(in *receiver) error {
		for start := time.Now(); time.Since(start) < textTime; {
			kind, content, err := in.next()
			if err != nil || kind == frameEnd {
				return err
			}
			var head textsHead
			if err = json.Unmarshal(content, &head); err == nil {
				err = receiveItems(in, head, texts)
			}
			if err != nil {
				return err
			}
			position = head.Position
		}
		return nil
	})
	text, encodeErr := json.Marshal(position)
	return errors.Join(err, encodeErr, os.WriteFile(f.dir.Own(textsFile), text, durable.FileMode))
}

func receiveItems(in *receiver, head textsHead, texts *cache.Cache) (err error) {
	if head.Destroyed {
		return texts.Remove(head.Document)
	}
	for _, name := range head.Names {
		if err == nil {
			err = texts.PutStored(head.Document, name, in.file)
		}
	}
	return err
}

// dropDestroyedTexts does at a promotion what the texts that never came would have done.
func (f *Follower) dropDestroyedTexts(ctx context.Context, changes *feed.Feed) error {
	for position := f.textsPosition(); ; {
		batch, err := changes.Since(ctx, position, textChanges)
		for _, change := range batch {
			if position = change.Position; change.Kind == feed.Destroyed {
				err = errors.Join(err, f.dir.Cache().Remove(change.Document))
			}
		}
		if err != nil || len(batch) == 0 {
			return err
		}
	}
}

// dropTexts comes before a rewind, after which they may belong to documents that never were.
func (f *Follower) dropTexts() error {
	return errors.Join(os.RemoveAll(f.dir.Own(textsFile)), f.dir.Cache().Clear())
}
