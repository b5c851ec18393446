package summary_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func TestEachRoundIsAPromiseOfItsOwn(t *testing.T) {
	const owed = ordered + `foreach 2
	commit tell self Client
	if $round = 2
		invoke Client tell`
	const local = ordered + `foreach 2
	<scope><variables><variable name="out" element="tns:data"/></variables><sequence>
	if $round = 1
		commit pay Client Shop; receive Client pay money; set out/tns:sum = $money
	else
		set out/tns:date = 'today'; invoke Shop credit out
	</sequence></scope>`
	const skipped = "error not-delivered 3: 1"
	run(t, []scenario{
		{name: "the process answers only in the last", process: owed, summary: halfKept, findings: skipped, says: "can open the clause again"},
		{name: "and in each", process: with(owed, "= 2", "> 0"), summary: kept},
		{name: "a later breach excuses no earlier round", process: with(owed, "invoke Client tell", "red self; recover tell"),
			summary: "always never true always never", findings: skipped},
		{name: "a scope's variable does not outlive its round", process: local, summary: neverKept, findings: "error not-delivered 5: 1 5 7"},
		{name: "the process's does", process: with(local, `name="out"`, `name="other"`), summary: kept},
	})
}

func TestASecondTryAfterAFault(t *testing.T) {
	const retried = `
commit pay Client Shop
scope
	invoke Client bill - money
catchAll
	invoke Client bill - again; set money = 0
invoke Shop credit money`
	run(t, []scenario{
		{name: "is dropped", process: retried, summary: halfKept, behaviours: "bill", findings: "error not-delivered 1: 3 3 5 5 6"},
		{name: "is passed on", process: with(retried, "= 0", "= $again"), summary: kept, behaviours: "bill"},
		{name: "another operation is none", process: with(retried, "bill - again", "ping - again"), summary: kept},
		{name: "nor is one after a breach", process: with(retried, "\tinvoke Client bill - again", "\tred Client; recover pay; invoke Client bill - again"),
			summary: recovered, behaviours: "!transportFault bill"},
	})
}

func TestOnlyAGuessAboutAMessageCanJudgeIt(t *testing.T) {
	const withheld = `
receive Shop order note; commit pay Client Shop
receive Client pay money
if substring-after($note, 'gift')
	wait
receive Bank audit verdict
if $verdict = 'bad'
	red Client; recover pay
else
	invoke Shop credit money`
	const closed = `
receive Shop order note; commit pay Client Shop
receive Client pay money; invoke Shop credit money
if substring-after($note, 'gift')
	red Client`
	const halfRecovered = "always sometimes true always never"
	run(t, []scenario{
		{name: "another guess does not excuse its loss", process: withheld, summary: halfRecovered, findings: "error not-delivered 1: 1 2 5"},
		{name: "one about it does", process: with(withheld, "$note", "$money"), summary: halfRecovered, findings: "warning not-delivered 1: 1 2 5"},
		{name: "another guess does not open the clause again", process: closed, summary: kept},
		{name: "one about a copy of it does", process: with(closed, "if substring-after($note", "set seen = $money\nif substring-after($seen"),
			summary: "always always true never never", findings: "warning unhandled-violation 5: 1 2 2"},
		{name: "and so does one that may read anything", process: with(closed, "substring-after($note, 'gift')", "vendor:forged()"),
			summary: "always always true never never", findings: "warning unhandled-violation 4: 1 2 2"},
	})
}

func TestLabelsInABranchWithNoStep(t *testing.T) {
	run(t, []scenario{
		{name: "a violation", summary: "always - true never never", findings: "warning unhandled-violation 5:", process: `
commit pay Client Shop
flow
	branch
		scope
			red Client
	branch
		wait`},
		{name: "a commitment", summary: kept, process: `
flow
	branch
		scope
			commit pay Client Shop
	branch
		wait
receive Client pay money; invoke Shop credit money`},
	})
}

func TestPartsOfAVariableStayApart(t *testing.T) {
	const moved = `
commit pay Client Shop
receive Client pay money
set box/tns:in/tns:sum = $money & box/tns:in/tns:date = 'today'; set box/tns:out = $box/tns:in; set out = $box/tns:out/tns:date
invoke Shop credit out`
	run(t, []scenario{
		{name: "in a copy within it", process: moved, summary: neverKept, findings: "error not-delivered 1: 2 4"},
		{name: "and the right one arrives", process: with(moved, "out/tns:date", "out/tns:sum"), summary: kept},
	})
}

func TestPartsThatAreTooManyAreAnAssumption(t *testing.T) {
	var doubled strings.Builder
	for i := range 40 {
		fmt.Fprintf(&doubled, "\nset v%d/tns:l = $v%d & v%[1]d/tns:r = $v%[2]d", i+1, i)
	}
	for copies, want := range map[string]bool{"\nset list/tns:next = $list": true, "\nset v0 = 0" + doubled.String(): true, "\nset box/tns:in = $money": false} {
		system, err := bpeltest.Translate(plain+copies, "")
		if err != nil {
			t.Fatal(err)
		}
		if got := slices.ContainsFunc(system.Assumptions, func(a automata.Assumption) bool { return strings.Contains(a.Message, "neighbours") }); got != want {
			t.Errorf("assumed: %t, want %t, for%.60s", got, want, copies)
		}
	}
}
