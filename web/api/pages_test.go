package api_test

import (
	"bytes"
	"image/jpeg"
	"strings"
	"testing"

	"codeberg.org/go-pdf/fpdf"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

func TestTextAndPagesAreServedToThoseLoggedInAndPutOnRecord(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	pdf := fpdf.New("P", "pt", "A4", "")
	pdf.SetFont("Helvetica", "", 12)
	for _, word := range []string{"first", "<script>"} {
		pdf.AddPage()
		pdf.Text(50, 50, word)
	}
	var file bytes.Buffer
	Check(t, pdf.Output(&file))
	stored := admin.Store(admin.Create("/cabinets", object{"name": "Papers"}), nil, text("a.pdf", file.String()), text("b.txt", "note")).Want(201)
	path := "/documents/" + stored.Text("id")

	if got := admin.Get(path + "/text").Want(200); got.Body != "first\f<script>\fnote" || !strings.HasPrefix(got.Header.Get("Content-Type"), "text/plain") {
		t.Errorf("got %q as %s", got.Body, got.Header.Get("Content-Type"))
	}
	for route, width := range map[string]int{"/thumbnail": 360, "/pages/2": 1280, "/pages/1?width=600": 640} {
		got := admin.Get(path + route).Want(200)
		if Must(jpeg.DecodeConfig(strings.NewReader(got.Body)))(t).Width != width || got.Header.Get("Content-Type") != "image/jpeg" {
			t.Errorf("%s is no JPEG %d wide", route, width)
		}
	}
	admin.Get(path+"/pages/2/layout").Want(200).Is("words.0.text", "<script>")
	admin.Get(path+"/pages/3").Want(404, "the last page is 2")
	admin.Get(path+"/thumbnail?file="+stored.Text("files.1.id")).Want(404, "no page images")
	admin.Get(path+"/audit.csv").Want(200, ",display,", ",preview,")
	for _, route := range []string{"/text", "/thumbnail", "/pages/1", "/pages/1/layout"} {
		server.Get(path + route).Want(401)
		admin.Get("/documents/absent" + route).Want(404)
	}
}
