package translate_test

import (
	"cmp"
	"flag"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/interpreter"
)

var inclusionSeeds = flag.Uint64("inclusion-seeds", 150, "how many random processes to both simulate and verify")

// Whatever fault ends a simulated run that needs no value of a partner, verification
// reports: that fault, or one before it on the run.
func TestVerifyReportsWhatSimulateFinds(t *testing.T) {
	each := func(t *testing.T, least int, paths []string) {
		t.Helper()
		compared := atleast.Count(t, least, "faults compared")
		for _, path := range paths {
			compared.Add(compareFaults(t, path))
		}
	}
	t.Run("engine", func(t *testing.T) {
		each(t, 15, atleast.Files(t, 70, corpus.Path(t, "bpel", "engine", "*.bpel")))
	})
	t.Run("variants", func(t *testing.T) {
		var paths []string
		for _, v := range engineVariants {
			paths = append(paths, v.write(t))
		}
		each(t, 12, paths)
	})
	t.Run("betsy", func(t *testing.T) {
		each(t, 20, atleast.Files(t, 150, corpus.Path(t, "bpel", "betsy", "*", "*.bpel")))
	})
	t.Run("random", func(t *testing.T) {
		dir := t.TempDir()
		filetest.Write(t, filepath.Join(dir, "definitions.wsdl"), interpreter.Definitions)
		var paths []string
		for seed := range *inclusionSeeds {
			paths = append(paths, filepath.Join(dir, fmt.Sprintf("seed%d.bpel", seed)))
			filetest.Write(t, paths[seed], interpreter.XML(interpreter.Random(seed)))
		}
		each(t, 30, paths)
	})
}

var raised = regexp.MustCompile(`(?:engine raises|process throws) (\w+)`)

// compareFaults returns the number of outcomes that it has checked.
func compareFaults(t *testing.T, path string) (compared int64) {
	t.Helper()
	file, err := bpel.Open(path, bpel.Options{Engine: bpel.Standard})
	if err != nil {
		t.Fatal(err)
	}
	process, err := file.Process()
	if err != nil || slices.ContainsFunc(lint.Check(file).Findings, func(d source.Diagnostic) bool { return d.Severity == source.Error }) {
		return 0 // verify fails it anyway
	}
	found, err := simulate.Run(t.Context(), process, blindScenario(process), ctlc.Options{MaxStates: 2_000})
	if err != nil {
		return 0 // nothing can reach one of its receives
	}
	findings := sync.OnceValues(func() ([]faults.Finding, bool) { return findingsOf(t, process) })
	for _, o := range found.Outcomes {
		names, blind := faultsOnRun(o, found.Assumptions)
		if !blind || !slices.ContainsFunc(o.Ends, func(end string) bool { return slices.Contains(names, strings.TrimPrefix(end, simulate.FaultedPrefix)) }) {
			continue
		}
		reported, decided := findings()
		if !decided {
			break
		}
		compared++
		if !slices.ContainsFunc(reported, func(f faults.Finding) bool {
			return slices.ContainsFunc(names, func(name string) bool { return tellsOf(f, name) })
		}) {
			t.Errorf("%s: a run raises %s and ends %s, but verify has only %v\n%v", filepath.Base(path), names, o.Ends, reported, o.Run)
		}
	}
	return compared
}

// faultsOnRun is false if the run needs some value: for a condition, or to be ambiguous.
func faultsOnRun(o simulate.Outcome, assumptions []automata.Assumption) (names []string, blind bool) {
	for _, step := range o.Run {
		guessed := func(a automata.Assumption) bool {
			return strings.Contains(a.Message, "is not decided") && a.Line == step.Line
		}
		if slices.ContainsFunc(assumptions, guessed) || strings.Contains(step.Text, "ambiguousReceive") {
			return nil, false
		}
		if match := raised.FindStringSubmatch(step.Text); match != nil {
			names = append(names, match[1])
		}
	}
	return names, true
}

// blindScenario starts a process and sends its first few other messages, all with unknown values.
func blindScenario(process *bpel.Process) simulate.Scenario {
	var first, later []simulate.Message
	add := func(m ast.Message, starts bool) {
		if message := (simulate.Message{Operation: m.Operation, Value: simulate.Unknown}); starts {
			first = []simulate.Message{message}
		} else if len(later) < 2 {
			later = append(later, message)
		}
	}
	for a := range ast.Preorder(opaque.Value(process)) {
		switch a := a.(type) {
		case *ast.Receive:
			add(a.Message, a.CreateInstance)
		case *ast.Pick:
			for _, branch := range a.Messages {
				add(branch.Message, a.CreateInstance)
			}
		case *ast.Scope:
			for _, event := range a.Events {
				add(event.Message, false)
			}
		}
	}
	return simulate.Scenario{Sends: append(first, later...), PartnerFaults: netbuild.NoFaults, ToTheEnd: true}
}

func TestBPEL4WSCopiesOnlyBetweenMessagesOfOneType(t *testing.T) {
	path := engineVariant{name: "BPEL4WS", body: `<scope><variables><variable name="other" messageType="t:other"/></variables>
		<assign><copy><from variable="in"/><to variable="other"/></copy></assign></scope>`}.write(t)
	verifyRun(t, path, engineRun{end: "mismatchedAssignmentFailure"}, true, "")
}

// ActiveBPEL ran without validation, so these follow sections 10.9 and 8.3.2 of the standard.
func TestConstantsBreakRules(t *testing.T) {
	const check, until = `<validate variables="n"/>`, `<wait><until>$s</until></wait>`
	for _, row := range []struct{ body, fault string }{
		{`<let>$n := 'many'</let>` + check, "invalidVariables"},
		{`<let>$n := 7</let>` + check, ""},
		{`<let>$n := 1</let><if><condition>$in.v = 3</condition><let>$n := $n div 2</let></if>` + check, "invalidVariables"},
		{`<let>$n := 'many'</let><let>$n := $in.v</let>` + check, ""},
		{`<let>$s := 'Monday'</let>` + until, "invalidExpressionValue"},
		{`<let>$s := concat('2001', '-01-31')</let>` + until, ""},
	} {
		t.Run(row.body, func(t *testing.T) {
			v := engineVariant{body: `<scope><variables><variable name="n" type="x:int"/><variable name="s" type="x:string"/></variables>( ` + row.body + ` )</scope>`}
			verifyRun(t, v.write(t), engineRun{end: cmp.Or(row.fault, simulate.Completed)}, row.fault != "", "")
		})
	}
}
