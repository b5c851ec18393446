package browser

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/chromedp/chromedp"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/excerpt"
)

// offer has one element on each line, after two spaces.
const offer = `<process name="Offer" targetNamespace="urn:t" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
  <partnerLinks><partnerLink name="Buyer" partnerLinkType="Link" myRole="shop"/></partnerLinks>
  <variables>
  <variable name="price" element="price"/></variables>
  <faultHandlers>
  <catch faultName="late">
  <exit name="GiveUp"/></catch></faultHandlers>
  <flow name="All"><links>
  <link name="priced"/></links>
  <receive name="Take" partnerLink="Buyer" operation="ask" variable="price" createInstance="yes"><sources><source linkName="priced"/></sources></receive>
  <repeatUntil name="Haggle"><targets><target linkName="priced"/></targets>
  <if name="Cheap">
  <condition>$price = 1</condition>
  <empty name="Agree"/>
  <else>
  <assign name="Raise">
  <copy><from>2</from><to variable="price"/></copy>
  <copy><from>3</from><to variable="price"/></copy>
  <copy><from>4</from><to variable="price"/></copy>
  <copy><from>5</from><to variable="price"/></copy></assign></else></if>
  <condition>$price = 5</condition></repeatUntil></flow></process>
`

// withFindings is a report on offer. The findings are written here, so that they do not depend on an analysis.
func (b tab) withFindings(findings ...report.Finding) *report.Report {
	found := b.verify(pipeline.Options{}, b.write("offer.bpel", offer))
	found.Results[0].Findings = findings
	return report.New(found.Results)
}

// caused is an error on line 10, whose run has a step on each of some lines. A negative line marks its step as the cause.
func caused(cause *report.Cause, lines ...int) report.Finding {
	f := report.Finding{Rule: "missing-reply", Severity: source.Error, Line: 10, Column: 3, Message: "no reply is sent", Cause: cause}
	if cause != nil {
		f.NameCause(cause.Message)
	}
	for _, line := range lines {
		f.Trace = append(f.Trace, report.Step{Line: max(line, -line), Action: "A step", Cause: line < 0, Scene: report.Scene{Column: 3}})
	}
	return f
}

func causeOn(line int) *report.Cause {
	return &report.Cause{Line: line, Column: 3, Message: "of line " + strconv.Itoa(line)}
}

func enclosingElement(b tab) {
	b.open(b.withFindings(caused(nil, 4, 6, 9, 13, 15, 20, 21)), desktop)
	for i, want := range []string{
		"process Offer, line 1", "catch late, line 6", "undefined" /* a link is no box */, "if: $price = 1, line 13", "else, line 15",
		"Raise: sets price, line 16", "Haggle: until $price = 5, line 11",
	} {
		b.want(`($$('.diagram li')[`+strconv.Itoa(i)+`].click(), lit('.panel'))`, want)
	}
}

func opensAtCause(b tab) {
	run := slices.Concat([]int{10}, slices.Repeat([]int{13, 14, 21}, 10), []int{-16, 21, 1})
	warning := caused(causeOn(13), 10, -13, 14)
	warning.Severity = source.Warning
	found := b.withFindings(warning, caused(causeOn(20), run...))
	for _, size := range screens {
		b.open(found, size)
		b.want(`text('.finding.error h3 a')`, "no reply is sent, because of line 20")
		b.want(`[text('output'), text('[aria-current] .tag'), text('.now small')]`, "Step 32 of 34,cause,Cause: of line 20")
		b.want(`['[aria-current]', '.now', '.panel .source .lit', '.panel .source .cause'].map(seen)`, "true,true,true,true")
		b.want(`$$('.panel .source li').map(li => li.value + li.className)`, "16lit,20cause")
		b.want(`lit('.panel')`, "Raise: sets price, line 16")
	}
	// The drawing has a pin at the finding's own place, and a tagged outline at its cause.
	const around = `(q, name) => { const a = $$(q)[0].getBoundingClientRect(),
		b = $$('.drawing .node').find(g => g.textContent.includes(name)).getBoundingClientRect()
		return Math.abs(a.top - b.top) < 10 && Math.abs(a.right - b.right) < 10 }`
	b.want(`(near => [near('#r1-finding1-cause .outline', 'Raise'), near('.pin.error circle', 'Take'), text('#r1-finding1-cause text')])(`+around+`)`, "true,true,cause")
	b.want(`faint()`, "")

	// Choosing a finding goes to its cause, also for a second time.
	for range 2 {
		b.do(chromedp.Click(".pin.warning circle"))
		b.want(`[text(':target output'), seen(':target [aria-current].cause'), seen(':target .panel .cause.lit')]`, "Step 2 of 3,true,true")
		b.do(chromedp.Click(":target .controls button"))
		b.want(`text(':target output')`, "Step 1 of 3")
	}
}

