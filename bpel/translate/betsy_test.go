package translate_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// beyondTheModel are the cases that need what the model leaves to an engine.
var beyondTheModel = map[string]string{
	"basic/Assign-PartnerLink-UnsupportedReference.bpel":              "addresses are not followed",
	"basic/Assign-Copy-DoXslTransform-InvalidSourceFault.bpel":        "the faults of stylesheets are not followed",
	"basic/Assign-Copy-DoXslTransform-XsltStylesheetNotFound.bpel":    "the faults of stylesheets are not followed",
	"basic/Assign-Copy-DoXslTransform-SubLanguageExecutionFault.bpel": "the faults of stylesheets are not followed",
}

// betsyScenario reads the steps of a case, and plays the suite's partner.
func betsyScenario(row map[string]string) (s simulate.Scenario, expected []string) {
	var pause time.Duration
	for step := range strings.SplitSeq(row["steps"], "; ") {
		words := strings.Fields(step)
		if words[0] == "wait" {
			pause, _ = time.ParseDuration(words[1] + "ms")
			continue
		}
		s.Sends = append(s.Sends, simulate.Message{Operation: words[0], Value: words[1], Pause: pause})
		expected, pause = append(expected, strings.Trim(words[3], `"`)), 0
	}
	return s, expected
}

func playPartner(s *simulate.Scenario, file string, process *bpel.Process) {
	for a := range ast.Preorder(opaque.Value(process)) {
		invoke, ok := a.(*ast.Invoke)
		if !ok {
			continue
		}
		answer := simulate.Message{Operation: invoke.PartnerLink.Name + "." + invoke.Operation, Value: "echo"}
		switch {
		case invoke.Output == nil:
		case file == "basic/Assign-PartnerLink.bpel":
			answer.Value = "0"
		case s.Sends[0].Value == "-5":
			answer.Value = "fault:Error"
		case s.Sends[0].Value == "-6":
			answer.Value = "fault:CustomFault"
		}
		if !slices.Contains(s.Answers, answer) {
			s.Answers = append(s.Answers, answer)
		}
	}
}

func meets(answer, expected string) bool {
	if least, ok := strings.CutPrefix(expected, ">="); ok {
		n, err := strconv.Atoi(answer)
		bound, _ := strconv.Atoi(least)
		return err == nil && n >= bound
	}
	if expected == "any" {
		return answer != "none" && answer != "exit" && !strings.HasPrefix(answer, "fault:")
	}
	return answer == expected
}

// TestBetsy runs the conformance suite of Harrer, Lenhard and Wirtz. With -v it
// prints how many cases of each kind have the expected outcome.
func TestBetsy(t *testing.T) {
	type tally struct{ cases, among, only int }
	tallies := map[string]tally{}
	for _, row := range corpus.Table(t, "bpel", "betsy", "expected.tsv") {
		file := row["process"]
		if strings.HasPrefix(row["note"], "SUSPECT") {
			continue
		}
		process, err := bpeltest.ReadFile(corpus.Path(t, "bpel", "betsy", file), bpel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		scenario, expected := betsyScenario(row)
		playPartner(&scenario, file, process)
		found, err := simulate.Run(t.Context(), process, scenario, ctlc.Options{})
		if err != nil || found.Limit != "" {
			t.Errorf("%s: %v, %+v", file, err, found)
			continue
		}
		outcomes := answers(found)
		among := slices.ContainsFunc(found.Outcomes, func(o simulate.Outcome) bool { return slices.EqualFunc(o.Answers, expected, meets) })
		if _, excused := beyondTheModel[file]; among == excused {
			t.Errorf("%s: %s: the outcomes are %q", file, row["steps"], outcomes)
		}
		count := tallies[row["needs"]]
		if count.cases++; among {
			count.among++
		}
		if among && len(outcomes) == 1 {
			count.only++
		} else {
			t.Logf("%s: %s: %q", file, row["steps"], outcomes)
		}
		tallies[row["needs"]] = count
	}
	t.Logf("%+v", tallies)
	if plain := tallies["none"]; plain.cases != 168 || plain.only != 168 {
		t.Errorf("the cases that need nothing outside: %+v", plain)
	}
}

// answers has each outcome as one string.
func answers(found *simulate.Result) []string {
	var outcomes []string
	for _, o := range found.Outcomes {
		outcomes = append(outcomes, strings.Join(o.Answers, ", "))
	}
	return outcomes
}
