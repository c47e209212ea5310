package automation

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/pem"
	"fmt"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

func TestAMirrorGoesOneWayAndStopsAtAWave(t *testing.T) {
	t.Parallel()
	head, headAdmin := webtest.New(t)
	vault, vaultAdmin := webtest.New(t)
	source, target := newShelf(headAdmin, "Source", "off", "Subject:text"), newShelf(vaultAdmin, "Target", "automatic", "Subject:text")
	var ids []string
	for i := range 16 {
		ids = append(ids, source.store(fmt.Sprint("doc", i), object{"Subject": "sound"}))
	}
	job := target.job(source, object{"kind": "mirror", "role": "target", "deletions": true, "connection": connect(vaultAdmin, headAdmin, head.URL, "read")})
	job.settle()
	target.store("own", nil)
	target.edit(target.find("doc0"), object{"Subject": "meddled"})
	target.delete(target.find("doc1"))
	held := target.find("doc2")
	target.hold(held)
	source.delete(ids[2])
	source.delete(ids[3])
	job.run().Is("problems", "1")
	job.Get(job.path+"/problems").Want(http.StatusOK, "doc2", "on hold")
	target.get("doc0").Is("fields.Subject", "sound")
	target.get("doc1")
	vaultAdmin.Get("/trash").Is("total", "1", "items.0.name", "doc3")
	if len(source.all()) != 14 {
		t.Fatal("something has come back from the target")
	}

	// With the two of this hour, eight more are a wave.
	for _, id := range ids[4:11] {
		source.edit(id, object{"Subject": "encrypted"})
	}
	source.delete(ids[11])
	job.try().Want(http.StatusOK, "unusual wave")
	job.Get(job.path+"/status").Is("state", "stopped", "wave", "8")
	target.get("doc4").Is("fields.Subject", "sound")
	vault.Office.Advance(2 * time.Hour)
	target.Client = vault.Login(AdminName, Password)
	source.edit(ids[4], object{"Subject": "sound"})
	job.try().Want(http.StatusOK, "unusual wave")
	job.Get(job.path+"/wave").Is("total", "7", "items.6.action", "trash")
	job.Post(job.path+"/wave", object{"verdict": "skip"}).Want(http.StatusNoContent)
	job.run().Is("wave", "0")
	target.get("doc5").Is("fields.Subject", "sound")
	target.get("doc11")

	for _, id := range append(ids[4:11], ids[12:]...) {
		source.edit(id, object{"Subject": "meant"})
	}
	job.try().Want(http.StatusOK, "unusual wave")
	job.Post(job.path+"/wave", object{"verdict": "pass"}).Want(http.StatusNoContent)
	job.run().Is("wave", "0")
	target.get("doc5").Is("fields.Subject", "meant", "version", "2")
}

func TestJobsInACircleCopyNothingTwice(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	a, b, c := newShelf(admin, "A", "off"), newShelf(admin, "B", "off"), newShelf(admin, "C", "off")
	jobs := []replica{a.job(b, object{"kind": "mirror"}), b.job(c, object{"kind": "mirror"}), c.job(a, object{"kind": "copy"})}
	a.store("only", nil)
	for _, job := range append(jobs, jobs...) {
		job.settle()
	}
	for _, one := range []*shelf{a, b, c} {
		one.has("only")
	}
}

func TestATransferRemovesASourceOnlyAfterItsCopyIsChecked(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	far, farAdmin := webtest.New(t)
	source, target := newShelf(admin, "Source", "automatic", "Year:integer", "Extra:text"), newShelf(farAdmin, "Target", "automatic", "Year:integer")
	old := source.store("old", object{"Year": 2001})
	source.append(old, "annex").Want(http.StatusOK)
	source.store("new", object{"Year": 2026})
	source.store("rich", object{"Year": 2002, "Extra": "would be lost"})
	source.hold(source.store("held", object{"Year": 2003}))
	damaged := source.store("damaged", object{"Year": 2004})
	admin.Create("/cabinets/"+source.id+"/retention-rules", object{"name": "Long", "definition": object{"filter": is("Year", "eq", 2005), "years": 10}})
	kept := source.store("kept", object{"Year": 2005})
	connection := connect(admin, farAdmin, far.URL, "replicate")

	copying := source.job(target, object{"kind": "copy", "connection": connection, "filter": is("Year", "eq", 2004)})
	copying.settle()
	source.edit(damaged, object{"Year": 2004})
	copying.settle()
	target.has("damaged")
	far.Office.Settle()
	copyID := target.find("damaged")
	Check(t, filepath.WalkDir(far.Office.Config.Data, func(path string, _ fs.DirEntry, err error) error {
		if strings.Contains(path, "blobs") && strings.Contains(path, copyID) && strings.HasSuffix(path, ".enc") {
			return os.Remove(path)
		}
		return err
	}))

	job := source.job(target, object{"kind": "move", "connection": connection, "filter": is("Year", "lt", 2020)})
	job.run().Is("problems", "4")
	job.Get(job.path+"/problems").Want(http.StatusOK, "no field for Extra", "while it is on hold", "cannot be read back", "while it must be kept")
	source.has("new", "rich", "held", "damaged", "kept")
	target.has("old", "held", "damaged", "kept")
	target.get("old").Is("version", "2", "files.1.name", "annex", "master.number", "1")
	farAdmin.Get("/documents/"+target.find("old")+"/content?version=1").Want(http.StatusOK, "content of old")
	target.get("held").Is("hold", "Lawsuit")
	target.get("kept").Is("retained_until", admin.Get("/documents/"+kept).Text("retained_until"))
	farAdmin.Delete("/documents/"+target.find("kept")).Want(http.StatusConflict, "must be kept")
}

