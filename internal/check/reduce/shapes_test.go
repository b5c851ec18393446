package reduce_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func errorsOf(r report.Result) []report.Finding {
	return lists.Filter(r.Findings, func(f report.Finding) bool { return f.Severity == source.Error })
}

func TestLargeShapesAreDecidedInFewStates(t *testing.T) {
	// The chains are long and not wide, and the best quotes take long to compile.
	elsewhere := []string{"saga", "else-if", "parallel-saga", "best-quote-catch", "best-quote-clauses", "services-in-sequence"}
	for _, row := range corpus.Table(t, "bpel", "shapes", "expected.tsv") {
		if slices.Contains(elsewhere, row["folder"]) {
			continue
		}
		t.Run(row["folder"], func(t *testing.T) {
			options := pipeline.Options{Search: pipeline.ReducedSearch, MaxStates: 400_000}
			var main string
			main, options.Compose = bpeltest.LargeProcess(t, row["folder"], false)
			if r := verify(t, main, options); string(r.Status) != row["status"] || !r.Reduced {
				t.Errorf("%s: %s", r.Status, r.Summary())
			}
			main, options.Compose = bpeltest.LargeProcess(t, row["folder"], true)
			r := verify(t, main, options)
			if r.Limit != "" || !slices.ContainsFunc(errorsOf(r), func(f report.Finding) bool { return f.Rule == annotation.UninitializedVariable && f.Trace != nil }) {
				t.Errorf("with faults, %s: %s", r.Status, r.Summary())
			}
		})
	}
}

// flowOf returns a process with a flow of some branches. In the text of one, # is its number.
func flowOf(branches int, branch, after string) string {
	text := "receive A begin a\nflow\n"
	for i := range branches {
		text += "\tbranch\n\t\t" + strings.ReplaceAll(strings.ReplaceAll(branch, "\n", "\n\t\t"), "#", fmt.Sprint(i)) + "\n"
	}
	return bpeltest.XML(text + after)
}

func write(t *testing.T, process string, others ...string) string {
	path := filetest.Alone(t, "test.bpel", process)
	for pair := range slices.Chunk(others, 2) {
		filetest.Write(t, filepath.Join(filepath.Dir(path), pair[0]), pair[1])
	}
	return path
}

func TestOnlyAModelOverTheBudgetIsReduced(t *testing.T) {
	// A call has four locations, and the process three outside its flow.
	if r := verify(t, write(t, flowOf(4, "invoke S# ask a r#", "")), pipeline.Options{}); r.Reduced || *r.States != 4*4*4*4+4 {
		t.Errorf("a small model has %d states, and reduced is %t", *r.States, r.Reduced)
	}
	if r := verify(t, write(t, flowOf(30, "invoke S# ask a r#", "")), pipeline.Options{}); !r.Reduced || r.Status != report.Passed || *r.States != 3*30+5 {
		t.Errorf("a large model is %s in %d states, and reduced is %t", r.Status, *r.States, r.Reduced)
	}
}

func TestATraceLeavesOutTheOtherBranches(t *testing.T) {
	process := strings.Replace(flowOf(30, "invoke S# ask a r#; invoke S# tell a", ""), `partnerLink="S29" operation="tell" inputVariable="a"`, `partnerLink="S29" operation="tell" inputVariable="r0"`, 1)
	found := errorsOf(verify(t, write(t, process), pipeline.Options{Search: pipeline.ReducedSearch}))
	// The first message, the flow, three steps of the call, and the fault.
	if len(found) != 1 || found[0].Rule != annotation.UninitializedVariable || len(found[0].Trace) != 6 {
		t.Errorf("got %s", asJSON(found))
	}
}

func TestALateChoiceIsShownWhereTheAnswerCame(t *testing.T) {
	process := bpeltest.XML("receive A begin a\ninvoke S ask a r\ninvoke T ask a s\nif $r = 'bad'\n\tinvoke T tell unset")
	traces := lists.Map([]pipeline.Search{pipeline.FullSearch, pipeline.ReducedSearch}, func(search pipeline.Search) string {
		return asJSON(errorsOf(verify(t, write(t, process), pipeline.Options{Search: search}))[0].Trace)
	})
	if traces[0] != traces[1] || !strings.Contains(traces[1], "bad") {
		t.Errorf("the full search has\n%s\nand the reduced one\n%s", traces[0], traces[1])
	}
}

func TestTermsAndPropertiesOfAWideProcess(t *testing.T) {
	path := write(t, flowOf(30, "invoke S# ask a\npick\n\ton S# answer r#\n\t\tinvoke B pass# r# @Pass#\n\talarm P2D\n\t\tempty", ""),
		"test.contract", `troth contract 2
event asked = self sends ask to S7
event answered = S7 sends answer
event passed = self sends pass7 to B
term soon: self owes B passed within 1 hour after answered
term always: self owes B passed within 3 days after asked
term patient: S7 owes self answered within 2 days after asked
term hasty: S7 owes self answered within 3 days after asked
term ordered: passed only after answered
event anyAsk = self sends ask to S1 or self sends ask to S2 or self sends ask to S3
term copied: id of passed comes from id of answered
term few: anyAsk at most 2 times
`, "own.ctlc", "property ends: AF final;\nproperty follows: AG(answered -> AF passed);\nproperty both: EF(at(Pass3) and at(Pass4));\nproperty sure expect false: AF at(Pass3);\n")
	r := verify(t, path, pipeline.Options{Process: pipeline.ProcessOptions{Properties: filepath.Join(filepath.Dir(path), "own.ctlc")}})
	got := lists.Map(r.Terms, func(term report.Term) string { return term.Name + " " + asJSON(term.Holds) })
	if want := []string{"soon true", "always false", "patient true", "hasty false", "ordered true", "copied true", "few false"}; !slices.Equal(got, want) || r.Limit != "" {
		t.Errorf("got %q and the limit %q", got, r.Limit)
	}
	if expected, _ := r.PropertiesByKind(); len(expected) != 4 || slices.ContainsFunc(expected, func(p report.Property) bool { return p.Unmet() || p.Open() }) {
		t.Errorf("got %s", asJSON(expected))
	}
}

