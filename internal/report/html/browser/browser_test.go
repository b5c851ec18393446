// Package browser tests the HTML report in headless Chromium. It is apart from
// package report, whose tests then need not build a browser's client.
package browser

import (
	"context"
	_ "embed"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
)

// A tab is the one page of a browser, as one test uses it.
type tab struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("Chromium is not installed")
	}
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(2 * time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
	})
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

// verify returns a report as merge would have it: read back from JSON.
func (b tab) verify(options pipeline.Options, paths ...string) *report.Report {
	b.Helper()
	found, err := pipeline.Verify(b.Context(), paths, &options)
	b.must(err)
	text, err := render.Report(found, render.Style{Format: render.JSON})
	b.must(err)
	var read report.Report
	b.must(json.Unmarshal(text, &read))
	return &read
}

// A screen is the size of a window, in pixels.
type screen struct{ width, height int64 }

var (
	desktop, phone = screen{1280, 720}, screen{360, 640}
	screens        = []screen{phone, {740, 360}, desktop}
)

func address(path string) string {
	return (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
}

func (b tab) open(r *report.Report, size screen) {
	b.Helper()
	text, err := render.Report(pipeline.WithFigures(r), render.Style{Format: render.HTML})
	b.must(err)
	if i := strings.IndexAny(string(text), "\x1b\u202e"); i >= 0 {
		b.Errorf("the page has a raw control character at byte %d", i)
	}
	b.do(chromedp.EmulateViewport(size.width, size.height), chromedp.Navigate(address(b.write("report.html", string(text)))))
	b.want(`document.documentElement.scrollWidth <= innerWidth`, "true")
	b.want(`document.querySelectorAll('[src], [href]:not([href^="#"])').length`, "0")
	b.want(`$$('[href]').filter(a => !document.getElementById(a.getAttribute('href').slice(1))).length`, "0")
}

func (b tab) write(name, text string) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), name)
	b.must(os.WriteFile(path, []byte(text), 0o644))
	return path
}

func (b tab) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	b.must(chromedp.Do(b.ctx, steps...))
}

//go:embed testdata/measure.js
var measures string

// want waits a while for an expression to have a value.
func (b tab) want(expression, want string) {
	b.Helper()
	for deadline := time.Now().Add(10 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("{"+measures+"String("+expression+")}"))
		if err != nil { // as while the browser goes to another page
			got = err.Error()
		}
		if got == want {
			return
		} else if time.Now().After(deadline) {
			b.Fatalf("%s\n got %s\nwant %s", expression, got, want)
		}
	}
}
