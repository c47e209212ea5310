package disaster

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/storage/place/placetest"
)

// killAt has the server call kill at its nth request of a method from now on, which then fails.
func killAt(server *placetest.Server, method string, n int64, kill func()) {
	var seen atomic.Int64
	server.Before.Store(new(func(w http.ResponseWriter, r *http.Request) bool {
		if r.Method != method || seen.Add(1) != n {
			return false
		}
		kill()
		w.WriteHeader(http.StatusForbidden)
		return true
	}))
}

// killed runs a command that dies at its nth request of a method, and reports whether it got that far.
func (o *office) killed(server *placetest.Server, method string, n int64, args ...string) bool {
	cmd, started := o.Command(args...), make(chan struct{})
	killAt(server, method, n, func() { <-started; _ = cmd.Process.Kill() })
	Check(o.t, cmd.Start())
	close(started)
	defer server.Before.Store(nil)
	if err := cmd.Wait(); err != nil && cmd.ProcessState.Exited() {
		o.t.Fatalf("%v has failed by itself: %v", args, err)
	}
	return !cmd.ProcessState.Success()
}

// restores wants a snapshot to restore and verify clean.
func (o *office) restores(backup string, more ...string) (data string) {
	o.t.Helper()
	data = o.t.TempDir()
	o.Run("", append([]string{"restore", "--from", backup, "--data", data}, more...)...).Want(0)
	o.Run("", "verify", "--data", data).Want(0)
	return data
}

func TestAKillDuringBackupPruneOrRestoreHarmsNothing(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	bucket := o.bucket()
	backup := "s3://" + bucket.Bucket
	rounds := func(what string, round func(n int64) bool) {
		n := int64(1)
		for ; round(n); n += 2 {
		}
		if n < 5 {
			t.Errorf("%s was killed too seldom", what)
		}
	}
	rounds("the first backup", func(n int64) bool { return o.killed(bucket, "PUT", n, "backup", "--to", backup) })
	o.restores(backup)
	rounds("pruning", func(n int64) bool {
		o.destroy(o.store(fmt.Sprint("passing", n)))
		o.store(fmt.Sprint("staying", n))
		killed := o.killed(bucket, "DELETE", n, "backup", "--to", backup, "--keep-last", "1")
		o.restores(backup)
		return killed
	})
	o.Run("", "snapshots", "--from", backup).Want(0, "holds 1 snapshot.")

	before := o.state()
	o.server.Stop()
	o.lose("")
	rounds("the restore", func(n int64) bool {
		killed := o.killed(bucket, "GET", n+5, "restore", "--from", backup)
		if _, err := os.Stat(o.path("data.db")); killed && err == nil {
			t.Error("a restore is half there")
		}
		return killed
	})
	o.shows(before)
}

func TestABackupTakenWhilePeopleWorkIsWhole(t *testing.T) {
	t.Parallel()
	o, backup := newOffice(t), t.TempDir()
	ctx, stop := context.WithCancel(t.Context())
	var working sync.WaitGroup
	var acknowledged sync.Map
	for clerk := range 2 {
		working.Go(func() {
			for i := 0; ctx.Err() == nil && i < 150; i++ {
				id := o.store(fmt.Sprint("busy", clerk, "x", i))
				switch o.edit(id, "edited"); i % 3 {
				case 0:
					o.destroy(id)
				case 1:
					o.admin.Post("/documents/"+id+"/move", object{"cabinet": o.archive}).Want(200)
					fallthrough
				default:
					acknowledged.Store(id, true)
				}
			}
		})
	}
	var due []any
	for range 4 {
		due = nil
		acknowledged.Range(func(id, _ any) bool { due = append(due, id); return true })
		o.Run("", "backup", "--to", backup).Want(0)
		o.Run("", "verify").Want(0)
	}
	stop()
	working.Wait()
	o.server.Stop()
	for _, number := range []string{"1", "2", "3", "4"} {
		o.Data = o.restores(backup, "--snapshot", number)
	}
	o.start()
	for _, id := range due {
		o.admin.Get(fmt.Sprint("/documents/", id)).Is("fields.Subject", "edited")
	}
	if len(due) == 0 {
		t.Error("nobody has worked meanwhile")
	}
}

func TestAMigrationGoesOnAfterKillsAndLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	before := o.state()
	bucket, _ := o.inBucket()
	// Two of the copies stall until the server has been killed.
	var requests atomic.Int64
	stalled, killed := make(chan struct{}), make(chan struct{})
	bucket.Before.Store(new(func(_ http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodPut && strings.Contains(r.URL.Path, "/disk-") && slices.Contains([]int64{3, 14}, requests.Add(1)) {
			stalled <- struct{}{}
			<-killed
			return true
		}
		return false
	}))
	o.admin.Post("/cabinets/"+o.cabinet+"/disks/1/migration", object{"into": 2}).Want(200)
	for range 2 {
		<-stalled
		o.server.Kill()
		killed <- struct{}{}
		o.Run("", "verify").Want(0)
		o.start()
	}
	binarytest.Settle(o.admin)
	o.admin.Get("/cabinets/"+o.cabinet+"/disks").Is("items.0.state", "retired", "items.0.used", "0")
	o.server.Stop()
	o.shows(before)
	if left := Must(filepath.Glob(o.path("blobs", o.cabinet, "disk-*", "*", "*")))(t); len(left) > 0 {
		t.Errorf("the source still has %v", left)
	}
}