func TestAPropertyThatNeedsTheFullGraphKeepsAProcessFromPassing(t *testing.T) {
	path := write(t, flowOf(30, "invoke S# ask a r# @Ask#", ""), "own.ctlc", "property knows: AG(K(A, at(Ask1)) -> at(Ask1));\n")
	r := verify(t, path, pipeline.Options{MaxStates: 5000, Search: pipeline.ReducedSearch, Process: pipeline.ProcessOptions{Properties: filepath.Join(filepath.Dir(path), "own.ctlc")}})
	if r.Status != report.Undecided || !strings.Contains(r.Limit, "need the full graph") || !strings.Contains(r.Limit, "30 parallel branches of the <flow> on line 2") {
		t.Errorf("%s: %s", r.Status, r.Limit)
	}
}

func TestALimitNamesItsCause(t *testing.T) {
	var calls, tests string
	for i := range 30 {
		calls, tests = calls+fmt.Sprintf("invoke S ask a r%d\n", i), tests+fmt.Sprintf("if $r%d = 'yes'\n\tinvoke S tell a\n", i)
	}
	for process, want := range map[string]string{
		flowOf(12, "invoke S# ask a r#", ""):                "the 12 parallel branches of the <flow> on line 2; check it with fewer branches, or let them share less, or use --search reduced",
		bpeltest.XML("receive A begin a\n" + calls + tests): "what the process keeps of earlier steps, such as that on line 2;",
	} {
		if r := verify(t, write(t, process), pipeline.Options{Search: pipeline.FullSearch, MaxStates: 5000}); r.Status != report.Undecided || !strings.Contains(r.Limit, want) {
			t.Errorf("%s: %s", r.Status, r.Limit)
		}
	}
}

func TestOneProcessThatForksAtOnceIsNotTakenForSeveral(t *testing.T) {
	process := bpeltest.XML("flow\n" + strings.Repeat("\tbranch\n\t\twait\n\t\twait\n", 12))
	r := verify(t, write(t, process), pipeline.Options{Search: pipeline.FullSearch, MaxStates: 5000})
	if want := "the 12 parallel branches of the <flow>"; !strings.Contains(r.Limit, want) {
		t.Errorf("got %q, want %q", r.Limit, want)
	}
}

// A deadline of three days cannot pass while each branch waits for one day at most.
func TestTimersOfManyBranchesRuleAFindingOut(t *testing.T) {
	waits := func(branches int) string {
		text := "flow\n"
		for i := range branches {
			text += fmt.Sprintf("\tbranch\n\t\tpick\n\t\t\ton S answer%d r%[1]d\n\t\t\talarm P1D\n", i)
		}
		return text
	}
	guarded := func(branches int, deadline string) string {
		return "receive A begin a\nscope\n\t" + strings.ReplaceAll(strings.TrimSpace(waits(branches)), "\n", "\n\t") + "\ndeadline " + deadline + "\n\texit\nreply A begin a\n"
	}
	for _, c := range []struct {
		name, process string
		want          report.Status
	}{
		{"more than the spare states", guarded(11, "P3D"), report.Passed},
		{"a wide flow elsewhere", guarded(1, "P3D") + strings.ReplaceAll(waits(30), "answer", "later"), report.Passed},
		{"a deadline that can pass", guarded(30, "PT1H"), report.Failed},
		{"too many states to tell", guarded(30, "P3D"), report.Undecided},
		{"a fault after many waits", "receive A begin a\n" + strings.ReplaceAll(waits(30), "pick", "wait PT2H\n\t\tpick") + "invoke B tell unset", report.Failed},
		{"a fault after an alarm", "receive A begin a\n" + waits(30) + "\t\t\t\texit\nreply A begin a", report.Failed},
	} {
		if r := verify(t, write(t, bpeltest.XML(c.process)), pipeline.Options{Search: pipeline.ReducedSearch, MaxStates: 300_000}); r.Status != c.want {
			t.Errorf("%s: %s: %s", c.name, r.Status, r.Summary())
		}
	}
}

func TestDeadCodeIsFoundBesideAFatalFault(t *testing.T) {
	process := strings.Replace(flowOf(30, "invoke S# ask a r#", "invoke B tell unset"), "<flow>", `<if><condition>false()</condition><invoke name="Ship" partnerLink="B" operation="ship" inputVariable="a"/></if><flow>`, 1)
	rules := lists.Map(errorsOf(verify(t, write(t, process), pipeline.Options{})), func(f report.Finding) source.Rule { return f.Rule })
	if !slices.Equal(rules, []source.Rule{annotation.UnreachableActivity, annotation.UninitializedVariable}) {
		t.Errorf("got %v", rules)
	}
}
