package browser

import (
	"fmt"
	"path/filepath"

	"github.com/chromedp/chromedp"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// estate has 60 processes: 40 in the folder of a project and one below it, and 20 in a plain folder.
// Every tenth has two errors, and every fourth a warning.
func (b tab) estate() *report.Report {
	root := b.TempDir()
	filetest.Write(b, filepath.Join(root, "billing", "composite.xml"), "<composite/>")
	var results []report.Result
	for i := range 60 {
		r := report.Result{File: filepath.Join(root, []string{"billing", "billing/bpel", "stock"}[i%3], fmt.Sprintf("p%d.bpel", i))}
		if i%10 == 0 {
			r.Findings = []report.Finding{{Rule: "deadlock", Severity: source.Error}, {Rule: "deadlock", Severity: source.Error}}
		}
		if i%4 == 0 {
			r.Findings = append(r.Findings, report.Finding{Rule: "dead-copy", Severity: source.Warning})
		}
		results = append(results, r)
	}
	return report.New(results)
}

// shownFiles is the count of the index, and the number of rows that are in fact shown.
const shownFiles = `text('.filter output') + ': ' + $$('.files tbody tr').filter(row => row.checkVisibility()).length`

func (b tab) wantFiles(n int) {
	b.Helper()
	b.want(shownFiles, fmt.Sprintf("Showing %d of 60 files: %d", n, n))
}

// choose sets a field of the filter, as typing or choosing does.
func (b tab) choose(field, value string) {
	b.Helper()
	b.want(fmt.Sprintf(`(f => (f.value = %q, f.dispatchEvent(new Event('input', {bubbles: true})), f.value))($$('[name=%s]')[0])`, value, field), value)
}

func indexFilter(b tab) {
	b.open(b.estate(), desktop)
	b.wantFiles(60)
	b.want(`text('[data-filter=rule] tbody :is(th, td)')`, "deadlock|6|12|0|dead-copy|15|0|15")
	b.want(`text('[data-filter=project] tbody :is(th, td)')`, "billing|40|4|8|10|stock|20|2|4|5")
	b.want(`faint()`, "")
	for words, n := range map[string]int{"error": 6, "Errors": 6, "no errors": 54, "warning": 15, "dead-copy": 15, "passed warning": 12, "p59": 1, "nothing": 0} {
		b.choose("text", words)
		b.wantFiles(n)
	}
	b.do(chromedp.Click("[type=reset]"), chromedp.Click("[name=warned]"))
	b.wantFiles(15)
	b.choose("status", "failed")
	b.wantFiles(3)
	b.do(chromedp.Click("[data-filter=project] tr:last-child button"))
	b.wantFiles(20)
	b.do(chromedp.Click("[data-filter=rule] button"))
	b.wantFiles(6)
}

func indexHistory(b tab) {
	for _, size := range []screen{phone, desktop} {
		b.open(b.estate(), size)
		b.do(chromedp.SendKeys("[name=text]", "passed"))
		const row = `#r48-row a`
		for _, back := range []string{`$$('#r48 .back a')[0].click()`, `history.back()`} {
			b.do(chromedp.Click(row))
			b.want(`text('h1')`, "Passed p47.bpel")
			b.want(back, "undefined")
			b.want(`[seen('`+row+`'), document.activeElement.matches('`+row+`')]`, "true,true")
			b.wantFiles(54)
		}
	}
	other := b.write("other.html", "<p>Another page")
	b.do(chromedp.Navigate(address(other)))
	b.want(`setTimeout(() => history.back()) > 0`, "true")
	b.wantFiles(54)
	b.want(`$$('[name=text]')[0].value`, "passed")
}
