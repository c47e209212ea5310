package office

import (
	"context"

	"strongroom/modules/replication"
)

func (o *Office) wireReplication(context.Context) error {
	o.Replication = replication.New(replication.Deps{
		Settings: o.Settings, Data: o.Dir.Data, Audit: o.Audit, Queue: o.Jobs, Feed: o.Feed, Secrets: o.Secrets,
		Cabinets: o.Cabinets, Documents: o.Documents, Actors: o.Rights.Actor, Log: o.logOf("replication"), Now: o.Config.Now,
	})
	o.Scheduler.Follow(o.Replication.Schedule)
	return nil
}
