package browser

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

const caseStudies = "../../../../casestudy/"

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
		{"case study", caseStudy}, {"stepping", stepping}, {"state table", stateTable},
		{"messages only", messagesOnly}, {"folder", folder}, {"odd names", oddNames},
		{"enclosing element", enclosingElement}, {"long run", longRun}, {"long line", longLine},
		{"tutorial", tutorial}, {"opens at the cause", opensAtCause}, {"cause without a step", causeWithoutStep}, {"changed source", changedSource},
		{"index filter", indexFilter}, {"index history", indexHistory}, {"rule file", ruleFile}, {"logs", logs},
		{"no contract", noContract},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(tab{t, ctx}) })
	}
}

func caseStudy(b tab) {
	found := b.verify(pipeline.Options{}, caseStudies+"procurement/procurement.bpel")
	for _, size := range []screen{phone, desktop} {
		b.open(found, size)
		b.want(`text('h1')`, "Passed procurement.bpel")
		b.want(`$$('h2')[0].textContent`, "The clauses")
		b.want(`$$('.clauses .promise').length`, strconv.Itoa(len(found.Results[0].Clauses)))
	}
	b.want(`faint()`, "")
	b.want(`$$('.drawing .node.red').some(g => g.textContent.includes('ChargeForFirstUpdate'))`, "true")
	b.want(`$$('.drawing .node:not(.frame) text').filter(t => t.getComputedTextLength() > 176).length`, "0")
	b.do(chromedp.Click(".clauses .promise:last-child summary a"))
	b.want(`$$('.drawing .halo').map(h => h.getBoundingClientRect()).filter(r => r.top > 0 && r.bottom < innerHeight).length`, "1")

	// The run of a breach belongs to no finding.
	b.want(`(run => (run.parentElement.open = true, run.firstElementChild.click()))($$('.promise .run')[0])`, "undefined")
	b.want(`[seen('.promise [aria-current]'), seen('.promise .source .lit'), faint()]`, "true,true,")
}

func noContract(b tab) {
	b.open(b.verify(pipeline.Options{}, caseStudies+"tutorial/shop.bpel"), phone)
	b.want(`[text('h1'), seen('.no-contract')]`, "Passed shop.bpel,true")
}

func stepping(b tab) {
	found := b.verify(pipeline.Options{}, bpeltest.File(b, lostRent))
	for _, size := range []screen{phone, desktop} {
		b.open(found, size)
		b.do(chromedp.Focus(".run[open] .diagram"), chromedp.KeyEvent(kb.Home))
		b.want(`text('.run[open] .lanes b')`, "the process|Tenant|Owner")
		b.want(`text('.run[open] .arrow.left') + ' ' + text('.run[open] .arrow.right')`, "pay with $money = 'cash' notify")
		b.want(`text('.values .lit')`, "$money = cash")
		b.want(`text('.source .lit').includes('TakeRent')`, "true")

		b.do(chromedp.Focus(".run[open] summary"), chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.ArrowRight))
		b.want(`text('.now')`, "The process sends notify to Owner")
		b.want(`text('[aria-current] .arrow')`, "notify")
		b.want(`text('.source .lit').includes('Notify')`, "true")
		b.want(`text('.values code') + '/' + text('.values .lit')`, "$money = cash/")
		b.want(`lit('.panel').startsWith('Notify')`, "true")

		b.do(chromedp.KeyEvent(kb.End))
		b.want(`$$('.run[open] li[aria-current]')[0].nextElementSibling`, "null")
		b.do(chromedp.KeyEvent(kb.Home), chromedp.Click(".panel button:nth-child(2)"))
		b.want(`text('output').startsWith('Step 2 of')`, "true")
	}
}

func messagesOnly(b tab) {
	long := strings.Replace(lostRent, "invoke Owner notify", strings.Repeat("wait; ", 6)+"invoke Owner notify", 1)
	b.open(b.verify(pipeline.Options{}, bpeltest.File(b, long)), desktop)
	b.do(chromedp.Click(".panel input"), chromedp.KeyEvent(kb.Home), chromedp.KeyEvent(kb.ArrowRight))
	b.want(`text('.now') + ', ' + text('output').slice(0, 6)`, "The process sends notify to Owner, Step 8")
}

