package browser

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

const (
	desktop, phone = 1280, 360
	caseStudies    = "../../../../casestudy/"
)

// lostRent drops a payment in cash.
const lostRent = `commit rent Tenant Owner
receive Tenant pay money @TakeRent
invoke Owner notify - @Notify
if $money != 'cash'
  invoke Owner credit money`

func TestPage(t *testing.T) {
	ctx := startBrowser(t)
	for _, test := range []struct {
		name string
		run  func(tab)
	}{
		{"case study", caseStudy}, {"stepping", stepping}, {"source gone", sourceGone}, {"state table", stateTable},
		{"messages only", messagesOnly}, {"folder", folder}, {"odd names", oddNames},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(tab{t, ctx}) })
	}
}

func caseStudy(b tab) {
	found := b.verify(pipeline.Options{}, caseStudies+"procurement/procurement.bpel")
	for _, width := range []int64{phone, desktop} {
		b.open(found, width)
		b.want(`text('h1')`, "Passed procurement.bpel")
		b.want(`$$('h2')[0].textContent`, "The contract")
		b.want(`$$('.clauses tbody tr').length`, strconv.Itoa(len(found.Results[0].Clauses)))
	}
	b.want(`$$('.drawing .node.red').some(g => g.textContent.includes('ChargeForFirstUpdate'))`, "true")
	b.want(`$$('.drawing .node:not(.frame) text').filter(t => t.getComputedTextLength() > 176).length`, "0")
	b.do(chromedp.Click(".clauses tbody tr:last-child a"))
	b.want(`$$('.drawing .halo').map(h => h.getBoundingClientRect()).filter(r => r.top > 0 && r.bottom < innerHeight).length`, "1")
}

func stepping(b tab) {
	found := b.verify(pipeline.Options{}, bpeltest.File(b, lostRent))
	for _, width := range []int64{phone, desktop} {
		b.open(found, width)
		b.want(`text('.run[open] .lanes b')`, "the process|Tenant|Owner")
		b.want(`text('.run[open] .arrow.left') + ' ' + text('.run[open] .arrow.right')`, "cash notify")
		b.want(`text('.values .lit')`, "$money = cash")
		b.want(`text('.source .lit').includes('TakeRent')`, "true")

		b.do(chromedp.Focus(".run[open] summary"), chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.ArrowRight))
		b.want(`text('.now')`, "The process sends notify to Owner")
		b.want(`text('[aria-current] .arrow')`, "notify")
		b.want(`text('.source .lit').includes('Notify')`, "true")
		b.want(`text('.values code') + '/' + text('.values .lit')`, "$money = cash/")
		b.want(`+$$('.glimpse .halo')[0].getAttribute('y') + 4 ==
			$$('.drawing .node').find(g => g.textContent.includes('Notify')).dataset.box.split(' ')[1]`, "true")

		b.do(chromedp.KeyEvent(kb.End))
		b.want(`$$('.run[open] li[aria-current]')[0].nextElementSibling`, "null")
		b.do(chromedp.KeyEvent(kb.Home), chromedp.Click(".panel button:nth-child(2)"))
		b.want(`text('output').startsWith('Step 2 of')`, "true")
	}
}

func messagesOnly(b tab) {
	long := strings.Replace(lostRent, "invoke Owner notify", strings.Repeat("wait; ", 6)+"invoke Owner notify", 1)
	b.open(b.verify(pipeline.Options{}, bpeltest.File(b, long)), desktop)
	b.do(chromedp.Click(".panel input"), chromedp.KeyEvent(kb.ArrowRight))
	b.want(`text('.now') + ', ' + text('output').slice(0, 6)`, "The process sends notify to Owner, Step 8")
}

func sourceGone(b tab) {
	path := bpeltest.File(b, lostRent)
	found := b.verify(pipeline.Options{}, path)
	b.must(os.Remove(path))
	b.open(found, desktop)
	b.want(`$$('svg, .source').length`, "0")
	b.want(`text('.run[open] .arrow') + ' ' + text('.values .lit')`, "cash|notify $money = cash")
}

