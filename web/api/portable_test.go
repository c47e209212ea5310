package api_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	. "strongroom/app/officetest"
	"strongroom/modules/documents"
	"strongroom/modules/portable"
	"strongroom/modules/settings"
	"strongroom/storage/durable"
	"strongroom/storage/place"
	"strongroom/storage/place/placetest"
	"strongroom/web/webtest"
)

const archivePassphrase = "vier Wörter ohne Sinn"

func exportArchive(c webtest.Client, ids ...string) string {
	c.T.Helper()
	for i, id := range ids {
		ids[i] = strings.TrimPrefix(id, "/documents/")
	}
	return c.Post("/portable-archives/export", object{"documents": ids}).Want(200).Body
}

func importArchive(c webtest.Client, archive string, parts ...string) webtest.Reply {
	c.T.Helper()
	return c.Post("/portable-archives/import", form(one("a.zip", archive), parts...))
}

func unzipped(t *testing.T, archive string) map[string]string {
	t.Helper()
	files := map[string]string{}
	for _, f := range Must(zip.NewReader(strings.NewReader(archive), int64(len(archive))))(t).File {
		files[f.Name] = string(Must(io.ReadAll(Must(f.Open())(t)))(t))
	}
	return files
}

// rezipped packs files again, in another order, as change has them.
func rezipped(t *testing.T, files map[string]string, change func(name, content string) (string, string)) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if name, content := change(name, files[name]); name != "" {
			Must(io.WriteString(Must(w.Create(name))(t), content))(t)
		}
	}
	Check(t, w.Close())
	return out.String()
}

func verdictOn(t *testing.T, archive, passphrase string) portable.Verdict {
	t.Helper()
	return Must(portable.Open(io.NewSectionReader(strings.NewReader(archive), 0, int64(len(archive))), passphrase))(t).Verify()
}

func filesWith(files map[string]string, word string) (names []string) {
	for name, content := range files {
		if strings.Contains(name+content, word) {
			names = append(names, name)
		}
	}
	return names
}

func TestAnArchiveHoldsOnlyWhatItsMakerMayExportAndCanBeChecked(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet := personnel(admin)
	store := func(employee, salary string) string {
		return admin.Store(cabinet, object{"Employee": employee, "Salary": salary}, text(employee+".txt", "contract of "+employee)).Want(201).Text("id")
	}
	ann, other, barred := store("Annika", "7531.75"), store("Unchosen", "1"), store("Barred", "2")
	admin.Patch("/documents/"+ann, object{"fields": object{"Salary": "8642.25"}}).Want(200)
	admin.Patch("/documents/"+ann, object{"name": "Renamed"}).Want(200)
	admin.Get("/documents/" + other).Want(200)
	admin.Post("/cabinets/"+cabinet+"/audit/erase", object{"text": "127.0.0.1", "reason": "Request of Unchosen"}).Want(200)
	server.Office.Settle()
	clerk, _ := withProfile(server, admin, cabinet, "clerk", object{
		"rights": []string{"search", "display", "export", "history"}, "field_rights": object{"Salary": []string{}},
		"filter": object{"not": object{"field": "Employee", "op": "eq", "value": "Barred"}},
	})
	clerk.Post("/portable-archives/export", object{"documents": []string{barred}}).Want(404)
	clerk.Post("/portable-archives/preview", object{"documents": []string{ann, barred}}).Want(200).Is("exported", "1", "left_out", "1", "with_hidden_fields", "1")

	archive := exportArchive(clerk, ann, barred)
	files := unzipped(t, archive)
	for _, secret := range []string{"7531.75", "8642.25", "Salary", "Unchosen", other, "Barred", barred} {
		if names := filesWith(files, secret); names != nil {
			t.Errorf("%s shows in %v", secret, names)
		}
	}
	trail := files["evidence/"+cabinet+".jsonl"]
	if !strings.Contains(trail, "Renamed") || !strings.Contains(trail, "portable archive") || !strings.Contains(files["manifest.json"], `"left_out": 1`) {
		t.Errorf("the evidence lacks a change or the export, or the manifest what was left out: %s", files["manifest.json"])
	}
	for name, content := range files {
		if line := fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(content)), name); !strings.HasPrefix(name, "SHA256SUMS") && !strings.Contains(files["SHA256SUMS"], line) {
			t.Errorf("SHA256SUMS lacks %s", line)
		}
	}
	if v := verdictOn(t, archive, ""); len(v.Faults) > 0 || len(v.Evidence) != 1 || v.Evidence[0].Erased == 0 || v.Evidence[0].Fingerprint != admin.Get("/cabinets/"+cabinet+"/audit/standing").Text("fingerprint") {
		t.Errorf("got %+v", v)
	}

	blind, _ := withProfile(server, admin, cabinet, "blind", object{"rights": []string{"search", "export"}})
	files = unzipped(t, exportArchive(blind, ann))
	if filesWith(files, "evidence/") != nil || filesWith(files, "7531.75") != nil || len(filesWith(files, "contract of Annika")) != 1 || filesWith(files, "8642.25") == nil {
		t.Errorf("without history and display there is %v", slices.Sorted(maps.Keys(files)))
	}
	found := unzipped(t, clerk.Post("/portable-archives/export", object{"search": object{"q": "contract -unchosen"}}).Want(200).Body)
	if !strings.Contains(found["manifest.json"], `"documents": 1,`) || found["documents/000001/Annika.txt"] != "contract of Annika" {
		t.Errorf("a search gives %s", found["index.csv"])
	}
}

