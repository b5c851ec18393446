package contractfile_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/labels"
)

func outlineOf(t *testing.T, xml string) *contractfile.Outline {
	t.Helper()
	document, err := xmldoc.Parse("test.bpel", []byte(xml))
	if err != nil {
		t.Fatal(err)
	}
	return contractfile.NewOutline(document)
}

func mark(t *testing.T, xml, statements string) (*bpel.Process, *labels.Contract, error) {
	t.Helper()
	process, err := bpeltest.ReadXML("test.bpel", []byte(xml), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	marks, err := labels.Parse(process, "test.contract", contractfile.Heading+"\n"+statements)
	return process, marks, err
}

// outcome has all that a report says but positions, which a label's text would shift.
func outcome(t *testing.T, xml, statements string) string {
	t.Helper()
	process, marks, err := mark(t, xml, statements)
	if err != nil {
		t.Fatalf("%v\n%s", err, statements)
	}
	system, err := translate.Translate(t.Context(), process, marks, translate.Options{})
	if err != nil {
		return "no model"
	}
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	lines := []string{fmt.Sprint(graph.Len(), " states, ", graph.Transitions(), " steps, ", system.Agents)}
	summaries, findings, err := summary.Summarize(t.Context(), system, graph, ctlc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, s := range summaries {
		line := fmt.Sprint(annotation.Of(system).Clauses[i].ID, " ", s.Activated, " ", s.Delivered, " ", s.Violable, " ", s.Handled, " ", s.Restored)
		for _, b := range s.Behaviours {
			line += fmt.Sprint(" ", b.Message, " ", b.Desired)
		}
		lines = append(lines, line)
	}
	for _, f := range findings {
		lines = append(lines, fmt.Sprint(f.Rule, " ", f.Severity, " ", len(f.Trace)))
	}
	m := bpeltest.Model{System: system, Graph: graph}
	for _, f := range m.Faults(t) {
		lines = append(lines, fmt.Sprint(f.Rule, " ", f.Severity, " ", f.Line))
	}
	for name, verdict := range m.Verdicts(t) {
		lines = append(lines, fmt.Sprint(name, " ", verdict))
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

func statementOf(label *xmldoc.Element) string {
	id := label.Get("commitment-ID")
	switch label.Local {
	case "commitment-label":
		return strings.TrimSuffix(fmt.Sprintf("clause %s from %s to %s on %s", id, label.Get("debtor"), label.Get("creditor"), label.Get("operation")), " on ")
	case "trace-label":
		return map[string]string{"0": "red ", "1": "green "}[label.Get("behavior-type")] + label.Get("service-name")
	}
	return map[string]string{"fulfillment-label": "fulfil ", "recovery-label": "recover ", "str-label": "start", "end-label": "stop"}[label.Local] + id
}

var labelText = regexp.MustCompile(`(?s)<extensionActivity>\s*<\w+:\w+-label\b.*?</extensionActivity>`)

// moveOut takes the labels out of a process, and names each one's place in one
// of the ways that are open. What is left keeps its position.
func moveOut(t *testing.T, xml string, random *rand.Rand) (bare, statements string) {
	t.Helper()
	bare = labelText.ReplaceAllStringFunc(xml, func(label string) string { return regexp.MustCompile(`[^\n]`).ReplaceAllString(label, " ") })
	document, err := xmldoc.Parse("test.bpel", []byte(xml))
	if err != nil {
		t.Fatal(err)
	}
	outline, place := outlineOf(t, bare), ""
	isLabel := func(e *xmldoc.Element) bool { return e.Local == "extensionActivity" }
	unlinked := func(e *xmldoc.Element) bool { return e.Child("targets") == nil && e.Child("sources") == nil }
	for e := range document.Root.Preorder() {
		if !isLabel(e) {
			continue
		}
		siblings := slices.DeleteFunc(slices.Clone(e.Parent.Children), func(e *xmldoc.Element) bool { return e.Local == "targets" || e.Local == "sources" })
		if i := slices.Index(siblings, e); i == 0 || !isLabel(siblings[i-1]) {
			var ways []string
			if rest := slices.DeleteFunc(slices.Clone(siblings[i:]), isLabel); len(rest) == 0 {
				ways = append(ways, "end of "+outline.PathAt(e.Parent.Pos))
			} else if unlinked(rest[0]) {
				ways = append(ways, "before "+outline.PathAt(rest[0].Pos))
			}
			if i == 0 {
				ways = append(ways, "start of "+outline.PathAt(e.Parent.Pos))
			} else if last := siblings[i-1]; unlinked(last) && last.Local != "exit" && last.Local != "throw" {
				ways = append(ways, "after "+outline.PathAt(last.Pos))
			}
			if ways == nil {
				t.Skip("a label stands between two linked activities")
			}
			place = ways[random.IntN(len(ways))]
		}
		statements += place + ": " + statementOf(e.Children[0]) + "\n"
	}
	return bare, statements
}

func checkMovingOut(t *testing.T, xml string, seed uint64) {
	t.Helper()
	bare, statements := moveOut(t, xml, rand.New(rand.NewPCG(seed, 1)))
	if got, want := outcome(t, bare, statements), outcome(t, xml, ""); got != want {
		t.Errorf("with\n%s\nthe result is\n%s\nand with the labels in the process\n%s\n%s", statements, got, want, xml)
	}
}

func TestLabelsMeanTheSameInAContractFile(t *testing.T) {
	compared := atleast.Count(t, 70, "processes compared")
	for seed := range uint64(80) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			checkMovingOut(t, bpeltest.XML(bpeltest.Random(seed)), seed) // which may skip
			compared.Add(1)
		})
	}
	t.Run("procurement", func(t *testing.T) {
		checkMovingOut(t, filetest.Read(t, "../../../casestudy/procurement/procurement.bpel"), 0)
	})
}

func TestPlaces(t *testing.T) {
	const open = "receive A go x @Go; commit c B A; receive B pay y @Pay\n"
	for name, test := range map[string]struct{ marked, statements string }{
		"an else that the process lacks": {
			open + "if $y = 1 @Check\n  invoke A pass y\nelse\n  red B; recover c",
			"after Go: clause c from B to A\nstart of Check/<else>: red B\nend of Check/<else>: recover c",
		},
		"the branches of an if": {
			open + "if $y = 1 @Check\n  red B; wait; green B\nelseif $y = 2\n  wait; red B",
			"before Pay: clause c from B to A\nstart of Check/<then>: red B\nend of <if>/<then>: green B\nend of <elseif>: red B",
		},
		"the branches of a pick": {
			"receive A go x; commit c B A pay\npick\n  on B pay y\n    fulfil c; invoke A pass x\n  alarm\n    red B; wait; recover c",
			"before <pick>: clause c from B to A on pay\nstart of <onMessage B pay>: fulfil c\nstart of <pick>/<onAlarm>: red B\nend of <onAlarm>: recover c",
		},
		"a fault handler": {
			"receive A go x; commit c B A\nscope @S\n  invoke B ask x y; invoke A pass y\ncatchAll\n  red B; wait; green B",
			"before S: clause c from B to A\nstart of S/<catchAll>: red B\nend of S/<catchAll>: green B",
		},
		"an event handler": {
			"receive A go x\nscope @S\n  commit c B A; receive B pay y\nevent B cancel z\n  red B; wait; recover c",
			"start of S: clause c from B to A\nstart of S/<onEvent cancel>: red B\nend of S/<onEvent>: recover c",
		},
		"loops": {
			"receive A go x\nparallel 2\n  commit c B A; invoke B ask x y; invoke A pass y\nwhile $x = 1\n  receive A again x; red A",
			"start of <forEach>: clause c from B to A\nend of <while>: red A",
		},
		"clauses just outside the part": {
			"receive A go x; commit c A self; start; receive A more x @More; end; commit d A self; receive A last x",
			"before More: clause c from A to self\nbefore More: start\nafter More: stop\nafter More: clause d from A to self",
		},
		"a part, after what a structured activity sets": {
			"receive A go x\nscope @S\n  set n = 1\nstart\nif $n = 2\n  red A; wait\nend; receive A more x @More",
			"after S: start\nstart of <then>: red A\nbefore More: stop",
		},
	} {
		t.Run(name, func(t *testing.T) {
			bare := regexp.MustCompile(`(?m)\b(start|end)(; |$)`).ReplaceAllString(bpeltest.Unmarked(test.marked), "")
			bare = strings.ReplaceAll(bare+"\n", "; \n", "\n")
			bare = strings.TrimSuffix(strings.TrimSpace(bare), "else")
			if got, want := outcome(t, bpeltest.XML(bare), test.statements), outcome(t, bpeltest.XML(test.marked), ""); got != want || got == "no model" {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
}

func TestLabelIsSkippedWithItsLinkedActivity(t *testing.T) {
	xml := bpeltest.XML(`receive A go x
<flow suppressJoinFailure="yes"><links><link name="l"/></links>
<empty><sources><source linkName="l"><transitionCondition>$x = 1</transitionCondition></source></sources></empty>
<receive name="Pay" partnerLink="A" operation="pay" variable="x"><targets><target linkName="l"/></targets></receive></flow>`)
	if got := outcome(t, xml, "before Pay: clause c from A to self"); !strings.Contains(got, "c sometimes always") {
		t.Errorf("the clause must open just where the link is true:\n%s", got)
	}
}

func TestJoinedLinksAreOneService(t *testing.T) {
	const process = "receive A go x; invoke Out ask x @Ask\npick\n  on In answer y\n    invoke A pass y\n  alarm\n    wait"
	const clause = "before Ask: clause c from Bank to A on answer\nstart of <onAlarm>: red "
	got := outcome(t, bpeltest.XML(process), "party Bank = Out, In\n"+clause+"Out")
	want := outcome(t, bpeltest.XML(strings.NewReplacer("Out", "Bank", "In", "Bank").Replace(process)), clause+"Bank")
	// The engine still cannot route the answer by the link that was called.
	if before, after, found := strings.Cut(got, "\nuncorrelated-receive warning 3"); !found || before+after != want {
		t.Errorf("got\n%s\nwant an uncorrelated receive and\n%s", got, want)
	}
}

func TestJoinedLinksStayApartForRequestsAndConflicts(t *testing.T) {
	got := outcome(t, bpeltest.XML("receive A go x\nflow\n  branch\n    receive L ask y; reply L ask y\n  branch\n    receive M ask z; reply M ask z"), "party P = L, M")
	if strings.Contains(got, "error") {
		t.Errorf("one operation on two links is no conflict:\n%s", got)
	}
	got = outcome(t, bpeltest.XML("receive L ask y; reply M ask y"), "party P = L, M")
	if !strings.Contains(got, "missing-request error") {
		t.Errorf("a reply on the other link answers nothing:\n%s", got)
	}
}
