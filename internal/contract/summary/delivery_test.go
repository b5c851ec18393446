package summary_test

import "testing"

const (
	kept      = "always always false - -"
	halfKept  = "always sometimes false - -"
	neverKept = "always never false - -"
)

const plain = `
commit pay Client Shop
receive Client pay money
invoke Shop credit money`

func TestSeededFaultsOfDelivery(t *testing.T) {
	const twoPaths = `
commit pay Client Shop
receive Client pay money
receive Bank rate kind
if $kind = 'express'
	invoke Shop hurry kind
else
	invoke Shop credit money`
	const rounds = `
var n int
set n = 0
while $n < 3
	commit pay Client Shop
	receive Client pay money
	if $n != 1
		invoke Shop credit money
	set n = $n + 1`
	const boundary = `
var sum int
commit pay Client Shop
receive Client pay sum
if $sum < 100
	invoke Shop credit sum
elseif $sum > 100
	invoke Shop creditLarge sum`
	const overwritten = `
commit pay Client Shop
receive Client pay money
invoke Bank quote - money
invoke Shop credit money`
	const sibling = `
flow
	branch
		commit pay Client Shop
		receive Client pay money
		invoke Shop credit money
	branch
		receive Bank close
		exit`
	const owed = `
receive Client ask question
commit answer self Client
if $question = 'hard'
	wait
else
	reply Client ask question`

	run(t, []scenario{
		{name: "passed on", process: plain, summary: kept, behaviours: "pay"},
		{name: "dropped on one path", process: twoPaths, summary: halfKept,
			findings: "error not-delivered 1: 2 3 5", says: "Bank sends rate with $kind = 'express'"},
		{name: "passed on both paths", process: with(twoPaths, "hurry kind", "hurry money"), summary: kept},
		{name: "dropped in one round", process: rounds, summary: halfKept, findings: "error not-delivered 4: 5 7 5 5"},
		{name: "dropped in the last round", process: with(rounds, "!= 1", "!= 2"), summary: halfKept, findings: "error not-delivered 4: 5 7 5 7 5"},
		{name: "dropped in a round that never comes", process: with(rounds, "!= 1", "!= 3"), summary: kept},
		{name: "sent to the wrong party", process: with(plain, "invoke Shop", "invoke Bank"), summary: neverKept,
			findings: "error not-delivered 1: 2 3", says: "never reaches Shop"},
		{name: "sent back to the debtor", process: with(plain, "invoke Shop", "invoke Client"), summary: neverKept, findings: "error not-delivered 1: 2 3"},
		{name: "sent to both", process: with(plain, "invoke Shop", "invoke Bank log money; invoke Shop"), summary: kept},
		{name: "lost at a boundary", process: boundary, summary: halfKept, findings: "error not-delivered 2: 3", says: "$sum = 100"},
		{name: "boundary included", process: with(boundary, "> 100", ">= 100"), summary: kept},
		{name: "no whole number between", process: with(boundary, "> 100", "> 99"), summary: kept},
		{name: "a decimal between", process: with(boundary, "int", "decimal", "< 100", "<= 99", "> 100", ">= 100"), summary: halfKept,
			findings: "error not-delivered 2: 3", says: "(such as 99.5)"},
		{name: "overwritten by a message", process: overwritten, summary: neverKept, findings: "error not-delivered 1: 2 3 3", says: "after line 3"},
		{name: "overwritten by a copy", process: with(overwritten, "invoke Bank quote - money", "set money = 0"), summary: neverKept,
			findings: "error not-delivered 1: 2", says: "after line 3"},
		{name: "saved before it is overwritten", process: with(overwritten, "invoke Bank", "set saved = $money; invoke Bank", "credit money", "credit saved"), summary: kept},
		{name: "never stored", process: with(plain, "pay money", "pay"), summary: neverKept, findings: "error not-delivered 1: 2"},
		{name: "a sibling exits", process: sibling, summary: "sometimes sometimes false - -", findings: "error not-delivered 3: 4 7", says: "The process exits"},
		{name: "a sibling only ends", process: with(sibling, "exit", "wait"), summary: kept},
		{name: "a sibling overwrites", process: with(sibling, "exit", "set money = 0"), summary: halfKept, findings: "error not-delivered 3: 4 7"},
		{name: "the process ends without its answer", process: owed, summary: halfKept, findings: "error not-delivered 2: 1", says: "Client sends ask with $question = 'hard'"},
		{name: "the process always answers", process: with(owed, "wait", "reply Client ask"), summary: kept},
		{name: "the process owns up", process: with(owed, "wait", "red self; recover answer"), summary: "always always true always never"},
		{name: "the process never answers", process: "receive Client ask; commit answer self Client; wait", summary: neverKept, findings: "error not-delivered 1: 1"},
		{name: "the process answers on another operation", summary: neverKept, findings: "error not-delivered 2: 1 3", process: `
receive Client ask
commit answer self Client ask
invoke Client advertise`},
		{name: "the process answers, and is in breach under no clause", summary: "always - false - - | always - true always never",
			process: "receive Client ask; commit answer self Client; commit tell self Shop; reply Client ask; red self; recover tell"},
		{name: "owed to the process", process: "commit pay Client self; receive Client pay", summary: kept, behaviours: "pay"},
	})
}

