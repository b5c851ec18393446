package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// numbered repeats a text, in which %[1]d counts from 0 and %[2]d from 1.
func numbered(format string, times int) string {
	var text strings.Builder
	for i := range times {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func TestTextFilesPastALimit(t *testing.T) {
	many := func(text string) string { return strings.Repeat(text, 300_000) }
	model := func(old, edit string) string { return strings.Replace(counterModel, old, edit, 1) }
	const (
		rules    = "var b: bool rule r { b := true }\n"
		contract = "troth contract 1\n"
		deep     = "nested more than 5000 levels deep"
		long     = "more than 50000 operators in a row"
		unfolds  = "the model unfolds to more than"
	)
	for _, c := range []struct{ file, text, want string }{
		{"brackets.ispl", model("x < 3", many("(")), deep},
		{"negations.ispl", model("x < 3", many("!")+"x < 3"), deep},
		{"sum.ispl", model("x + 1", many("x+")+"1"), long},
		{"operators.ispl", model("AF done", many("AF ")+"done"), deep},
		{"formulas.ispl", model("AF done", strings.Repeat("p;", 100_000)+"p"), "more than the limit of 100,000 formulas"},
		{"number.ispl", model("0 .. 3", "0 .. "+many("9")), "is too large"},

		{"brackets.rules", rules + "invariant p: " + many("("), deep},
		{"negations.rules", rules + "invariant p: " + many("not ") + "b", deep},
		{"blocks.rules", rules + "rule s {" + many("if b {"), deep},
		{"arms.rules", rules + "rule s { if b {}" + many(" else if b {}") + "}", "more than the limit of 500,000 words and symbols"},
		{"doubling.rules", rules + "define d(x) = x and EX x property p: " + strings.Repeat("d(", 60) + "b" + strings.Repeat(")", 60), unfolds},
		{"chain.rules", rules + "define d0 = b " + numbered("define d%[2]d = d%[1]d ", 20_000) + "invariant p: d20000", unfolds + " 20,000 levels"},
		{"array.rules", rules + "var a[0..2000000000]: bool", unfolds + " 65,536 values"},
		{"cube.rules", rules + "var a[0..999, 0..999, 0..999]: bool", unfolds},
		{"queue.rules", rules + "var q: queue[2000000000] of bool", unfolds + " 65,536 variables"},

		{"brackets.ctlc", "property p: " + many("(") + ";", deep},
		{"negations.ctlc", "property p: " + many("!") + "final;", deep},
		{"row.ctlc", "property p: " + strings.Repeat("final or ", 60_000) + "final;", long},
		{"xpath.ctlc", "atom a = " + many("(") + "$reminders > 1;", "nested deeper than the limit"},
		{"doubling.ctlc", "atom a0 = final;" + numbered("atom a%[2]d = a%[1]d and a%[1]d;", 60), "more than 100,000 parts"},
		{"comparisons.ctlc", numbered("atom a%[1]d = $reminders = %[2]d;", 501), "more than the limit of 500 different comparisons"},
		{"large.ctlc", many("-- \n"), "larger than the limit of 1 MiB"},
		{"empty.ctlc", "\n", "the property file is empty"},

		{"path.contract", contract + "before " + many("<if>/") + "Book: red Carrier", "has no <if>"},
		{"statements.contract", contract + many("before Book: red Carrier\n"), "more than the limit of 20000 statements"},
	} {
		t.Run(c.file, func(t *testing.T) { wantRefusal(t, verifyText(t, filetest.Alone(t, c.file, c.text)), c.want) })
	}
}

func TestBillionsOfInitialStatesAreNotListed(t *testing.T) {
	path := filetest.Alone(t, "wide.ispl", strings.Replace(counterModel, "full : boolean;", "full : boolean; b : boolean; y : 0 .. 2000000000;", 1))
	for most, options := range map[int]pipeline.Options{1_000_000: {Only: []string{"1"}}, 50: {MaxStates: 50}} {
		result := verifyOne(t, path, options)
		if *result.States != most || !strings.HasSuffix(result.Limit, "(InitStates leaves P.y and P.b open, which gives over a billion initial states)") {
			t.Errorf("got %d states, and the limit %q", *result.States, result.Limit)
		}
	}
}