func TestAMoveKeepsASourceWhoseEarlierVersionWouldLoseAValue(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	source, target := newShelf(admin, "Source", "automatic", "Code:text", "Extra:text", "Spare:text"), newShelf(admin, "Target", "automatic", "Code:integer")
	store := func(name string, first object) {
		source.edit(source.store(name, first), object{"Code": "5", "Extra": nil, "Spare": nil})
	}
	store("copied", object{"Code": "abc"})
	source.job(target, object{"kind": "copy"}).settle()
	store("unfit", object{"Code": "abc"})
	store("unjoined", object{"Extra": "old"})
	store("sound", object{"Code": "4", "Spare": "left behind"})
	job := source.job(target, object{"kind": "move", "mapping": []object{{"source": "Spare", "target": ""}}})
	job.run().Is("problems", "3")
	job.Get(job.path+"/problems").Want(http.StatusOK, "lacks what version 1 has for Code", "version 1, the value of Code does not fit", "no field for Extra")
	source.has("copied", "unfit", "unjoined")
	target.has("copied", "sound")
}

func TestHighSecurityDocumentsGoOnlyToHighSecurityCabinets(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	source, target := newShelf(admin, "Source", "off"), newShelf(admin, "Target", "off")
	admin.Put("/system/high-security", object{"enabled": true}).Want(http.StatusOK)
	admin.Patch("/users/"+admin.Get("/me").Text("user.id"), object{"high_security": true}).Want(http.StatusOK)
	admin.Patch("/cabinets/"+source.id, object{"high_security": true}).Want(http.StatusOK)
	source.store("secret", nil)
	mirror, upwards := source.job(target, object{"kind": "mirror"}), target.job(source, object{"kind": "synchronization"})
	admin.Post(mirror.path+"/runs", nil).Want(http.StatusConflict, "high-security")
	admin.Post(upwards.path+"/runs", nil).Want(http.StatusConflict, "high-security")
	admin.Patch("/cabinets/"+target.id, object{"high_security": true}).Want(http.StatusOK)
	mirror.settle()
	target.has("secret")
}

func TestAConnectionTrustsOnlyWhatItIsToldTo(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	secure := httptest.NewUnstartedServer(server.Echo)
	secure.Config.ErrorLog = log.New(t.Output(), "", 0)
	secure.StartTLS()
	defer secure.Close()
	newShelf(admin, "Contracts", "off")
	token := admin.Post("/me/tokens", object{"name": "Branch", "scopes": []string{"replicate"}}).Text("token")
	test := func(url, input, value string) webtest.Reply {
		return admin.Post("/connections/test", object{"definition": object{"url": url, "token": token, input: value}})
	}
	sum := sha256.Sum256(secure.Certificate().Raw)
	fingerprint := hex.EncodeToString(sum[:])
	test(secure.URL, "fingerprint", "").Want(http.StatusServiceUnavailable, "not trusted", fingerprint)
	test(secure.URL, "fingerprint", strings.Repeat("0", 64)).Want(http.StatusServiceUnavailable, "not trusted")
	test(secure.URL, "fingerprint", fingerprint).Is("organization", Organization, "cabinets.0.name", "Contracts")
	test(secure.URL, "certificate", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw}))).Want(http.StatusOK)
	admin.Post("/connections", object{"name": "Plain", "definition": object{"url": "http://branch.invalid", "token": token}}).Want(http.StatusUnprocessableEntity, "use https")

	id := admin.Create("/connections", object{"name": "Branch", "definition": object{"url": secure.URL, "token": token, "fingerprint": fingerprint}})
	if strings.Contains(admin.Get("/connections/"+id).Body+admin.Get("/organization/audit.csv").Body, token) {
		t.Error("the token is given back")
	}
	admin.Patch("/connections/"+id, object{"definition": object{"url": server.URL}}).Want(http.StatusUnprocessableEntity, "type it again")
	webtest.Client{T: t, URL: server.URL, Token: token}.Post("/users", object{"name": "x", "password": Password}).Want(http.StatusForbidden)
}
