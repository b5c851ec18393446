package bpel_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

const (
	executable = "http://docs.oasis-open.org/wsbpel/2.0/process/executable"
	abstract   = "http://docs.oasis-open.org/wsbpel/2.0/process/abstract"
	draft      = "http://schemas.xmlsoap.org/ws/2004/03/business-process/"
	bpel4ws    = "http://schemas.xmlsoap.org/ws/2003/03/business-process/"
	oracle     = ` xmlns:o="http://schemas.oracle.com/bpel/extension"`
)

// process puts its content at the start of line 2, after the variables a and b.
func process(space, content string) []byte {
	return fmt.Appendf(nil, `<process xmlns=%q xmlns:x="urn:x"%s><variables><variable name="a"/><variable name="b"/></variables>
%s</process>`, space, when(strings.Contains(content, "o:"), oracle), content)
}

func parse(t *testing.T, space, content string) (*ast.Process, error) {
	t.Helper()
	p, err := bpeltest.ReadXML(filepath.Join(t.TempDir(), "p.bpel"), process(space, content), bpel.Options{})
	if err != nil {
		return nil, err
	}
	return opaque.Value(p), nil
}

type treeCase struct{ space, content, want string }

var treeCases = []treeCase{
	{executable, `<sequence><receive partnerLink="p" operation="o" variable="a" createInstance="yes"><correlations><correlation set="s" initiate="join"/></correlations></receive>
		<invoke partnerLink="q" operation="o"><toParts><toPart part="x" fromVariable="a"/></toParts><fromParts><fromPart part="y" toVariable="b"/></fromParts></invoke>
		<reply partnerLink="p" operation="o" variable="b" faultName="x:no" messageExchange="m"/><validate variables="a b"/><exit/></sequence>`,
		"Sequence(Receive(p.o a start s(join)) Invoke(q.o x:a ->y:b) Reply(p.o b no m) Validate(a b) Exit)"},
	{executable, `<if><condition>$a.p &lt; 1</condition><empty/><elseif><condition><![CDATA[$a.p < 2]]></condition><exit/></elseif><else><sequence/></else></if>`,
		"If({$a.p < 1}Empty {$a.p < 2}Exit Sequence)"},
	{executable, `<repeatUntil><pick><onMessage partnerLink="p" operation="o" variable="a"><empty/></onMessage><onAlarm><for>'P1D'</for><exit/></onAlarm></pick><condition>$a</condition></repeatUntil>`,
		"RepeatUntil(Pick(on(o a Empty) alarm({'P1D'} Exit)) {$a})"},
	{executable, `<assign><copy><from variable="a" part="p"><query>/x:root/x:item[2]</query></from><to variable="b"><query>x:item</query></to></copy>
		<copy><from><literal><x:n k="v">1<x:m>2</x:m></x:n></literal></from><to>$b/x:n</to></copy><copy><from><literal> 5</literal></from><to variable="a" property="x:id"/></copy>
		<copy><from partnerLink="p" endpointReference="myRole"/><to partnerLink="q"/></copy></assign>`,
		"Assign(b/x:item=a.p/x:item[2] {$b/x:n}=n'12'(@k'v' m'2') a#id=' 5' q=p)"},
	{executable, `<flow suppressJoinFailure="yes"><links><link name="l.1"/></links><empty><sources><source linkName="l.1"><transitionCondition>$a</transitionCondition></source></sources></empty>
		<invoke partnerLink="p" operation="o"><targets><joinCondition>not($l.1)</joinCondition><target linkName="l.1"/></targets><catchAll><rethrow/></catchAll><compensationHandler><empty/></compensationHandler></invoke></flow>`,
		"Flow(Empty[l.1>{$a}] Scope(catchAll(Rethrow) compensation(Empty) Invoke(p.o))[>l.1{not($l.1)} suppress])"},
	{executable, `<scope isolated="yes" exitOnStandardFault="yes"><variables><variable name="c"><from>1</from></variable></variables>
		<faultHandlers><catch faultName="x:f" faultVariable="a" faultElement="x:e"><compensateScope target="S"/></catch></faultHandlers><terminationHandler><compensate/></terminationHandler>
		<eventHandlers><onEvent partnerLink="p" operation="o" variable="e" element="x:e"><scope><empty/></scope></onEvent><onAlarm><repeatEvery>'P1D'</repeatEvery><scope exitOnStandardFault="no"><empty/></scope></onAlarm></eventHandlers>
		<throw faultName="x:f" faultVariable="c"/></scope>`,
		"Scope(isolated exits $c={1} catch(f $a CompensateScope(S)) termination(Compensate) on(o e Scope(exits $e Empty)) alarm(every{'P1D'} Scope(Empty)) Throw(f c))"},
	{executable, `<forEach counterName="i" parallel="yes"><startCounterValue>1</startCounterValue><finalCounterValue>$a</finalCounterValue><completionCondition><branches>2</branches></completionCondition><scope><empty/></scope></forEach>`,
		"ForEach({1} {$a} parallel {2} Scope($i Empty))"},

	// The habits of Bataineh's thesis.
	{executable, `<if><condition>$ a = "cancel"</condition><extensionActivity><x:RecLabel CommID = 1></x:RecLabel></extensionActivity><invoke partnerLink="p" operation="o" InputVariable="a"/><else/></if>`,
		"If({$a = 'cancel'}Sequence(Extension(RecLabel CommID=1) Invoke(p.o a)) Empty)"},
	{executable, `<extensionActivity><end-label/></extensionActivity>`, "Extension(end-label)"},

	// Other dialects.
	{bpel4ws, `<switch><case condition="x:getVariableData('a','p','/r/s') > x:getVariableData('b','/r')"><terminate/></case><otherwise><wait until="x:getVariableData('a', $b)"/></otherwise></switch>`,
		"If({$a.p/s > $b}Exit Wait({x:getVariableData($a, $b)}))"},
	{bpel4ws, `<assign><copy><from>yes</from><to variable="a" part="p" query="/r"/></copy><copy><from expression="1"/><to variable="b" query="/r[1]//s"/></copy><copy><from><r xmlns="">1</r></from><to variable="b"/></copy></assign>`,
		"Assign(a.p='yes' b/self::node()[1]//s={1} b=r'1')"},
	{bpel4ws, `<flow><links><link name="l"/></links><empty><source linkName="l" transitionCondition="true()"/></empty><scope joinCondition="x:getLinkStatus('l')" variableAccessSerializable="yes"><target linkName="l"/>
		<faultHandlers><catch faultName="x:f" faultVariable="a"><compensate scope="S"/></catch></faultHandlers><eventHandlers><onMessage partnerLink="p" operation="o" variable="b"><empty/></onMessage></eventHandlers>
		<invoke partnerLink="p" operation="o"><correlations><correlation set="s" pattern="out"/></correlations></invoke></scope></flow>`,
		"Flow(Empty[l>{true()}] Scope(isolated catch(f $a outer CompensateScope(S)) on(o b Empty) Invoke(p.o s(no request)))[>l{$l}])"},
	{draft, `<if><condition>$a</condition><then><empty/></then><else><exit/></else></if>`, "If({$a}Empty Exit)"},
	{"", `<while condition="$a"><receive partner="p" operation="o"/></while>`, "While({$a} Receive(p.o))"},
	{abstract, `<while><condition opaque="yes"/><sequence><opaqueActivity/><invoke partnerLink="p" outputVariable="##opaque"/><assign><copy><opaqueFrom/><to variable="a"/></copy></assign></sequence></while>`,
		"While({bpel:opaque()} Sequence(OpaqueActivity Invoke(p.##opaque ->) Assign(a={bpel:opaque()})))"},
	{executable, `<while><condition>some $i in $a/n satisfies $i eq 1</condition><empty/></while>`, "While({some $i in $a/n satisfies $i eq 1} Empty)"},

	// Vendors.
	{bpel4ws, `<o:flowN N="$a" indexVariable="b"><o:annotation><o:pattern/></o:annotation><empty/></o:flowN>`, "ForEach({1} {$a} parallel Scope($b Empty))"},
	{executable, `<flow><links><link name="l"/></links><empty><o:skipCondition>$a</o:skipCondition><sources><source linkName="l"/></sources></empty><exit o:skipCondition="$b"/></flow>`,
		"Flow(If({not($a)}Empty)[l>] If({not($b)}Exit))"},
	{executable, `<assign><extensionAssignOperation><o:append><o:from variable="a"/><o:to>$b/n</o:to></o:append></extensionAssignOperation><o:remove><o:target variable="b" query="/r/n"/></o:remove>
		<extensionAssignOperation><x:fill into="a"/></extensionAssignOperation></assign>`,
		"Assign({$b/n}+=a b/n+={bpel:opaque()} a={bpel:opaque()})"},
	{bpel4ws, `<sequence><o:exec import="java.util.*"/><o:exec>Object v = getVariableData("a", "p"); setVariableData("b", "p", "/r/s", v); setVariableData("a", "text");</o:exec><o:checkpoint/></sequence>`,
		"Sequence(Assign(b.p/s={bpel:opaque($a.p)} a={bpel:opaque($a.p)}) Empty)"},
	{executable, `<o:inlineSubProcess name="S"><variables><variable name="a"/><variable name="out"/></variables><assign><copy><from>$a + 1</from><to variable="out"/></copy></assign></o:inlineSubProcess>
		<extensionActivity><o:call target="S"><o:param name="a" copyByValue="yes" variable="b"/><o:param name="out" copyByValue="no" variable="a"/></o:call></extensionActivity>`,
		"Scope($S/a=b Assign(a={$S/a + 1}))"},
	{executable, `<o:inlineSubProcess name="S"><o:call target="S"/></o:inlineSubProcess><o:call target="S"/>`, "Scope(Extension(call target=S))"},
	{executable, `<receive partnerLink="p" operation="o" o:headerVariable="b"><o:for>'PT5S'</o:for></receive>`, "Pick(on(o +b Empty) alarm({'PT5S'} Throw(timeout)))"},
	{executable, `<extensionActivity><x:peopleActivity name="Approve" inputVariable="a" outputVariable="b"><x:remoteTask/></x:peopleActivity></extensionActivity>`,
		"Sequence(Invoke(Approve.task a) Receive(Approve.outcome b))"},
	{executable, `<extensionActivity><x:retry result="$b"><x:body><exit/></x:body></x:retry></extensionActivity>`, "Extension(retry result=$b $b Exit)"},
	{executable, `<empty><x:afterwards><exit/></x:afterwards></empty>`, "Sequence(Empty Extension(afterwards Exit))"},
}