func TestDataIsFollowedThroughCopies(t *testing.T) {
	between := func(copies string) string {
		return with(plain, "invoke Shop credit money", copies+"\ninvoke Shop credit out")
	}
	const lost = "error not-delivered 1: 2 4"
	run(t, []scenario{
		{name: "chain", process: between("set one = $money; set two = $one/tns:sum; set out/tns:total = $two"), summary: kept},
		{name: "chain in one assign", process: between("set one = $money & out = $one"), summary: kept},
		{name: "chain in the wrong order", process: between("set one = 0 & out = $one & one = $money"), summary: neverKept, findings: lost},
		{name: "swap", process: between("set out = 0 & tmp = $money & money = $out & out = $tmp"), summary: kept},
		{name: "opaque function", process: between("set other = 0; set out = vendor:mix(1, $other, $money/tns:sum)"), summary: kept},
		{name: "another field is written", process: between("set out/tns:sum = $money; set out/tns:date = 'today'"), summary: kept},
		{name: "the same field is written", process: between("set out/tns:sum = $money; set out/tns:sum = 0"), summary: neverKept, findings: lost},
		{name: "the whole is written", process: between("set out/tns:sum = $money; set out = 'blank'"), summary: neverKept, findings: lost},
		{name: "the wrong field is copied", process: between("set box/tns:sum = $money & box/tns:date = 'today'; set out = $box/tns:date"), summary: neverKept, findings: lost},
		{name: "one field of it is written", process: between("set money/tns:seen = 'yes'; set out = $money"), summary: kept},
		{name: "appended to a list", process: between("set i = 1 & j = 2; set out/tns:item[$i] = $money; set out/tns:item[$j] = 'other'"), summary: kept},
		{name: "parts", summary: kept, process: `
commit pay Client Shop; var sum int; var note string
<receive partnerLink="Client" operation="pay"><fromParts><fromPart part="p" toVariable="sum"/><fromPart part="q" toVariable="note"/></fromParts></receive>
<invoke partnerLink="Shop" operation="credit"><toParts><toPart part="p" fromVariable="sum"/></toParts></invoke>`},
	})
}

func TestDataThatIsLostFromSight(t *testing.T) {
	const relayed = `
commit pay Client Shop
receive Client pay money
invoke Bank convert money converted
invoke Shop credit converted`
	transformed := with(relayed, "invoke Bank convert money converted", "set converted = vendor:processXSLT('convert.xsl')")
	run(t, []scenario{
		{name: "in another partner", process: relayed, summary: neverKept, findings: "warning not-delivered 1: 2 3 3 4", says: "fulfillment-label"},
		{name: "in a transform", process: transformed, summary: neverKept, findings: "warning not-delivered 1: 2 4"},
		{name: "a transform that names it", process: with(transformed, "xsl'", "xsl', $money"), summary: kept},
		{name: "a label overrides data flow", process: with(relayed, "invoke Shop", "fulfil pay; invoke Shop"), summary: kept},
		{name: "a label after an overwrite", process: with(relayed, "converted", "money", "invoke Shop", "fulfil pay; invoke Shop"), summary: kept},
		{name: "a label on one path only", summary: halfKept, findings: "error not-delivered 1: 2 5", process: `
commit pay Client Shop
receive Client pay money
if $money = 'cash'
	fulfil pay
invoke Shop credit`},
		{name: "a plain loss beside one from sight", summary: neverKept, findings: "error not-delivered 1: 2", process: `
commit pay Client Shop
receive Client pay money
if $money = 'cash'
	invoke Bank convert money converted; invoke Shop credit converted`},
		{name: "an unrelated transform does not excuse a dropped payment", summary: halfKept, findings: "error not-delivered 1: 2", process: `
commit pay Client Shop
receive Client pay money
set log = vendor:processXSLT('log.xsl')
if $money = 'cash'
	invoke Shop credit money`},
		{name: "the wrong party on one path, sight lost on the other", summary: neverKept, findings: "error not-delivered 1: 2 6", process: `
commit pay Client Shop
receive Client pay money
if $money = 'cash'
	invoke Bank convert money converted; invoke Shop credit converted
else
	invoke Rival credit money`},
	})
}

func TestLoopsThatCanBeLeftDoNotCount(t *testing.T) {
	const retry = `
commit pay Client Shop
receive Client pay money
until $state = 'ready'
	invoke Bank poll - state
invoke Shop credit money`
	run(t, []scenario{
		{name: "can be left", process: retry, summary: kept},
		{name: "cannot be left", process: with(retry, "$state = 'ready'", "false()"), summary: neverKept, findings: "error not-delivered 1: 2", says: "for ever"},
	})
}

func TestAFindingSaysWhenItNeedsAnApproximation(t *testing.T) {
	const twice = `
commit pay Client Shop
receive Client pay money
if substring-after($money, 'EUR')
	invoke Shop credit money
if not(substring-after($money, 'EUR'))
	invoke Shop change money`
	run(t, []scenario{
		{name: "the same way while nothing is written", process: twice, summary: kept},
		{name: "afresh for a vendor's function", process: with(twice, "substring-after", "vendor:has"), summary: halfKept,
			findings: "error not-delivered 1: 2", says: "approximation on line"},
		{name: "afresh after a write", process: with(twice, "$money", "$rate", "if not", "receive Bank rate rate; if not", "if substring-after", "receive Bank rate rate; if substring-after"),
			summary: halfKept, findings: "error not-delivered 1: 2 3 5", says: "approximation on line"},
		{name: "judged after it is delivered", summary: "always always true never never", findings: "warning unhandled-violation 4: 2", says: "approximation on line 3", process: `
commit pay Client self
receive Client pay money
if substring-after($money, 'forged')
	red Client`},
		{name: "taken for a violation", summary: "always sometimes true always never", findings: "warning not-delivered 1: 2", process: `
commit pay Client Shop
receive Client pay money
if vendor:valid($money)
	invoke Shop credit money
else
	red Client; recover pay`},
	})
}
