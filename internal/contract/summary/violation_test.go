package summary_test

import "testing"

const judged = `
commit pay Client Shop
receive Client pay money
if $money = 'cancel'
	red Client
	recover pay
else
	invoke Shop credit money`

const timed = `
commit pay Client Shop
pick
	on Client pay money
		invoke Shop credit money
	alarm
		red Client
		recover pay`

const (
	recovered = "always always true always never"
	restored  = "always always true always always"
)

func TestViolations(t *testing.T) {
	const missed = `
commit pay Client Shop
receive Client pay money
if $money = 'cancel'
	red Client
	receive Bank check kind
	if $kind = 'small'
		recover pay
	else
		invoke Bank forget
else
	invoke Shop credit money`
	run(t, []scenario{
		{name: "recovered", process: judged, summary: recovered, behaviours: "pay !cancel"},
		{name: "restored", process: with(judged, "recover pay", "wait; green Client"), summary: restored},
		{name: "restored in the same step", process: with(judged, "recover pay", "green Client"), summary: restored},
		{name: "no recovery label", process: with(judged, "recover pay", "wait"), summary: "always always true never never", findings: "warning unhandled-violation 4: 2"},
		{name: "a recovery before the violation", process: with(judged, "red Client", "recover pay", "recover pay", "red Client"),
			summary: "always always true never never", findings: "error unhandled-violation 5: 2"},
		{name: "a recovery that one path misses", process: missed, summary: "always always true sometimes never", findings: "error unhandled-violation 4: 2 5 9"},
		{name: "a recovery on both paths", process: with(missed, "invoke Bank forget", "recover pay"), summary: recovered},
		{name: "restored on the other path", process: with(missed, "invoke Bank forget", "green Client"), summary: "always always true always sometimes"},
		{name: "another party's green label", process: with(judged, "recover pay", "green Shop"), summary: "always always true never never", findings: "warning unhandled-violation 4: 2"},
		{name: "another party's red label", process: plain + "; red Shop", summary: kept},
		{name: "silence", process: timed, summary: recovered, behaviours: "pay !null"},
		{name: "a sibling exits before the recovery", summary: "always - true sometimes never", findings: "error unhandled-violation 4: 4", says: "exits", process: `
commit pay Client Shop
flow
	branch
		receive Client refuse; red Client; wait; recover pay
	branch
		exit`},
	})
}

func TestWhenAClauseIsOpen(t *testing.T) {
	const later = "\nreceive Bank audit verdict\nif $verdict = 'bad'\n\tred Client"
	run(t, []scenario{
		{name: "not before its label", process: "red Client; wait" + plain, summary: kept},
		{name: "delivery closes it", process: plain + later, summary: kept},
		{name: "sending does not", summary: recovered, process: `
commit pay Client Shop
receive Client pay money; receive Bank audit verdict
if $verdict = 'bad'
	red Client; recover pay
invoke Shop credit money`},
		{name: "a green label after a violation closes it", process: with(judged, "recover pay", "green Client") + later, summary: restored},
		{name: "a recovery does not", process: judged + later, summary: "always always true sometimes never", findings: "error unhandled-violation 10: 2 8"},
		{name: "a green label before a violation does not", process: with(judged, "receive", "green Client; receive"), summary: recovered},
		{name: "a red debtor violates too", process: with(judged, "commit", "red Client; wait; commit"), summary: recovered},
		{name: "the debtor's next clause closes it", process: judged + "\ncommit again Client Bank; wait; red Client; green Client",
			summary: recovered + " | always - true always always"},
		{name: "another debtor's clause does not", process: judged + "\ncommit ship Shop Client; wait; green Client", summary: restored + " | always - false - -"},
		{name: "its own label does not stop the restoration", summary: restored, process: `
until $money != 'cancel'
	commit pay Client Shop
	receive Client pay money
	if $money = 'cancel'
		red Client
green Client; invoke Shop credit money`},
		{name: "a recovery counts after the next clause opens", process: with(judged, "recover pay", "commit fine Client Bank; wait; recover pay"),
			summary: recovered + " | sometimes - false - -"},
	})
}

