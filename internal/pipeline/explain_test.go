package pipeline_test

import (
	"cmp"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// An explained case has one seeded fault. The line to change starts with •, and
// the first sentence of the finding must have the words in says.
type explained struct {
	name     string
	rule     source.Rule
	says     string
	body     string
	contract string
	only20   bool
	oracle   bool              // it is checked for that engine
	files    map[string]string // more of them, by name
}

const (
	comesFrom = "term t: v of told comes from v of checked"
	sendY     = `<invoke partnerLink="client" operation="done" inputVariable="y"/>`
	pay       = `<scope><faultHandlers><catchAll><stop/></catchAll></faultHandlers><call pay/></scope>`
	check     = `<invoke name="Check" partnerLink="bank" operation="check" inputVariable="in" outputVariable="x"/>`
	promise   = "before Check: clause c from bank to client"
	onConfirm = `<pick><onMessage partnerLink="client" operation="confirm" variable="y"><key/>`
	bpelxAsX  = `xmlns:x="http://schemas.oracle.com/bpel/extension"`
	onCancel  = `<onEvent partnerLink="client" operation="cancel" variable="e" messageType="t:One"><key/><scope>`

	stylesheet = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:t="urn:t">
<xsl:template match="/"><t:tree><twig/></t:tree></xsl:template></xsl:stylesheet>`
)

var withUselessAlias = strings.NewReplacer(
	`<message name="One"><part name="v" type="xsd:int"/>`, `<message name="One"><part name="v" type="xsd:int"/><part name="w" element="t:box"/>`,
	`<xsd:element name="tree"/>`, `<xsd:element name="tree"/><xsd:element name="box"><xsd:complexType><xsd:sequence><xsd:element name="size" type="xsd:int"/></xsd:sequence></xsd:complexType></xsd:element>`,
	`propertyName="t:ref" messageType="t:One" part="v"/>`, `propertyName="t:ref" messageType="t:One" part="w"><vprop:query>colour</vprop:query></vprop:propertyAlias>`,
).Replace(definitions)

// contractWith declares the events that a clause or a term names.
func contractWith(statement string) string {
	text := "troth contract 2\n"
	for _, event := range []string{
		"started = client sends start", "checked = bank answers check", "paid = self sends pay to bank",
		"told = self sends done to client", "confirmed = client sends confirm", "approved = bank answers check where v = 1",
		"screened = after Check",
	} {
		if strings.Contains(statement, strings.Fields(event)[0]) {
			text += "event " + event + "\n"
		}
	}
	return text + statement + "\n"
}

var explainedCases = []explained{
	{name: "an if with no else", rule: "missing-reply", says: "can be false, which skips the <reply> on line 3", body: `
<ask/>
•<when $in.v = 1>
<answer/></when>`},
	{name: "an else with no reply", rule: "missing-reply", says: "is false, does not reply", body: `
<ask/>
<when $in.v = 1><answer/>
•<otherwise><set x 1/></when>
<set y 1/>`},
	{name: "an inner branch with no reply", rule: "missing-reply", says: "is true, does not reply", body: `
<ask/>
<when $in.v = 1><answer/><stop/></when>
•<when $in.v = 2><set x 1/>
<otherwise><answer/></when>`},
	{name: "a normal path behind an early answer", rule: "missing-reply", says: "the run ends after the <assign> on line 4", body: `
<ask/>
<when $in.v = 1><answer/><stop/></when>
<set x 1/>
•<set y 1/>`},
	{name: "a handler", rule: "missing-reply", says: "handles the fault bad from line 4 and does not reply", body: `
<ask/><scope><faultHandlers>
•<catch faultName="t:bad"><empty/></catch></faultHandlers>
<sequence><when $in.v = 1>
<throw faultName="t:bad"/></when><answer/></sequence></scope>`},
	{name: "the handler that a fault is passed on to", only20: true, rule: "missing-reply", says: "the <catchAll> on line 2", body: `
<ask/><scope><faultHandlers>
•<catchAll><empty/></catchAll></faultHandlers>
<scope><faultHandlers><catchAll><rethrow/></catchAll></faultHandlers>
<sequence><call check/><answer/></sequence></scope></scope>`},
	{name: "an exit", rule: "missing-reply", says: "is true, ends the process before it can reply", body: `
<ask/>
<when $in.v = 1>
•<stop/></when>
<answer/>`},
	{name: "an alarm", rule: "missing-reply", says: "<onAlarm> on line 3 does not reply", body: `
<ask/>
` + onConfirm + `<answer/></onMessage>
•<onAlarm><for>'PT1H'</for><empty/></onAlarm></pick>`},
	{name: "a loop with no round", rule: "missing-reply", says: "can end before its first round", body: `
<ask/>
•<loop $in.v = 1>
<answer/><set in 2/></loop>`},
	{name: "a false link", rule: "missing-reply", says: "can make the link l false, and then the <sequence> on line 3 is skipped", body: `
<ask/><flow suppressJoinFailure="yes"><links><link name="l"/></links><sequence>
•<from l $in.v = 1/><set x 1/></sequence>
<sequence><to l/><answer/></sequence></flow>`},
	{name: "a branch of a pick in a loop", rule: "missing-reply", says: "the run leaves the <onMessage> on line 2 after the <assign> on line 3", body: `
<start/><set x 0/><loop $x.v = 0>
<pick><onMessage partnerLink="client" operation="query" variable="y"><key/>
•<set two 1/></onMessage>
<onAlarm><for>'PT1H'</for><set x 1/></onAlarm></pick></loop>`},
	{name: "an empty branch beside one that throws", rule: "missing-callback", says: "is true, does not call client back", body: `
<start/><scope><faultHandlers><catchAll><callback/></catchAll></faultHandlers>
•<when $in.v = 1><empty/>
<otherwise><throw faultName="t:bad"/></when></scope>`},
	{name: "a callback on one branch", rule: "missing-callback", says: "does not call client back", body: `
<start/>
<when $in.v = 1><callback/>
•<otherwise><set x 1/></when>`},

	{name: "a false link beside one that leads elsewhere", rule: "missing-reply", says: "can make the link l false", body: `
<ask/><flow suppressJoinFailure="yes"><links><link name="l"/><link name="m"/></links><sequence><sequence>
•<from l $in.v = 1/><set x 1/></sequence>
<sequence><from m 1 = 2/><set y 1/></sequence><sequence><to m/><set two 1/></sequence>
<sequence><to l/><answer/></sequence></sequence></flow>`},
	{name: "a link whose source a branch skips", rule: "missing-reply", says: "can skip the <sequence> on line 3, which makes the link l false", body: `
<ask/><flow suppressJoinFailure="yes"><links><link name="l"/><link name="m"/></links><sequence><sequence><from m 1 = 2/><set y 1/></sequence>
•<when $in.v = 1>
<sequence><from l/><set x 1/></sequence></when></sequence>
<sequence><to m/><set two 1/></sequence><sequence><to l/><answer/></sequence></flow>`},
	{name: "the first of a chain of links", rule: "join-failure", says: "on line 2 can make the link l false", body: `
<start/><flow><links><link name="l"/><link name="m"/></links><sequence>
<from l $in.v = 1/><set x 1/></sequence>
<sequence suppressJoinFailure="yes"><to l/><from m/><set two 1/></sequence>
•<sequence><to m/><callback/></sequence></flow>`},
	{name: "a fault behind which a termination handler fails", only20: true, rule: "missing-reply", says: "handles the fault outer from line 5", body: `
<ask/><scope><faultHandlers>
•<catch faultName="t:outer"><empty/></catch></faultHandlers><flow><links><link name="l"/></links>
<scope><terminationHandler><throw faultName="t:inner"/></terminationHandler>
<sequence><empty><from l/></empty><take confirm/><answer/></sequence></scope>
<throw faultName="t:outer"><to l/></throw></flow></scope>`},
	{name: "the reply of the request's own exchange", only20: true, rule: "missing-reply", says: "skips the <reply> on line 3", body: `
<start/><scope><messageExchanges><messageExchange name="a"/><messageExchange name="b"/></messageExchanges><sequence>
<receive partnerLink="client" operation="query" variable="y" messageExchange="a"><key/></receive><receive partnerLink="client" operation="query" variable="y" messageExchange="b"><key/></receive>
•<when $y.v = 1><reply partnerLink="client" operation="query" variable="y" messageExchange="a"/></when>
<when $y.v = 2><reply partnerLink="client" operation="query" variable="y" messageExchange="b"/>
<otherwise><reply partnerLink="client" operation="query" variable="in" messageExchange="b"/></when></sequence></scope>`},
	{name: "a completion condition, for which no condition is to blame", only20: true, rule: "missing-reply", says: "when the <scope> ends; reply", body: `
<start/><forEach counterName="i" parallel="yes"><startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
•<completionCondition><branches>1</branches></completionCondition><scope><when $i = 1><take query/>
<call check/><reply partnerLink="client" operation="query" variable="y"/></when></scope></forEach>`},
	{name: "a skipCondition", only20: true, oracle: true, rule: "missing-reply", says: "the skipCondition $in.v = 1 on line 2 can be true, which skips", body: `
<ask/>
•<sequence><x:skipCondition ` + bpelxAsX + `>$in.v = 1</x:skipCondition>
<answer/></sequence>`},
	{name: "a branch of a pick with nothing in it", rule: "missing-reply", says: "the branch of the <onMessage> on line 2 does not reply", body: `
<start/><pick>
•<onMessage partnerLink="client" operation="query" variable="y"><key/><sequence><empty/></sequence></onMessage></pick>`},
	{name: "the fault that a handler passes on", only20: true, rule: "uncaught-fault", says: "the fault bad from line 3 leads there through the <catchAll> on line 1", body: `
<start/><scope><faultHandlers><catchAll>
•<rethrow/></catchAll></faultHandlers>
<throw faultName="t:bad"/></scope>`},

	{name: "an earlier reply", rule: "missing-request", says: "has already answered the request", body: `
<ask/><when $in.v = 1>
•<answer/></when>
<answer/>`},
	{name: "an earlier call of a sub-process", only20: true, oracle: true, rule: "missing-request", says: "the <call> on line 2 has already run this <reply>", body: `
<ask/><x:inlineSubProcess ` + bpelxAsX + ` name="S"><answer/></x:inlineSubProcess>
•<x:call ` + bpelxAsX + ` target="S"/>
<x:call ` + bpelxAsX + ` target="S"/>`},
	{name: "a reply in a loop", rule: "missing-request", says: "repeats this <reply>", body: `
<ask/><set x 0/>
•<loop $x.v != 2><set x $x.v + 1/>
<answer/></loop>`},
	{name: "a reply before its request", rule: "missing-request", says: "comes only afterwards", body: `
<start/><reply partnerLink="client" operation="query" variable="in"/>
•<take query/>`},
	{name: "a reply with no receive", rule: "missing-request", says: "no activity takes query", body: `
<start/>
•<reply partnerLink="client" operation="query" variable="in"/>`},
	{name: "another message exchange", only20: true, rule: "missing-request", says: "names the message exchange m and this reply names no", body: `
<start/><scope><messageExchanges><messageExchange name="m"/></messageExchanges><sequence>
<receive partnerLink="client" operation="query" variable="y" messageExchange="m"><key/></receive>
•<reply partnerLink="client" operation="query" variable="in"/></sequence></scope>`},
	{name: "another wait", rule: "conflicting-receive", says: "waits for the same message in parallel", body: `
<start/><take confirm/><flow>
•<take confirm/>
<take confirm/></flow>`},
	{name: "parallel rounds", only20: true, rule: "conflicting-receive", says: "runs its rounds in parallel", body: `
<start/>
•<forEach counterName="i" parallel="yes"><startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
<scope><take confirm/></scope></forEach>`},
	{name: "a first request with no reply on one branch", rule: "conflicting-request", says: "skips the <reply> on line 3", body: `
<start/><take query/>
•<when $y.v = 1>
<reply partnerLink="client" operation="query" variable="y"/></when>
<take query/><reply partnerLink="client" operation="query" variable="y"/>`},

	{name: "a branch that sets nothing", rule: "uninitialized-variable", says: "does not set $x.v", body: `
<start/>
<when $in.v = 1><set x 1/>
•<otherwise><set y 1/></when>
<set in $x.v/>`},
	{name: "the branch nearest to the read", rule: "uninitialized-variable", says: "<onMessage> on line 3 does not set $x.v", body: `
<start/><when $in.v = 1><set x 1/>
<otherwise><loop $in.v = 2><set in 3/></loop>
•<pick><onMessage partnerLink="client" operation="confirm" variable="y"><key/><set in $x.v/></onMessage></pick></when>`},
	{name: "a part that one branch leaves unset", rule: "uninitialized-variable", says: "skips the copy on line 3", body: `
<start/><set two 1/>
•<when $in.v = 1>
<assign><copy><from>2</from><to variable="two" part="w"/></copy></assign></when>
<invoke partnerLink="bank" operation="both" inputVariable="two"/>`},
	{name: "a part that nothing sets", rule: "uninitialized-variable", says: "of its parts the process sets only v", body: `
<start/><set two 1/>
•<invoke partnerLink="bank" operation="both" inputVariable="two"/>`},
	{name: "a write that comes later", rule: "uninitialized-variable", says: "comes only afterwards", body: `
<start/>
<set in $x.v/>
•<set x 1/>`},
	{name: "a write in a parallel branch", rule: "uninitialized-variable", says: "is in a parallel branch", body: `
<start/><flow>
•<set x 1/>
<set y $x.v/></flow>`},
	{name: "a handler that reads an answer", rule: "uninitialized-variable", says: "first, and that handler does not set $x.v", body: `
<start/><scope><faultHandlers>
•<catchAll>
<set y $x.v/></catchAll></faultHandlers>
<call check/></scope>`},
	{name: "a read in a later condition of an if", only20: true, rule: "uninitialized-variable", says: "skips the copy on line 2", body: `
<start/>
•<when $in.v = 1><set x 1/></when>
<if><condition>$in.v = 2</condition><set x 2/>
<elseif><condition>$x.v = 2</condition><set x 3/></elseif><else><set x 4/></else></if>`},
	{name: "a variable that hides another", only20: true, rule: "uninitialized-variable", says: "both line 1 and line 2 declare a $y, and the copy on line 3 sets the other one", body: `
<start/><scope><variables>
•<variable name="y" messageType="t:One"/></variables>
<set y 1/></scope>
` + sendY},
	{name: "a variable that a sub-process does not see", only20: true, oracle: true, rule: "uninitialized-variable", says: "skips the copy on line 2", body: `
<start/><x:inlineSubProcess ` + bpelxAsX + ` name="S">` + sendY + `</x:inlineSubProcess>
•<when $in.v = 1><set y 1/></when>
<scope><variables><variable name="y" messageType="t:One"/></variables><x:call ` + bpelxAsX + ` target="S"/></scope>`},
	{name: "a variable that only its reader sets", rule: "uninitialized-variable", says: "nothing else in the process sets it", body: `
<start/>
•<set x $x.v + 1/>`},
	{name: "a later write that has a branch of its own", rule: "uninitialized-variable", says: "comes only afterwards", body: `
<start/>
•` + sendY + `
<when $in.v = 1><set y 1/>` + sendY + `</when>`},
	{name: "an event handler that reads too early", only20: true, rule: "uninitialized-variable", says: "an event handler can run at any time", body: `
<start/><scope><eventHandlers>` + onCancel + sendY + `</scope></onEvent></eventHandlers><sequence><call check/>
•<set y 1/>
<take confirm/></sequence></scope>`},
	{name: "a set that one branch initiates", only20: true, rule: "uncaught-fault", says: "skips the <receive> on line 3", body: `
<start/>
•<when $in.v = 1>
<receive partnerLink="client" operation="confirm" variable="y"><correlations><correlation set="other" initiate="yes"/></correlations></receive></when>
<receive partnerLink="client" operation="cancel" variable="y"><correlations><correlation set="other" initiate="no"/></correlations></receive>`},
	{name: "a transform without the node", only20: true, rule: "uncaught-fault", says: "the transform on line 2", files: map[string]string{"t.xsl": stylesheet}, body: `
<start/><assign><copy><from><literal><t:tree><leaf xmlns=""/></t:tree></literal></from><to variable="tree" part="v"/></copy></assign>
•<assign><copy><from>bpel:doXslTransform('t.xsl', $tree.v)</from><to variable="tree" part="v"/></copy></assign>
<assign><copy><from>$tree.v/leaf</from><to variable="x" part="v"/></copy></assign>`},
	{name: "an alias that selects nothing", only20: true, rule: "undeclared-path", says: "the alias of ref", files: map[string]string{"t.wsdl": withUselessAlias}, body: `
•<start/>
<receive partnerLink="client" operation="confirm" variable="y"><correlations><correlation set="other" initiate="yes"/></correlations></receive>`},
	{name: "a set that is initiated in a loop", only20: true, rule: "uncaught-fault", says: "all rounds share the set that is declared on line 1", body: `
•<start/><set x 0/>
<loop $x.v != 2><set x $x.v + 1/>
<receive partnerLink="client" operation="confirm" variable="y"><correlations><correlation set="other" initiate="yes"/></correlations></receive></loop>`},
	{name: "a literal without the node", only20: true, rule: "uncaught-fault", says: "gives $tree a literal without that node", body: `
<start/>
•<assign><copy><from><literal><t:tree/></literal></from><to variable="tree" part="v"/></copy></assign>
<assign><copy><from>1</from><to variable="tree" part="v"><query>leaf</query></to></copy></assign>`},
	{name: "an overwritten copy", rule: "dead-copy", says: "overwritten on line 3", body: `
<start/>
<set y $in.v/>
•<set y 2/>
` + sendY},
	{name: "a parallel write", rule: "data-race", says: "overwrite it on line 3", body: `
<start/><flow>
<sequence><set y 1/>` + sendY + `</sequence>
•<set y $in.v/></flow>`},
	{name: "a variable that rounds share", only20: true, rule: "data-race", says: "all runs of the <forEach> on line 2 share the $y that is declared on line 1", body: `
•<start/>
<forEach counterName="i" parallel="yes"><startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
<scope><sequence><set y $i/>` + sendY + `</sequence></scope></forEach>`},

	{name: "a variable that the runs of an event handler share", only20: true, rule: "data-race", says: "all runs of the <onEvent> on line 2 share the $y", body: `
•<start/><scope><eventHandlers>
` + onCancel + `<sequence><set y $e.v/>` + sendY + `</sequence></scope></onEvent></eventHandlers><call check/></scope>`},

	{name: "a counter that one branch moves", rule: "endless-loop", says: "only with the copy on line 3, which runs when", body: `
<start/><set x 0/>
<loop $x.v = 0><when $in.v = 1>
•<set x 1/></when></loop>`},
	{name: "two writes that both miss the end of a loop", rule: "endless-loop", says: "only on line 3 and line 4", body: `
<start/><set x 0/>
•<loop $x.v != 5><when $in.v = 1>
<set x 1/>
<otherwise><set x 2/></when></loop>`},
	{name: "a condition that is never false", rule: "unreachable-activity", says: "on line 2 is never false", body: `
<start/><set x 0/>
•<when $x.v = 0><set y 1/>
<otherwise><callback/></when>`},
	{name: "an event that is not possible", rule: "term-broken", contract: "term t: told is possible", says: "on line 2 of the process P is never true", body: `
<start/><set x 0/>
•<when $x.v = 1><set y 1/>
<callback/></when>`},
	{name: "a term whose trigger is dead code", rule: "idle-term", contract: "term t: self owes client told after confirmed", says: "is never true", body: `
<start/><set x 0/>
•<when $x.v = 1>
<take confirm/><callback/></when>`},
	{name: "a label in dead code", rule: "clause-unreachable", contract: promise, says: "on line 2 is never true", body: `
<start/><set y 0/>
•<when $y.v = 1><set y 2/>
` + check + `<set y $x.v/>` + sendY + `</when>`},
	{name: "a loop whose counter stays", rule: "endless-loop", says: "nothing in its body sets $x", body: `
<start/><set x 0/>
•<loop $x.v = 0>
<set y 1/></loop>`},
	{name: "a condition that is never true", rule: "unreachable-activity", says: "on line 2 is never true", body: `
<start/><set x 0/>
•<when $x.v = 1>
<callback/></when>`},
	{name: "code behind an exit", rule: "unreachable-activity", says: "no run gets past", body: `
<start/>
•<stop/>
<set x 1/>`},

	{name: "a copy from the wrong source", rule: "term-broken", contract: comesFrom, says: "the copy on line 3 sets $y.v from", body: `
<start/><call check/>
<when $in.v = 1><set y $x.v/>
•<otherwise><set y $in.v/></when>
` + sendY},
	{name: "the first of a chain of copies", rule: "term-broken", contract: comesFrom, says: "sets $two.v to 5", body: `
<start/><call check/>
•<set two 5/>
<set y $two.v/>
` + sendY},
	{name: "the last of a chain of copies", rule: "term-broken", contract: comesFrom, says: "the copy on line 3", body: `
<start/><call check/><set in 5/>
<set two $x.v/>
•<set y $in.v/>
` + sendY},
	{name: "a copy to the wrong target", rule: "term-broken", contract: comesFrom, says: "into $two.v", body: `
<start/><assign><copy><from variable="in"/><to variable="y"/></copy></assign><call check/>
•<set two $x.v/>
` + sendY},
	{name: "a copy that is undone", rule: "term-broken", contract: comesFrom, says: "which undoes the copy on line 2", body: `
<start/><call check/>
<set y $x.v/><when $in.v = 1>
•<set y 0/></when>
` + sendY},
	{name: "a copy that a branch skips", rule: "term-broken", contract: comesFrom, says: "skips the copy on line 3", body: `
<start/><set y 0/><call check/>
•<when $in.v = 1>
<set y $x.v/></when>
` + sendY},
	{name: "a copy that is too early", rule: "term-broken", contract: comesFrom, says: "before $x/v has arrived", body: `
<start/><set x 0/>
•<set y $x.v/>
<call check/>` + sendY},
	{name: "a copy that changes the value", rule: "term-broken", contract: "term t: v of told equals v of checked", says: "the copy on line 2 sets $two.v from", body: `
<start/><call check/>
•<set two $x.v + 1/>
<set y $two.v/>` + sendY},
	{name: "a step that a branch skips", rule: "term-broken", contract: "term t: told only after paid", says: "skips the <invoke> on line 3", body: `
<start/>
•<when $in.v = 1>
` + pay + `</when>
<callback/>`},
	{name: "a place that a branch skips", only20: true, rule: "term-broken", contract: "term t: told only after screened", says: "can be false, which skips the <invoke> Check on line 3", body: `
<start/>
•<if><condition>$in.v = 1</condition>
` + check + `</if>
<callback/>`},
	{name: "a test that lets other values pass", rule: "term-broken", contract: "term t: told only after approved", says: "can be false although approved has not happened", body: `
<start/><call check/>
•<when $x.v = 0><stop/></when>
<callback/>`},
	{name: "a test whose else takes other values", rule: "term-broken", contract: "term t: told only after approved", says: "can be false although approved has not happened", body: `
<start/><call check/>
•<when $x.v = 0><set y 1/>
<otherwise><callback/></when>`},
	{name: "a wait behind the agreed time", only20: true, rule: "term-broken", contract: "term t: client owes self confirmed within 7 days after started, else told within 1 hour", says: "runs for 1 day", body: `
<start/>` + onConfirm + `<empty/></onMessage>
<onAlarm><for>'P7D'</for><sequence>
•<wait><for>'P1D'</for></wait>
<callback/></sequence></onAlarm></pick>`},
	{name: "a step that is repeated", rule: "term-broken", contract: "term t: told at most once", says: "repeats this <invoke>", body: `
<start/><set x 0/>
•<loop $x.v != 2><set x $x.v + 1/>
<callback/></loop>`},
	{name: "an event handler that repeats a step", only20: true, rule: "term-broken", contract: "term t: told at most once", says: "the <onEvent> on line 2 repeats this <invoke>", body: `
<start/><scope><eventHandlers>
•` + onCancel + `
<callback/></scope></onEvent></eventHandlers><take confirm/></scope>`},
	{name: "a branch that leads to what is forbidden", rule: "term-broken", contract: "term t: no told after confirmed", says: "is true, leads there", body: `
<start/><take confirm/>
•<when $y.v = 1>
<callback/></when>`},
	{name: "an obligation that a handler drops", rule: "term-broken", contract: "term t: self owes client told after started", says: "does not lead to told", body: `
<start/><scope><faultHandlers>
•<catchAll><empty/></catchAll></faultHandlers>
<sequence><call check/><callback/></sequence></scope>`},
	{name: "the first of two branches that take the trigger", rule: "term-broken", contract: "term t: self owes client told after confirmed", says: "the run leaves the <onMessage> on line 1 after the <assign> on line 2", body: `
<start/>` + onConfirm + `
•<set x 1/></onMessage><onAlarm><for>'P1D'</for><empty/></onAlarm></pick>
` + onConfirm + `<callback/></onMessage>
<onAlarm><for>'P1D'</for><empty/></onAlarm></pick>`},
	{name: "an alarm that does not do what is owed then", only20: true, rule: "term-broken", contract: "term t: client owes self confirmed within 7 days after started, else told within 1 hour", says: "<onAlarm> on line 2 does not lead to told", body: `
<start/>` + onConfirm + `<callback/></onMessage>
•<onAlarm><for>'P7D'</for><empty/></onAlarm></pick>
<wait><for>'P30D'</for></wait>`},
	{name: "an alarm that leaves what is owed to a later one", only20: true, rule: "term-broken", contract: "term t: client owes self confirmed within 7 days after started, else told within 1 hour", says: "<onAlarm> on line 2 does not lead to told", body: `
<start/>` + onConfirm + `<empty/></onMessage>
•<onAlarm><for>'P7D'</for><empty/></onAlarm></pick>
<pick><onMessage partnerLink="client" operation="cancel" variable="y"><key/><empty/></onMessage>
<onAlarm><for>'P3D'</for><callback/></onAlarm></pick>`},
	{name: "a timer beside a longer one in another branch", only20: true, rule: "term-broken", contract: "term t: self owes client told within 1 day after started", says: "runs for 15 hours", body: `
<start/><flow><wait><for>'PT20H'</for></wait><sequence>
•<wait><for>'PT15H'</for></wait><wait><for>'PT15H'</for></wait>
<callback/></sequence></flow>`},
	{name: "a test that lets what is forbidden pass", rule: "term-broken", contract: "term t: no told after approved", says: "can be false although approved has happened", body: `
<start/><call check/>
•<when $x.v = 2><stop/></when>
<when $in.v = 2><stop/></when>
<callback/>`},
	{name: "the timeout of a receive", only20: true, oracle: true, rule: "term-broken", contract: "term t: self owes client told after started", says: "the <receive> on line 2 raises timeout", body: `
<start/>
•<receive partnerLink="client" operation="confirm" variable="y"><key/><x:for ` + bpelxAsX + `>'PT5S'</x:for></receive>
<callback/>`},
	{name: "the longer of two timers", only20: true, rule: "term-broken", contract: "term t: self owes client told within 3 days after started", says: "runs for 2 days and 12 hours", body: `
<start/>
•<wait><for>'PT60H'</for></wait>
` + onConfirm + `<callback/></onMessage>
<onAlarm><for>'P1D'</for><callback/></onAlarm></pick>`},
	{name: "a wait with no alarm", rule: "term-broken", contract: "term t: self owes client told within 3 days after started", says: "has no alarm", body: `
<start/>
•<take confirm/>
<callback/>`},

	{name: "a message that one branch drops", rule: "not-delivered", contract: promise, says: "sets $y.v to 0", body: `
<start/>` + check + `
<when $in.v = 1><set y $x.v/>
•<otherwise><set y 0/></when>
` + sendY},
	{name: "a message that is never copied", rule: "not-delivered", contract: promise, says: "the copy on line 2 sets $y.v from", body: `
<start/>` + check + `
•<set y $in.v/>
` + sendY},
	{name: "a message that is not always sent on", rule: "not-delivered", contract: promise, says: "skips the <invoke> on line 3", body: `
<start/>` + check + `<set y $x.v/>
•<when $in.v = 1>
` + sendY + `</when>`},
	{name: "a message that nothing sends on", rule: "not-delivered", contract: promise, says: "no activity sends it on after the <invoke> Check on line 1", body: `
•<start/>` + check + `<take confirm/>
` + sendY},
	{name: "a message that sends the wrong variable", rule: "not-delivered", contract: promise, says: "the next message to client, on line 2, has other data", body: `
<start/>` + check + `
•<callback/>`},
	{name: "a message that only the next round would send on", rule: "not-delivered", contract: promise, says: "can end without another round", body: `
<start/><set x 0/>
•<loop $x.v = 0><set y $x.v/>` + sendY + `
` + check + `</loop>`},
	{name: "a message that is followed by none to the creditor", rule: "not-delivered", contract: promise, says: "no activity sends it on to client after the <invoke> Check", body: `
<start/><callback/>
•` + check + `
<take confirm/>`},
	{name: "a message that goes to another party", rule: "not-delivered", contract: promise, says: "sends it to bank, and no activity sends it to client", body: `
<start/><callback/>` + check + `
•<invoke partnerLink="bank" operation="check" inputVariable="x" outputVariable="y"/>
<take confirm/>`},
	{name: "a message that is copied to the wrong target", rule: "not-delivered", contract: promise, says: "puts it into $two.v", body: `
<start/><set y 0/>` + check + `
•<set two $x.v/>
` + sendY},
	{name: "a copy from a variable that was filled before the message came", rule: "not-delivered", contract: promise, says: "the copy on line 2", body: `
<start/><set two $in.v/>` + check + `
•<set y $two.v/>
` + sendY},
	{name: "a message that is overwritten", rule: "not-delivered", contract: promise, says: "sets $x.v to 0", body: `
<start/>` + check + `<when $in.v = 1>
•<set x 0/></when>
<set y $x.v/>` + sendY},
}

func TestAFindingNamesItsCause(t *testing.T) {
	for _, c := range explainedCases {
		before, _, _ := strings.Cut(strings.TrimPrefix(c.body, "\n"), "•")
		line := strings.Count(before, "\n") + 1
		for i, d := range dialects {
			if c.only20 && i > 0 {
				continue
			}
			t.Run(c.name+" in "+d.name, func(t *testing.T) {
				folder := t.TempDir()
				filetest.Write(t, filepath.Join(folder, "t.wsdl"), definitions)
				if c.contract != "" {
					filetest.Write(t, filepath.Join(folder, "p.contract"), contractWith(c.contract))
				}
				for name, text := range c.files {
					filetest.Write(t, filepath.Join(folder, name), text)
				}
				path := filetest.Write(t, filepath.Join(folder, "p.bpel"), d.spell(strings.Replace(c.body, "•", "", 1), false))
				options := pipeline.Options{BPEL: bpel.Options{Engine: bpel.Standard}}
				if c.oracle {
					options.BPEL.Engine = bpel.Oracle
				}
				c.check(t, verifyOne(t, path, options), line)
				if i == 0 {
					options.Search, options.Process.Database = pipeline.ReducedSearch, filepath.Join(folder, "p.db")
					c.check(t, verifyOne(t, path, options), line)
					c.check(t, verifyOne(t, options.Process.Database, pipeline.Options{}), line)
				}
			})
		}
	}
}

func (c explained) check(t *testing.T, result report.Result, line int) {
	t.Helper()
	f, found := lists.Find(result.Findings, func(f report.Finding) bool { return f.Rule == c.rule })
	if !found {
		t.Fatalf("no %s in %q", c.rule, lists.Map(result.Findings, report.Finding.Headline))
	}
	sentence, _, _ := strings.Cut(f.Message, ". ")
	if got := cmp.Or(f.Cause, &report.Cause{Line: f.Line}).Line; got != line || !strings.Contains(sentence, c.says) {
		t.Errorf("the cause is on line %d, want line %d and %q in: %s", got, line, c.says, f.Message)
	}
	if f.Cause != nil && f.Cause.Line == f.Line && f.Cause.Column == f.Column {
		t.Errorf("the cause is the finding's own place")
	}
}

func TestTheStepOfTheCauseIsMarked(t *testing.T) {
	folder := t.TempDir()
	filetest.Write(t, filepath.Join(folder, "t.wsdl"), definitions)
	const body = "<ask/>\n<set x 1/>\n<when $in.v = 1><answer/></when>\n<set y 1/>"
	f := verifyOne(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), dialects[0].spell(body, false)), pipeline.Options{}).Findings[0]
	marked := lists.Filter(f.Trace, func(s report.Step) bool { return s.Cause })
	if len(marked) != 1 || marked[0].Line != 3 || !strings.Contains(marked[0].Action, "is false") {
		t.Errorf("marked %+v in %+v", marked, f.Trace)
	}
	if strings.Contains(f.Headline(), "line 3") {
		t.Errorf("the headline, which makes the fingerprint, has the cause: %s", f.Headline())
	}
}

func TestAMissedDeadlineMarksNoStepThatTakesNoTime(t *testing.T) {
	folder := t.TempDir()
	filetest.Write(t, filepath.Join(folder, "t.wsdl"), definitions)
	filetest.Write(t, filepath.Join(folder, "p.contract"), contractWith("term t: self owes client told within 1 day after started"))
	const body = "<start/>\n<wait><for>'P2D'</for></wait>\n<callback/>"
	f := verifyOne(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), dialects[0].spell(body, false)), pipeline.Options{}).Findings[0]
	if marked := report.CauseStep(f.Trace); marked < 0 || !strings.Contains(f.Trace[marked].Action, "the deadline") || f.Trace[marked].Line != 2 {
		t.Errorf("marked step %d of %+v", marked, f.Trace)
	}
}
