package disaster

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
)

func TestDataOfANewerReleaseIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	for _, name := range []database.Name{database.System, database.Data} {
		t.Run(string(name), func(t *testing.T) {
			t.Parallel()
			site := binarytest.NewSite(t).Init()
			dir := Must(datadir.Open(t.Context(), datadir.Config{Path: site.Data, KeyFile: site.KeyFile, Mode: datadir.Alone}))(t)
			Check(t, map[database.Name]*database.DB{database.System: dir.System, database.Data: dir.Data}[name].Write(t.Context(), func(tx *database.Tx) error {
				return tx.Exec(`INSERT INTO migrations (version_id, is_applied) VALUES (?, TRUE)`, name.Schema()+1)
			}))
			Check(t, dir.Close())

			before := binarytest.Files(t, site.Root)
			for _, command := range [][]string{{"serve", "--listen", "127.0.0.1:0"}, {"verify"}, {"backup", "--to", filepath.Join(site.Root, "backup")}, {"rebuild"}} {
				site.Run("", command...).Want(1, name.File(), "a newer Strongroom has written it", "install the newer release")
				if after := binarytest.Files(t, site.Root); !maps.Equal(before, after) {
					maps.DeleteFunc(after, func(file, content string) bool { old, had := before[file]; return had && old == content })
					t.Fatalf("%s has removed a file, or has written %.200q", strings.Join(command, " "), after)
				}
			}
		})
	}
}
