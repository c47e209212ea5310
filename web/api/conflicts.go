package api

import (
	"io"
	"time"

	"github.com/labstack/echo/v4"

	"strongroom/modules/documents"
	"strongroom/modules/replication"
	"strongroom/modules/settings"
	"strongroom/web/request"
)

// ByConflict names a conflict of the job in the path.
type ByConflict struct {
	ByID
	Key replication.Key `path:"key"`
}

type conflictFile struct {
	ByConflict
	File documents.FileID `path:"file"`
}

type conflictChoice struct {
	Keep  replication.Keep                      `json:"keep" enum:"source,target,both" doc:"The side for the parts that both have changed; the source is the master. With both, the satellite's becomes a document of its own"`
	Parts map[replication.Part]replication.Role `json:"parts,omitempty" doc:"The side for single parts. Without it, what only one side has changed stays"`
}

type newConflictChoice struct {
	ByConflict
	IfMatch
	Body conflictChoice
}

type conflict struct {
	Key         replication.Key      `json:"key"`
	Source      conflictSide         `json:"source"`
	Target      conflictSide         `json:"target"`
	Differences []conflictDifference `json:"differences"`
	Chosen      *conflictChoice      `json:"chosen,omitempty" doc:"The next run carries it out"`
	Fault       string               `json:"fault,omitempty"`
}

type conflictSide struct {
	Cabinet    string         `json:"cabinet_name"`
	Deleted    bool           `json:"deleted"`
	Document   documents.ID   `json:"document,omitempty"`
	Name       string         `json:"name,omitempty"`
	Number     int64          `json:"number,omitempty"`
	ModifiedBy string         `json:"modified_by,omitempty"`
	ModifiedAt *time.Time     `json:"modified_at,omitempty" doc:"By that system's clock"`
	Files      []comparedFile `json:"files"`
	Overlays   int            `json:"overlays"`
}

type comparedFile documents.ParcelFile

type conflictDifference struct {
	Part      replication.Part   `json:"part" doc:"name, content (the files with their overlays), or one that stands for a field"`
	Field     string             `json:"field,omitempty"`
	Source    []string           `json:"source"`
	Target    []string           `json:"target"`
	ChangedIn []replication.Role `json:"changed_in"`
	Overlays  []conflictOverlay  `json:"overlays,omitempty" doc:"Those in which the contents differ"`
}

type conflictOverlay struct {
	Source    *comparedOverlay   `json:"source,omitempty"`
	Target    *comparedOverlay   `json:"target,omitempty"`
	ChangedIn []replication.Role `json:"changed_in"`
	Merges    bool               `json:"merges" doc:"The change is kept whichever content is chosen"`
}

type comparedOverlay struct {
	Kind   string `json:"kind,omitempty" doc:"Only the page is given without the right display"`
	Page   int    `json:"page,omitempty"`
	Name   string `json:"name,omitempty"`
	Text   string `json:"text,omitempty"`
	MadeBy string `json:"made_by,omitempty"`
}

func (a *API) conflictRoutes(path string) {
	route(a, "GET "+path, "Get both sides of a conflict", func(c call, in *ByConflict) (*tagged[conflict], error) {
		d, err := a.Replication.Dispute(c, c.actor, settings.ID(in.ID), in.Key)
		return withTag(d.Tag, showConflict(d)), err
	})
	route(a, "POST "+path, "Choose what to keep of a conflict, and run the job", func(c call, in *newConflictChoice) (*nothing, error) {
		return &nothing{}, a.Replication.Resolve(c, c.actor, settings.ID(in.ID), in.Key, in.Match, in.Body.Keep, in.Body.Parts)
	})
	stream(a, "GET "+path+"/files/{file}", "Download a file of the other cabinet's document", func(c call, in *conflictFile) error {
		file, content, err := a.Replication.OpenOther(c, c.actor, settings.ID(in.ID), in.Key, in.File)
		if err != nil {
			return err
		}
		defer content.Close()
		request.Attachment(c.echo, file.Name, echo.MIMEOctetStream)
		_, err = io.Copy(c.echo.Response(), content)
		return err
	}, produces(echo.MIMEOctetStream))
}

func showConflict(d replication.Dispute) conflict {
	side := func(p replication.Party) conflictSide {
		files := each(p.Files, func(f documents.ParcelFile) comparedFile { return comparedFile(f) })
		return conflictSide{p.Place, p.Deleted, p.Document, p.Name, p.Number, p.Modified.User, moment(p.Modified.At), files, p.Overlays}
	}
	shown := conflict{Key: d.Key, Source: side(d.Sides[replication.Source]), Target: side(d.Sides[replication.Target]), Fault: showReplicationItem(d.Item).Fault}
	shown.Differences = each(d.Differences, func(one replication.Difference) conflictDifference {
		shown := conflictDifference{Part: one.Part, Field: one.Field, Source: append([]string{}, one.Values[replication.Source]...), Target: append([]string{}, one.Values[replication.Target]...)}
		shown.ChangedIn, shown.Overlays = changedIn(one.Changed), each(one.Rivals, showRival)
		return shown
	})
	if d.Decided {
		shown.Chosen = &conflictChoice{d.Decision.Keep, d.Decision.Parts}
	}
	return shown
}

func changedIn(changed [2]bool) (roles []replication.Role) {
	for side, yes := range changed {
		if yes {
			roles = append(roles, replication.Side(side).Role())
		}
	}
	return roles
}

func showRival(r replication.Rival) conflictOverlay {
	side := func(m replication.Mark) *comparedOverlay {
		if m.Key == "" {
			return nil
		}
		return &comparedOverlay{string(m.Kind), m.Page, m.Name, m.Text, m.Made.User}
	}
	return conflictOverlay{side(r.At[replication.Source]), side(r.At[replication.Target]), changedIn(r.Changed), r.Merges}
}
