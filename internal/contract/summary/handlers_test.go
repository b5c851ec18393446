package summary_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func TestASiblingsHandlersAreNotTheClausesBranch(t *testing.T) {
	const terminated = ordered + `scope
	flow
		branch
			commit pay Client Shop; pick
				on Client pay money
					invoke Shop credit money
				alarm
					red Client; throw
		branch
			<scope><terminationHandler><sequence>
			green Client
			<empty/></sequence></terminationHandler>
			receive Bank audit
			</scope>
catch
	wait`
	const compensated = ordered + `scope
	flow
		branch
			commit pay Client Shop; invoke Bank check; throw
		branch
			scope
				invoke Client reserve
			compensation
				invoke Client cancel - receipt
catch
	compensate`
	const own = ordered + `scope
	flow
		branch
			<scope><terminationHandler><sequence>
			red Client; recover pay
			<empty/></sequence></terminationHandler><sequence>
			commit pay Client self; receive Client pay money
			</sequence></scope>
		branch
			throw
catch
	wait`
	run(t, []scenario{
		{name: "its green label restores nobody", process: terminated, summary: "always always true never never", findings: "warning unhandled-violation 9: 1"},
		{name: "its message is no answer", process: compensated, summary: "always - false - -"},
		{name: "its red label is no violation", process: with(compensated, "invoke Client cancel - receipt", "red Client"), summary: "always - false - -"},
		{name: "the branch's own handler is", process: own, summary: "sometimes always true always never"},
	})
}

func TestDataInHandlers(t *testing.T) {
	const thrown = `
commit pay Client Shop
<scope><faultHandlers><catch faultName="tns:oops" faultVariable="data" faultElement="tns:data"><sequence>
<invoke partnerLink="Shop" operation="credit" inputVariable="data"/>
</sequence></catch></faultHandlers><sequence>
receive Client pay money; set other = 0
<throw faultName="tns:oops" faultVariable="money"/>
</sequence></scope>`
	const snapshot = ordered + `scope
	foreach 2
		<scope><variables><variable name="money" element="tns:data"/></variables><compensationHandler>
		invoke Shop credit money
		</compensationHandler><sequence>
		commit pay Client Shop; receive Client pay money
		</sequence></scope>
	throw
catch
	compensate`
	const hidden = `
commit pay Client Shop
receive Client pay money
<scope><variables><variable name="money" element="tns:data"/></variables><sequence>
set money = 0; invoke Shop credit money
</sequence></scope>`
	const raced = ordered + `scope
	commit pay Client Shop; receive Client pay money; invoke Shop credit money
event Bank news n
	set money = $n`
	run(t, []scenario{
		{name: "as a fault's data", process: thrown, summary: kept},
		{name: "a fault with other data", process: with(thrown, `faultVariable="money"`, `faultVariable="other"`), summary: neverKept, findings: "error not-delivered 1: 5 3"},
		{name: "each round is compensated with its own", process: snapshot, summary: kept},
		{name: "but not with a shared one", process: with(snapshot, `variable name="money"`, `variable name="other"`), summary: halfKept, findings: "error not-delivered 7: 1 7 7"},
		{name: "an inner variable of the same name", process: hidden, summary: neverKept, findings: "error not-delivered 1: 2 4"},
		{name: "hides it only for a while", process: hidden + "\ninvoke Shop credit money", summary: kept},
		{name: "an event overwrites it", process: raced, summary: halfKept, findings: "error not-delivered 3: 1 3 4"},
	})
}

func TestALabelThatIsBuiltTwice(t *testing.T) {
	const twice = `receive Shop order note
scope
	scope
		invoke Shop book
	compensation
		commit refund self Client; invoke Client refund
	throw
catch
	if $note = 'a'
		compensate
	else
		compensate`
	run(t, []scenario{
		{name: "is kept in either place", process: twice, summary: kept},
		{name: "or in neither", process: with(twice, "invoke Client refund", "wait"), summary: neverKept, findings: "error not-delivered 6: 1 4"},
	})
}

func TestEntriesOfAListByTheirKeys(t *testing.T) {
	const keyed = `
commit pay Client Shop
receive Client pay money
set out/tns:entry[@key='sum']/tns:value = $money; set out/tns:entry[@key='date']/tns:value = 'today'
set sent = $out/tns:entry[@key='sum']
invoke Shop credit sent`
	const lost = "error not-delivered 1: 2 5"
	run(t, []scenario{
		{name: "the right one", process: keyed, summary: kept},
		{name: "the wrong one", process: with(keyed, "$out/tns:entry[@key='sum']", "$out/tns:entry[@key='date']"), summary: neverKept, findings: lost},
		{name: "overwritten", process: with(keyed, "'date'", "'sum'"), summary: neverKept, findings: lost},
		{name: "another child", process: with(keyed, "$out/tns:entry[@key='sum']", "$out/tns:title"), summary: neverKept, findings: lost},
		{name: "read by its position", process: with(keyed, "$out/tns:entry[@key='sum']", "$out/tns:entry[2]/tns:value"), summary: kept},
		{name: "by another key", process: with(keyed, "$out/tns:entry[@key='sum']", "$out/tns:entry[tns:id='7']"), summary: kept},
		{name: "by a wildcard", process: with(keyed, "$out/tns:entry[@key='sum']", "$out/*"), summary: kept},
		{name: "written by its position", process: with(keyed, "out/tns:entry[@key='sum']/tns:value", "out/tns:entry[3]"), summary: kept},
	})
}

func TestACopyToAnUnknownNode(t *testing.T) {
	const indexed = `
receive Bank order i; commit pay Client Shop
receive Client pay money
set out/tns:list/tns:item = 0; set out/tns:list/tns:item[$i] = $money
set sent = $out/tns:list/tns:item
invoke Shop credit sent`
	run(t, []scenario{
		{name: "may write one that has a name", process: indexed, summary: kept},
		{name: "but none outside", process: with(indexed, "$out/tns:list/tns:item", "$out/tns:title"), summary: neverKept, findings: "error not-delivered 1: 1 2 5"},
	})
	for process, want := range map[string]bool{indexed: true, with(indexed, "= $money", "= 0"): false, with(indexed, "[$i]", "[2]"): false} {
		assumptions := bpeltest.Explore(t, process, "").Assumptions
		if got := strings.Contains(fmt.Sprint(assumptions), "which node this copy writes"); got != want {
			t.Errorf("assumed: %t, want %t, for%s", got, want, process)
		}
	}
}
