package pipeline_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// A fault is a process with all its findings, each as its severity, its rule,
// its line, and the line on which its trace ends. A case with «» or ‹› has a
// twin with nothing worse than a note.
type fault struct {
	name, body, want string
	only20           bool
	engine           ast.Engine
	partners         translate.PartnerFaults
}

const throughPath = `
<start/>
‹<assign><copy><from><literal><t:tree><leaf xmlns=""/></t:tree></literal></from><to variable="tree" part="v"/></copy></assign>›
<assign><copy><from>1</from><to variable="tree" part="v"><query>leaf</query></to></copy></assign>`

const pays = `
<start/>
<scope>‹<faultHandlers><catchAll><empty/></catchAll></faultHandlers>›
<call pay/></scope>`

var faultCases = []fault{
	{name: "no reply on one path", want: "error missing-reply 1 1", body: `
<ask/>
<when $in.v = 1><answer/>‹<otherwise><answer/>›</when>`},
	{name: "no reply at all", want: "error missing-reply 1 1", body: `<ask/>‹<answer/>›`},
	{name: "a handler that does not reply", want: "error missing-reply 2 1", body: `
<faultHandlers><catchAll>«<empty/>»‹<answer/>›</catchAll></faultHandlers>
<ask/>
<call check/>
<answer/>`},
	{name: "an exit with the request open", want: "error missing-reply 1 2", body: `
<ask/>
<when $in.v = 1>‹<answer/>›<stop/></when>
<answer/>`},
	{name: "an exit with a later request open", want: "error missing-reply 2 3", body: `
<start/>
<take query/>
<when $y.v = 1>‹<reply partnerLink="client" operation="query" variable="y"/>›<stop/></when>
<reply partnerLink="client" operation="query" variable="y"/>`},
	{name: "an exit beside a later request", want: "note missing-reply 2 3", body: `
<start/><flow>
<sequence><take query/><reply partnerLink="client" operation="query" variable="y"/></sequence>
<sequence><receive partnerLink="client" operation="cancel" variable="x"><key/></receive><stop/></sequence></flow>`},
	{name: "an exit on a standard fault", only20: true, want: "error missing-reply 1 2", body: `
<ask/>‹<answer/>›
<scope exitOnStandardFault="yes"><throw xmlns:std="http://docs.oasis-open.org/wsbpel/2.0/process/executable" faultName="std:selectionFailure"/></scope>`},
	{name: "a later request with no reply", want: "error missing-reply 2 1", body: `
<start/>
<take query/>
‹<reply partnerLink="client" operation="query" variable="y"/>›`},
	{name: "a missing reply that is meant", only20: true, body: `<faultHandlers><catch faultName="bpel:missingReply"><empty/></catch></faultHandlers><ask/>`},
	{name: "a missing reply that a handler gives", only20: true, body: `<faultHandlers><catch faultName="bpel:missingReply"><answer/></catch></faultHandlers><ask/>`},
	{name: "a fault reply is a reply", body: `
<ask/>
<when $in.v = 1><answer/><otherwise><reply partnerLink="client" operation="ask" faultName="t:no" variable="in"/></when>`},
	{name: "a missing reply behind an approximation", want: "warning missing-reply 1 1", body: `
<ask/>
<when v:lookup()><answer/>‹<otherwise><answer/>›</when>`},
	{name: "a missing reply whatever the approximation", want: "error missing-reply 1 1", body: `
<ask/>
<when v:lookup()><set x 1/></when>‹<answer/>›`},
	{name: "two conditions that exclude each other", body: `
<ask/>
<when $in.v = 1><answer/></when>
<when $in.v != 1><answer/></when>`},

	{name: "a second reply", want: "error missing-request 3 3", body: `
<ask/>
<when $in.v = 1><answer/>‹<stop/>›</when>
<answer/>`},
	{name: "a reply before its request", want: "error missing-request 2 2", body: `
<start/>‹<take query/>›
<reply partnerLink="client" operation="query" variable="in"/>
<call check/>`},
	{name: "a reply in a handler after the reply", want: "error missing-request 1 1", body: `
<faultHandlers><catchAll><answer/></catchAll></faultHandlers>
<ask/>«<answer/>»
<call check/>‹<answer/>›`},

	{name: "two waits for one message", want: "error conflicting-receive 4 4", body: `
<start/>
<flow>
<take confirm/>
«<take confirm/>»‹<take cancel/>›
</flow>`},
	{name: "two waits in isolated scopes that share no variable", only20: true, want: "error conflicting-receive 4 4", body: `
<start/>
<flow>
<scope isolated="yes"><take confirm/></scope>
<scope isolated="yes"><receive partnerLink="client" operation="confirm" variable="«x»‹y›"><key/></receive></scope></flow>`},
	{name: "waits that take turns", want: "error conflicting-receive 4 4", body: `
<start/>
<flow>‹<links><link name="l"/></links>›
<sequence>‹<from l/>›<take confirm/></sequence>
<sequence>‹<to l/>›<take confirm/></sequence>
</flow>`},
	{name: "a wait in each round of a parallel loop", only20: true, want: "error conflicting-receive 3 3", body: `
<start/>
<forEach counterName="i" parallel="«yes»‹no›"><startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
<scope><take confirm/></scope></forEach>`},
	{name: "a second request before the reply", want: "error conflicting-request 3 3", body: `
<start/>
<take query/>‹<reply partnerLink="client" operation="query" variable="y"/>›
<take query/>
<reply partnerLink="client" operation="query" variable="y"/>`},

	{name: "a read on a path with no write", want: "error uninitialized-variable 3 3", body: `
<start/>
<when $in.v = 1><set x 1/>‹<otherwise><set x 2/>›</when>
<set y $x.v/>
<set in $y.v/>`},
	{name: "a condition on nothing", want: "error uninitialized-variable 2 2", body: `
<start/>‹<call check/>›
<when $x.v = 1><callback/><otherwise><callback/></when>`},
	{name: "a read after an and", want: "error uninitialized-variable 2 2", body: `
<start/>‹<call check/>›
<when $in.v = 1 and $x.v = 1><set y 1/></when>`},
	{name: "a read that an and guards", body: `
<start/><when $in.v = 1><call check/></when>
<when $in.v = 1 and $x.v = 1><set y 1/></when>`},
	{name: "a read in a predicate", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/><assign><copy><from><literal><t:tree/></literal></from><to variable="tree" part="v"/></copy></assign>‹<set x 1/>›
<set y $tree.v/leaf[$x.v]/>`},
	{name: "a read in the target of a copy", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/><assign><copy><from><literal><t:tree/></literal></from><to variable="tree" part="v"/></copy></assign>‹<set x 1/>›
<assign><copy><from>1</from><to>$tree.v/leaf[$x.v]</to></copy></assign>`},
	{name: "a read for an initial value", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/>‹<set x 1/>›
<scope><variables><variable name="own" messageType="t:One"><from variable="x"/></variable></variables><set y 1/></scope>`},
	{name: "a read for the alarm of a scope", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/>‹<set x 1/>›
<scope><eventHandlers><onAlarm><for>concat('P', $x.v, 'D')</for><scope><set y 1/></scope></onAlarm></eventHandlers><take confirm/></scope>`},
	{name: "a thrown message with one part of two", only20: true, want: "error uninitialized-variable 1 1", body: `
<faultHandlers><catch faultName="t:bad" faultVariable="f" faultMessageType="t:Two"><invoke partnerLink="bank" operation="both" inputVariable="f"/></catch></faultHandlers>
<start/><set two 1/>‹<assign><copy><from>2</from><to variable="two" part="w"/></copy></assign>›
<throw faultName="t:bad" faultVariable="two"/>`},
	{name: "a copied message with one part of two", want: "error uninitialized-variable 3 3", body: `
<start/><set two 1/>‹<assign><copy><from>2</from><to variable="two" part="w"/></copy></assign>›
<assign><copy><from variable="two"/><to variable="two"/></copy></assign>
<invoke partnerLink="bank" operation="both" inputVariable="two"/>`},
	{name: "a missing part of a message that the same assign has copied", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/><scope><variables><variable name="own" messageType="t:Two"/></variables>
<assign><copy><from>1</from><to>$two.v</to></copy><copy><from variable="two"/><to variable="own"/></copy><copy><from>$own.«w»‹v›</from><to>$y.v</to></copy></assign></scope>`},
	{name: "an address that was never set", want: "error uninitialized-variable 2 2", body: `
<start/>‹<set x 1/>›
<assign><copy><from variable="x" part="v"/><to partnerLink="bank"/></copy></assign>`},
	{name: "a read by a vendor's function", want: "error uninitialized-variable 2 2", body: `
<start/>‹<set x 1/>›
<set y v:transform('a.xsl', $x.v)/>`},
	{name: "a read by a query that is no path", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/>‹<assign><copy><from>1</from><to>$tree.v</to></copy></assign>›
<assign><copy><from variable="tree" part="v"><query>a | b</query></from><to>$y.v</to></copy></assign>`},
	{name: "a read by a computed query", want: "error uninitialized-variable 2 2", body: `
<start/>‹<set x 1/>›
<set y bpel:getVariableData('x', 'v', concat('/a[', 1, ']'))/>`},
	{name: "a read by a copy that ignores missing data", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/><set y 1/>
<assign><copy «ignoreMissingFromData»‹ignoreUninitializedFromVariable›="yes"><from>$tree.v/leaf</from><to>$y.v</to></copy></assign>`},
	{name: "a read of what a skipped copy leaves unset", only20: true, want: "warning uninitialized-variable 3 3", body: `
<start/><assign><copy><from><literal><t:tree/></literal></from><to>$tree.v</to></copy></assign>‹<set x 1/>›
<assign><copy ignoreMissingFromData="yes"><from>$tree.v/leaf</from><to>$x.v</to></copy></assign>
<set y $x.v/>`},
	{name: "a late read for an initial value", only20: true, want: "error uninitialized-variable 2 2", body: `
<start/>‹<set x 1/>›
<scope><variables><variable name="own" type="xsd:boolean" xmlns:xsd="http://www.w3.org/2001/XMLSchema"><from>$in.v = 1 or $x.v = 1</from></variable></variables><set y 1/></scope>`},
	{name: "an initial value whose fault is meant", only20: true, body: `
<faultHandlers><catch faultName="bpel:scopeInitializationFailure"><set y 2/></catch></faultHandlers>
<start/><when $in.v = 1><set x 1/></when>
<scope><variables><variable name="own" messageType="t:One"><from variable="x"/></variable></variables><set y 1/></scope>`},
	{name: "the second of two handlers that differ in their data", only20: true, want: "error missing-reply 2 1, note transport-fault 2 0", body: `
<faultHandlers><catch faultVariable="f" faultMessageType="t:One"><answer/></catch><catch faultVariable="f" faultMessageType="t:Two">«<empty/>»‹<answer/>›</catch></faultHandlers>
<ask/><call check/><answer/>`},
	{name: "a fault of the transport that the process throws too", want: "error missing-reply 2 1", body: `
<faultHandlers><catch faultName="v:remoteFault"><empty/></catch></faultHandlers>
<ask/>‹<answer/>›
<call check/>«<answer/>»<throw faultName="v:remoteFault"/>`},
	{name: "one part of two", want: "error uninitialized-variable 3 3", body: `
<start/>
<set two 1/>‹<assign><copy><from>2</from><to variable="two" part="w"/></copy></assign>›
<invoke partnerLink="bank" operation="both" inputVariable="two"/>`},
	{name: "a message with no parts", body: `<start/><invoke partnerLink="bank" operation="ping" inputVariable="none"/>`},
	{name: "a race with the write", want: "error uninitialized-variable 4 4", body: `
<start/>
«<flow>»
<set x 1/>
<set y $x.v/>«</flow>»`},
	{name: "a path on ODE", engine: ast.ODE, only20: true, body: throughPath, want: "error uninitialized-variable 3 3"},
	{name: "a path by the standard", engine: ast.StandardEngine, only20: true, body: throughPath, want: "error uninitialized-variable 3 3"},
	{name: "a path whose fault is caught by the wrong name", engine: ast.ODE, only20: true, want: "error uninitialized-variable 3 3", body: `
<faultHandlers><catch faultName="bpel:«uninitializedVariable»‹selectionFailure›"><empty/></catch></faultHandlers>
<start/>
<assign><copy><from>1</from><to variable="tree" part="v"><query>leaf</query></to></copy></assign>`},
	{name: "a path on Oracle", engine: ast.Oracle, only20: true, body: throughPath},
	{name: "a path on OpenESB", engine: ast.OpenESB, only20: true, body: throughPath},
	{name: "a fault after a tolerated path", want: "error missing-reply 1 1, note uninitialized-variable 2 2", body: `
<ask/>
<assign><copy><from>1</from><to variable="tree" part="v"><query>leaf</query></to></copy></assign>‹<answer/>›`},

	{name: "another branch's variable, read twice", body: `
<start/>
<flow><links><link name="l"/></links>
<sequence><from l/><set x 1/></sequence>
<sequence><to l/><set y $x.v/><set in 2/><set two $x.v/></sequence>
</flow>`},

	{name: "a false link", want: "error join-failure 4 4", body: `
<start/>
<flow‹ suppressJoinFailure="yes"›><links><link name="l"/></links>
<sequence><from l $in.v = 1/><set x 1/></sequence>
<sequence><to l/><set y 1/></sequence>
</flow>`},
	{name: "a link from a path not taken", want: "error join-failure 4 4", body: `
<start/>
<flow‹ suppressJoinFailure="yes"›><links><link name="l"/></links>
<when $in.v = 1><sequence><from l/><set x 1/></sequence></when>
<sequence><to l/><set y 1/></sequence>
</flow>`},
	{name: "a join failure that is meant", body: `
<start/>
<scope><faultHandlers><catch faultName="bpel:joinFailure"><empty/></catch></faultHandlers>
<flow><links><link name="l"/></links>
<sequence><from l $in.v = 1/><set x 1/></sequence>
<sequence><to l/><set y 1/></sequence>
</flow></scope>`},

	{name: "a declared fault", body: pays, want: "warning uncaught-fault 3 3"},
	{name: "no faults of partners", partners: translate.NoFaults, body: pays},
	{name: "all faults of partners", partners: translate.AllFaults, want: "warning uncaught-fault 3 3", body: strings.Replace(pays, "pay", "check", 1)},
	{name: "two faults of one call", partners: translate.AllFaults, want: "warning uncaught-fault 3 3", body: pays},
	{name: "a declared fault with a caller held", want: "warning uncaught-fault 2 2, note transport-fault 2 0", body: "<ask/>\n<call pay/>\n<answer/>"},
	{name: "one note for the transport", want: "note transport-fault 2 0", body: "<ask/>\n<call check/>\n<call check/>\n<answer/>\n<call check/>"},
	{name: "a throw on purpose", want: "note uncaught-fault 2 2", body: `
<ask/>
<when $in.v = 1><throw faultName="t:bad"/></when>
<answer/>`},
	{name: "a rethrow on purpose", only20: true, want: "note uncaught-fault 1 1", body: `
<faultHandlers><catchAll><rethrow/></catchAll></faultHandlers>
<start/><throw faultName="t:bad"/>`},
	{name: "a fault of the compensation on a partner's fault", only20: true, want: "error uninitialized-variable 2 2, warning uncaught-fault 3 3", body: `
<start/>
<scope><compensationHandler><set y $x.v/></compensationHandler><set y 1/></scope>
<call pay/>`},
	{name: "a duration with no time after its T", only20: true, want: "error uncaught-fault 2 2", body: "<start/>\n<wait><for>'P1D«T»'</for></wait>"},
	{name: "such a duration on Oracle", engine: ast.Oracle, only20: true, body: "<start/><wait><for>'P1DT'</for></wait>"},
	{name: "a request that violates its correlation is open", only20: true, want: "error missing-reply 3 1", body: `
<faultHandlers><catch faultName="bpel:correlationViolation">«<empty/>»‹<reply partnerLink="client" operation="query" variable="in"/>›</catch></faultHandlers>
<start/>
<receive partnerLink="client" operation="query" variable="y">` + initiate + `</receive>`},
	{name: "a correlation set with no value", want: "error uncaught-fault 2 2", body: `
<start/>
<receive partnerLink="client" operation="confirm" variable="y"><correlations><correlation set="«other»‹key›" initiate="no"/></correlations></receive>
<set x 1/>`},

	{name: "a branch that no value takes", want: "error unreachable-activity 3 0", body: `
<start/>
<when $in.v = 1>
«<when $in.v = 2>»<set x 1/><set y 1/>«</when>»</when>`},
	{name: "activities after an exit", want: "error unreachable-activity 3 0", body: `
<start/>
«<stop/>»
<set x 1/>
<set y 1/>`},
	{name: "a handler for what is not modelled", want: "note unreachable-activity 1 0", body: `
<faultHandlers><catch faultName="t:odd"><set x 1/></catch></faultHandlers>
<start/>`},
	{name: "a compensation handler that is never called", want: "warning unreachable-activity 3 0", body: `
<faultHandlers><catch faultName="t:bad"><compensate/></catch></faultHandlers>
<start/>
<scope name="S"><compensationHandler><set x 0/></compensationHandler><sequence><set x 1/>«<when $in.v = 1><throw faultName="t:bad"/></when>»</sequence></scope>
‹<throw faultName="t:bad"/>›`},
	{name: "a compensation handler with no compensate", want: "note unreachable-activity 2 0", body: `
<start/>
<scope name="S"><compensationHandler><set x 0/></compensationHandler><set x 1/></scope>`},

	{name: "a counter that stands still", want: "error endless-loop 3 3", body: `
<ask/>
<set x 0/>
<loop $x.v != 3>«<set y $x.v + 1/>»‹<set x $x.v + 1/>›</loop>
<answer/>`},
	{name: "a loop that some values never leave", want: "error endless-loop 2 2", body: `
<start/>
<loop $in.v = 1>«<call check/>»‹<set in 0/>›</loop>`},
	{name: "a loop that a partner can end", body: "<start/><set x 0/>\n<loop $x.v = 0><call check/></loop>"},
	{name: "a loop with an exit", body: "<start/>\n<loop true()><call check/><when $x.v = 1><stop/></when></loop>"},
	{name: "the inner of two loops", want: "error endless-loop 3 3", body: `
<start/><set x 0/>
<loop $x.v = 0>
<loop $in.v = 1>«<set y 1/>»‹<set in 0/>›</loop>
<call check/></loop>`},

	{name: "a link into an isolated scope", only20: true, want: "error deadlock 3 3", body: `
<start/><set x 0/>
<flow><links><link name="l"/></links>
<scope isolated="«yes»‹no›"><sequence><set x 1/><sequence><to l/><set y 2/></sequence></sequence></scope>
<scope isolated="yes"><sequence><from l/><set x 3/></sequence></scope>
</flow>`},

	{name: "no callback on one path", want: "warning missing-callback 1 1", body: `
<start/>
<when $in.v = 1><callback/>‹<otherwise><callback/>›</when>`},
	{name: "no callback from a handler", want: "warning missing-callback 2 1, note transport-fault 3 0", body: `
<faultHandlers><catch faultName="t:refused" faultVariable="f" faultMessageType="t:One">«<empty/>»‹<callback/>›</catch></faultHandlers>
<start/>
<call pay/>
<callback/>`},
	{name: "no callback on any path", body: "<start/><call check/>"},
	{name: "no callback before an exit", want: "warning missing-callback 1 2", body: `
<start/>
<when $in.v = 1>‹<callback/>›<stop/></when>
<callback/>`},
	{name: "a throw on purpose with no callback", want: "warning missing-callback 1 2, note uncaught-fault 2 2", body: `
<start/>
<when $in.v = 1><throw faultName="t:bad"/></when>
<callback/>`},
	{name: "an alarm of the scope ends the wait", only20: true, want: "warning unbounded-wait 3 3", body: `
<ask/>
<scope>‹<eventHandlers><onAlarm><for>'P1D'</for><scope><throw faultName="t:late"/></scope></onAlarm></eventHandlers>›
<take confirm/></scope>
<answer/>`},
	{name: "an alarm that does not end the wait", only20: true, body: `
<ask/>
<scope><eventHandlers><onAlarm><for>'P1D'</for><scope><set x 1/></scope></onAlarm></eventHandlers>
<take confirm/></scope>
<answer/>`},
	{name: "a wait beside the reply", body: "<ask/><flow><take confirm/><answer/></flow>"},
	{name: "a wait before the reply of a handler", want: "warning unbounded-wait 3 3", body: `
<faultHandlers><catch faultName="t:bad"><answer/></catch></faultHandlers>
<ask/>
«<take confirm/>»
<throw faultName="t:bad"/>`},
	{name: "an event with no reply", only20: true, want: "error missing-reply 3 4", body: `
<start/>
<scope><eventHandlers>
<onEvent partnerLink="client" operation="query" variable="q" messageType="t:One"><key/>
<scope><when $q.v = 1><reply partnerLink="client" operation="query" variable="q"/>‹<otherwise><reply partnerLink="client" operation="query" variable="q"/>›</when></scope>
</onEvent></eventHandlers><take confirm/></scope>`},
	{name: "an event with no reply, and a wait for the same", only20: true, want: "error missing-reply 3 4, error conflicting-receive 4 4, error conflicting-request 4 4", body: `
<start/>
<scope><eventHandlers>
<onEvent partnerLink="client" operation="query" variable="q" messageType="t:One"><key/>
<scope><when $q.v = 1><take query/></when></scope>
</onEvent></eventHandlers><take confirm/></scope>`},
	{name: "an event and a wait for one message", only20: true, want: "error conflicting-receive 3 3", body: `
<start/>
<scope><eventHandlers><onEvent partnerLink="client" operation="cancel" variable="q" messageType="t:One"><key/><scope><set x 1/></scope></onEvent></eventHandlers>
<take «cancel»‹confirm›/></scope>`},
	{name: "an event whose handler waits for the same", only20: true, want: "error conflicting-receive 3 3", body: `
<start/>
<scope><eventHandlers><onEvent partnerLink="client" operation="cancel" variable="q" messageType="t:One"><key/>
<scope>«<take cancel/>»‹<set x 1/>›</scope></onEvent></eventHandlers><take confirm/></scope>`},
	{name: "two events for one message", only20: true, want: "error conflicting-receive 3 3", body: `
<start/>
<scope><eventHandlers><onEvent partnerLink="client" operation="cancel" variable="q" messageType="t:One"><key/><scope><set x 1/></scope></onEvent></eventHandlers>
<scope><eventHandlers><onEvent partnerLink="client" operation="«cancel»‹start›" variable="q" messageType="t:One"><key/><scope><set x 1/></scope></onEvent></eventHandlers>
<take confirm/></scope></scope>`},
	{name: "an event that reads too early", only20: true, want: "error uninitialized-variable 3 3", body: `
<start/>‹<set x 0/>›
<scope><eventHandlers><onEvent partnerLink="client" operation="cancel" variable="q" messageType="t:One"><key/>
<scope><set in $x.v/></scope></onEvent></eventHandlers>
<sequence><set x 1/><take confirm/></sequence></scope>`},
	{name: "a handler that reads the answer of the call that failed", want: "error uninitialized-variable 1 1", body: `
<faultHandlers><catchAll><set y «$x.v»‹0›/></catchAll></faultHandlers>
<start/>
<call check/>`},
	{name: "a variable of a scope is new in each round", only20: true, want: "error uninitialized-variable 4 4", body: `
<start/><set x 0/>
<loop $x.v != 2><scope><variables><variable name="local" messageType="t:One"/></variables><sequence>
«<when $x.v = 0>»<set local 1/>«</when>»
<set y $local.v/><set x $x.v + 1/></sequence></scope></loop>`},
	{name: "a fault of the engine that a catchAll hides", want: "error uninitialized-variable 3 3", body: `
<faultHandlers><catchAll><answer/></catchAll></faultHandlers>
<ask/>‹<set x 1/>›
<set y $x.v/>
<answer/>`},
	{name: "a fault ends the branch that would reply", want: "error missing-reply 1 1", body: `
<ask/>
<scope><faultHandlers><catch faultName="t:bad"><empty/></catch></faultHandlers>
<flow>«<answer/>»<when $in.v = 1><throw faultName="t:bad"/></when></flow></scope>‹<answer/>›`},
	{name: "an exit beside the reply", want: "error missing-reply 1 2", body: `
<ask/>‹<answer/>›
<flow>«<answer/>»<stop/></flow>`},
	{name: "a dead path skips the reply", want: "error missing-reply 1 1", body: `
<ask/>
<flow suppressJoinFailure="yes"><links><link name="l"/></links>
<sequence><from l $in.v = 1/><set x 1/></sequence>
<sequence><to l/><set y 1/>«<answer/>»</sequence></flow>‹<answer/>›`},
	{name: "a reply in each round", want: "error missing-request 2 2", body: `
<ask/><set x 0/>
<loop $x.v != «2»‹1›><answer/><set x $x.v + 1/></loop>`},
	{name: "a loop behind an approximation", want: "warning endless-loop 3 3", body: `
<start/>
<when v:lookup()>
«<loop true()>»<set x 1/>«</loop>»</when>`},
	{name: "one loop with several values beside it", want: "warning endless-loop 3 3", body: `
<start/>
<when v:lookup()>
<loop true()><when $in.v = 1><set x 1/></when></loop></when>`},
	{name: "a loop that an approximation ends", body: "<start/><loop v:lookup()><set x 1/></loop>"},
	{name: "a counter that steps over its goal", want: "error endless-loop 2 2", body: `
<start/><set x 0/>
<loop $x.v != «3»‹4›><set x $x.v + 2/></loop>`},
	{name: "a retry that a handler does not count", want: "error endless-loop 2 2", body: `
<start/><set x 0/>
<loop $x.v = 0><scope><faultHandlers><catchAll>«<empty/>»‹<set x 2/>›</catchAll></faultHandlers>
<sequence><when $in.v = 1><throw faultName="t:bad"/></when><set x 1/></sequence></scope></loop>`},
	{name: "a wait with a caller held", want: "warning unbounded-wait 2 2", body: `
<ask/>‹<answer/>›
<take confirm/>
«<answer/>»`},
	{name: "a pick with no alarm", want: "warning unbounded-wait 2 2", body: `
<ask/>
<pick>
<onMessage partnerLink="client" operation="confirm" variable="y"><key/><empty/></onMessage>
<onMessage partnerLink="client" operation="cancel" variable="y"><key/><empty/></onMessage>
‹<onAlarm><for>'P1D'</for><empty/></onAlarm>›</pick>
<answer/>`},
	{name: "a later message with no correlation", want: "warning uncorrelated-receive 2 2", body: `
<start/>
<receive partnerLink="client" operation="confirm" variable="y">‹<key/>›</receive>`},
	{name: "a callback from a partner that was called", want: "warning uncorrelated-receive 2 2", body: `
<start/>‹<invoke partnerLink="bank" operation="ping" inputVariable="none"/>›
<receive partnerLink="bank" operation="done" variable="y"/>`},
	{name: "two faults on different paths", want: "error missing-reply 1 1, error uninitialized-variable 2 2", body: `
<ask/>
<when $in.v = 1><set y $x.v/><answer/></when>`},
}

// isOfRuns is false for the static rules and remarks on the input, which have
// tests of their own.
func isOfRuns(f report.Finding) bool {
	return !strings.HasPrefix(string(f.Rule), "SA") && f.Rule != source.Input
}

func found(result report.Result, least source.Severity) string {
	var list []string
	for _, f := range result.Findings {
		if !isOfRuns(f) || f.Severity == source.Note && least != source.Note {
			continue
		}
		last := 0
		if len(f.Trace) > 0 {
			last = f.Trace[len(f.Trace)-1].Line
		}
		list = append(list, fmt.Sprintf("%s %s %d %d", f.Severity, f.Rule, f.Line, last))
	}
	return strings.Join(list, ", ")
}

func TestFindings(t *testing.T) { checkCases(t, faultCases) }

func checkCases(t *testing.T, cases []fault) {
	t.Helper()
	for _, c := range cases {
		for i, d := range dialects {
			if c.only20 && i > 0 {
				continue
			}
			t.Run(c.name+" in "+d.name, func(t *testing.T) {
				folder := t.TempDir()
				filetest.Write(t, filepath.Join(folder, "t.wsdl"), definitions)
				options := pipeline.Options{BPEL: bpel.Options{Engine: c.engine}, Process: pipeline.ProcessOptions{PartnerFaults: c.partners}}
				verify := verifyOne
				if i == 0 {
					verify = verifyEveryWay
				}
				c.check(t, verify(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), d.spell(c.body, false)), options))
				if strings.ContainsAny(c.body, "«‹") {
					twin := verifyOne(t, filetest.Write(t, filepath.Join(folder, "twin.bpel"), d.spell(c.body, true)), options)
					if got := found(twin, source.Warning); got != "" || twin.Status != report.Passed {
						t.Errorf("the twin is %s: %v", twin.Status, twin.Findings)
					}
				}
			})
		}
	}
}

func TestAFaultWithNoDataLeavesTheVariableOfItsHandlerUnset(t *testing.T) {
	const body = `
<faultHandlers><catch faultName="t:bad" faultVariable="x"><set y $x.v/></catch></faultHandlers>
<start/><throw faultName="t:bad"‹ faultVariable="in"›/>`
	folder, bpel4ws := t.TempDir(), dialects[2]
	filetest.Write(t, filepath.Join(folder, "t.wsdl"), definitions)
	fault{want: "error uninitialized-variable 1 1"}.check(t, verifyOne(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), bpel4ws.spell(body, false)), pipeline.Options{}))
	fault{}.check(t, verifyOne(t, filetest.Write(t, filepath.Join(folder, "twin.bpel"), bpel4ws.spell(body, true)), pipeline.Options{}))
}

func (c fault) check(t *testing.T, result report.Result) {
	t.Helper()
	if got := found(result, source.Note); got != c.want || result.States == nil {
		t.Errorf("got %q, want %q\n%v", got, c.want, result.Findings)
	}
	for _, f := range result.Findings {
		if f.Severity != source.Note && isOfRuns(f) && !strings.Contains(f.Message, "; ") {
			t.Errorf("no advice in %q", f.Message)
		}
	}
}
