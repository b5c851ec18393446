package pipeline_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// These cases have further short forms. $x.v and $two.v start at 0, and a call leaves its
// answer in $y.
//
//	<rounds N>, </rounds>    a parallel forEach or flowN from 1 to N, whose counter is $c
//	<times N>, </times>      a while that counts $two.v up to N
//	<undo>A<do>B</undo>      a scope B with the compensation handler A
//	<saga>, </saga>          a scope that ends in a fault, and compensates
//	<add N/>                 adds to $x.v
//	<expect X/>              replies only if X holds
var boundForms = []string{
	`<add (-?\d)/>`, `<set x $$x.v + $1/>`,
	`<expect ([^>]*)/>`, `<when not($1)><stop/></when><answer/>`,
	`<times ([^>]*)>`, `<loop $$two.v &lt; $1><set two $$two.v + 1/>`, `</times>`, `</loop>`,
	`<undo>`, `<scope><compensationHandler><sequence>`, `<do>`, `</sequence></compensationHandler><sequence>`, `</undo>`, `</sequence></scope>`,
	`<saga>`, `<scope><faultHandlers><catchAll><compensate/></catchAll></faultHandlers><sequence>`, `</saga>`, `<throw faultName="t:bad"/></sequence></scope>`,
	`<try>`, `<scope><faultHandlers><catchAll><set tree 1/></catchAll></faultHandlers><sequence>`, `</try>`, `</sequence></scope>`,
	`<check/>`, `<invoke partnerLink="bank" operation="check" inputVariable="in" outputVariable="y"/>`,
	`<own>`, `<scope><variables><variable name="own" messageType="t:One"/></variables><sequence>`, `</own>`, `</sequence></scope>`,
}

var roundForms = map[string][]string{
	"2.0": {
		`<rounds ([^>]*)>`, `<forEach counterName="c" parallel="yes"><startCounterValue>1</startCounterValue><finalCounterValue>$1</finalCounterValue><scope><sequence>`,
		`</rounds>`, `</sequence></scope></forEach>`,
	},
	"1.1": {
		`<rounds ([^>]*)>`, `<scope><variables><variable name="c" type="xsd:int" xmlns:xsd="http://www.w3.org/2001/XMLSchema"/></variables>` +
			`<o:flowN xmlns:o="http://schemas.oracle.com/bpel/extension" N="$1" indexVariable="c"><sequence>`,
		`</rounds>`, `</sequence></o:flowN></scope>`, `\$c\b`, `bpel:getVariableData('c')`,
	},
}

const (
	noReply = "error missing-reply"
	bounded = "warning bound-reached"
)