func TestAnArchiveHasAnAnnotatedFileBothWaysAndCommentsOnlyForThoseWhoMayDisplay(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet, target, pdf := personnel(admin), admin.Create("/cabinets", object{"name": "Copies"}), Booklet(t, "Plain page")
	id := admin.Store(cabinet, nil, text("a.pdf", pdf)).Want(201).Text("id")
	admin.Post("/documents/"+id+"/overlays", object{"kind": "note", "page": 1, "text": "Checked"}).Want(201)
	admin.Post("/documents/"+id+"/overlays", object{"kind": "comment", "text": "Ask the seller"}).Want(201)
	reader, _ := withProfile(server, admin, cabinet, "reader", object{"rights": []string{"search", "export", "history"}})

	narrow, whole := exportArchive(reader, id), exportArchive(admin, id)
	if files := unzipped(t, narrow); filesWith(files, "Ask the seller") != nil || !strings.HasPrefix(files["documents/000001/annotated/a.pdf"], "%PDF") {
		t.Errorf("the reader gets %v", slices.Sorted(maps.Keys(files)))
	}
	if files := unzipped(t, whole); files["documents/000001/a.pdf"] != pdf || files["documents/000001/annotated/a.pdf"] == "" {
		t.Errorf("the owner gets %v", slices.Sorted(maps.Keys(files)))
	}
	importArchive(admin, narrow, "cabinet", target).Want(200, "comments").Is("stored", "1")
	copied := importArchive(admin, whole, "cabinet", admin.Create("/cabinets", object{"name": "Whole"})).Want(200).Is("stored", "1").Text("items.0.document")
	admin.Get("/documents/"+copied+"/overlays").Is("items.0.text", "Checked")
	completed := importArchive(admin, whole, "cabinet", target).Want(200).Is("updated", "1").Text("items.0.document")
	importArchive(admin, narrow, "cabinet", target).Want(200).Is("present", "1")
	admin.Get("/documents/"+completed+"/overlays").Is("items.1.text", "Ask the seller")

	admin.Patch("/documents/"+id, object{"fields": object{"Salary": "12.50"}}).Want(200)
	clerk, _ := withProfile(server, admin, cabinet, "clerk", object{"rights": []string{"search", "display", "export"}, "field_rights": object{"Salary": []string{}}})
	target = admin.Create("/cabinets", object{"name": "Wages", "fields": []object{{"name": "Salary", "type": "decimal"}}})
	importArchive(admin, exportArchive(clerk, id), "cabinet", target).Want(200).Is("stored", "1")
	completed = importArchive(admin, exportArchive(admin, id), "cabinet", target).Want(200, "earlier versions cannot be added").Is("updated", "1").Text("items.0.document")
	admin.Get("/documents/"+completed).Is("fields.Salary", "12.50")
}

