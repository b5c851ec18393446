package summary_test

import "testing"

const ordered = "receive Shop order\n"

func TestLabelsAndFaults(t *testing.T) {
	const thrown = `
commit pay Client Shop
scope
	receive Client pay money
	if $money = 'cancel'
		throw
	invoke Shop credit money
catch
	red Client; recover pay`
	const refused = `
commit pay Client Shop
scope
	invoke Client bill - money
catchAll
	red Client; recover pay; exit
invoke Shop credit money`
	const beside = `
scope
	flow
		branch
			commit pay Client Shop; receive Client pay money; invoke Shop credit money
		branch
			wait; throw
catch
	wait`
	run(t, []scenario{
		{name: "red in a handler", process: thrown, summary: recovered, behaviours: "pay !cancel"},
		{name: "a handler that marks nothing", process: with(thrown, "red Client; recover pay", "wait"), summary: halfKept, findings: "error not-delivered 1: 3"},
		{name: "a handler that delivers", process: with(thrown, "red Client; recover pay", "invoke Shop refund money"), summary: kept},
		{name: "a fault skips the recovery", process: with(thrown, "throw", "red Client; throw; recover pay", "\tred Client; recover pay", "\twait"),
			summary: "always always true never never", findings: "error unhandled-violation 5: 3"},
		{name: "restored in a handler", process: with(thrown, "throw", "red Client; throw", "\tred Client; recover pay", "\tgreen Client"), summary: restored},
		{name: "the debtor answers with a fault", process: refused, summary: recovered},
		{name: "a fault of a third party loses the payment", summary: halfKept, findings: "error not-delivered 1: 1 3 3", process: `
commit pay Client Shop; receive Client pay money
scope
	invoke Bank rate - rate; invoke Shop credit money
catchAll
	wait`},
		{name: "a sibling's fault", process: beside, summary: "sometimes sometimes false - -", findings: "error not-delivered 4: 4"},
		{name: "the handler around a branch is in the clause's", summary: "sometimes - true always always", process: `
scope
	flow
		branch
			commit pay Client Shop; wait
		branch
			throw
catch
	red Client; wait; green Client`},
		{name: "a handler outlasts a sibling's fault", summary: "sometimes - true always never", process: `
scope
	flow
		branch
			scope
				commit pay Client Shop; throw
			catch
				wait; red Client; wait; recover pay
		branch
			throw
catch
	wait`},
		{name: "a recovery in a compensation handler", summary: recovered, process: `
scope
	scope
		invoke Shop reserve
	compensation
		recover pay; invoke Shop release
	commit pay Client Shop; receive Client pay money
	if $money = 'cancel'
		red Client; throw
	invoke Shop credit money
catch
	compensate`},
	})
}

func TestLabelsAndEventHandlers(t *testing.T) {
	const limited = ordered + `commit pay Client Shop
scope
	scope
		receive Client pay money
	deadline
		red Client; recover pay; throw
	invoke Shop credit money
catch
	wait`
	const served = ordered + `scope
	receive Shop close
event Client ask question
	commit answer self Client
	reply Client ask question`
	run(t, []scenario{
		// The alarm may also fire between the payment and the end of its scope.
		{name: "a scope's alarm is a deadline", deadlines: true, process: with(limited, "\twait", "\tinvoke Shop tell money"), summary: recovered, behaviours: "pay !null"},
		{name: "an event is no deadline", deadlines: true, process: with(limited, "deadline", "event Bank news n", "red Client; recover pay; throw", "wait"),
			summary: kept, findings: "warning no-deadline 5: 1"},
		{name: "a clause in an event handler", process: served, summary: "sometimes always false - -"},
		{name: "and one that it does not keep", process: with(served, "reply Client ask question", "wait"), summary: "sometimes never false - -", findings: "error not-delivered 5: 1 4 4"},
		{name: "the debtor answers by an event", summary: kept, behaviours: "pay", process: ordered + `commit pay Client Shop
scope
	receive Shop close
event Client pay money
	invoke Shop credit money`},
	})
}

func TestLabelsAndLinks(t *testing.T) {
	const linked = `
flow paid
	branch
		commit pay Client Shop
		source paid $money != 'cash'
			receive Client pay money
	branch
		target paid
			invoke Shop credit money`
	const judgedByLinks = `
commit pay Client Shop
flow good bad
	source good $money != 'cancel'
		source bad $money = 'cancel'
			receive Client pay money
	target good
		invoke Shop credit money
	target bad
		red Client; recover pay; wait`
	run(t, []scenario{
		{name: "a dead path drops the payment", process: linked, summary: halfKept, findings: "error not-delivered 3: 5"},
		{name: "a link that is always true", process: with(linked, " $money != 'cash'", ""), summary: kept},
		{name: "red behind a link", process: judgedByLinks, summary: recovered, behaviours: "pay !cancel"},
		{name: "a label on a dead path", summary: "never - false - -", findings: "error clause-unreachable 5:", process: `
flow dead
	source dead false()
		wait
	target dead
		commit pay Client Shop`},
	})
}

func TestLabelsInAForEach(t *testing.T) {
	const each = ordered + `foreach 2
	commit pay Client Shop
	invoke Client bill - money
	if $money = 'cancel'
		red Client; recover pay
	else
		invoke Shop credit money`
	run(t, []scenario{
		{name: "one after another", process: each, summary: recovered, behaviours: "bill !cancel"},
		{name: "dropped in the second round", process: with(each, "else", "elseif $round = 1"), summary: "always sometimes true always never", findings: "error not-delivered 3: 1 4 4 4 4"},
		{name: "no round", process: with(each, "foreach 2", "foreach 0"), summary: "never - false - -", findings: "error clause-unreachable 3:"},
		{name: "at once, sharing a variable", process: with(each, "foreach", "parallel"), summary: "always sometimes true always never", findings: "error not-delivered 3: 1 4 4 4 4"},
		{name: "at once, each with its own", summary: recovered, behaviours: "bill !cancel",
			process: with(each, "foreach", "parallel", "\tcommit", `	<scope><variables><variable name="money" element="tns:data"/></variables><sequence>; commit`) + "\n\t</sequence></scope>"},
	})
}
