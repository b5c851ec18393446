package translate_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// An engineVariant is a body for the processes of the engine corpus, with what
// ActiveBPEL 4.1 did. In it [1] adds a digit to the answer, ~1 waits a second, !f throws,
// ( ) is a sequence, and {cs no} is a correlation with its initiate and its pattern.
type engineVariant struct {
	name string
	engineRun
	body string
}

func (v engineVariant) write(t *testing.T) string {
	t.Helper()
	frame, definitions := "base.bpel", "t.wsdl"
	digit, wait := `$1<assign><copy><from>$$out.v * 10 + $2</from><to>$$out.v</to></copy></assign>`, `<wait><for>'PT${1}S'</for></wait>`
	if strings.HasPrefix(v.name, "BPEL4WS") {
		frame, definitions, wait = "v1_repeated.bpel", "t1.wsdl", `<wait for="'PT${1}S'"/>`
		digit = `$1<assign><copy><from expression="bpel:getVariableData('out','v') * 10 + $2"/><to variable="out" part="v"/></copy></assign>`
	}
	body := v.body
	for _, pair := range [][2]string{
		{`([\s>}])\[(\d)\]`, digit},
		{`~(\d)`, wait},
		{`!(\w)`, `<throw faultName="t:$1"/>`},
		{`\( `, `<sequence>`},
		{` \)`, `</sequence>`},
		{`\{(\w+) (\w+)\}`, `<correlations><correlation set="$1" initiate="$2"/></correlations>`},
		{`\{(\w+) (\w+) (\S+?)\}`, `<correlations><correlation set="$1" initiate="$2" pattern="$3"/></correlations>`},
		{`<let>(\S+) := (.*?)</let>`, `<assign><copy><from>$2</from><to>$1</to></copy></assign>`},
		{`<(/?)fh>`, `<${1}faultHandlers>`},
		{`<(receive|reply|onMessage|onEvent) `, `<$1 partnerLink="client" `},
		{`<invoke `, `<invoke partnerLink="partner" `},
	} {
		body = regexp.MustCompile(pair[0]).ReplaceAllString(body, pair[1])
	}
	text, dir := filetest.Read(t, corpus.Path(t, "bpel", "engine", frame)), t.TempDir()
	before, _, _ := strings.Cut(text, "</assign>")
	path := filepath.Join(dir, "variant.bpel")
	filetest.Write(t, filepath.Join(dir, definitions), filetest.Read(t, corpus.Path(t, "bpel", "engine", definitions)))
	filetest.Write(t, path, before+"</assign>"+body+text[strings.LastIndex(text, "<reply"):])
	return path
}

func TestEngineVariants(t *testing.T) {
	for _, v := range engineVariants {
		t.Run(v.name, func(t *testing.T) {
			path := v.write(t)
			simulateRun(t, bpel.Standard, path, v.engineRun)
			// The process's own fault, f, is no error.
			verifyRun(t, path, v.engineRun, v.end != simulate.Completed && v.end != "faulted:f", "")
		})
	}
}

func record(children string) string {
	return `<variable name="r" element="t:rec"><from><literal><t:rec>` + children + `</t:rec></literal></from></variable>`
}