func TestAnotherSystemImportsAnArchiveOnceAndReportsWhatDoesNotFit(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	w.ann.Post(w.doc+"/checkout", nil).Want(200)
	w.ann.Post(w.doc+"/checkin", form(one("a.txt", "pay nine euros"))).Want(200)
	w.ann.Patch(w.doc, partner("17")).Want(200)
	unfit := w.admin.Store(w.cabinet, object{"Partner": "Quillfeather"}, text("b.txt", "unfit")).Want(201).Text("id")
	plain := w.admin.Store(w.cabinet, object{"Partner": "18"}, text("c.txt", "plain")).Want(201).Text("id")
	rule := w.admin.Create("/cabinets/"+w.cabinet+"/retention-rules", object{"name": "Ten years", "definition": object{"years": 10}})
	Eventually(t, "the rule "+rule+" applies", func() bool { return w.admin.Get(w.doc).Text("retained_until") != "" })
	w.admin.Put(w.doc+"/hold", object{"reason": "Dispute"}).Want(200)
	archive := exportArchive(w.admin, w.doc, unfit, plain)
	importArchive(w.admin, archive).Want(200).Is("present", "3", "stored", "0")
	importArchive(w.ann.Client, archive).Want(403, "migrate")

	there, admin := webtest.New(t)
	bare := admin.Create("/cabinets", object{"name": "Bare"})
	importArchive(admin, archive).Want(200, `no cabinet \"Contracts\"`).Is("failed", "3")
	cabinet := admin.Create("/cabinets", object{"name": "contracts", "fields": []object{{"name": "Partner", "type": "integer"}}})
	first := importArchive(admin, archive).Want(200, "Quillfeather").Is("stored", "2", "failed", "1", "items.1.status", "422", "items.1.name", "b.txt")
	doc := "/documents/" + first.Text("items.0.document")
	admin.Get(doc).Is("fields.Partner", "17", "version", "3", "retained_until", w.admin.Get(w.doc).Text("retained_until"))
	admin.Get(doc+"/content?version=1").Want(200, "pay ten euros")
	admin.Get(doc+"/content").Want(200, "pay nine euros")
	admin.Delete(doc).Want(409, "hold")
	importArchive(admin, archive).Want(200).Is("stored", "0", "present", "2", "failed", "1")
	importArchive(admin, archive, "cabinet", bare).Want(200, "Partner").Is("failed", "3")
	importArchive(admin, archive, "cabinet", bare, "drop_unknown", "true").Want(200, "was left out").Is("stored", "3")

	w.admin.Patch("/documents/"+plain, partner("19")).Want(200)
	copied := "/documents/" + importArchive(admin, exportArchive(w.admin, plain)).Want(200).Is("updated", "1").Text("items.0.document")
	admin.Get(copied).Is("fields.Partner", "19", "version", "2")
	importArchive(admin, archive).Want(200).Is("present", "2")
	admin.Patch(copied, partner("20")).Want(200)
	w.admin.Patch("/documents/"+plain, partner("21")).Want(200)
	importArchive(admin, exportArchive(w.admin, plain)).Want(200, "changed here too").Is("failed", "1")
	there.Office.Settle()
	admin.Get("/documents?cabinet="+cabinet).Is("total", "2")
	admin.Get("/documents?q=nine&cabinet="+cabinet).Is("total", "1")

	mark := object{"high_security": true}
	w.admin.Put("/system/high-security", object{"enabled": true}).Want(200)
	w.admin.Patch("/users/"+string(w.server.Office.Admin().User.ID), mark).Want(200)
	w.admin.Patch("/cabinets/"+w.cabinet, mark).Want(200)
	secret, vault := exportArchive(w.admin, unfit), w.admin.Create("/cabinets", object{"name": "Vault", "fields": []object{{"name": "Partner", "type": "text"}}})
	importArchive(w.admin, secret, "cabinet", vault).Want(200, "high-security cabinet").Is("failed", "1")
	w.admin.Patch("/cabinets/"+vault, mark).Want(200)
	importArchive(w.admin, secret, "cabinet", vault).Want(200).Is("stored", "1")
}

