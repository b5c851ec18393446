package summary_test

import "testing"

func TestClausesAcrossLinksAndEvents(t *testing.T) {
	const handedOver = ordered + `flow ready
	branch
		source ready
			commit pay Client Shop; receive Client pay money
	branch
		target ready
			invoke Shop credit money`
	const interrupted = ordered + `scope
	scope
		commit pay Client Shop; receive Client pay money; invoke Shop credit money
	event Bank stop n
		throw
catch
	wait`
	const served = ordered + `scope
	receive Shop close
event Client ask question
	<scope><variables><variable name="price" element="tns:data"/></variables><sequence>
	commit answer Bank Client; pick
		on Bank quote price
			invoke Client tell price
		alarm
			red Bank; recover answer
	</sequence></scope>`
	const retried = ordered + `set n = 0; while $n < 2
	set n = $n + 1; commit pay Client Shop
	scope
		pick
			on Client pay money
				invoke Shop credit money
			alarm
				red Client; throw
	catch
		if $n = 2
			recover pay`
	const cancelled = ordered + `<forEach counterName="i" parallel="yes"><startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
<completionCondition><branches>1</branches></completionCondition><scope><variables><variable name="bid" element="tns:data"/></variables><sequence>
commit bid Bank Shop; invoke Bank ask - bid; invoke Shop tell bid
</sequence></scope></forEach>`
	const late = ordered + `commit pay Client Shop
scope
	receive Client pay money
deadline
	invoke Client remind
invoke Shop credit money`
	const rethrown = ordered + `scope
	scope
		commit pay Client Shop; receive Client pay money
		if $money = 'no'
			throw
		invoke Shop credit money
	catch
		red Client; <rethrow/>
catch
	green Client`
	const undone = ordered + `scope
	scope
		commit pay Client Shop; receive Client pay money; invoke Shop credit money
	compensation
		red Client
	invoke Bank check - verdict; if $verdict = 'no'
		throw
catch
	compensate`
	const uncompleted = ordered + `scope
	scope
		commit pay Client Shop; red Client; throw
	compensation
		recover pay
catch
	compensate`
	const owedInAHandler = ordered + `commit tell self Client
scope
	invoke Bank check; invoke Client tell
catchAll
	wait`
	run(t, []scenario{
		{name: "a sibling delivers behind a link", process: handedOver, summary: kept},
		{name: "an event's fault comes first", process: interrupted, summary: "sometimes sometimes false - -", findings: "error not-delivered 4: 1 4 5"},
		{name: "each event has a deadline", process: served, summary: "sometimes always true always never"},
		{name: "two events share a variable", process: with(served, `name="price"`, `name="other"`),
			summary: "sometimes sometimes true always never", findings: "error not-delivered 6: 1 4 7 4 7"},
		{name: "a recovery in a later round", process: "var n int; " + retried, summary: "always always true sometimes never", findings: "error unhandled-violation 9: 1 6 7"},
		{name: "a completion condition stops a round", process: cancelled, summary: halfKept, findings: "error not-delivered 4: 1 4 4 4 4 4"},
		{name: "a reminder is no breach", process: late, summary: kept, behaviours: "pay null"},
		{name: "restored further out", process: rethrown, summary: restored, behaviours: "pay !no"},
		{name: "compensation after the delivery", process: undone, summary: kept},
		{name: "a scope that failed is not compensated", process: uncompleted, summary: "always - true never never", findings: "error unhandled-violation 4: 1"},
		{name: "a fault skips the process's answer", process: owedInAHandler, summary: halfKept, findings: "error not-delivered 2: 1 4"},
		{name: "its handler owns up", process: with(owedInAHandler, "wait", "red self; recover tell"), summary: recovered},
	})
}