var boundCases = []struct {
	name, body, want string
	only20           bool
}{
	{name: "sixteen rounds count to sixteen", body: `<rounds 16><check/><add 1/></rounds><expect $x.v = 16/>`},
	{name: "sixteen rounds pass fifteen", body: `<rounds 16><add 1/></rounds><expect $x.v &lt; 16/>`, want: noReply},
	{name: "a count in a variable", body: `<set two 7/><rounds $two.v><add 1/></rounds><expect $x.v = 7/>`},
	{name: "one of two counts", body: `<set two 3/><when $in.v = 1><set two 9/></when><rounds $two.v><add 1/></rounds><expect $x.v &lt; 9/>`, want: noReply},
	{name: "the last round alone fails", body: `<rounds 16><when $c = 16><stop/></when></rounds><answer/>`, want: noReply},
	{name: "one round counts", body: `<rounds 16><when $c = 11><add 1/></when></rounds><expect $x.v = 1/>`},
	{name: "some rounds count", body: `<rounds 16><own><invoke partnerLink="bank" operation="check" inputVariable="in" outputVariable="own"/>
<when $own.v = 1><add 1/></when></own></rounds><expect $x.v != 13/>`, want: noReply},
	{name: "all rounds can be busy at once", body: `<rounds 16><add 1/><when $x.v = 16><stop/></when><add -1/></rounds><answer/>`, want: noReply},
	{name: "rounds leave as they came", body: `<rounds 16><add 1/><when $x.v = 17><stop/></when><add -1/></rounds><expect $x.v = 0/>`},
	{name: "all rounds pass a test before one counts", body: `<rounds 8><when $x.v = 0><add 1/></when></rounds><expect $x.v != 8/>`, want: noReply},
	{name: "rounds share an answer", body: `<rounds 16><check/><when $y.v = 1><add 1/></when></rounds><expect $x.v &lt; 17/>`},
	{name: "an update is lost", body: `<rounds 5><own><set own $x.v/><set x $own.v + 1/></own></rounds><expect $x.v != 1/>`, want: noReply},
	{name: "an update is lost in too many orders", body: `<rounds 16><own><set own $x.v/><set x $own.v + 1/></own></rounds><expect $x.v = 16/>`, want: noReply + ", " + bounded},
	{name: "a fault finds all rounds half done", body: `<try><rounds 16><add 1/><check/><add -1/></rounds></try><expect $x.v != 16/>`, want: noReply},
	{name: "rounds wait for each other", body: `<rounds 5><add 1/><loop $x.v != 5><empty/></loop></rounds><answer/>`},
	{name: "rounds in rounds", body: `<rounds 5><rounds 6><add 1/></rounds></rounds><expect $x.v = 30/>`},
	{name: "a branch beside sees a count", body: `<flow><rounds 9><add 1/></rounds><when $x.v = 7><stop/></when></flow><answer/>`, want: noReply},
	{name: "sixteen rounds are compensated", body: `<saga><rounds 16><undo><add -1/><do><check/><add 1/></undo></rounds></saga><expect $x.v = 0/>`},
	{name: "a failed call undoes all rounds", body: `<saga><rounds 16><undo><add -1/><do><add 1/></undo><check/></rounds></saga><expect $x.v = 0/>`},
	{name: "rounds count their failures", body: `<try><rounds 16><scope><faultHandlers><catchAll><add 1/></catchAll></faultHandlers><check/></scope></rounds></try><expect $x.v != 16/>`, want: noReply},
	{name: "all sixteen are compensated", body: `<saga><rounds 16><undo><add 1/><do><empty/></undo></rounds></saga><expect $x.v = 16/>`},

	{name: "the caller's count of rounds that count", body: `<rounds $in.v><add 1/></rounds><expect $x.v &lt; 3/>`, want: bounded},
	{name: "no error from a cut run", body: `<rounds $in.v><add 1/></rounds><expect $in.v != 5 or $x.v = 5/>`, want: bounded},
	{name: "an error within the bound", body: `<rounds $in.v><add 1/></rounds><expect $x.v != 2/>`, want: noReply + ", " + bounded},
	{name: "a count that a condition bounds", body: `<when $in.v &lt; 3><rounds $in.v><add 1/></rounds></when><expect $x.v &lt; 3/>`},
	{name: "independent rounds", body: `<rounds $in.v><check/><when $y.v = 1><set x 1/></when></rounds><expect $x.v &lt; 2/>`},
	{name: "a count that nothing tests", body: `<rounds $in.v><add 1/></rounds><answer/>`},
	{name: "a counter that is tested", body: `<rounds $in.v><when $c = 3><stop/></when></rounds><answer/>`, want: bounded},
	{name: "rounds whose handlers count", body: `<saga><rounds $in.v><undo><add 1/><do><empty/></undo></rounds></saga><expect $x.v &lt; 3/>`, want: bounded},
	{name: "too many rounds", body: `<rounds 1000><add 1/></rounds><expect $x.v = 1000/>`, want: bounded},

	{name: "sixteen compensations", body: `<saga><times 16><undo><add -1/><do><add 1/></undo></times></saga><expect $x.v = 0/>`},
	{name: "the sixteenth compensation", body: `<saga><times 16><undo><add 1/><do><empty/></undo></times></saga><expect $x.v &lt; 16/>`, want: noReply},
	{name: "two scopes are compensated in turn", body: `<saga><times 16><undo><add -1/><do><empty/></undo>
<undo><add 1/><when $x.v != 1><stop/></when><do><empty/></undo></times></saga><expect $x.v = 0/>`},
	{name: "compensations of a repeatUntil", only20: true, body: `<set two 5/><saga><repeatUntil><sequence><undo><add 1/><do><empty/></undo><set two $two.v - 1/></sequence>
<condition>$two.v = 0</condition></repeatUntil></saga><expect $x.v = 5/>`},
	{name: "compensations see their counter", only20: true, body: `<saga><forEach counterName="c" parallel="no"><startCounterValue>1</startCounterValue><finalCounterValue>16</finalCounterValue>
<scope><compensationHandler><when $c = 1><add 1/></when></compensationHandler><empty/></scope></forEach></saga><expect $x.v = 1/>`},
	{name: "compensations of a loop in a loop", body: `<saga><times 3><set y 0/><loop $y.v != 4><set y $y.v + 1/><undo><add 1/><do><empty/></undo></loop></times></saga><expect $x.v = 12/>`},
	{name: "any number of compensations that count", body: `<saga><loop $in.v = 1><undo><add -1/><do><add 1/></undo><check/><set in $y.v/></loop></saga><expect $x.v = 0/>`, want: bounded},
	{name: "compensations past the bound", body: `<saga><times 40><undo><add -1/><do><add 1/></undo></times></saga><expect $x.v = 0/>`, want: bounded},
	{name: "any number of compensations that do not count", body: `<saga><loop $in.v = 1><undo><set x 1/><do><empty/></undo><check/><set in $y.v/></loop></saga><expect $x.v &lt; 2/>`},

	{name: "an alarm that may overlap itself", only20: true, body: `<scope><eventHandlers><onAlarm><repeatEvery>'PT1S'</repeatEvery><scope><sequence>
<when $x.v = 1><stop/></when><set x 1/><check/><set x 0/></sequence></scope></onAlarm></eventHandlers><check/></scope><answer/>`, want: bounded},
	{name: "an alarm that only counts", only20: true, body: `<scope><eventHandlers><onAlarm><repeatEvery>'PT1S'</repeatEvery><scope><sequence>
<check/><add 1/></sequence></scope></onAlarm></eventHandlers><check/></scope><expect $x.v != -1/>`},
	{name: "events that may overlap", only20: true, body: `<scope><eventHandlers><onEvent partnerLink="client" operation="confirm" variable="m" messageType="t:One"><key/><scope><sequence>
<add 1/><check/><add -1/></sequence></scope></onEvent></eventHandlers><when $x.v = 2><stop/></when></scope><answer/>`, want: bounded},

	{name: "a server", body: `<answer/><loop true()><take query/><reply partnerLink="client" operation="query" variable="y"/></loop>`, want: "warning endless-loop"},
	{name: "a loop that need not wait", body: `<answer/><loop true()><check/><when $y.v = 1><take confirm/></when></loop>`, want: "error endless-loop"},
}

