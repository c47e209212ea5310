package browsertest

import (
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/network"

	"strongroom/app/officetest"
)

// Carry gives the browser a cookie for the server.
func (b *Browser) Carry(name, value string) {
	b.t.Helper()
	call(b, network.SetCookie, network.SetCookieParams{Name: name, Value: value, URL: b.url})
}

// Barriers returns what axe-core finds serious or critical on the page, and says so if the page is wider than the window.
func (b *Browser) Barriers() []string {
	b.t.Helper()
	axe, err := os.ReadFile(filepath.Join(officetest.Root(), ".ci", "node_modules", "axe-core", "axe.min.js"))
	if err != nil {
		officetest.Lacking(b.t, "axe-core (npm ci in .ci)")
	}
	return Eval[[]string](b, string(axe)+`;
		axe.run({resultTypes: ["violations"], rules: {"target-size": {enabled: true}}, preload: false}).then(({violations}) => violations
			.filter(v => ["serious", "critical"].includes(v.impact))
			.map(v => v.id + ": " + v.nodes[0].html.slice(0, 200) + " " + v.nodes[0].failureSummary.replace(/\s+/g, " "))
			.concat(document.documentElement.scrollWidth > document.documentElement.clientWidth ? ["the page scrolls sideways: " +
				[...document.querySelectorAll("main *")].findLast(e => e.getBoundingClientRect().right > document.documentElement.clientWidth)?.outerHTML.slice(0, 200)] : []))`)
}
