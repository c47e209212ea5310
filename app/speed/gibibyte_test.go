//go:build speed

package speed_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
)

// BenchmarkGibibyte reports how far the server's peak memory rises over an upload and a download of 1 GiB.
func BenchmarkGibibyte(b *testing.B) {
	const size = 1 << 30
	server := binarytest.NewSite(b).Init().Serve()
	admin := server.Admin()
	cabinet := admin.Create("/cabinets", object{"name": "A"})
	call := func(method, path string, body io.Reader, into io.Writer) float64 {
		start := time.Now()
		request := Must(http.NewRequestWithContext(b.Context(), method, admin.URL+"/api/v1"+path, body))(b)
		request.Header.Set("Authorization", "Bearer "+admin.Token)
		request.Header.Set("Content-Type", "multipart/form-data; boundary=0123456789abcdef")
		response, err := http.DefaultClient.Do(request)
		Check(b, err)
		defer response.Body.Close()
		Must(io.Copy(into, response.Body))(b)
		return (size >> 20) / time.Since(start).Seconds()
	}
	Check(b, os.WriteFile(fmt.Sprintf("/proc/%d/clear_refs", server.Process.Pid), []byte("5"), 0)) // The peak starts anew.
	before := mebibytes(server.Process.Pid, "status", "VmRSS")
	for b.Loop() {
		sent, received := sha256.New(), sha256.New()
		b.ReportMetric(call("POST", "/cabinets/"+cabinet+"/documents", io.MultiReader(
			strings.NewReader("--0123456789abcdef\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.bin\"\r\n\r\n"),
			io.TeeReader(io.LimitReader(rand.NewChaCha8([32]byte{}), size), sent), strings.NewReader("\r\n--0123456789abcdef--\r\n"),
		), io.Discard), "up-MiB/s")
		binarytest.Settle(admin)
		b.ReportMetric(call("GET", "/documents/"+admin.Get("/documents").Items("id")[0]+"/content", nil, received), "down-MiB/s")
		if !bytes.Equal(sent.Sum(nil), received.Sum(nil)) {
			b.Fatal("the file has changed")
		}
	}
	b.ReportMetric(mebibytes(server.Process.Pid, "status", "VmHWM")-before, "rise-MiB")
}
