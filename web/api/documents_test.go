package api_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"mime"
	"net/http"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

type object = webtest.Object

func text(name, content string) webtest.File { return webtest.File{Name: name, Content: content} }

func invoices(c webtest.Client) string {
	return c.Create("/cabinets", object{"name": "Invoices", "fields": []object{
		{"name": "Company", "type": "text", "required": true}, {"name": "Reference", "type": "text", "unique": true},
		{"name": "Amount", "type": "decimal"}, {"name": "Date", "type": "date"}, {"name": "Count", "type": "integer", "default": 1},
		{"name": "Tags", "type": "keywords"}, {"name": "Seen", "type": "datetime"},
	}})
}

func TestAStoredDocumentComesBackWithItsExactValuesAndBytes(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	content := strings.Repeat("0123456789", 30000)
	stored := admin.Store(invoices(admin), object{
		"Company": "Müller", "reference": "007", "Amount": "1 234,50 €", "Date": "2026-03-04", "Tags": []string{"a", "b"}, "Seen": "2026-03-04T10:00:00+02:00",
	}, text("Straße \"1\".txt", content), text("b.html", "<html><script>alert(1)</script>")).Want(201)
	stored.Is("number", "1", "version", "1", "name", `Straße "1".txt`, "stored_by", AdminName, "accessed_by", "",
		"fields.Company", "Müller", "fields.Reference", "007", "fields.Amount", "1234.50", "fields.Date", "2026-03-04",
		"fields.Count", "1", "fields.Tags.1", "b", "fields.Seen", "2026-03-04T08:00:00Z",
		"files.0.size", "300000", "files.0.sha256", fmt.Sprintf("%x", sha256.Sum256([]byte(content))), "files.1.media_type", "text/html")
	path := "/documents/" + stored.Text("id")

	whole := admin.Get(path + "/content").Want(200)
	kind, params, _ := mime.ParseMediaType(whole.Header.Get("Content-Disposition"))
	if whole.Body != content || kind != "attachment" || params["filename"] != `Straße "1".txt` {
		t.Errorf("got %d bytes as %s %v", len(whole.Body), kind, params)
	}
	if part := admin.Do("GET", path+"/content", nil, "Range", "bytes=65530-131080").Want(206); part.Body != content[65530:131081] {
		t.Error("the range has other bytes")
	}
	admin.Do("GET", path+"/content", nil, "Range", "bytes=300000-").Want(416).Is("status", "416")
	if head := admin.Do("HEAD", path+"/content", nil).Want(200); head.Header.Get("Content-Length") != "300000" || head.Header.Get("ETag") != whole.Header.Get("ETag") {
		t.Errorf("HEAD has other headers: %v", head.Header)
	}
	nobody := webtest.Client{T: t, URL: admin.URL}
	nobody.Do("HEAD", path+"/content", nil).Want(401)
	Must(nobody.Try("HEAD", "/healthz", nil))(t).Want(200)
	Must(nobody.Try("HEAD", "/login", nil))(t).Want(405)
	page := admin.Get(path+"/content?file="+stored.Text("files.1.id")).Want(200, "<script>")
	if h := page.Header; !strings.Contains(h.Get("Content-Security-Policy"), "sandbox") || h.Get("X-Content-Type-Options") != "nosniff" {
		t.Errorf("uploaded HTML could run: %v", h)
	}
	admin.Get(path).Want(200).Is("accessed_by", AdminName)
}