// tutorial has a cause that the analysis finds: line 36 sets the price from the budget.
func tutorial(b tab) {
	contract := b.write("shop.contract", `troth contract 2
event offered = self sends offer to Buyer
event quoted = SupplierCallback sends quote
term price: price of offered comes from price of quoted`)
	b.open(b.verify(pipeline.Options{Process: pipeline.ProcessOptions{Contract: contract}}, caseStudies+"tutorial/shop.bpel"), desktop)
	b.want(`[seen('.error h3'), seen('[aria-current].cause'), seen('.panel .source .cause')]`, "true,true,true")
	b.want(`[$$('.panel .source .cause')[0].value, lit('.panel')]`, "36,PriceBackorder: sets offer, line 35")
}

func causeWithoutStep(b tab) {
	b.open(b.withFindings(caused(causeOn(6), 10, 13, 1)), phone)
	b.want(`[seen('.origin .cause'), text('.origin .cause'), lit('.origin'), $$('.diagram .cause').length]`, `true,<catch faultName="late">,catch late, line 6,0`)

	elsewhere := causeOn(17)
	elsewhere.File = b.write("other.bpel", strings.Replace(offer, "<from>2", "<from>7", 1))
	found := b.withFindings(caused(elsewhere))
	found.Results[0].Sources[elsewhere.File] = excerpt.Digest(elsewhere.File)
	b.open(found, phone)
	b.want(`[seen('.origin .cause'), text('.origin .cause').slice(0, 13), lit('.origin')]`, "true,<copy><from>7,Raise: sets price, line 16")
	b.want(`$$('.blame .outline').map(e => e.closest('section').firstElementChild.textContent)`, "The process in other.bpel")

	b.open(b.withFindings(caused(nil, 1, 10, 13, 1)), phone)
	b.want(`[text('output'), seen('.panel .source .lit'), $$('.tag').length]`, "Step 2 of 4,true,0")
}

func changedSource(b tab) {
	found := b.withFindings(caused(causeOn(20), 10, -16))
	path := found.Results[0].File
	b.must(os.WriteFile(path, []byte("<!-- This moves every line. -->\n"+offer), 0o644))
	b.open(found, desktop)
	b.want(`[$$('svg, .source').length, text('.outdated').startsWith('offer.bpel has changed'), text('output')]`, "0,true,Step 2 of 2")
	b.want(`seen('.outdated')`, "true")
	b.want(`faint()`, "")

	b.must(os.Remove(path))
	b.open(found, desktop)
	b.want(`[$$('svg, .source').length, text('.outdated').includes('offer.bpel is gone'), text('output')]`, "0,true,Step 2 of 2")
}

// longLine has the whole process on one line, of which the page can hold only a part.
func longLine(b tab) {
	text := strings.ReplaceAll(offer, "\n", "")
	found := b.verify(pipeline.Options{}, b.write("offer.bpel", text))
	f := caused(nil, 1)
	f.Trace[0].Column = strings.Index(text, `<assign name="Raise">`) + 1
	found.Results[0].Findings = []report.Finding{f}
	b.open(report.New(found.Results), phone)
	b.want(`[text('.panel .source .lit').includes('<assign name="Raise">'), lit('.panel')]`, "true,Raise: sets price, line 1")
}
