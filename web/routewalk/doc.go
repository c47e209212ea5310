// Package routewalk holds two tests that call every registered route, of the API and of the pages.
// One calls it as those who must be refused, and the other checks that it leaves an audit entry.
// Both fail for a route that no area states, and print the line to add.
//
// An area is a file of its own. It gets a fresh office with a cabinet, a document and a
// colleague, and its lines run in order, so a line may use what an earlier one has made:
//
//	var _ = area("stamps", func(w *walk) {
//		id := w.guarded(rights.ManageStamps, "POST /api/v1/stamps", body(`{"name": "Paid"}`)).Text("id")
//		w.guarded(rights.Stamp, "PUT /api/v1/documents/:id/stamps/:stamp", w.doc.ID, id)
//		w.guarded(rights.ManageStamps, "FORM /settings/stamps/:id", id, typed("name", "Booked"))
//		w.personal("GET /api/v1/stamps")
//	})
//
// A line says who may call the route:
//
//   - guarded: those with the right that it names. An anonymous caller, an administrator of another
//     organization, a colleague with no rights, and one with every right but that one are refused.
//   - personal: everyone who is logged in, and each gets only what is theirs.
//   - public: everyone.
//
// The same request is then sent by the administrator and must work, which shows that only rights
// stood in the way. FORM stands for a page's GET and POST, and sends the form as a browser would.
// After the route come its ids in order, and any of the options in options_test.go.
//
// A route must leave an audit entry if it is not a GET, if it sends a file, or if its answer holds
// anything of a document. The option unrecorded states why one does not.
//
// A third test has axe-core look at the pages of one area, or with -every-page at all: wide, light and in English,
// and narrow, dark and in German. The variable SCREENSHOTS names a folder for their pictures.
//
// To run one area: go test ./web/routewalk -run /areas/stamps
package routewalk
