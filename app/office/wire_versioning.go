package office

import (
	"context"

	"strongroom/modules/documents"
	"strongroom/modules/jobs"
	"strongroom/modules/versioning"
)

func (o *Office) wireVersioning(context.Context) error {
	o.Versions = versioning.New(versioning.Deps{DB: o.Dir.Data, Audit: o.Audit, Documents: o.Documents, Texts: o.Extract, Now: o.Config.Now})
	o.Documents.GuardBy(o.Versions.Guard)
	o.Documents.GuardBy(versioning.GuardCopy)
	o.Jobs.Handle(documents.ForgetJob, jobs.Handler{Parallel: 1, Run: func(_ context.Context, job jobs.Job) (jobs.Outcome, error) {
		return nil, o.Dir.Cache.Remove(job.Subject)
	}})
	return nil
}