func TestAClausesBranch(t *testing.T) {
	const beside = `
flow
	branch
		commit pay Client Shop
		receive Client pay money
		invoke Shop credit money
	branch
		receive Client chat words
		red Client
		commit other Client Bank; wait`
	run(t, []scenario{
		{name: "a sibling's messages and labels are not its own", process: beside, summary: kept + " | always - false - -", behaviours: "pay"},
		{name: "a sibling's green label does not restore", summary: "always - true never never", findings: "warning unhandled-violation 3: 3", process: `
flow
	branch
		commit pay Client Shop; receive Client refuse; red Client
	branch
		wait; green Client`},
		{name: "the flows inside it are", summary: recovered, behaviours: "pay !cancel", process: `
commit pay Client Shop
flow
	branch
		wait
	branch
		receive Client pay money
if $money = 'cancel'
	red Client; recover pay
else
	invoke Shop credit money`},
		{name: "and so is the branch around it", summary: recovered, behaviours: "pay !cancel", process: `
flow
	branch
		commit pay Client Shop; wait
	branch
		wait
receive Client pay money
if $money = 'cancel'
	red Client; recover pay
else
	invoke Shop credit money`},
		{name: "one debtor in two branches at once", summary: kept + " | " + kept, process: `
flow
	branch
		commit first Client Shop; receive Client pay money; invoke Shop credit money
	branch
		commit second Client Shop; receive Client sign paper; invoke Shop file paper`},
	})
}

func TestBehaviours(t *testing.T) {
	const chatty = `
commit pay Client Shop
receive Client hello words
receive Client pay money
invoke Shop credit money`
	const reminded = `
commit pay Client Shop
pick
	on Client pay money
		invoke Shop credit money
	alarm
		invoke Client remind
		receive Client pay money
		invoke Shop credit money`
	const tries = `
var n int
commit pay Client Shop; set n = 0 & done = 'no'
while $n < 3 and $done = 'no'
	pick
		on Client pay money
			invoke Shop credit money; set done = 'yes'
		alarm
			set n = $n + 1
if $done = 'no'
	red Client; recover pay`
	run(t, []scenario{
		{name: "the first message", process: chatty, summary: neverKept, behaviours: "hello", findings: "error not-delivered 1: 2 3 4"},
		{name: "the first on its operation", process: with(chatty, "Client Shop", "Client Shop pay"), summary: kept, behaviours: "pay"},
		{name: "the answer to an invoke", process: with(plain, "receive Client pay", "invoke Client bill -"), summary: kept, behaviours: "bill"},
		{name: "one for each operation and class", summary: recovered, behaviours: "pay !forged !refuse !null", process: `
commit pay Client Shop
pick
	on Client pay money
		if $money != 'forged'
			invoke Shop credit money; exit
	on Client refuse
	alarm
red Client; recover pay`},
		{name: "an alarm that waits for another party is no silence", summary: kept, behaviours: "pay",
			process: with(plain, "receive", "pick\n\ton Bank open\n\talarm\nreceive")},
		{name: "a red label that can be avoided", summary: recovered, behaviours: "pay", process: `
commit pay Client Shop
receive Client pay money; receive Bank audit verdict
if $verdict = 'bad'
	red Client; recover pay
invoke Shop credit money`},
		{name: "a green label first", process: with(plain, "invoke", "green Client; invoke") + "; red Client", summary: kept, behaviours: "pay"},
		{name: "red under the next clause", process: plain + "\ncommit next Client Bank; red Client; recover next", summary: kept + " | always - true always never", behaviours: "pay"},
		{name: "red through copies", process: with(judged, "if $money", "set copy = $money/tns:kind; set last = $copy; if $last"), summary: recovered, behaviours: "pay !cancel"},
		{name: "red through a flag", process: with(judged, "if $money = 'cancel'", "var bad boolean; set bad = $money = 'cancel'; if $bad"), summary: recovered, behaviours: "pay !cancel"},
		{name: "red through a flag that a branch sets", summary: recovered, behaviours: "pay !cancel",
			process: with(judged, "if $money = 'cancel'", "set ok = 'yes'\nif $money = 'cancel'\n\tset ok = 'no'\nif $ok = 'no'")},
		{name: "red by a count", summary: recovered, behaviours: "pay !cancel", process: with(judged, "if $money = 'cancel'",
			"var n int; set n = 0\nwhile $n < 20\n\tset n = $n + 1\nif $money = 'cancel' and $n = 20")},
		{name: "red whatever another party does", summary: recovered, behaviours: "pay !cancel",
			process: with(judged, "\tred", "\tuntil $state = 'done'\n\t\tinvoke Bank poll - state\n\tred")},
		{name: "red though a sibling may exit", summary: "sometimes sometimes true always never", behaviours: "pay !cancel", findings: "error not-delivered 3: 4", process: `
flow
	branch
		commit pay Client Shop
		receive Client pay money
		if $money = 'cancel'
			wait; red Client; recover pay
		else
			invoke Shop credit money
	branch
		exit`},
		{name: "late after a silence that is no breach", process: reminded, summary: kept, behaviours: "pay null"},
		{name: "late and dropped", process: with(reminded, "receive Client pay money", "receive Client pay late; set money = 0"), summary: halfKept, findings: "error not-delivered 1: 6 7 8"},
		{name: "three tries", process: tries, summary: recovered, behaviours: "pay null"},
	})
}

