// Package browsertest drives the pages in Chromium as a person would: by the
// labels and the texts that they see. Every step waits until it can be taken.
// An error in the console, which includes a breach of the content security
// policy, fails the test. The product does not import this package.
package browsertest

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"regexp"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"strongroom/app/officetest"
)

// Browser is one person's browser, with cookies of its own.
type Browser struct {
	// Context is for chromedp's own actions.
	Context context.Context

	t         testing.TB
	url       string
	downloads string
	loading   atomic.Bool
	scriptOff bool
	tolerated sync.Map // patterns
}

// Start opens a browser on a server until the test ends. It is 1280 pixels wide, and in British English.
func Start(t testing.TB, serverURL string) *Browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	b := &Browser{t: t, url: serverURL, downloads: t.TempDir()}
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(allocator)
	b.Context = ctx
	var watching sync.WaitGroup
	t.Cleanup(func() { closeTab(); release(); watching.Wait() })
	officetest.Check(t, chromedp.Listen(ctx, b.follow))
	messages := chromedp.Console(ctx)
	watching.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			b.judge(message)
		}
	})
	officetest.Must(chromedp.CallBrowser(ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.downloads}))(t)
	// These statuses are how a form says no. The browser logs each as an error.
	b.Tolerate(`status of (401|409|412|422)`)
	b.Resize(1280, 800)
	b.Speak("en-GB")
	return b
}

func findChromium(t testing.TB) string {
	t.Helper()
	for _, name := range []string{cmp.Or(os.Getenv("CHROMIUM"), "chromium-headless-shell"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	officetest.Lacking(t, "Chromium")
	return ""
}

func (b *Browser) follow(event any) {
	switch event.(type) {
	case *page.EventFrameRequestedNavigation, *page.EventFrameStartedLoading:
		b.loading.Store(true)
	case *page.EventFrameStoppedLoading:
		b.loading.Store(false)
	case *page.EventJavascriptDialogOpening: // The only one asks whether to leave the page.
		go func() {
			_, _ = chromedp.Call(b.Context, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: true}) // The next step shows a failure.
		}()
	}
}

// Tolerate lets errors in the console pass that match a regular expression, such as "status of 404".
func (b *Browser) Tolerate(pattern string) { b.tolerated.Store(regexp.MustCompile(pattern), true) }

func (b *Browser) judge(message chromedp.ConsoleMessage) {
	if message.Type != chromedp.ConsoleError && !message.IsException() {
		return
	}
	for key := range b.tolerated.Range {
		if pattern, ok := key.(*regexp.Regexp); ok && pattern.MatchString(message.Text) {
			return
		}
	}
	b.t.Errorf("the console says: %s (%s:%d)", message.Text, message.URL, message.Line+1)
}

func call[P, R any](b *Browser, command cdp.Command[P, R], params P) R {
	b.t.Helper()
	return officetest.Must(chromedp.Call(b.Context, command, params))(b.t)
}

// Resize sets the size of the window.
func (b *Browser) Resize(width, height int64) {
	b.t.Helper()
	officetest.Check(b.t, chromedp.Do(b.Context, chromedp.EmulateViewport(width, height)))
}

// Speak sets the browser's language.
func (b *Browser) Speak(tag string) {
	b.t.Helper()
	call(b, emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{UserAgent: "Chromium", AcceptLanguage: tag})
}

// Scheme asks for "light" or "dark" colours.
func (b *Browser) Scheme(name string) {
	b.t.Helper()
	call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}}})
}

// WithoutScripts keeps the pages that follow from running scripts.
func (b *Browser) WithoutScripts() {
	b.t.Helper()
	b.scriptOff = true
	call(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
}