func TestTree(t *testing.T) {
	for _, c := range treeCases {
		p, err := parse(t, c.space, c.content)
		if err != nil {
			t.Errorf("%s: %v", c.want, err)
		} else if got := dump(p.Body); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestErrors(t *testing.T) {
	for content, want := range map[string]string{
		`<sequence><receiv/></sequence>`:                                         `2:11: <receiv> cannot stand in <sequence>; did you mean "receive"?`,
		`<empty><exit/></empty>`:                                                 "2:8: <exit> cannot stand in <empty>",
		`<pick><empty/></pick>`:                                                  "2:7: <empty> cannot stand in <pick>",
		`<invoke partnerLink="p"/>`:                                              "2:1: <invoke> needs the attribute operation",
		`<while><empty/></while>`:                                                "2:1: <while> needs a <condition>",
		`<scope isolated="maybe"><empty/></scope>`:                               `2:1: isolated must be yes or no, not "maybe"`,
		`<if><condition>1</condition><empty/><else/><else/></if>`:                "2:44: <if> may have only one <else>",
		`<empty><sources><source linkName="l"/></sources></empty>`:               "2:17: no flow around this activity declares the link l",
		"<while><condition>$a &lt; 1 and\n  $b == 2</condition><empty/></while>": `3:7: bad XPath: expected a value, found "="`,
		`<while condition="$a &lt;&lt; 1"><empty/></while>`:                      `2:26: bad XPath: expected a value, found "<"`,
		`<while><condition>concat('it is ', $a</condition><empty/></while>`:      `2:38: bad XPath: expected ")"`,
	} {
		if _, err := parse(t, executable, content); err == nil || !strings.Contains(err.Error(), "p.bpel:"+want) {
			t.Errorf("%s: got %v, want %s", content, err, want)
		}
	}
	if _, err := bpeltest.ReadXML("p", []byte("<definitions/>"), bpel.Options{}); err == nil || !strings.Contains(err.Error(), "not a BPEL process") {
		t.Errorf("a WSDL document: %v", err)
	}
}

func TestWarningsAndAssumptions(t *testing.T) {
	for content, want := range map[string]string{
		`<scope><empty/><exit/></scope>`: "2:1: <scope> has 2 activities with no <sequence>",
		`<scope/>`:                       "2:1: <scope> has no activity",
		`<empty name=e/>`:                "2:13: the attribute value e has no quotes",
		`<invoke partnerLink="p" operation="o" outputVarible="a"/>`:                                  `2:1: the attribute outputVarible of <invoke> is unknown, and is ignored; did you mean "outputVariable"?`,
		`<wait><for>1 day</for></wait>`:                                                              "2:14: bad XPath",
		`<o:inlineSubProcess name="S"/><empty/>`:                                                     "2:1: nothing calls the sub-process S",
		`<empty><x:audit/></empty>`:                                                                  "{2 8 } the extension <audit> is taken to do nothing",
		`<wait><for expressionLanguage="urn:js">a</for></wait>`:                                      `{2 7 } "a" is not XPath 1.0`,
		`<while><condition expressionLanguage="urn:xpath2.0">$a &lt; $b</condition><empty/></while>`: "{2 8 } comparisons in XPath 2.0",
	} {
		p, err := parse(t, executable, content)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(p.Warnings, p.Assumptions); !strings.Contains(got, want) || len(p.Warnings)+len(p.Assumptions) != 1 {
			t.Errorf("%s: got %s, want only %s", content, got, want)
		}
	}
}

func TestCallsCannotUnfoldWithoutBound(t *testing.T) {
	content := `<o:call target="S0"/>`
	for i := range 30 {
		content += fmt.Sprintf(`<o:inlineSubProcess name="S%d"><sequence>%s<o:call target="S%[3]d"/><o:call target="S%[3]d"/></sequence></o:inlineSubProcess>`,
			i, "<documentation>"+strings.Repeat("<x:p/>", 200)+"</documentation>", i+1)
	}
	if _, err := parse(t, executable, content); err == nil || !strings.Contains(err.Error(), "unfold past the limit") {
		t.Errorf("got %.200v", err)
	}
}

func TestEngine(t *testing.T) {
	for content, want := range map[string]ast.Engine{
		`<empty/>`:        ast.UnknownEngine,
		`<o:checkpoint/>`: ast.Oracle,
		`<empty xmlns:e="http://ode.apache.org/activityRecovery"/>`:                               ast.ODE,
		`<empty xmlns:e="http://www.sun.com/wsbpel/2.0/process/executable/SUNExtension/Editor"/>`: ast.OpenESB,
	} {
		if p, err := parse(t, executable, content); err != nil || p.Engine != want {
			t.Errorf("%s: got %+v, %v", content, p, err)
		}
	}
}

func TestPreorderReachesHandlersAndExtensions(t *testing.T) {
	p, err := parse(t, executable, `<faultHandlers><catchAll><rethrow/></catchAll></faultHandlers>
		<if><condition>1</condition><x:around><exit/></x:around></if>`)
	if err != nil {
		t.Fatal(err)
	}
	got := ""
	for a := range ast.Preorder(p) {
		got += " " + a.Head().Element
	}
	if want := " process rethrow if around exit"; got != want {
		t.Errorf("got%s, want%s", got, want)
	}
}
