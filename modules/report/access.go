package report

import (
	"context"
	"io"
	"maps"
	"slices"
	"strconv"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/modules/sheet"
	"strongroom/storage/database"
)

// Rights is what this package needs of package rights.
type Rights interface {
	PathsTo(context.Context, rights.OrganizationID, rights.CabinetID, filter.Record) ([]rights.Path, error)
}

// AccessTo returns who can see a document, and why. It needs Own, ManagePermissions or Audit on the document.
func (s *Service) AccessTo(ctx context.Context, actor rights.Actor, id documents.ID) ([]rights.Path, error) {
	doc, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (documents.Document, error) {
		return s.deps.Documents.Authorize(tx, actor, id, documents.See, audit.ReadRights)
	})
	if err != nil {
		return nil, err
	}
	defines := doc.Access.Has(rights.Own) || doc.Access.Has(rights.ManagePermissions)
	if !defines && !doc.Access.Has(rights.Audit) {
		err = actor.Lacks(rights.ManagePermissions)
	}
	if err := s.record(ctx, s.deps.Data, actor, doc.Event(audit.ReadRights), err); err != nil {
		return nil, err
	}
	paths, err := s.deps.Rights.PathsTo(ctx, actor.Organization.ID, doc.Cabinet.ID, doc.Record())
	for i, path := range paths {
		if !defines {
			paths[i].Profile.Filter = path.Profile.Filter.Masked()
		}
	}
	return paths, err
}

// WritePaths writes the rights report: a row for each right and each path that it comes by.
func WritePaths(out io.Writer, separator sheet.Separator, paths []rights.Path) error {
	w, err := sheet.NewWriter(out, separator, "user", "active", "cabinet", "right", "in_effect", "profile", "role", "group", "filter", "field_rights", "object_type", "object")
	if err != nil {
		return err
	}
	for _, path := range paths {
		named := path.Profile.NamedFieldRights(path.Cabinet.Fields)
		var narrowed []string
		for _, name := range slices.Sorted(maps.Keys(named)) {
			narrowed = append(narrowed, name+" ["+audit.List(named[name])+"]")
		}
		for i, right := range slices.Concat(path.Rights, path.Dormant) {
			err := w.Row(path.User.Name, strconv.FormatBool(path.User.Active), path.Cabinet.Name, right, strconv.FormatBool(i < len(path.Rights)),
				path.Profile.Name, path.Role, path.Group, path.Profile.Filter.Named(path.Cabinet.Fields).String(), audit.List(narrowed),
				string(path.Object.Type), path.Object.Name)
			if err != nil {
				return err
			}
		}
	}
	return w.Flush()
}
