package disaster

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/storage/place/placetest"
	"strongroom/web/webtest"
)

func TestMain(m *testing.M) { binarytest.Main(m) }

type object = webtest.Object

// office is a running installation whose documents have been through all that a header records.
type office struct {
	*binarytest.Site
	t                 testing.TB
	server            *binarytest.Server
	admin             webtest.Client
	cabinet, archive  string
	edited, destroyed string
	marked            string
	// brief keeps the files of new documents small.
	brief bool
}

func newOffice(t testing.TB) *office {
	o := &office{Site: binarytest.NewSite(t).Init(), t: t}
	o.start()
	o.fill()
	return o
}

func (o *office) fill() {
	schema := []object{{"name": "Subject", "type": "text"}, {"name": "Amount", "type": "decimal"}, {"name": "Tags", "type": "keywords"}}
	o.cabinet = o.admin.Create("/cabinets", object{"name": "Verträge", "fields": schema})
	o.archive = o.admin.Create("/cabinets", object{"name": "Archive", "fields": schema[:1], "versioning": "manual", "readable_headers": true})
	retention := object{"years": 10, "filter": object{"field": "Subject", "op": "eq", "value": "moved"}}
	o.admin.Create("/cabinets/"+o.cabinet+"/retention-rules", object{"name": "Tax", "definition": retention})
	o.edited = o.store("edited")
	o.edit(o.edited, "edited <twice> & \"more\"")
	o.admin.Post("/documents/"+o.edited+"/checkout", nil).Want(200)
	o.admin.Post("/documents/"+o.edited+"/checkin", webtest.Form{Parts: []string{"comment", "new\nterms", "version", "7"}, Files: files("replaced")}).Want(200)
	o.marked = o.store("held")
	o.mark(o.marked)
	o.unlock(o.marked)
	o.admin.Put("/documents/"+o.marked+"/hold", object{"reason": "A lawsuit"}).Want(200)
	o.admin.Post("/documents/"+o.store("out")+"/checkout", nil).Want(200)
	o.admin.Post("/documents/"+o.store("moved")+"/move", object{"cabinet": o.archive}).Want(200)
	o.admin.Delete("/documents/" + o.store("trashed")).Want(204)
	o.destroyed = o.store("destroyed")
	o.destroy(o.destroyed)
}

func files(word string) []webtest.File {
	return []webtest.File{{Name: word + " Müller.txt", Content: "the word is " + word}, {Name: "scan.bin", Content: strings.Repeat(word+"\x00\x01\x02", 10000)}}
}

func (o *office) store(word string) string {
	o.t.Helper()
	content := files(word)
	if o.brief {
		content = content[:1]
	}
	return o.admin.Store(o.cabinet, object{"Subject": word, "Amount": "1234.50", "Tags": []string{"a", word}}, content...).Want(201).Text("id")
}

func (o *office) edit(id, subject string) {
	o.t.Helper()
	o.admin.Patch("/documents/"+id, object{"fields": object{"Subject": subject}}).Want(200)
}

func (o *office) destroy(id string) {
	o.t.Helper()
	o.admin.Delete("/documents/" + id).Want(204)
	o.admin.Delete("/trash/" + id).Want(204)
}

func (o *office) start() {
	o.t.Helper()
	o.server = o.Serve()
	o.admin = o.server.Admin()
}

func (o *office) path(parts ...string) string {
	return filepath.Join(append([]string{o.Data}, parts...)...)
}

func (o *office) lose(names ...string) {
	for _, name := range names {
		Check(o.t, os.RemoveAll(o.path(name)))
	}
}

// inBucket has the cabinet's new documents go to a bucket, and gives the commands its credentials.
func (o *office) inBucket() (server *placetest.Server, location string) {
	server = o.bucket()
	location = o.admin.Create("/storage-locations", object{"name": "Bucket", "definition": object{
		"endpoint": server.Endpoint, "region": server.Region, "bucket": server.Bucket, "prefix": server.Prefix, "access_key": server.AccessKey, "secret_key": server.SecretKey,
	}})
	o.admin.Patch("/cabinets/"+o.cabinet+"/storage", object{"location": location}).Want(200)
	return server, location
}