func stateTable(b tab) {
	options := pipeline.Options{Only: []string{"correct"}, Table: pipeline.TableOptions{Medium: pipeline.AllMedia, Capacity: 1}}
	b.open(b.verify(options, caseStudies+"wsba/bawcc.csv"), phone)
	b.want(`text('.matrix tbody th')`, "SET|BAG|STUTT-FIFO|LOSSY-FIFO|FIFO")
	b.do(chromedp.Click(".matrix .bad a"))
	b.want(`text(':target .lanes b')`, "Participant|the medium|Coordinator")
	b.do(chromedp.Focus(":target .diagram"), chromedp.KeyEvent(kb.End))
	b.want(`text(':target .values .lit').endsWith(' = Invalid')`, "true")
	// The lit cell is in the row and the column that the last step names.
	b.want(`$$('.role .failing').some(cell => text(':target .now').endsWith(
		cell.parentElement.cells[0].textContent + ' (' + cell.closest('table').rows[0].cells[cell.cellIndex].textContent + ' -> Invalid)'))`, "true")
}

const flipper = `Agent A
  Vars: on : boolean; end Vars
  Actions = {flip, rest};
  Protocol: Other : {flip, rest}; end Protocol
  Evolution: on = true if Action = flip; end Evolution
end Agent
Evaluation lit if A.on = true; end Evaluation
InitStates A.on = false; end InitStates
Formulae AG !lit; end Formulae
`

func folder(b tab) {
	store := filepath.Join(b.TempDir(), "rent.db")
	b.verify(pipeline.Options{Process: pipeline.ProcessOptions{Database: store}}, bpeltest.File(b, lostRent))
	found := b.verify(pipeline.Options{}, caseStudies+"procurement/procurement.bpel",
		b.write("broken.bpel", "<process"), b.write("flip.ispl", flipper), store)
	b.open(found, phone)
	b.want(`text('#index .badge') + text('article')`, "Failed|Failed|Unusable|Passed")

	b.do(chromedp.Click(`#index a[href="#r3"]`))
	b.want(`text('h1')`, "Failed flip.ispl")
	b.do(chromedp.Focus("#r3 .diagram"), chromedp.KeyEvent(kb.End))
	b.want(`text('.chips') + ' ' + text('.values .lit')`, "flip A.on = true")

	b.do(chromedp.Click("#r3 .back a"), chromedp.SendKeys("#index input", "not-delivered"))
	b.want(`text('#index .badge')`, "Failed")
	b.do(chromedp.Click(`#index a[href="#r4"]`))
	b.want(`text('.run[open] .arrow')`, "cash|notify")
}

func oddNames(b tab) {
	const (
		odd   = `</script><img id="in" a='` + "\x1b[31m\u202e"
		shown = `</script><img id="in" a='\x1b[31m\u202e`
	)
	trace := []report.Step{{Action: odd, Line: 1, Scene: report.Scene{Takes: odd, Sender: odd, Values: map[string]string{odd: odd}}}}
	result := report.Result{
		File: odd, Automaton: &report.Automaton{}, States: new(1), Limit: odd,
		Clauses:     []report.Clause{{ID: odd, Debtor: odd, Creditor: odd, Activated: report.Always}},
		Findings:    []report.Finding{{Rule: odd, Severity: source.Error, Message: odd, Trace: trace}, {Accepted: odd}},
		Properties:  []report.Property{{Name: odd, Formula: odd, Reason: odd, Expect: new(true)}},
		Assumptions: []report.Assumption{{Message: odd, File: odd, Line: 1}},
		Rules:       []report.Rule{{Name: odd}},
		MCMAS:       &report.Comparison{Differences: []string{odd}},
	}
	b.open(report.New([]report.Result{result}), phone)
	b.want(`$$('img').length + ' ' + $$('script').length`, "0 1")
	for _, selector := range []string{".now", ".arrow", ".lanes b:last-child", ".clauses tbody th", ".firings dt"} {
		b.want(`text('`+selector+`')`, shown)
	}
	b.want(`text('.values .lit')`, shown+" = "+shown)
}