var engineVariants = []engineVariant{
	{"a terminated scope leaves a request open", engineRun{"go=1 go2=1", "fault:missingReply,fault:missingReply", "faulted:missingReply"},
		`<scope><fh><catchAll>[1]</catchAll></fh><flow><links><link name="l"/></links><scope><messageExchanges><messageExchange name="x"/></messageExchanges>( <receive operation="go2" variable="in" messageExchange="x">
		<sources><source linkName="l"/></sources>{cs no}</receive> ~5 <reply operation="go2" variable="out" messageExchange="x"/> )</scope>
		<throw faultName="t:f"><targets><target linkName="l"/></targets></throw></flow></scope>`},
	{"its termination handler replies", engineRun{"go=1 go2=1", "1,0", "completed"},
		`<scope><fh><catchAll>[1]</catchAll></fh><flow><links><link name="l"/></links><scope><messageExchanges><messageExchange name="x"/></messageExchanges>
		<terminationHandler><reply operation="go2" variable="out" messageExchange="x"/></terminationHandler>( <receive operation="go2" variable="in" messageExchange="x">
		<sources><source linkName="l"/></sources>{cs no}</receive> <while><condition>true()</condition>~5</while> )</scope>
		<throw faultName="t:f"><targets><target linkName="l"/></targets></throw></flow></scope>`},
	{"a handler rethrows with a request open", engineRun{"go=1 go2=1", "fault:missingReply,fault:missingReply", "faulted:missingReply"},
		`<scope><fh><catchAll>[1]</catchAll></fh><scope><messageExchanges><messageExchange name="x"/></messageExchanges><fh><catchAll>
		<rethrow/></catchAll></fh>( <receive operation="go2" variable="in" messageExchange="x">{cs no}</receive> !f )</scope></scope>`},
	{"a handler replies and rethrows", engineRun{"go=1 go2=1", "1,0", "completed"},
		`<scope><fh><catchAll>[1]</catchAll></fh><scope><messageExchanges><messageExchange name="x"/></messageExchanges><fh><catchAll>( <reply operation="go2" variable="out" messageExchange="x"/> <rethrow/> )</catchAll></fh>( <receive operation="go2" variable="in" messageExchange="x">{cs no}</receive> !f )</scope></scope>`},
	{"missingReply is raised once", engineRun{"go=1 go2=1", "12,fault:missingReply", "completed"},
		`<scope><fh><catch faultName="bpel:missingReply">[2]</catch></fh><scope><fh><catchAll>[1]</catchAll></fh><scope><messageExchanges>
		<messageExchange name="x"/></messageExchanges>( <receive operation="go2" variable="in" messageExchange="x">{cs no}</receive> !f )</scope></scope></scope>`},
	{"equal branches of a pick are caught", engineRun{"go=1", "1", "completed"},
		`<scope><fh><catch faultName="bpel:conflictingReceive">[1]</catch></fh><pick><onMessage operation="ping" variable="in">{cs no}[2]</onMessage>
		<onMessage operation="ping" variable="in">{cs no}[3]</onMessage><onAlarm><for>'PT1S'</for>[4]</onAlarm></pick></scope>`},
	{"an event needs its set when it is enabled", engineRun{"go=1", "fault:correlationViolation", "faulted:correlationViolation"},
		`<scope><correlationSets><correlationSet name="c2" properties="t:id"/></correlationSets><eventHandlers>
		<onEvent operation="ping" variable="ev" messageType="t:m">{c2 no}<scope>[1]</scope></onEvent></eventHandlers>~1</scope>`},
	{"a set that an invoke has initiated", engineRun{"go=1", "4", "completed"},
		`<scope><correlationSets><correlationSet name="c2" properties="t:id"/></correlationSets>( <invoke operation="call" inputVariable="out" outputVariable="in">{c2 yes request}</invoke> <pick>
		<onMessage operation="ping" variable="in">{c2 no}[2]</onMessage><onAlarm><for>'PT1S'</for>[4]</onAlarm></pick> )</scope>`},
	{"a second value for a set", engineRun{"go=1", "fault:correlationViolation", "faulted:correlationViolation"},
		`<scope><correlationSets><correlationSet name="c2" properties="t:id"/></correlationSets>( <invoke operation="call" inputVariable="out" outputVariable="in">{c2 yes request}</invoke> [1] <invoke operation="call" inputVariable="out" outputVariable="in">{c2 no request}</invoke> )</scope>`},
	{"the same value for a set", engineRun{"go=1", "0", "completed"},
		`<scope><correlationSets><correlationSet name="c2" properties="t:id"/></correlationSets>( <invoke operation="call" inputVariable="out" outputVariable="in">{c2 yes request}</invoke> <invoke operation="call" inputVariable="out" outputVariable="in">{c2 no request}</invoke> )</scope>`},
	{"a response that matches", engineRun{"go=77", "77", "completed"},
		`<invoke operation="call" inputVariable="in" outputVariable="out">{cs no request-response}</invoke>`},
	{"a request initiates what its response must match", engineRun{"go=1", "1", "completed"},
		`<scope><correlationSets><correlationSet name="c2" properties="t:id"/></correlationSets><scope><fh>
		<catch faultName="bpel:correlationViolation">[1]</catch></fh><invoke operation="call" inputVariable="in" outputVariable="in">{c2 yes request-response}</invoke></scope></scope>`},
	{"an initial value with two nodes", engineRun{"go=1", "1", "completed"},
		`<scope><fh><catch faultName="bpel:scopeInitializationFailure">[1]</catch><catchAll>[2]</catchAll></fh><scope><variables>` + record(`<t:a>1</t:a>
		<t:a>2</t:a>`) + `<variable name="n" type="x:int"><from>$r/t:a</from></variable></variables>( [3] )</scope></scope>`},
	{"an initial value with no node", engineRun{"go=1", "fault:scopeInitializationFailure", "faulted:scopeInitializationFailure"},
		`<scope><fh><catch faultName="bpel:selectionFailure">[1]</catch></fh><scope><variables>` + record(`<t:a>1</t:a><t:a>2</t:a>`) + `<variable name="n" type="x:int">
		<from>$r/t:b</from></variable></variables>( [3] )</scope></scope>`},
	{"the element itself comes before its head", engineRun{"go=1", "2", "completed"},
		`<scope><variables><variable name="e" element="t:member"><from><literal><t:member>4</t:member></literal></from></variable></variables>( <scope>
		<fh><catch faultName="t:f" faultVariable="d" faultElement="t:head">[1]</catch>
		<catch faultName="t:f" faultVariable="d" faultElement="t:member">[2]</catch></fh><throw faultName="t:f" faultVariable="e"/></scope> )</scope>`},
	{"a head with no fault name", engineRun{"go=1", "1", "completed"},
		`<scope><variables><variable name="e" element="t:member"><from><literal><t:member>4</t:member></literal></from></variable></variables>( <scope>
		<fh><catch faultVariable="d" faultElement="t:head">[1]</catch><catchAll>[2]</catchAll></fh>
		<throw faultName="t:f" faultVariable="e"/></scope> )</scope>`},
	{"a head for the part of a message", engineRun{"go=1", "1", "completed"},
		`<scope><variables><variable name="e" messageType="t:em"/></variables>( <let>$e.e := <literal><t:member>4</t:member></literal></let><scope>
		<fh><catch faultName="t:f" faultVariable="d" faultElement="t:head">[1]</catch><catchAll>[2]</catchAll></fh>
		<throw faultName="t:f" faultVariable="e"/></scope> )</scope>`},
	{"a member does not take its head", engineRun{"go=1", "2", "completed"},
		`<scope><variables><variable name="e" element="t:head"><from><literal><t:head>4</t:head></literal></from></variable></variables>( <scope>
		<fh><catch faultName="t:f" faultVariable="d" faultElement="t:member">[1]</catch><catchAll>[2]</catchAll></fh>
		<throw faultName="t:f" faultVariable="e"/></scope> )</scope>`},
	{"a target with two nodes", engineRun{"go=1", "fault:selectionFailure", "faulted:selectionFailure"},
		`<scope><variables>` + record(`<t:a>1</t:a><t:a>2</t:a>`) + `</variables>( <let>$r/t:a := 5</let> )</scope>`},
	{"a position selects one node", engineRun{"go=1", "2", "completed"},
		`<scope><variables>` + record(`<t:a>1</t:a><t:a>2</t:a>`) + `</variables>( <let>$out.v := $r/t:a[2]</let> )</scope>`},
	{"a position past the end", engineRun{"go=1", "fault:selectionFailure", "faulted:selectionFailure"},
		`<scope><variables>` + record(`<t:a>1</t:a><t:a>2</t:a>`) + `</variables>( <let>$out.v := $r/t:a[3]</let> )</scope>`},
	{"two nodes through another variable", engineRun{"go=1", "fault:selectionFailure", "faulted:selectionFailure"},
		`<scope><variables>` + record(`<t:a>1</t:a><t:a>2</t:a>`) + `<variable name="q" element="t:rec"/></variables>( <let>$q := $r</let><let>$out.v := $q/t:a</let> )</scope>`},
	{"a later literal lacks the node", engineRun{"go=1", "fault:selectionFailure", "faulted:selectionFailure"},
		`<scope><variables>` + record(`<t:b>1</t:b>`) + `</variables>( <let>$r := <literal><t:rec><t:a>1</t:a></t:rec></literal></let><let>$out.v := $r/t:b</let> )</scope>`},
	{"a later literal has one node", engineRun{"go=1", "1", "completed"},
		`<scope><variables>` + record(`<t:a>1</t:a><t:a>2</t:a>`) + `</variables>( <let>$r := <literal><t:rec><t:a>1</t:a></t:rec></literal></let><let>$out.v := $r/t:a</let> )</scope>`},
	{"some item differs", engineRun{"go=1", "fault:f", "faulted:f"},
		`<scope><variables>` + record(`<t:a>1</t:a><t:a>2</t:a>`) + `</variables>( <if><condition>$r/t:a != 1</condition>!f</if> )</scope>`},
	{"a variable that is no duration", engineRun{"go=1", "fault:invalidExpressionValue", "faulted:invalidExpressionValue"},
		`<scope><variables><variable name="s" type="x:string"><from>'soon'</from></variable></variables>( <wait><for>$s</for></wait> )</scope>`},
	{"a variable that is a duration", engineRun{"go=1", "0", "completed"},
		`<scope><variables><variable name="s" type="x:string"><from>'PT1S'</from></variable></variables>( <wait><for>$s</for></wait> )</scope>`},
	{"an alarm that is no duration", engineRun{"go=1", "fault:invalidExpressionValue", "faulted:invalidExpressionValue"},
		`<scope><variables><variable name="s" type="x:string"><from>'soon'</from></variable></variables>( <scope><eventHandlers><onAlarm>
		<for>$s</for><scope>[1]</scope></onAlarm></eventHandlers>~1</scope> )</scope>`},
	{"an alarm is evaluated once", engineRun{"go=1", "0", "completed"},
		`<scope><variables><variable name="s" type="x:string"><from>'PT5S'</from></variable></variables>( <scope><eventHandlers><onAlarm>
		<for>$s</for><scope>[1]</scope></onAlarm></eventHandlers>( <let>$s := 'soon'</let> ~1 )</scope> )</scope>`},
	{"a counter goes below zero", engineRun{"go=1", "fault:invalidExpressionValue", "faulted:invalidExpressionValue"},
		`<scope><variables><variable name="n" type="x:int"><from>2</from></variable></variables>( <while><condition>$n &gt;= 0</condition><let>$n := $n - 1</let></while>
		<forEach counterName="i" parallel="no"><startCounterValue>1</startCounterValue><finalCounterValue>$n</finalCounterValue><scope>[1]</scope></forEach> )</scope>`},
	{"a counter stops at zero", engineRun{"go=1", "0", "completed"},
		`<scope><variables><variable name="n" type="x:int"><from>2</from></variable></variables>( <while><condition>$n &gt; 0</condition><let>$n := $n - 1</let></while>
		<forEach counterName="i" parallel="no"><startCounterValue>1</startCounterValue><finalCounterValue>$n</finalCounterValue><scope>[1]</scope></forEach> )</scope>`},
	{"a difference that a test guards", engineRun{"go=3", "1", "completed"},
		`<if><condition>$in.v &gt; 1</condition><forEach counterName="i" parallel="no"><startCounterValue>1</startCounterValue>
		<finalCounterValue>$in.v - 2</finalCounterValue><scope>[1]</scope></forEach></if>`},
	{"BPEL4WS: nested scopes are terminated from the inside", engineRun{"go=1", "123", "completed"},
		`<scope><fh><catchAll>[3]</catchAll></fh><flow><scope><fh><catchAll>[2]</catchAll></fh><scope><fh><catchAll>[1]</catchAll></fh>~2</scope></scope>( ~1 !f )</flow></scope>`},
	{"BPEL4WS: a handler of forcedTermination replaces compensation", engineRun{"go=1", "23", "completed"},
		`<scope><fh><catchAll>[3]</catchAll></fh><flow><scope><fh><catch faultName="bpel:forcedTermination">[2]</catch></fh>( <scope name="s1">
		<compensationHandler>[1]</compensationHandler><empty/></scope> ~2 )</scope>( ~1 !f )</flow></scope>`},
	{"BPEL4WS: another catch leaves the default", engineRun{"go=1", "13", "completed"},
		`<scope><fh><catchAll>[3]</catchAll></fh><flow><scope><fh><catch faultName="t:g">[2]</catch></fh>( <scope name="s1">
		<compensationHandler>[1]</compensationHandler><empty/></scope> ~2 )</scope>( ~1 !f )</flow></scope>`},
	{"BPEL4WS: one scope and then all", engineRun{"go=1", "fault:repeatedCompensation", "faulted:repeatedCompensation"},
		`<scope><fh><catchAll>( <compensate scope="s1"/> <compensate/> )</catchAll></fh>( <scope name="s1"><compensationHandler>[1]</compensationHandler>
		<empty/></scope> !f )</scope>`},
	{"BPEL4WS: each scope once", engineRun{"go=1", "12", "completed"},
		`<scope><fh><catchAll>( <compensate scope="s1"/> <compensate scope="s2"/> )</catchAll></fh>( <scope name="s1"><compensationHandler>[1]</compensationHandler>
		<empty/></scope> <scope name="s2"><compensationHandler>[2]</compensationHandler><empty/></scope> !f )</scope>`},
	{"BPEL4WS: a scope that has not completed", engineRun{"go=1", "0", "completed"},
		`<scope><fh><catchAll>( <compensate scope="s1"/> <compensate scope="s1"/> )</catchAll></fh>( !f <scope name="s1">
		<compensationHandler>[1]</compensationHandler><empty/></scope> )</scope>`},
	{"BPEL4WS: a name takes a fault with no data", engineRun{"go=1", "1", "completed"},
		`<scope><fh><catch faultName="t:f">[1]</catch><catchAll>[2]</catchAll></fh>!f</scope>`},
}
