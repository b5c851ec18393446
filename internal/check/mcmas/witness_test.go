package mcmas

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// bridge is a model in which P must pick safe twice. With risky it gets as far if Q
// helps, so a plan cannot be read from the states alone.
func bridge(formulas string) string {
	return `Agent Environment Vars: at : {a, b, c, lost}; end Vars Actions = {}; Protocol: end Protocol Evolution:
  at = b if at = a and (P.Action = safe or Q.Action = help); at = c if at = b and (P.Action = safe or Q.Action = help);
  at = lost if at <> c and P.Action = risky and Q.Action = block; end Evolution end Agent
Agent P Vars: x : boolean; end Vars Actions = {risky, safe}; Protocol: Other : {risky, safe}; end Protocol Evolution: x = true if x = true; end Evolution end Agent
Agent Q Vars: y : boolean; end Vars Actions = {block, help}; Protocol: Other : {block, help}; end Protocol Evolution: y = true if y = true; end Evolution end Agent
Evaluation half if Environment.at = b; over if Environment.at = c; lost if Environment.at = lost; end Evaluation
InitStates Environment.at = a and P.x = false and Q.y = false; end InitStates
Groups g = {P}; h = {Q}; end Groups Formulae ` + formulas + " end Formulae"
}

var evidenceLine = regexp.MustCompile(`(?m)^(   < .*|  The following .*|    -- Sorry.*|-+ State: .*|  at = .*)`)

// The paths are those that MCMAS 1.3.0 prints.
var witnesses = []struct{ flags, formula, paths string }{
	{"", "<g>F over", "< 0 1 2 >"},
	{"", "<g>X half", "< 0 1 >"},
	{"", "<g>G !lost", "< 0 1 2 2 >"},
	{"", "<g>F !lost", ""},
	{"", "<g>X <g>X <g>X over", "< 0 1 >< 1 2 >< 2 3 >"},
	{"", "<g>X half and <g>F over", "< 0 1 >< 0 2 3 >"},
	{"", "AG(half -> <g>F over)", ""},
	{"", "<h>F lost", "< 0 >"},
	{"-atlk 1", "<g>F over", "< 0 >"},
	{"-uniform", "<g>F over", "< 0 1 >< 1 2 >< 2 2 >"},
}

func TestWitnessesOfATL(t *testing.T) {
	for _, c := range witnesses {
		stdout, _, _ := invoke(t, append(strings.Fields(c.flags), "-c", "1", write(t, bridge(c.formula+";")))...)
		if got := strings.Join(regexp.MustCompile(`< [\d ]+>`).FindAllString(stdout, -1), ""); got != c.paths {
			t.Errorf("%s %s: got %s, want %s", c.flags, c.formula, got, c.paths)
		}
	}
	invoke(t, "-c", "2", write(t, bridge("<g>(!lost U over);")))
	contains(t, filetest.Read(t, "formula1.dot"), "digraph witness0 {\n", `0 -> 1[label="<safe;`, `1 -> 2[label="<safe;`)
	contains(t, filetest.Read(t, "formula1.info"), "-- State 2 --\n  Agent Environment\n    at=c\n")
}

func TestWitnessesAreThoseOfMCMAS(t *testing.T) {
	program := corpus.MCMAS(t)
	for _, c := range witnesses {
		args := append(strings.Fields(c.flags), "-c", "1", write(t, bridge(c.formula+";")))
		theirs, _ := exec.CommandContext(t.Context(), program, args...).Output() // it may crash after its last line
		ours, _, _ := invoke(t, args...)
		if got, want := evidenceLine.FindAllString(ours, -1), evidenceLine.FindAllString(string(theirs), -1); !slices.Equal(got, want) {
			t.Errorf("%s %s:\n  got %q\nMCMAS %q", c.flags, c.formula, got, want)
		}
	}
}
