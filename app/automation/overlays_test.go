package automation

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

// comment returns the address of a new comment.
func (s *shelf) comment(id, text string) string {
	s.T.Helper()
	path := "/documents/" + id + "/overlays"
	return path + "/" + s.Create(path, object{"kind": "comment", "text": text})
}

// says ends the test unless a document's overlays have just these words.
func (s *shelf) says(id string, want ...string) {
	s.T.Helper()
	got := s.Get("/documents/" + id + "/overlays").Items("text")
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		s.T.Fatalf("the overlays say %q, want %q", got, want)
	}
}

// admit gives a new user some rights, and returns the address of their profile.
func (s *shelf) admit(o *Office, user, rights string) string {
	s.T.Helper()
	path := "/cabinets/" + s.id + "/profiles"
	path += "/" + s.Create(path, object{"name": user, "rights": strings.Fields(rights)})
	s.Put(path+"/users/"+string(o.User(user).ID), nil).Want(http.StatusNoContent)
	return path
}

func TestAJobNeverDropsACommentThatItCannotSee(t *testing.T) {
	t.Parallel()
	head, headAdmin := webtest.New(t)
	_, branchAdmin := webtest.New(t)
	master, satellite := newShelf(headAdmin, "Master", "off"), newShelf(branchAdmin, "Satellite", "off")
	const blind = "search export history migrate store edit_index edit_document change_annotations"
	profile, doc := master.admit(head.Office, "branch", blind), master.store("file", nil)
	master.comment(doc, "unseen")
	job := satellite.job(master, object{"kind": "synchronization", "role": "target", "connection": connect(branchAdmin, head.Login("branch", Password), head.URL, "replicate")})
	job.settle()
	copied := satellite.find("file")
	satellite.comment(copied, "new")
	job.run().Is("problems", "1")
	job.Get(job.path+"/problems").Want(http.StatusOK, "display")
	master.says(doc, "unseen")
	satellite.says(copied, "new")

	headAdmin.Patch(profile, object{"rights": strings.Fields(blind + " display")}).Want(http.StatusOK)
	job.settle()
	master.says(doc, "unseen", "new")
	satellite.says(copied, "unseen", "new")
}

func TestOverlaysMergeAndUndoingOneNeedsTheRightToIt(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	master, satellite := newShelf(admin, "Master", "off"), newShelf(admin, "Satellite", "off")
	doc := master.Store(master.id, nil, webtest.File{Name: "a.pdf", Content: Booklet(t, "Contract")}).Text("id")
	old, shared := master.comment(doc, "old"), master.comment(doc, "shared")
	job := master.job(satellite, object{"kind": "synchronization"})
	job.settle()
	server.Office.Settle()
	copied := satellite.find("a.pdf")
	note := func(id, text string) {
		admin.Create("/documents/"+id+"/overlays", object{"kind": "note", "page": 1, "text": text})
	}
	both := func(want ...string) {
		t.Helper()
		job.settle()
		master.says(doc, want...)
		satellite.says(copied, want...)
	}
	admin.Delete(old).Want(http.StatusNoContent)
	note(doc, "left")
	note(copied, "right")
	satellite.comment(copied, "added")
	both("shared", "left", "right", "added")

	master.admit(server.Office, "ann", "search display edit_index edit_document")
	ann := server.Login("ann", Password)
	admin.Patch(job.path, object{"everyone": true}).Want(http.StatusOK)
	admin.Patch(shared, object{"text": "here"}).Want(http.StatusOK)
	admin.Patch(strings.Replace(shared, doc, copied, 1), object{"text": "there"}).Want(http.StatusOK)
	satellite.comment(copied, "apart")
	job.run().Is("conflicts", "1")
	ann.Get(job.conflict()).Is("differences.0.overlays.0.source.text", "here", "differences.0.overlays.0.target.text", "there", "differences.0.overlays.1.merges", "true")
	ann.Post(job.conflict(), object{"keep": "target"}).Want(http.StatusForbidden, "delete_annotations")
	admin.Post(job.conflict(), object{"keep": "source"}).Want(http.StatusNoContent)
	both("here", "left", "right", "added", "apart")

	master.comment(doc, "late")
	satellite.append(copied, "annex").Want(http.StatusOK)
	job.run().Is("conflicts", "1")
	ann.Post(job.conflict(), object{"keep": "target"}).Want(http.StatusNoContent)
	both("here", "left", "right", "added", "apart", "late")
	master.get("a.pdf").Is("files.1.name", "annex")
}
