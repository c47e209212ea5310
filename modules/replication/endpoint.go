package replication

import (
	"context"
	"io"
	"strconv"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
)

// batchSize is how many pairs one Look may ask for.
const batchSize = 100

// Side is one of a job's two cabinets.
type Side int

// The sides. In a synchronization the source is the master, and the target the satellite.
const (
	Source Side = iota
	Target
)

var sides = [2]Side{Source, Target}

// Other returns the opposite side.
func (s Side) Other() Side { return 1 - s }

// Channel names a cabinet's exchange with another. Links belong to it and not to a job, so a job
// that is made anew, in either system, goes on where an earlier one has stopped.
type Channel struct {
	Kind Kind
	// Side is the cabinet's own.
	Side  Side
	Other cabinets.ID
}

func (c Channel) name() string {
	kind := c.Kind
	if kind == Move { // What has been copied is not sent again to be moved.
		kind = Copy
	}
	return string(kind) + " " + strconv.Itoa(int(c.Side)) + " " + string(c.Other)
}

// Endpoint is one cabinet in a channel, as one user may act on it. It decides nothing: the job does.
// A method that writes names the state that it was planned for, and answers fault.KindStale if that has changed.
type Endpoint interface {
	// Survey describes the cabinet.
	Survey(context.Context, SurveyRequest) (Survey, error)
	// Changes lists some keys whose documents may have changed.
	Changes(context.Context, ChangesRequest) (Changes, error)
	// Look returns a state for each reference.
	Look(context.Context, LookRequest) ([]State, error)
	// Hand packs a document, and links it to its key.
	Hand(context.Context, HandRequest) (Handed, error)
	// Open returns the bytes of a file.
	Open(context.Context, FileRequest) (io.ReadCloser, error)
	// Receive stores a parcel, together with its link.
	Receive(ctx context.Context, shipment Shipment, open func(documents.Wanted) (io.ReadCloser, error)) error
	// Amend makes a change that needs no parcel.
	Amend(context.Context, Amendment) error
	// Check reads a document's stored files back, and refuses unless they have the checksums, and its versions the values.
	Check(context.Context, CheckRequest) error
}

func errMoved() error { return fault.Stale("the document keeps changing; the next run tries again") }
