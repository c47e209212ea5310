package office

import (
	"context"

	"strongroom/modules/portable"
)

func (o *Office) wirePortable(context.Context) error {
	o.Portable = portable.New(portable.Deps{
		Settings: o.Settings, Data: o.Dir.Data, Audit: o.Audit, Queue: o.Jobs, Blobs: o.Dir.Blobs, Book: o.book(), Locations: o.Locations.Store,
		Documents: o.Documents, Cabinets: o.Cabinets, Readers: o.Extract, Trail: o.Reports, Signer: o.Proof, Actors: o.Rights.Actor, Now: o.Config.Now,
	})
	o.Scheduler.Follow(o.Portable.Schedule)
	return nil
}