func TestAnArchiveIsReadHoweverItWasZippedAgainAndDamageIsNamed(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	cabinet := admin.Create("/cabinets", object{"name": "Letters"})
	first := admin.Store(cabinet, nil, text("Grüße.bin", "\x00one"), text("Größe.bin", "\x00two"), text("document.json", "\x00{}\r\n")).Want(201).Text("id")
	second := admin.Store(cabinet, nil, text("manifest.json", "\x00second")).Want(201).Text("id")
	archive := exportArchive(admin, first, second)
	files, targets := unzipped(t, archive), 0
	into := func(archive string) webtest.Reply {
		targets++
		return importArchive(admin, archive, "cabinet", admin.Create("/cabinets", object{"name": fmt.Sprint("Target ", targets)}))
	}
	for how, rename := range map[string]func(string) string{
		"in a folder":   func(name string) string { return "./Prüfung 2026/" + name },
		"by PowerShell": func(name string) string { return strings.ReplaceAll(name, "/", `\`) },
		"by Explorer":   func(name string) string { return Must(charmap.CodePage850.NewEncoder().String(name))(t) },
		"by the Finder": norm.NFD.String,
	} {
		littered := maps.Clone(files)
		littered["__MACOSX/._manifest.json"], littered["documents/000001/.DS_Store"] = "x", "1234"
		again := rezipped(t, littered, func(name, content string) (string, string) { return rename(name), content })
		doc := into(again).Want(200).Is("stored", "2").Text("items.0.document")
		admin.Get("/documents/"+doc).Is("files.1.name", "Größe.bin", "files.1.sha256", fmt.Sprintf("%x", sha256.Sum256([]byte("\x00two"))))
		if v := verdictOn(t, again, ""); len(v.Faults) > 0 {
			t.Errorf("%s: %v", how, v.Faults)
		}
	}
	with := func(path string, change func(string) string) string {
		return rezipped(t, files, func(name, content string) (string, string) {
			if name == path && change == nil {
				return "", ""
			} else if name == path {
				content = change(content)
			}
			return name, content
		})
	}
	replacing := func(old, with string) func(string) string {
		return func(s string) string { return strings.ReplaceAll(s, old, with) }
	}
	into(with("SHA256SUMS", func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", " \r\n") })).Want(200).Is("stored", "2")
	for cause, damaged := range map[string]string{
		"Grüße.bin\" does not match":     with("documents/000001/Grüße.bin", replacing("one", "eno")),
		"Grüße.bin\" is missing":         with("documents/000001/Grüße.bin", nil),
		"document.json\" does not match": with("documents/000001/document.json", replacing("Letters", "Litters")),
	} {
		detail := into(damaged).Want(200).Is("stored", "1", "failed", "1").Text("items.0.detail")
		if faults := verdictOn(t, damaged, "").Faults; !strings.Contains(detail, "Grüße.bin") && !strings.Contains(detail, cause) || len(faults) != 1 || !strings.Contains(faults[0], cause) {
			t.Errorf("%s: the import says %q, and the check %q", cause, detail, faults)
		}
	}
	into(with("SHA256SUMS", replacing("index.csv", "other.csv"))).Want(422, "signature")
	into(with("manifest.json", replacing(`"version": 1`, `"version": 2`))).Want(422, "newer Strongroom")
	into(with("manifest.json", replacing(`"left_out": 0`, `"left_out": 3`))).Want(422, "checksum")
	into(with("manifest.json", nil)).Want(422, "not a portable archive")
	into(archive[:len(archive)-30]).Want(422, "end is missing")
	files["documents/000002/extra.txt"] = "slipped in"
	if faults := verdictOn(t, with("", nil), "").Faults; len(faults) != 1 || !strings.Contains(faults[0], "extra.txt\" was added") {
		t.Errorf("got %q", faults)
	}
}

func TestAnUploadedArchiveIsNeverPlaintextOnDisk(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o, secret := server.Office, "\x00Quillfeather"
	archive := exportArchive(admin, string(o.Store(o.Cabinet("Letters").ID, "a.bin", secret).ID))
	spooled := func() (n int) {
		Check(t, filepath.WalkDir(filepath.Join(o.Dir.Path, "blobs", place.Incoming), func(path string, d fs.DirEntry, _ error) error {
			if strings.HasPrefix(d.Name(), "spool") {
				if n++; bytes.Contains(Must(os.ReadFile(path))(t), []byte(secret)) {
					t.Errorf("%s is plaintext", path)
				}
			}
			return nil
		}))
		return n
	}
	upload := Must(o.Portable.BeginImport(t.Context(), o.Admin()))(t)
	Check(t, upload.Receive("", strings.NewReader(archive)))
	waiting := spooled()
	if Check(t, upload.Close()); !strings.Contains(archive, secret) || waiting != 1 || spooled() != 0 {
		t.Errorf("%d files waited, and %d are left", waiting, spooled())
	}
}

func TestAnArchiveJobWritesEncryptedArchivesOnItsSchedule(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet, folder, s3 := personnel(admin), t.TempDir(), placetest.Serve(t)
	fileOn(admin, cabinet, "Quillfeather")
	fileOn(admin, cabinet, "Other")
	jobs, ann := "/cabinets/"+cabinet+"/archive-jobs", hire(admin, "Ann", "manage_archives")
	admin.Put(profilePath(admin, cabinet, "Read")+"/users/"+ann.id, nil).Want(204)
	allow := func(name string, address object) string {
		return admin.Create("/archive-places", object{"name": name, "definition": address})
	}
	admin.Post("/archive-places", object{"name": "Inside", "definition": object{"folder": server.Office.Dir.Path}}).Want(422, "outside")
	where := allow("Share", object{"folder": folder})
	job := object{"place": where, "keep": 1, "filter": object{"field": "Employee", "op": "eq", "value": "Quillfeather"}, "schedule": object{"every": "week", "at": "03:00", "weekday": 1}}
	ann.Post(jobs, object{"name": "Audit", "definition": job}).Want(422, "needs a passphrase", "place that you may use")
	admin.Put("/archive-places/"+where+"/grants/user/"+ann.id, object{"rights": []string{"use"}}).Want(204)
	job["passphrase"] = "short"
	ann.Post(jobs, object{"name": "Audit", "definition": job}).Want(422, "12 characters")
	job["passphrase"] = archivePassphrase
	ann.Post(jobs+"/preview", object{"definition": job}).Want(200).Is("total", "1")
	id := ann.Create(jobs, object{"name": "Audit", "definition": job})
	if shown := ann.Get("/archive-jobs/"+id).Body + admin.Get("/cabinets/"+cabinet+"/audit/evidence").Body; strings.Contains(shown, "ohne Sinn") {
		t.Error("the passphrase shows")
	}
	delete(job, "passphrase")
	admin.Patch("/archive-jobs/"+id, object{"definition": job}).Want(422, "choose your own")
	admin.Delete("/archive-places/"+where).Want(409, "still writes")

	older := filepath.Join(folder, id, "archive-2001-01-01T000000Z.zip.age")
	Check(t, os.MkdirAll(filepath.Dir(older), 0o700))
	Check(t, os.WriteFile(older, nil, 0o600))
	Check(t, os.MkdirAll(filepath.Join(folder, place.Incoming), 0o700))
	Check(t, os.WriteFile(filepath.Join(folder, place.Incoming, durable.TempPrefix+id+"-killed"), nil, 0o600))
	Check(t, os.Chtimes(filepath.Join(folder, place.Incoming, durable.TempPrefix+id+"-killed"), time.Time{}, server.Office.Config.Now().AddDate(1, 0, 0)))
	Eventually(t, "the job has run", func() bool {
		h := Must(server.Office.Portable.History(t.Context(), server.Office.Admin(), settings.ID(id)))(t)
		if h.Present == nil && len(h.Runs) == 0 {
			server.Office.Advance(24 * time.Hour)
		}
		return h.Present == nil && len(h.Runs) > 0
	})
	admin, ann.Client = server.Login(AdminName, Password), server.Login("Ann", Password)
	ann.Get("/archive-jobs/"+id+"/runs").Want(200, "documents: 1").Is("items.0.state", "succeeded")
	written := Must(filepath.Glob(filepath.Join(folder, "*", "*")))(t)
	if len(written) != 1 || written[0] == older {
		t.Fatalf("the place holds %v", written)
	}
	archive := string(Must(os.ReadFile(written[0]))(t))
	for _, word := range []string{"Quillfeather", "a.txt", "manifest", "Audit"} {
		if strings.Contains(written[0][len(folder):]+archive, word) {
			t.Errorf("%s shows", word)
		}
	}
	importArchive(admin, archive).Want(422, "give its passphrase")
	importArchive(admin, archive, "passphrase", "another passphrase").Want(422, "does not open")
	importArchive(admin, archive, "passphrase", archivePassphrase).Want(200).Is("present", "1", "archive.title", "Audit", "archive.made_by", "Ann")

	admin.Delete("/archive-places/" + where + "/grants/user/" + ann.id).Want(204)
	ann.Post("/archive-jobs/"+id+"/runs", nil).Want(204)
	Eventually(t, "the run fails", func() bool { return strings.Contains(ann.Get("/archive-jobs/"+id+"/runs").Body, "no longer use") })

	bucket := allow("Bucket", object{"endpoint": s3.Endpoint, "region": s3.Region, "bucket": s3.Bucket, "prefix": s3.Prefix, "access_key": s3.AccessKey, "secret_key": s3.SecretKey})
	id = admin.Create(jobs, object{"name": "All", "definition": object{"place": bucket, "passphrase": archivePassphrase}})
	admin.Post("/archive-jobs/"+id+"/runs", nil).Want(204)
	Eventually(t, "the run ends", func() bool { return strings.Contains(admin.Get("/archive-jobs/"+id+"/runs").Body, "documents: 2") })
	keys := Must(place.Keys(t.Context(), s3.Place(t), id))(t)
	if v := verdictOn(t, string(Must(place.Read(t.Context(), s3.Place(t), keys[0]))(t)), archivePassphrase); len(v.Faults) > 0 || v.Files == 0 {
		t.Errorf("got %+v", v)
	}
}

func TestAnArchiveNamesADocumentWhoseFileIsLost(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	cabinet := o.Cabinet("Letters").ID
	lost, sound := o.Store(cabinet, "a.bin", "\x00a"), o.Store(cabinet, "b.bin", "\x00b")
	o.Settle()
	Check(t, filepath.WalkDir(filepath.Join(o.Dir.Path, "blobs"), func(path string, _ fs.DirEntry, err error) error {
		if strings.Contains(filepath.Base(path), string(lost.Files[0].ID)) {
			return os.Remove(path)
		}
		return err
	}))
	var m portable.Manifest
	files := unzipped(t, admin.Post("/portable-archives/export", object{"documents": []documents.ID{lost.ID, sound.ID}}).Want(200).Body)
	Check(t, json.Unmarshal([]byte(files["manifest.json"]), &m))
	if m.Documents != 1 || len(m.Faults) != 1 || m.Faults[0].Number != lost.Number || files["documents/000001/b.bin"] != "\x00b" {
		t.Errorf("got %+v", m)
	}
}

func TestAnArchiveOfFormat1IsImported(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	admin.Create("/cabinets", object{"name": "Letters", "fields": []object{{"name": "Amount", "type": "decimal"}}})
	archive := string(Must(os.ReadFile(filepath.Join(Root(), "testdata", "vectors", "portable.zip")))(t))
	doc := "/documents/" + importArchive(admin, archive).Want(200).Is("stored", "1").Text("items.0.document")
	admin.Get(doc).Want(200, "A dispute").Is("name", "Grüße.txt", "version", "2", "fields.Amount", "2.50")
}
