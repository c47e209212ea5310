package routewalk

import (
	"flag"
	"net/http"
	"strings"
	"testing"

	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

var everyPage = flag.Bool("every-page", false, "have axe-core look at the pages of every area, which takes minutes")

func TestPagesAreAccessible(t *testing.T) {
	for name, lines := range areas {
		if !*everyPage && name != "documents" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := newWalk(t, true, func(string) {})
			var b *browsertest.Browser
			var barriers []string // A failure would end the browser's next step, so they wait.
			w.look = func(c call, reply webtest.Reply) {
				if c.method != http.MethodGet || reply.Status != http.StatusOK || !strings.Contains(reply.Body, "<main") || reply.Header.Get("Content-Disposition") != "" {
					return
				}
				if b == nil {
					b = browsertest.Start(t, w.server.URL)
					b.Tolerate(`status of 404`) // A made-up document may have no page image.
				}
				b.Carry("strongroom_session", w.client(c.permitted).Token)
				barriers = append(barriers, inEachLook(b, c)...)
			}
			if lines(w); len(barriers) > 0 {
				t.Error(strings.Join(barriers, "\n"))
			}
		})
	}
}

func inEachLook(b *browsertest.Browser, c call) (barriers []string) {
	for _, look := range []struct {
		width            int64
		scheme, language string
	}{{1280, "light", "en-GB"}, {375, "dark", "de-DE"}} {
		b.Resize(look.width, 900)
		b.Scheme(look.scheme)
		b.Speak(look.language)
		b.Open(c.address)
		for _, barrier := range b.Barriers() {
			barriers = append(barriers, c.route+" ("+look.scheme+"): "+barrier)
		}
		b.Screenshot(look.scheme + strings.NewReplacer("GET ", "", "/", "-", ":", "").Replace(c.route))
	}
	return barriers
}
