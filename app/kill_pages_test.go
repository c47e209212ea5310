package app_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

// binder works on one PDF of two pages, in rounds of five steps: check out, check in, reverse, split and merge.
// The state of its cabinet tells how many steps were taken, so a step that is half there shows.
type binder struct {
	cabinet, id, pdf   string
	acknowledged, sent int
}

const stepsInRound = 5

func (b *binder) take(c webtest.Client, step int) (webtest.Reply, error) {
	doc := "/api/v1/documents/" + b.id
	switch step % stepsInRound {
	case 0:
		return c.Try("POST", doc+"/checkout", nil)
	case 1:
		return c.Try("POST", doc+"/checkin", webtest.Form{Parts: []string{"comment", "step " + strconv.Itoa(step)}, Files: []webtest.File{file("a.pdf", b.pdf)}})
	case 2:
		return c.Try("PUT", doc+"/pages", `{"pages": [{"page": 2}, {"page": 1}]}`)
	case 3:
		return c.Try("POST", doc+"/split", `{"before": [2]}`)
	}
	both, err := c.Try("GET", "/api/v1/documents?sort=number&cabinet="+b.cabinet, nil)
	if err != nil {
		return both, err
	}
	return c.Try("POST", "/api/v1/bulk/merge", object{"documents": both.Items("id")})
}

func (b *binder) work(t *testing.T, c webtest.Client, acknowledge func()) {
	for {
		b.sent++
		reply, err := b.take(c, b.acknowledged)
		if err != nil {
			return
		}
		if reply.Status/100 != 2 {
			t.Errorf("step %d: status %d: %s", b.acknowledged, reply.Status, reply.Body)
			return
		}
		b.acknowledged++
		acknowledge()
	}
}

// check finds out from the version how far the binder has got, and holds all else to that.
func (b *binder) check(t *testing.T, c webtest.Client) {
	doc := c.Get("/documents/" + b.id).Want(200)
	made := Must(strconv.Atoi(doc.Text("version")))(t) - 1 // Each step but the check-out makes a version.
	steps := made/4*stepsInRound + made%4
	if made%4 > 0 || doc.Text("checked_out_by") != "" {
		steps++
	}
	if steps < b.acknowledged || steps > b.sent || (doc.Text("checked_out_by") != "") != (steps%stepsInRound == 1) {
		t.Fatalf("after %d acknowledged steps the document is %s", b.acknowledged, doc.Body)
	}
	b.acknowledged, b.sent = steps, steps
	var texts []string
	for _, id := range c.Get("/documents?sort=number&cabinet=" + b.cabinet).Items("id") {
		texts = append(texts, strings.Join(strings.Fields(c.Get("/documents/"+id+"/text").Want(200).Body), " "))
	}
	want := []string{"[back front]", "[back front]", "[front back]", "[back front]", "[back, front]"}[steps%stepsInRound]
	if got := fmt.Sprintf("[%s]", strings.Join(texts, ", ")); got != want {
		t.Errorf("after %d steps the cabinet holds %s, want %s", steps, got, want)
	}
	c.Get("/trash?cabinet="+b.cabinet).Is("total", strconv.Itoa(steps/stepsInRound))
}

func TestCheckInsAndPageOperationsAreWholeOrAbsentAfterAKill(t *testing.T) {
	t.Parallel()
	const kills = 8
	site := binarytest.NewSite(t).Init()
	server := site.Serve()
	admin := server.Admin()
	binders := make([]*binder, 3)
	for i := range binders {
		cabinet := admin.Create("/cabinets", object{"name": strconv.Itoa(i)})
		id := admin.Store(cabinet, nil, file("a.pdf", Booklet(t, "back", "front"))).Want(201).Text("id")
		binders[i] = &binder{cabinet: cabinet, id: id, pdf: Booklet(t, "front", "back")}
	}
	random := rand.New(rand.NewPCG(5, 6))
	for range kills {
		server = killAmid(site, server, 1+random.IntN(12), time.Duration(random.IntN(15000))*time.Microsecond, binders,
			func(b *binder, acknowledge func()) { b.work(t, admin, acknowledge) })
		admin.URL = server.URL
		binarytest.Settle(admin)
		for _, b := range binders {
			b.check(t, admin)
		}
	}
	server.Stop()
	if left := incoming(t, site); len(left) > 0 {
		t.Errorf("%d files are left in incoming", len(left))
	}
	site.Run("", "verify").Want(0)
}