func TestAnInvalidStoreNamesEveryFieldAndStoresNothing(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet := invoices(admin)
	file := text("a.txt", "a")
	admin.Store(cabinet, object{"Amount": "lots", "Date": "2026-02-30"}, file).Want(422, "Amount: ", "Date: ", "Company: a value is required")
	admin.Store(cabinet, object{"Company": "A", "Amount": "1,234"}, file).Want(422, "could mean 1234 or 1.234")
	admin.Store(cabinet, object{"Company": "A", "Colour": "red"}, file).Want(422, "Colour")
	admin.Store(cabinet, object{"Company": "A", "stored_by": "eve"}, file).Want(422, "system entry")
	admin.Store(cabinet, object{"Company": "A"}).Want(422, "at least one file")
	admin.Post("/cabinets/"+cabinet+"/documents", webtest.Form{Parts: []string{"fields", "{"}, Files: []webtest.File{file}}).Want(422, "JSON")
	admin.Post("/cabinets/"+cabinet+"/documents", webtest.Form{Parts: []string{"Company", "A"}, Files: []webtest.File{file}}).Want(422, "unknown")
	admin.Post("/cabinets/"+cabinet+"/documents", object{}).Want(422, "multipart")
	admin.Store("absent", nil, file).Want(404)
	admin.Store(cabinet, object{"Company": "A", "Reference": "R1"}, file).Want(201).Is("number", "1")
	admin.Store(cabinet, object{"Company": "A", "Reference": "r1"}, file).Want(409, "Reference: ", "unique")
}

func TestABodyThatEndsEarlyStoresNothing(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet := admin.Create("/cabinets", object{"name": "Any"})
	part := "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.txt\"\r\n\r\nwhole\r\n"
	whole := part + part + "--b--"
	send := func(body string) webtest.Reply {
		return admin.Do("POST", "/cabinets/"+cabinet+"/documents", body, "Content-Type", "multipart/form-data; boundary=b")
	}
	for end := range len(whole) {
		if reply := send(whole[:end]); reply.Status != 422 {
			t.Errorf("%q got %d", whole[:end], reply.Status)
		}
	}
	send(whole).Want(201).Is("number", "1", "files.1.size", "5")
}

func TestASecondCopyIsStoredWithAWarning(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet := admin.Create("/cabinets", object{"template": "general"})
	first := admin.Store(cabinet, nil, text("a.txt", "same")).Want(201).Is("warnings.0", "")
	admin.Store(cabinet, nil, text("b.txt", "same")).Want(201, "duplicate: document 1 in Documents").Is("duplicates.0", first.Text("id"))
}

func TestARepeatedRequestStoresOnce(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	path := "/cabinets/" + admin.Create("/cabinets", object{"name": "Any"}) + "/documents"
	send := func(content string) webtest.Reply {
		return admin.Do("POST", path, webtest.Filing(nil, text("a.txt", content)), "Idempotency-Key", "k")
	}
	first := send("one").Want(201)
	send("one").Want(201).Is("id", first.Text("id"))
	send("two").Want(422, "Idempotency-Key")
}

func TestAnEditIsVersionedAuditedAndRefusedWhenStale(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet := invoices(admin)
	stored := admin.Store(cabinet, object{"Company": "=Old", "Amount": 12.5}, text("a.txt", "a")).Want(201)
	path, tag := "/documents/"+stored.Text("id"), stored.Header.Get("ETag")
	edit := object{"fields": object{"Company": "New", "Amount": nil}}
	admin.Do("PATCH", path, edit, "If-Match", tag).Want(200).Is("version", "2", "fields.Company", "New", "fields.Amount", "", "fields.Count", "1")
	admin.Do("PATCH", path, edit, "If-Match", tag).Want(412)
	admin.Patch(path, object{"number": 7}).Want(422, "number")
	admin.Patch(path, object{"fields": object{"Company": ""}}).Want(422, "required")
	admin.Get(path + "/content").Want(200)

	var seen []string
	for _, row := range admin.Get("/cabinets/" + cabinet + "/audit.csv").Rows() {
		if row["document"] == stored.Text("id") && (row["field"] == "Company" || row["field"] == "") {
			seen = append(seen, row["user"]+" "+row["action"]+" "+row["old_value"]+">"+row["new_value"])
		}
	}
	if got, want := strings.Join(seen, "; "), "admin store >'=Old; admin index_change '=Old>New; admin download >"; got != want {
		t.Errorf("the audit has %q, want %q", got, want)
	}
}

