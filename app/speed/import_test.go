//go:build speed

package speed_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"strongroom/app/binarytest"
	"strongroom/app/generated"
	. "strongroom/app/officetest"
)

// folderOfPDFs writes the invoices from a number on.
func folderOfPDFs(b *testing.B, first, count int) string {
	folder := b.TempDir()
	for n := first; n < first+count; n++ {
		invoice := invoices.Invoice(n)
		Check(b, os.WriteFile(filepath.Join(folder, invoice.Name+".pdf"), []byte(Must(invoice.PDF())(b)), 0o600))
	}
	return folder
}

func (o office) importing(folder string) *exec.Cmd {
	cmd := o.site.Command("import", folder, "--cabinet", "Invoices")
	cmd.Env = append(cmd.Env, "STRONGROOM_URL="+o.URL, "STRONGROOM_TOKEN="+o.admin.Token)
	return cmd
}

func output(b *testing.B, cmd *exec.Cmd) string {
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.Fatalf("%v: %v\n%s", cmd.Args, err, out)
	}
	return string(out)
}

// BenchmarkImport times import into a new office until all is searchable, and recollindex on the same files.
func BenchmarkImport(b *testing.B) {
	const count = 1000
	NeedProgram(b, "recollindex")
	NeedProgram(b, "pdftotext")
	folder := folderOfPDFs(b, 0, count)
	var ours, theirs []time.Duration
	var samples []float64
	for b.Loop() {
		o := start(b, binarytest.NewSite(b).Init())
		stop := watchMemory(o.Process.Pid, 250*time.Millisecond)
		ours = append(ours, timed(func() { output(b, o.importing(folder)); o.settle() }))
		samples = append(samples, stop()...)
		if found := o.total(generated.Everywhere); found != count {
			b.Fatalf("%d are searchable", found)
		}
		o.Stop()

		config := b.TempDir()
		Check(b, os.WriteFile(filepath.Join(config, "recoll.conf"), fmt.Appendf(nil, "topdirs = %q\nloglevel = 1\n", folder), 0o600))
		theirs = append(theirs, timed(func() { output(b, exec.CommandContext(b.Context(), "recollindex", "-c", config)) }))
		if found := strings.Count(output(b, exec.CommandContext(b.Context(), "recollq", "-c", config, "-b", generated.Everywhere)), ".pdf\n"); found != count {
			b.Fatalf("recoll finds %d", found)
		}
	}
	b.ReportMetric(count/percentile(ours, 50).Seconds(), "docs/s")
	b.ReportMetric(count/percentile(theirs, 50).Seconds(), "recoll-docs/s")
	b.ReportMetric(percentile(theirs, 50).Seconds()/percentile(ours, 50).Seconds(), "times-recoll")
	b.ReportMetric(slices.Max(samples), "peak-MiB")
}