func TestBounds(t *testing.T) {
	for _, c := range boundCases {
		for _, d := range dialects {
			if roundForms[d.name] == nil || c.only20 && d.name != "2.0" {
				continue
			}
			t.Run(c.name+" in "+d.name, func(t *testing.T) {
				body := `<ask/><set x 0/><set two 0/>` + c.body
				for _, forms := range [][]string{boundForms, roundForms[d.name]} {
					for i := 0; i < len(forms); i += 2 {
						body = regexp.MustCompile(forms[i]).ReplaceAllString(body, forms[i+1])
					}
				}
				folder := t.TempDir()
				filetest.Write(t, filepath.Join(folder, "t.wsdl"), definitions)
				result := verifyOne(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), d.spell(body, false)), pipeline.Options{})
				if got := verdictOfBounds(result); got != c.want || result.States == nil {
					t.Fatalf("got %q, want %q", got, c.want)
				}
				if t.Log(*result.States); *result.States > 200_000 {
					t.Errorf("%d states", *result.States)
				}
				if strings.Contains(result.Extent(), "every run") == strings.Contains(c.want, bounded) {
					t.Errorf("the heading is %q", result.Extent())
				}
			})
		}
	}
}

// verdictOfBounds leaves out what the cases have on purpose: exits that no run reaches, and races.
func verdictOfBounds(result report.Result) string {
	var list []string
	for _, f := range result.Findings {
		if isOfRuns(f) && f.Severity != source.Note && !strings.Contains("unreachable-activity data-race constant-condition dead-copy", string(f.Rule)) {
			list = append(list, fmt.Sprint(f.Severity, " ", f.Rule))
		}
	}
	return strings.Join(list, ", ")
}
