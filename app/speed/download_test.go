//go:build speed

package speed_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

// nginx serves a folder as Debian's configuration does, with sendfile.
func nginx(b *testing.B, folder string) (url string) {
	NeedProgram(b, "nginx")
	free := Must(new(net.ListenConfig).Listen(b.Context(), "tcp", "127.0.0.1:0"))(b)
	address := free.Addr().String()
	Check(b, free.Close())
	config := filepath.Join(folder, "nginx.conf")
	Check(b, os.WriteFile(config, fmt.Appendf(nil, `daemon off; master_process off; pid nginx.pid; events {}
		http { access_log off; sendfile on; tcp_nopush on; server { listen %s; root %q; } }`, address, folder), 0o600))
	cmd := exec.CommandContext(b.Context(), "nginx", "-p", folder, "-e", "stderr", "-c", config)
	Check(b, cmd.Start())
	b.Cleanup(func() { _ = cmd.Wait() })
	Eventually(b, "nginx listens", func() bool {
		conn, err := new(net.Dialer).DialContext(b.Context(), "tcp", address)
		return err == nil && conn.Close() == nil
	})
	return "http://" + address
}

// BenchmarkDownload fetches 256 MiB from Strongroom and from nginx in turn.
func BenchmarkDownload(b *testing.B) {
	const size = 256 << 20
	content, folder := make([]byte, size), b.TempDir()
	Must(rand.NewChaCha8([32]byte{}).Read(content))(b)
	Check(b, os.WriteFile(filepath.Join(folder, "a.bin"), content, 0o600))
	o := start(b, binarytest.NewSite(b).Init())
	defer o.Stop()
	id := o.admin.Store(o.cabinet, nil, webtest.File{Name: "a.bin", Content: string(content)}).Want(http.StatusCreated).Text("id")
	o.settle()
	var times [2][]time.Duration
	addresses, buffer := []string{o.URL + "/api/v1/documents/" + id + "/content", nginx(b, folder) + "/a.bin"}, make([]byte, 256<<10)
	for b.Loop() {
		for i, address := range addresses {
			request := Must(http.NewRequestWithContext(b.Context(), http.MethodGet, address, nil))(b)
			request.Header.Set("Authorization", "Bearer "+o.admin.Token)
			times[i] = append(times[i], timed(func() {
				response, err := http.DefaultClient.Do(request)
				Check(b, err)
				got, err := io.CopyBuffer(struct{ io.Writer }{io.Discard}, response.Body, buffer)
				if Check(b, errors.Join(err, response.Body.Close())); got != size {
					b.Fatalf("%d bytes from %s", got, address)
				}
			}))
		}
	}
	ours, theirs := (size>>20)/percentile(times[0], 50).Seconds(), (size>>20)/percentile(times[1], 50).Seconds()
	b.ReportMetric(ours, "MiB/s")
	b.ReportMetric(theirs, "nginx-MiB/s")
	b.ReportMetric(100*ours/theirs, "%-of-nginx")
}
