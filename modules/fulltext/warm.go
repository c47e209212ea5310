package fulltext

import (
	"context"
	"time"

	"strongroom/modules/fields"
	"strongroom/storage/index"
)

const (
	// quietTime is how long the index must be unchanged before it is prepared for searching.
	quietTime = 2 * time.Second
	// unusedLimit is how long an idle server keeps the tables that only some searches need.
	unusedLimit = 4 * time.Minute
)

// keepWarm has the index build the tables that nearly every search needs, so that nobody waits for them.
func (s *Service) keepWarm(ctx context.Context) {
	for ctx.Err() == nil {
		_, advanced := s.current()
		select {
		case <-ctx.Done():
		case <-advanced:
		case <-time.After(quietTime):
			// Run hears of damage by itself, and any other failure shows in the next search.
			_ = s.readNow(ctx, func(v *index.View) error {
				v.Column(index.IDField)
				v.Column(keyField(fields.StoredAt))
				v.PrepareVocabulary(contentField)
				return nil
			})
			select {
			case <-ctx.Done():
			case <-advanced:
			}
		}
	}
}

// Rest has the index give back the memory that it can soon have again.
func (s *Service) Rest(ctx context.Context) {
	_ = s.readNow(ctx, func(v *index.View) error { // An index that cannot be read holds nothing.
		v.Forget(time.Now().Add(-unusedLimit), index.IDField, keyField(fields.StoredAt))
		v.Rest()
		return nil
	})
}