func (o *office) bucket() *placetest.Server {
	server := placetest.Serve(o.t)
	o.Env = append(o.Env, "STRONGROOM_S3_ENDPOINT="+server.Endpoint, "STRONGROOM_S3_REGION="+server.Region,
		"STRONGROOM_S3_ACCESS_KEY="+server.AccessKey, "STRONGROOM_S3_SECRET_KEY="+server.SecretKey)
	return server
}

// state is what the API shows, by a name for each thing.
type state map[string]string

func (o *office) state() state {
	o.t.Helper()
	binarytest.Settle(o.admin)
	s := state{"the marked page": o.markedPage()}
	note := func(path string) webtest.Reply {
		reply := o.admin.Get(path).Want(200)
		var body any
		Check(o.t, json.Unmarshal([]byte(reply.Body), &body))
		s[path] = string(Must(json.Marshal(withoutOpenings(body)))(o.t))
		return reply
	}
	note("/cabinets")
	note("/trash")
	for _, id := range o.admin.Get("/documents?limit=500").Items("id") {
		path := "/documents/" + id
		doc := note(path)
		s[path+" found"] = fmt.Sprint(slices.Sorted(slices.Values(o.admin.Get("/documents?q=" + strings.Fields(doc.Text("files.0.name"))[0]).Items("id"))))
		s[path+" text"] = o.admin.Get(path + "/text").Want(200).Body
		for _, version := range note(path + "/versions").Items("version") {
			then := note(path + "/versions/" + version)
			note(path + "/overlays?version=" + version)
			for i := 0; then.At(fmt.Sprint("files.", i)) != nil; i++ {
				content := path + "/content?version=" + version + "&file=" + then.Text(fmt.Sprintf("files.%d.id", i))
				s[content] = fmt.Sprintf("%x", sha256.Sum256([]byte(o.admin.Get(content).Want(200).Body)))
			}
		}
	}
	return s
}

// withoutOpenings leaves out what looking at a document changes, and what a new administrator may not do to the old one's comment.
func withoutOpenings(value any) any {
	switch v := value.(type) {
	case object:
		maps.DeleteFunc(v, func(name string, _ any) bool { return strings.HasPrefix(name, "accessed_") || name == "can_change" })
		for _, member := range v {
			withoutOpenings(member)
		}
	case []any:
		for _, item := range v {
			withoutOpenings(item)
		}
	}
	return value
}

// shows starts the server, and wants the earlier state and a clean verification.
func (o *office) shows(before state) {
	o.t.Helper()
	o.start()
	after := o.state()
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if before[name] != after[name] {
			o.t.Errorf("%s was\n%s\nand is\n%s", name, before[name], after[name])
		}
	}
	if len(before) != len(after) || len(before) < 20 {
		o.t.Errorf("the API showed %d things, and shows %d", len(before), len(after))
	}
	o.Run("", "verify").Want(0, "Faults: 0")
}

// trail returns the lines of the cabinet's audit.
func (o *office) trail() []string {
	return strings.Split(o.admin.Get("/cabinets/"+o.cabinet+"/audit.csv").Want(200).Body, "\r\n")
}

func (o *office) stillRecords(before []string) {
	o.t.Helper()
	after := o.trail()
	for _, line := range before {
		if !slices.Contains(after, line) {
			o.t.Fatalf("the audit has lost %s", line)
		}
	}
}

// fileOf returns the first stored file of a document in the home location whose name matches.
func (o *office) fileOf(id, pattern string) string {
	o.t.Helper()
	return Must(filepath.Glob(o.path("blobs", "*", "disk-*", "*", id, pattern)))(o.t)[0]
}