func TestActivation(t *testing.T) {
	const guarded = `
var sum int
receive Shop order sum
if $sum > 10
	if $sum < 5
		commit pay Client Shop; receive Client pay money; invoke Shop credit money`
	const unreachable = "never - false - -"
	run(t, []scenario{
		{name: "conditions that exclude each other", process: guarded, summary: unreachable, findings: "error clause-unreachable 5:"},
		{name: "conditions that do not", process: with(guarded, "< 5", "< 12"), summary: "sometimes always false - -"},
		{name: "after an exit", process: "exit" + plain, summary: unreachable, findings: "error clause-unreachable 2:"},
		{name: "after an endless loop", process: "while true()\n\twait" + plain, summary: unreachable, findings: "error clause-unreachable 3:"},
		{name: "after a flow that exits", process: "flow\n\tbranch\n\t\texit\n\tbranch\n\t\twait" + plain, summary: unreachable, findings: "error clause-unreachable 6:"},
		{name: "as the last thing", process: "wait; commit pay Client Shop", summary: "always - false - -"},
		{name: "before the verified part", process: "commit early Bank Shop; wait; start" + plain + "\nend; commit late Bank Shop", summary: kept},
		{name: "the verified part ends before the delivery", process: with(plain, "invoke", "end; invoke"), summary: neverKept, findings: "error not-delivered 1: 2"},
	})
}

func TestDeadlines(t *testing.T) {
	const opened = "receive Shop order\n"
	run(t, []scenario{
		{name: "a receive", deadlines: true, process: "receive Shop order" + plain, summary: kept, findings: "warning no-deadline 3: 1"},
		{name: "a pick with no alarm", deadlines: true, process: opened + "commit pay Client self\npick\n\ton Client pay\n\ton Client refuse", summary: kept, findings: "warning no-deadline 3: 1"},
		{name: "a pick with an alarm", deadlines: true, process: opened + timed, summary: recovered},
		{name: "an invoke", deadlines: true, process: opened + with(plain, "receive Client pay", "invoke Client bill -"), summary: kept},
		{name: "the message that starts the process", deadlines: true, process: plain, summary: kept},
		{name: "another party", deadlines: true, process: opened + with(timed, "pick", "receive Bank open; pick"), summary: recovered},
		{name: "after the answer", deadlines: true, process: opened + timed + "\nreceive Client bye", summary: recovered},
	})
}
