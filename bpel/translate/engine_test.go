package translate_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

// An engineRun is what ActiveBPEL 4.1 did with a process. Its partner answers 77.
type engineRun struct{ sends, answers, end string }

// faultRules are the rules of the faults that have their own. Others have uncaught-fault.
var faultRules = map[string]source.Rule{
	"missingReply": annotation.MissingReply, "missingRequest": annotation.MissingRequest, "invalidReply": annotation.MissingRequest,
	"conflictingReceive": annotation.ConflictingReceive, "conflictingRequest": annotation.ConflictingRequest,
	"uninitializedVariable": annotation.UninitializedVariable, "joinFailure": annotation.JoinFailure,
}

// tellsOf reports whether a finding is about a fault.
func tellsOf(f faults.Finding, fault string) bool {
	if fault == "scopeInitializationFailure" { // it is reported by its cause
		return f.Rule == annotation.UninitializedVariable || f.Rule == annotation.UncaughtFault
	}
	if fault == "selectionFailure" && strings.Contains(f.Message, "writes through a path") {
		return true
	}
	return f.Rule == faultRules[fault] || fault != "" && f.Rule == annotation.UncaughtFault && strings.Contains(f.Message, " "+fault)
}

// findingsOf is false for a process with too many states.
func findingsOf(t *testing.T, process *bpel.Process) ([]faults.Finding, bool) {
	t.Helper()
	system, err := translate.Translate(t.Context(), process, bpeltest.Labels(t, process), translate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{Threads: 1, MaxStates: 5_000})
	if err != nil {
		return nil, false
	}
	return bpeltest.Model{System: system, Graph: graph}.Faults(t), true
}

func readFor(t *testing.T, engine bpel.Engine, path string) *bpel.Process {
	t.Helper()
	process, err := bpeltest.ReadFile(path, bpel.Options{Engine: engine})
	if err != nil {
		t.Fatal(err)
	}
	return process
}

// simulateRun requires that a run is the only outcome of its messages.
func simulateRun(t *testing.T, engine bpel.Engine, path string, run engineRun) {
	t.Helper()
	steps := strings.Fields(run.sends)
	if strings.Contains(filetest.Read(t, path), `operation="call"`) {
		steps = append(steps, "<call=77")
	}
	scenario := sending(steps...)
	scenario.ToTheEnd = true
	found, err := simulate.Run(t.Context(), readFor(t, engine, path), scenario, ctlc.Options{})
	if err != nil || found.Limit != "" {
		t.Fatalf("%v, %+v", err, found)
	}
	var got []engineRun
	for _, o := range found.Outcomes {
		got = append(got, engineRun{run.sends, strings.Join(o.Answers, ","), strings.Join(o.Ends, ",")})
	}
	if !slices.Equal(got, []engineRun{run}) {
		t.Errorf("the outcomes are %q, and the engine's is %q", got, run)
	}
}

// verifyRun requires an error for the fault that ends a run, if that is wanted, and
// none for any fault that the run does not show, unless it is among some real ones.
func verifyRun(t *testing.T, path string, run engineRun, wanted bool, real string) {
	t.Helper()
	findings, decided := findingsOf(t, readFor(t, bpel.Standard, path))
	fault, _ := strings.CutPrefix(run.end, simulate.FaultedPrefix)
	errors := slices.DeleteFunc(findings, func(f faults.Finding) bool {
		return f.Severity != source.Error || f.Rule == annotation.UnreachableActivity
	})
	if !decided || wanted && !slices.ContainsFunc(errors, func(f faults.Finding) bool { return tellsOf(f, fault) }) {
		t.Errorf("no error is about %s: %v", fault, errors)
	}
	for _, f := range errors {
		if !tellsOf(f, fault) && !tellsOf(f, real) {
			t.Errorf("line %d: %s [%s]", f.Line, f.Message, f.Rule)
		}
	}
}

// otherFaults are real, although they do not end the engine's run.
var otherFaults = map[string]string{
	// Another value, or another speed of the timers, brings it about.
	"as_short_circuit.bpel": "uninitializedVariable", "mx_reply_in_alarm.bpel": "missingReply", "v1_forced_reply.bpel": "missingReply",
	// A catchAll takes it, or the process exits on it.
	"ex_in_handler.bpel": "uninitializedVariable", "ex_inherit.bpel": "uninitializedVariable", "ex_inner_catches.bpel": "uninitializedVariable",
	"ex_reaches_outer.bpel": "uninitializedVariable", "li_cond_fault.bpel": "uninitializedVariable", "ex_join.bpel": "joinFailure",
}

func TestEngineRuns(t *testing.T) {
	compared := atleast.Count(t, 69, "runs compared")
	for _, row := range corpus.Table(t, "bpel", "engine", "expected.tsv") {
		if row["doubtful"] == "yes" {
			continue
		}
		t.Run(row["file"], func(t *testing.T) {
			path, run := corpus.Path(t, "bpel", "engine", row["file"]), engineRun{row["sends"], row["answers"], row["end"]}
			simulateRun(t, bpel.Standard, path, run)
			verifyRun(t, path, run, row["verify_reports"] == "yes", otherFaults[row["file"]])
			compared.Add(1)
		})
	}
}

func TestEnginesDiffer(t *testing.T) {
	for _, row := range []struct {
		file    string
		engine  bpel.Engine
		answers string
	}{
		{"as_init_failure2.bpel", bpel.ODE, "2"},
		{"v1_forced_catch.bpel", bpel.ODE, "2"},
		{"v1_repeated.bpel", bpel.ODE, "1"},
		{"v1_name_only.bpel", bpel.ODE, "1"},
		{"v1_name_only.bpel", bpel.Oracle, "1"},
		{"v1_forced_double.bpel", bpel.Oracle, "0"},
	} {
		t.Run(row.file, func(t *testing.T) {
			simulateRun(t, row.engine, corpus.Path(t, "bpel", "engine", row.file), engineRun{"go=1", row.answers, simulate.Completed})
		})
	}
}

func TestAnUnknownEngineMayRunACatchAllOnTermination(t *testing.T) {
	findings, _ := findingsOf(t, readFor(t, "", corpus.Path(t, "bpel", "engine", "v1_forced_double.bpel")))
	i := slices.IndexFunc(findings, func(f faults.Finding) bool { return f.Rule == annotation.MissingRequest })
	if i < 0 || findings[i].Severity != source.Warning {
		t.Errorf("want missing-request as a warning: %v", findings)
	}
}
