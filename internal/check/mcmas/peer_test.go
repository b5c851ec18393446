package mcmas

import (
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

var resultLine = regexp.MustCompile(`(?m)^(.* has been parsed successfully\.|.* has (syntax )?error\(s\)\.|  Formula number .*` +
	`|TRUE|FALSE|done, .*|There is no deadlock.*|Attention: .*|Evolution item .*|.*The fairness constraint .*)`)

// compare runs both tools, and compares their result lines.
func compare(t *testing.T, program string, args ...string) {
	t.Helper()
	theirs, _ := exec.CommandContext(t.Context(), program, args...).Output() // it may crash after its last line
	ours, _, _ := invoke(t, args...)
	want, got := resultLine.FindAllString(string(theirs), -1), resultLine.FindAllString(ours, -1)
	if len(want) == 0 || len(got) != len(want) {
		t.Fatalf("%q: got\n%s\nbut MCMAS prints\n%s", args, ours, theirs)
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("%q:\n  got %s\nMCMAS %s", args, got[i], want[i])
		}
	}
}

func models(t *testing.T, pattern string) []string {
	t.Helper()
	return atleast.Files(t, 1, corpus.Path(t, "ispl", pattern))
}

func TestResultLinesAreThoseOfMCMAS(t *testing.T) {
	program := corpus.MCMAS(t)
	for _, path := range slices.Concat(models(t, "random/*.ispl"), models(t, "public/*/*bit_transmission*.ispl")) {
		compare(t, program, "-k", "-atlk", "1", path)
	}
	for _, path := range models(t, "random/r0[0-2]*.ispl") {
		compare(t, program, "-q", "-atlk", "1", "-e", "1", "-nobddcache", path)
	}
}

func TestResultLinesAreThoseOfTheFork(t *testing.T) {
	program := corpus.MCMASWithCommitments(t)
	for _, path := range append(models(t, "commitments/*.ispl"), "../../../testdata/payment/payment.ispl") {
		compare(t, program, path)
	}
}

func TestPlainStrategiesUnderFairness(t *testing.T) {
	program := corpus.MCMAS(t)
	for _, atlk := range []string{"0", "1"} {
		compare(t, program, "-atlk", atlk, write(t, counter("Fairness r; end Fairness", "<g>F r; <g>G p; <e>F r; <e>X q; <e>G !r;")))
	}
}

// LTL and CTL* have precedences of their own, which only MCMAS's parser defines.
func TestPathFormulasGroupAsInMCMAS(t *testing.T) {
	program := corpus.MCMAS(t)
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	var path func(depth int, quantifiers bool) string
	path = func(depth int, quantifiers bool) string {
		if depth == 0 {
			return pick("p", "q", "r")
		}
		below := func() string { return path(random.IntN(depth), quantifiers) }
		switch kind := random.IntN(9); {
		case kind < 4:
			return path(depth-1, quantifiers) + pick(" and ", " or ", " -> ", " U ") + below()
		case kind == 4:
			return "(" + below() + ")"
		case kind == 5 && quantifiers:
			return "(" + pick("A", "E") + "(" + below() + "))"
		default:
			return pick("G ", "F ", "X ", "!") + path(depth-1, quantifiers)
		}
	}
	var formulas strings.Builder
	for range 300 {
		formulas.WriteString("LTL " + path(3, false) + ";\nCTL* E(" + path(4, true) + ");\n")
	}
	compare(t, program, write(t, counter("", formulas.String())))
}