// longRun takes every ninth step of a run of over 50 steps, whose source has long lines.
func longRun(b tab) {
	options := pipeline.Options{Only: []string{"27"}, Process: pipeline.ProcessOptions{Properties: caseStudies + "procurement/thesis.ctlc"}}
	found := b.verify(options, caseStudies+"procurement/procurement.bpel")
	const run = `.property `
	for _, size := range screens {
		b.open(found, size)
		b.do(chromedp.Click(run + "summary"))
		b.want(`seen('`+run+`[aria-current]')`, "true")
		b.want(`$$('`+run+`.diagram li').flatMap((step, i) => i % 9 ? [] : (scrollTo(0, i % 2 * 1e6), step.click(),
			seen('`+run+`[aria-current]') && seen('`+run+`.now') && (!step.dataset.line || seen('`+run+`.source .lit')) ? [] : [i + 1]))`, "")
	}
	b.want(`($$('`+run+`.diagram li')[45].click(), text('`+run+`.now'))`, "The condition $testReport.passed is true")
	b.want(`lit('`+run+`').includes('until $testReport.passed')`, "true")
	b.want(`text('`+run+`h3').replace(/".*/, '')`, "27 as expected It is not true that ")
}

func ruleFile(b tab) {
	b.open(b.verify(pipeline.Options{}, b.write("count.rules", `var x: 0..3 := 2
var light: {off, on}
rule up when x < 3 { x := x + 1 }
invariant belowThree: x < 3
invariant belowTwo: x < 2
property stays "The count stays small." expect false: AG x < 3`)), phone)
	b.want(`[text('output'), text('.now'), text('.values code')]`, "Step 0 of 1,At the start,x = 2|light = off")
	b.do(chromedp.Focus(".diagram"), chromedp.KeyEvent(kb.End))
	b.want(`[text('output'), text('.values code'), text('.values .lit')]`, "Step 1 of 1,x = 3|light = off,x = 3")
	b.want(`text('.property:nth-of-type(2) p:last-child')`, "It is already false at the start, before any step: x = 2.")
	b.want(`text('.property.passed h3')`, `stays as expected It is not true that "The count stays small".`)
	b.want(`faint()`, "")
}

func logs(b tab) {
	contract := b.write("shop.contract", `troth contract 2
event order_received = Buyer sends order
event offer_sent = self sends offer to Buyer
term answer: self owes Buyer offer_sent within 2 days after order_received`)
	found, err := pipeline.Monitor(contract, []string{caseStudies + "tutorial/orders.csv"}, pipeline.MonitorOptions{})
	b.must(err)
	b.open(found, desktop)
	b.want(`[$$('.charts figure').length, faint()]`, "2,")
}

func stateTable(b tab) {
	options := pipeline.Options{Only: []string{"correct"}, Table: pipeline.TableOptions{Medium: pipeline.AllMedia, Capacity: 1}}
	b.open(b.verify(options, caseStudies+"wsba/bawcc.csv"), phone)
	b.want(`text('.matrix tbody th')`, "SET|BAG|STUTT-FIFO|LOSSY-FIFO|FIFO")
	b.do(chromedp.Click(".matrix .bad a"))
	b.want(`text(':target .lanes b')`, "Participant|the medium|Coordinator")
	b.want(`text('.media dd').split('|')[0]`, "may lose, duplicate and reorder messages.")
	b.want(`text(':target .values .lit')`, "Participant = Invalid")
	b.want(`[seen(':target [aria-current]'), text(':target [aria-current] :is(.tag, .transit)')]`, "true,cause|Failed has overtaken Exited (sent in step 3).")
	b.want(`text(':target .panel .role :is(th, td)')`, "Participant|Exiting|receives Failed|Invalid")
	b.want(`text(':target .faulty')`, "The faulty cell: Participant in Exiting receives Failed.")
	b.want(`faint()`, "")
	b.do(chromedp.Click(":target .faulty a"))
	b.want(`[seen('.failing:target'), ...$$(':target').flatMap(cell => [cell.parentElement.cells[0], cell.closest('table').rows[0].cells[cell.cellIndex]]).map(th => th.textContent)]`,
		"true,receives Failed,Exiting")

	options.Table = pipeline.TableOptions{Medium: protocol.LossyFIFO}
	b.open(b.verify(options, caseStudies+"wsba/bawcc.csv"), desktop)
	b.want(`text('.verdict').includes('LOSSY-FIFO may lose messages, but keeps their order.')`, "true")
	b.want(`text('.now small')`, "The medium has lost Exited (sent in step 3).")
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

	b.do(chromedp.Click("#r3 .back a"), chromedp.SendKeys("[name=text]", "not-delivered"))
	b.want(`text('#index .badge')`, "Failed")
	b.do(chromedp.Click(`#index a[href="#r4"]`))
	b.want(`[text('.run[open] .arrow'), seen('#r4 [aria-current]'), seen('#r4 .back a')]`, "pay with $money = 'cash'|notify,true,true")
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
	for _, selector := range []string{".now", ".arrow", ".lanes b:last-child", ".clauses summary b", ".firings dt"} {
		b.want(`text('`+selector+`')`, shown)
	}
	b.want(`text('.values .lit')`, shown+" = "+shown)
}