func TestARenamedFieldKeepsItsValues(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet := invoices(admin)
	id := admin.Store(cabinet, object{"Company": "A"}, text("a.txt", "a")).Want(201).Text("id")
	admin.Store(cabinet, object{"Company": "a"}, text("b.txt", "b")).Want(201)
	fields := "/cabinets/" + cabinet + "/fields"
	admin.Patch(fields+"/Company", object{"name": "Größe / Firma"}).Want(200)
	admin.Patch(fields+"/Gr%C3%B6%C3%9Fe%20%2F%20Firma", object{"unique": true}).Want(409, "same value")
	admin.Post(fields, object{"name": "amount", "type": "text"}).Want(422, "already a field")
	admin.Post(fields, object{"name": "Due", "type": "date"}).Want(201)
	admin.Patch("/documents/"+id, object{"fields": object{"Due": "4.3.2026"}}).Want(200).Is("fields.Größe / Firma", "A", "fields.Due", "2026-03-04")
}

func TestEveryErrorIsAProblemThatNamesItsCause(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	for want, reply := range map[string]webtest.Reply{
		"401 not logged in": server.Post("/cabinets", "{"),
		"401 is wrong":      server.Post("/sessions", object{"name": AdminName, "password": "no"}),
		"403 another site":  admin.Do("POST", "/cabinets", object{"name": "A"}, "Sec-Fetch-Site", "cross-site"),
		"404 nothing at":    admin.Get("/absent"),
		"404 no such doc":   admin.Get("/documents/absent/content"),
		"413 1 MiB":         admin.Post("/cabinets", object{"name": strings.Repeat("a", 1<<20)}),
		"422 JSON input":    admin.Post("/cabinets", "{"),
		"422 limit":         admin.Get("/cabinets?limit=501"),
		"422 no field type": admin.Post("/cabinets", object{"name": "A", "fields": []object{{"name": "B", "type": "colour"}}}),
	} {
		status, words, _ := strings.Cut(want, " ")
		if reply.Text("status") != status || fmt.Sprint(reply.Status) != status || !strings.Contains(reply.Text("detail"), words) ||
			reply.Header.Get("Content-Type") != "application/problem+json" {
			t.Errorf("want %s, got %d %s as %s", want, reply.Status, reply.Body, reply.Header.Get("Content-Type"))
		}
	}
}

func TestTheAPIDescribesItself(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	server.Get("/openapi.json").Want(http.StatusOK, `"/cabinets/{id}/documents"`, "multipart/form-data", `"stored_by"`)
}

func TestEveryRangeOfALargeFileHasItsOwnBytes(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	random := rand.NewChaCha8([32]byte{1})
	content := make([]byte, 9<<20+17)
	Must(random.Read(content))(t)
	path := "/documents/" + admin.Store(invoices(admin), object{"Company": "A"}, text("a.bin", string(content))).Want(201).Text("id") + "/content"
	const piece = 1 << 20
	ranges := [][2]int{{0, len(content)}, {piece, 3 * piece}, {piece - 1, 2*piece + 1}, {1, piece + 2}, {len(content) - piece - 1, len(content)}}
	for range 10 {
		from := int(random.Uint64() % (4 << 20))
		ranges = append(ranges, [2]int{from, from + 1 + int(random.Uint64()%(5<<20))})
	}
	for _, r := range ranges {
		if got := admin.Do("GET", path, nil, "Range", fmt.Sprintf("bytes=%d-%d", r[0], r[1]-1)).Want(206).Body; got != string(content[r[0]:r[1]]) {
			t.Errorf("%v: got %d other bytes", r, len(got))
		}
	}
	if two := admin.Do("GET", path, nil, "Range", "bytes=5-600000,900000-").Want(206).Body; !strings.Contains(two, string(content[5:600001])) || !strings.Contains(two, string(content[900000:])) {
		t.Error("two ranges at once have other bytes")
	}
}
