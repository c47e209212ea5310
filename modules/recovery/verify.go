package recovery

import (
	"cmp"
	"context"
	"errors"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/flaw"
	"strongroom/modules/locations"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

// Report is the result of a verification.
type Report struct {
	Time      time.Time   `json:"time"`
	Documents int         `json:"documents"`
	Flaws     []flaw.Flaw `json:"flaws"`
	// Repaired holds the files that were taken from a backup just before.
	Repaired []string `json:"repaired,omitempty"`
	// Lost holds the flaws whose files an administrator has given up. They are no faults any more.
	Lost []flaw.Flaw `json:"lost,omitempty"`
}

// Progress is told how many documents are done.
type Progress func(done, total int64)

// verify checks the live data as it stands at one moment, while work goes on.
func (s *Service) verify(ctx context.Context, progress Progress) (Report, error) {
	still, err := s.deps.Dir.Freeze(ctx)
	if err != nil {
		return Report{}, err
	}
	report, err := s.Inspect(ctx, still, progress)
	if err = errors.Join(err, still.Close()); err != nil || slices.ContainsFunc(report.Flaws, func(f flaw.Flaw) bool { return f.Kind == flaw.Database }) {
		return report, err
	}
	copies, err := s.deps.Locations.InspectCopies(ctx, s.deps.Disks.CabinetsIn)
	// Where the home location's file is faulty, the copy may be the sound one.
	report.Flaws = append(report.Flaws, slices.DeleteFunc(copies, func(f flaw.Flaw) bool { return report.names(f.File) })...)
	return report, err
}

// names reports whether a file is faulty or lost.
func (r Report) names(key string) bool {
	is := func(f flaw.Flaw) bool { return f.File == key }
	return slices.ContainsFunc(r.Flaws, is) || slices.ContainsFunc(r.Lost, is)
}

type inspection struct {
	*Service
	view  View
	image *blob.Image

	mu     sync.Mutex
	report Report
	// claimed holds the folders that something has checked.
	claimed map[string]bool
}

// Inspect reads all of a moment, live or from a backup, and lists every flaw. It checks no rights.
func (s *Service) Inspect(ctx context.Context, still *datadir.Still, progress Progress) (Report, error) {
	i := &inspection{Service: s, image: still.Image, claimed: map[string]bool{}, report: Report{Time: s.deps.Now().UTC(), Flaws: []flaw.Flaw{}}}
	err := still.Connect(ctx)
	if err == nil {
		i.view, err = s.deps.ViewOf(still)
	}
	if err == nil {
		err = errors.Join(i.database(ctx, still.System), i.database(ctx, still.Data), i.cabinets(ctx), i.audit(ctx), i.documents(ctx, progress))
	}
	switch {
	case errors.Is(err, database.ErrCorrupt) && ctx.Err() == nil:
		i.add(flaw.Flaw{Kind: flaw.Database, Text: fault.Say("the verification could not finish: %s", err)})
	case err != nil:
		return Report{}, err
	default:
		i.rest(ctx)
	}
	slices.SortStableFunc(i.report.Flaws, func(a, b flaw.Flaw) int { return strings.Compare(a.File, b.File) })
	lost, _ := acceptedLosses(ctx, s.deps.Dir.Data) // What a damaged database cannot excuse stays a fault.
	i.report.Lost = slices.DeleteFunc(slices.Clone(i.report.Flaws), func(f flaw.Flaw) bool { return !lost.covers(f) })
	i.report.Flaws = slices.DeleteFunc(i.report.Flaws, lost.covers)
	return i.report, nil
}

func (i *inspection) add(flaws ...flaw.Flaw) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.report.Flaws = append(i.report.Flaws, flaws...)
}

func (i *inspection) database(ctx context.Context, db *database.DB) error {
	faults, err := db.Check(ctx)
	for _, text := range faults {
		i.add(flaw.Flaw{Kind: flaw.Database, Text: fault.Say("%s is damaged: %s", db.Name().File(), text)})
	}
	return err
}

func (i *inspection) cabinets(ctx context.Context) error {
	all, err := i.view.Cabinets.All(ctx)
	for _, c := range all {
		flaws, failed := i.view.Cabinets.Inspect(ctx, i.image, c)
		i.claimed[string(c.ID)], err = true, errors.Join(err, failed)
		i.add(flaws...)
	}
	return err
}

func (i *inspection) audit(ctx context.Context) error {
	findings, err := i.view.Proof.Check(ctx, "")
	for _, f := range findings {
		found := flaw.Flaw{Kind: flaw.Audit, Text: f.Text}
		if f.Segment != "" {
			found.Kind, found.File = flaw.Missing, f.Segment
		} else if f.File != "" {
			found.Kind, found.File = flaw.Changed, f.File
		}
		i.add(found)
	}
	return err
}

func (i *inspection) documents(ctx context.Context, progress Progress) error {
	holdings, err := i.view.Documents.Holdings(ctx)
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for n, h := range holdings {
		progress(int64(n), int64(len(holdings)))
		i.claimed[h.Folder] = true
		location, failed := i.deps.Disks.LocationOf(ctx, blob.DiskOf(h.Folder))
		if err = cmp.Or(err, failed, ctx.Err()); err != nil {
			break
		}
		if i.image.Unreachable[location] != nil {
			continue
		}
		if h == (documents.Holding{ID: h.ID, Folder: h.Folder}) {
			i.report.Documents++
		}
		readers.Go(func() error {
			flaws, err := i.view.Documents.Inspect(ctx, i.image, h)
			i.add(flaws...)
			return err
		})
	}
	return errors.Join(err, readers.Wait())
}

// rest checks what belongs to no cabinet or document.
func (i *inspection) rest(ctx context.Context) {
	for _, cause := range i.image.Unreachable {
		i.add(flaw.Flaw{Kind: flaw.Unreachable, Text: fault.Say("the documents of a location were not checked: %s", cause)})
	}
	i.add(i.deps.Locations.Inspect(ctx, i.image)...)
	for _, folder := range i.image.Folders() {
		for _, name := range i.image.Names(folder) {
			key := path.Join(folder, name)
			switch item, _ := i.image.Item(key); {
			case item.Misplaced && (i.claimed[folder] || folder == keyring.CopiesFolder):
				i.add(flaw.Flaw{Kind: flaw.Missing, File: key, Text: fault.Say("the file is missing, but another storage location has it")})
			case folder == keyring.CopiesFolder:
				if content, err := place.Read(ctx, i.image, key); err != nil || !keyring.IsCopy(name, content) {
					i.add(flaw.Of(key, cmp.Or(err, blob.ErrDamaged)))
				}
			case !i.claimed[folder] && !strings.HasPrefix(key, locations.Folder+"/") && !i.view.Proof.IsSegment(key):
				i.add(flaw.Stranger(key))
			}
		}
	}
}
