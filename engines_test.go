package troth_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// The processes here use the desk of the field cases: the operations ask (two-way) and tell, on
// a message Doc whose part p has an id, an optional ref, and any number of lines.
const (
	deskProcess = `<process name="%s" targetNamespace="urn:case" xmlns="%s" xmlns:bpel="%[2]s" xmlns:t="urn:desk" xmlns:xsd="http://www.w3.org/2001/XMLSchema" %s>
<import namespace="urn:desk" location="desk.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>
<partnerLinks><partnerLink name="client" partnerLinkType="t:Link" myRole="desk"/><partnerLink name="store" partnerLinkType="t:Link" partnerRole="desk"/>%s</partnerLinks>
<variables><variable name="in" messageType="t:Doc"/><variable name="out" messageType="t:Doc"/><variable name="n" type="xsd:int"/>%s</variables>
<sequence>%s</sequence></process>`
	oracleSpaces = `xmlns:bpelx="http://schemas.oracle.com/bpel/extension" xmlns:ora="http://schemas.oracle.com/xpath/extension"`
	bpel20       = "http://docs.oasis-open.org/wsbpel/2.0/process/executable"
	bpel11       = "http://schemas.xmlsoap.org/ws/2003/03/business-process/"
)

var deskWords = strings.NewReplacer(
	"<asked/>", `<receive partnerLink="client" operation="ask" variable="in" createInstance="yes"/>`,
	"<told/>", `<receive partnerLink="client" operation="tell" variable="in" createInstance="yes"/>`,
	"<echo/>", `<reply partnerLink="client" operation="ask" variable="in"/>`,
	"<answer/>", `<reply partnerLink="client" operation="ask" variable="out"/>`,
	"<ask ", `<invoke partnerLink="store" operation="ask" inputVariable="in" outputVariable="out" `,
	"<tell ", `<invoke partnerLink="store" operation="tell" inputVariable="in" `,
	"<zero/>", `<assign><copy><from>0</from><to>$n</to></copy></assign>`,
	"<count/>", `<assign><copy><from>$n + 1</from><to>$n</to></copy></assign>`,
	"<literal-id/>", `<copy><from><literal><t:doc><t:id>1</t:id></t:doc></literal></from><to>$out.p</to></copy>`,
	"<x>", "<extensionActivity>", "</x>", "</extensionActivity>",
)

// An engineCase is a process with all its errors and warnings, as "severity rule".
type engineCase struct {
	name, body, want string
	links, variables string
	old              bool              // in BPEL4WS
	plain            bool              // with no vendor's namespace
	files            map[string]string // beside it
	partner          string            // the body of a process that plays the store
	// answers are those that simulate lists for ask=7.
	answers string
}

var onODE = map[string]string{"deploy.xml": `<deploy xmlns="http://www.apache.org/ode/schemas/dd/2007/03" xmlns:c="urn:case"><process name="c:Case"/></deploy>`}

const (
	auditWSDL = `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:desk" xmlns:p="http://docs.oasis-open.org/wsbpel/2.0/plnktype" targetNamespace="urn:desk">
<p:partnerLinkType name="Audit"><p:role name="desk" portType="t:Desk"/></p:partnerLinkType></definitions>`
	stampFile = `<bpelx:subProcess name="Stamp" xmlns="` + bpel20 + `" ` + oracleSpaces + ` xmlns:t="urn:desk" xmlns:xsd="http://www.w3.org/2001/XMLSchema">
<variables><variable name="doc" messageType="t:Doc"/><variable name="id" type="xsd:string"/></variables>
<assign><copy><from>concat($id, '!')</from><to>$doc.p/t:id</to></copy></assign></bpelx:subProcess>`
	callStamp = `<x><bpelx:call target="t:Stamp"><bpelx:param name="doc" copyByValue="no" variable="out"/>%s</bpelx:call></x>`
	idParam   = `<bpelx:param name="id" copyByValue="yes">$in.p/t:id</bpelx:param>`
)

var engineCases = []engineCase{
	{name: "a replay counts its rounds", answers: "3", body: `<asked/><zero/>
		<scope name="S"><scope><sequence><count/><if><condition>$n &lt; 3</condition><x><bpelx:replay scope="S"/></x></if></sequence></scope></scope>
		<assign><copy><from>$n</from><to>$out.p/t:id</to></copy></assign><answer/>`},
	{name: "a replay passes a catchAll", want: "error endless-loop", body: `<asked/>
		<scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers><throw faultName="bpelx:replay"/></scope><echo/>`},
	{name: "a replay ends the branches beside it", answers: "7", body: `<asked/><zero/>
		<scope><flow><sequence><count/><if><condition>$n = 1</condition><x><bpelx:replay/></x></if></sequence><tell /></flow></scope><echo/>`},
	{name: "a replay forgets the variables of its scope", want: "error uninitialized-variable", body: `<asked/><zero/>
		<scope><variables><variable name="v" type="xsd:int"/></variables><if><condition>$n = 0</condition>
		<sequence><count/><assign><copy><from>1</from><to>$v</to></copy></assign><x><bpelx:replay/></x></sequence>
		<else><assign><copy><from>$v</from><to>$n</to></copy></assign></else></if></scope><echo/>`},
	{name: "a replay keeps the counter of its round", body: `<asked/><forEach counterName="i" parallel="no">
		<startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
		<scope><faultHandlers><catchAll><x><bpelx:replay/></x></catchAll></faultHandlers>
		<sequence><assign><copy><from>$i</from><to>$in.p/t:id</to></copy></assign><ask /></sequence></scope></forEach><echo/>`},

	{name: "an assertion that always holds", answers: "7", body: `<asked/><zero/><x><bpelx:assert><bpelx:expression>$n = 0</bpelx:expression></bpelx:assert></x><echo/>`},
	{name: "an assertion guards what follows", answers: "7", body: `<asked/><x><bpelx:assert><bpelx:expression>$in.p/t:id != 'bad'</bpelx:expression></bpelx:assert></x>
		<if><condition>$in.p/t:id != 'bad'</condition><echo/></if>`},
	{name: "a preAssert comes before the call", want: "error missing-reply", answers: "fault:missingReply", body: `<asked/>
		<scope><faultHandlers><catch faultName="bpelx:preAssertFailure"><empty/></catch></faultHandlers><sequence>
		<tell ><bpelx:preAsserts><bpelx:preAssert><bpelx:expression>$in.p/t:id != 7</bpelx:expression></bpelx:preAssert></bpelx:preAsserts></invoke><echo/></sequence></scope>`},
	{name: "a postAssert in BPEL4WS", old: true, want: "error missing-reply", body: `<asked/>
		<scope><faultHandlers><catch faultName="t:Low"><empty/></catch></faultHandlers><sequence>
		<ask ><bpelx:postAssert faultName="t:Low" expression="bpel:getVariableData('out','p','/t:doc/t:id') > 0"/></invoke><echo/></sequence></scope>`},
	{name: "an assert inside an invoke", old: true, want: "error missing-reply", body: `<asked/>
		<scope><faultHandlers><catch faultName="t:Low"><empty/></catch></faultHandlers><sequence>
		<ask ><bpelx:assert faultName="t:Low" expression="bpel:getVariableData('out','p','/t:doc/t:id') > 0"/></invoke><echo/></sequence></scope>`},
	{name: "a fault of the engine has its summary", answers: "? 7", body: `<asked/>
		<scope><faultHandlers><catch faultVariable="why" faultMessageType="bpelx:RuntimeFaultMessage">
		<assign><copy><from>$why.summary</from><to>$in.p/t:id</to></copy></assign></catch></faultHandlers>
		<x><bpelx:assert><bpelx:expression>$in.p/t:id != 7</bpelx:expression></bpelx:assert></x></scope><echo/>`},

	{name: "a timeout ends a wait", body: `<asked/><tell /><receive partnerLink="client" operation="tell" variable="out"><bpelx:for>'PT5M'</bpelx:for></receive><echo/>`,
		want: "warning uncorrelated-receive"},
	{name: "a timeout that is past is ignored", want: "warning input, warning unbounded-wait, warning uncorrelated-receive",
		body: `<asked/><receive partnerLink="client" operation="tell" variable="out"><bpelx:until>'2010-01-24T11:00-08:00'</bpelx:until></receive><echo/>`},
	{name: "a negative timeout is ignored", want: "warning input, warning unbounded-wait, warning uncorrelated-receive",
		body: `<asked/><receive partnerLink="client" operation="tell" variable="out"><bpelx:for>'-PT5M'</bpelx:for></receive><echo/>`},

	{name: "a computed timeout that is negative", want: "warning uncorrelated-receive", answers: "none", body: `<asked/><receive partnerLink="client" operation="tell" variable="out">
		<bpelx:for>concat('-PT', $in.p/t:id, 'S')</bpelx:for></receive><echo/>`},
	{name: "a computed timeout that fires", want: "warning uncorrelated-receive", answers: "fault:timeout", body: `<asked/><receive partnerLink="client" operation="tell" variable="out">
		<bpelx:for>concat('PT', $in.p/t:id, 'S')</bpelx:for></receive><echo/>`},

	{name: "an assign that validates in BPEL4WS", old: true, want: "error uncaught-fault",
		body: `<asked/><echo/><assign bpelx:validate="yes"><copy><from expression="'many'"/><to variable="n"/></copy></assign>`},
	{name: "a copy into a literal that lacks the node", want: "error uncaught-fault", answers: "fault:selectionFailure",
		body: `<asked/><assign><literal-id/></assign><assign><copy><from>2</from><to>$out.p/t:ref</to></copy></assign><answer/>`},
	{name: "a literal that lacks the node, in a variable that also gets a message", want: "error uncaught-fault",
		body: `<asked/><ask /><assign><literal-id/></assign><assign><copy><from>2</from><to>$out.p/t:ref</to></copy></assign><answer/>`},
	{name: "a message that replaces a literal which lacked the node", want: "warning selection-failure",
		body: `<asked/><assign><literal-id/></assign><answer/><assign><copy><from variable="in"/><to variable="out"/></copy></assign>
		<assign><copy><from>2</from><to>$out.p/t:ref</to></copy></assign>`},
	{name: "insertMissingToData makes the node",
		body: `<asked/><assign><literal-id/><copy bpelx:insertMissingToData="yes"><from>2</from><to>$out.p/t:ref</to></copy></assign><answer/>`},
	{name: "an unset variable gets all its nodes", body: `<asked/><if><condition>$in.p/t:id = 1</condition><assign><literal-id/></assign>
		<else><assign><copy><from>1</from><to>$out.p/t:id</to></copy></assign></else></if><if><condition>$in.p/t:id != 1</condition>
		<assign><copy><from>2</from><to>$out.p/t:ref</to></copy></assign></if><answer/>`},
	{name: "a copy into a node that the caller may leave out", want: "warning selection-failure",
		body: `<asked/><assign><copy><from>2</from><to>$in.p/t:ref</to></copy></assign><echo/>`},
	{name: "a message that nothing assigns", want: "warning uninitialized-variable", body: `<asked/><answer/>`},
	{name: "a message that one path assigns", want: "error uninitialized-variable", body: `<asked/><if><condition>$in.p/t:id = 1</condition><ask /></if><answer/>`},
	{name: "an unset number in WS-BPEL 2.0", want: "error uninitialized-variable", body: `<asked/><count/><echo/>`},
	{name: "an unset number in BPEL4WS", old: true, want: "warning uninitialized-variable", answers: "7",
		body: `<asked/><assign><copy><from variable="n"/><to variable="out" part="p" query="/t:doc/t:id"/></copy></assign><echo/>`},

	{name: "countNodes of a path", want: "error missing-reply", body: `<asked/><if><condition>ora:countNodes($in.p/t:line) > 0</condition><echo/></if>`},
	{name: "getNodeValue and getNodes", answers: "7", body: `<asked/><if><condition>ora:getNodeValue($in.p/t:id) = 'a'</condition><echo/></if>
		<if><condition>ora:getNodes('in', 'p', '/t:doc/t:id') != 'a'</condition><echo/></if>`},
	{name: "getElement counts from 1", want: "error uncaught-fault",
		body: `<asked/><echo/><assign><copy><from>ora:getElement('in', 'p', '/t:doc/t:line', 0)</from><to>$n</to></copy></assign>`},
	{name: "appendToList writes its variable", want: "warning missing-reply", body: `<asked/><assign><literal-id/></assign>
		<assign><copy><from>ora:appendToList('out', 'p', '/t:doc/t:line', $in.p/t:id)</from><to>$n</to></copy></assign>
		<if><condition>count($out.p/t:line) = 0</condition><answer/></if>`},

	{name: "JavaScript writes JSON", links: `<partnerLink name="api" bpelx:wadl="yes"/>`, variables: `<variable name="j" bpelx:json="object"/>`, answers: "?",
		body: `<asked/><assign><copy><from>1</from><to expressionLanguage="js">process.j.id</to></copy></assign>
		<invoke partnerLink="api" bpelx:method="put" inputVariable="j" outputVariable="j"/><x><bpelx:js>process.out.p.id = process.j.id;</bpelx:js></x><answer/>`},
	{name: "a REST service with no reply on one path", links: `<partnerLink name="api" bpelx:wadl="yes"/>`, variables: `<variable name="j" bpelx:json="object"/>`,
		want: "warning missing-reply", body: `<receive partnerLink="api" bpelx:method="get" variable="j" createInstance="yes"/>
		<if><condition expressionLanguage="js">process.j.ok</condition><reply partnerLink="api" bpelx:method="get" variable="j"/></if>`},
	{name: "a property with an expression", want: "error uninitialized-variable",
		body: `<told/><tell ><bpelx:toProperties><bpelx:toProperty name="jca.file.FileName">concat($out.p/t:id, '.xml')</bpelx:toProperty></bpelx:toProperties></invoke>`},
	{name: "an entity is bound to a key", old: true, variables: `<variable name="e" element="t:doc" bpelx:entity.si="store"/>`,
		body: `<asked/><bpelx:bindEntity variable="e"><bpelx:key keyname="t:id">bpel:getVariableData('in','p','/t:doc/t:id')</bpelx:key></bpelx:bindEntity>
		<assign><copy><from variable="e"/><to variable="out" part="p"/></copy></assign><answer/>`},
	{name: "an event that is published again is no callback", variables: `<variable name="e" element="t:doc"/>`,
		body: `<receive bpelx:eventName="t:Moved" variable="e" createInstance="yes"/><if><condition>$e/t:id = 1</condition><invoke bpelx:eventName="t:Moved" inputVariable="e"/></if>`},

	{name: "a standalone sub-process", files: map[string]string{"Stamp.sbpel": stampFile}, answers: "7!", body: `<asked/>` + fmt.Sprintf(callStamp, idParam) + `<answer/>`},
	{name: "a sub-process that lacks an argument", files: map[string]string{"Stamp.sbpel": stampFile}, want: "error uninitialized-variable in Stamp.sbpel",
		body: `<asked/>` + fmt.Sprintf(callStamp, "") + `<answer/>`},
	{name: "a sub-process that is not found", want: "error uninitialized-variable",
		body: `<asked/>` + fmt.Sprintf(callStamp, `<bpelx:param name="id" copyByValue="yes">$n</bpelx:param>`) + `<answer/>`},

	{name: "a signal from a black box", answers: "7", body: `<asked/><tell bpelx:invokeAsDetail="yes"/><x><bpelx:receiveSignal label="done" from="details"/></x><echo/>`},
	{name: "a signal before the detail starts",
		body:    `<asked/><x><bpelx:signal label="go" to="details"/></x><tell bpelx:invokeAsDetail="yes"/><x><bpelx:receiveSignal label="done" from="details"/></x><echo/>`,
		partner: `<told/><x><bpelx:receiveSignal label="go" from="master"/></x><x><bpelx:signal label="done" to="master"/></x>`},
	{name: "master and detail wait for each other", want: "error deadlock",
		body:    `<asked/><tell bpelx:invokeAsDetail="yes"/><x><bpelx:receiveSignal label="done" from="details"/></x><x><bpelx:signal label="go" to="details"/></x><echo/>`,
		partner: `<told/><x><bpelx:receiveSignal label="go" from="master"/></x><x><bpelx:signal label="done" to="master"/></x>`},
	{name: "the first of two details does not signal", want: "error deadlock",
		body: `<asked/><assign><copy><from>1</from><to>$in.p/t:id</to></copy></assign><tell bpelx:invokeAsDetail="yes"/>
		<assign><copy><from>2</from><to>$in.p/t:id</to></copy></assign><tell bpelx:invokeAsDetail="yes"/><x><bpelx:receiveSignal label="done" from="details"/></x><echo/>`,
		partner: `<told/><if><condition>$in.p/t:id = 2</condition><x><bpelx:signal label="done" to="master"/></x></if>`},
	{name: "a detail with another label is not awaited",
		body:    `<asked/><tell bpelx:invokeAsDetail="yes" bpelx:detailLabel="other"/><x><bpelx:receiveSignal label="done" from="details"/></x><echo/>`,
		partner: `<told/>`},

	{name: "the text of a to is its query", plain: true, want: "error SA00032", answers: "2",
		body: `<asked/><assign><literal-id/><copy><from>2</from><to variable="out" part="p">/t:doc/t:id</to></copy></assign><answer/>`},
	{name: "assertions that the composite disables", answers: "7", body: `<asked/><x><bpelx:assert><bpelx:expression>false()</bpelx:expression></bpelx:assert></x><echo/>`,
		files: map[string]string{"composite.xml": composite(`<property name="bpel.config.disableAsserts">true</property>`)}},
	{name: "a link type that the composite names", links: `<partnerLink name="audit" partnerLinkType="t:Audit" partnerRole="desk"/>`, body: `<told/>`,
		files: map[string]string{
			"composite.xml": composite(`<componentType><reference name="audit" xmlns:ui="urn:ui" ui:wsdlLocation="audit.wsdl"/></componentType>`), "audit.wsdl": auditWSDL,
		}},
	{name: "a link type that nothing names", links: `<partnerLink name="audit" partnerLinkType="t:Audit" partnerRole="desk"/>`, body: `<told/>`,
		want: "error SA00010", files: map[string]string{"composite.xml": composite(""), "audit.wsdl": auditWSDL}},

	{name: "a composite.xml means Oracle", plain: true, files: map[string]string{"composite.xml": composite("")}, want: "warning uninitialized-variable", body: `<asked/><answer/>`},
	{name: "with no project the engine is unknown", plain: true, want: "error uninitialized-variable", body: `<asked/><answer/>`},
	{name: "a deploy.xml means ODE, whatever the designer", files: onODE, want: "error uninitialized-variable",
		body: `<asked/><assign><copy><from>1</from><to>$out.p/t:id</to></copy></assign><answer/>`},
	{name: "a NetBeans project means OpenESB", plain: true, body: `<asked/><assign><literal-id/><copy><from>2</from><to>$out.p/t:ref</to></copy></assign><answer/>`,
		files: map[string]string{"nbproject/project.xml": `<project><type>org.netbeans.modules.bpel.project</type></project>`}},
	{name: "ODE does not compare the names of scopes", plain: true, files: onODE, want: "warning SA00092", body: `<told/><scope name="S"><empty/></scope><scope name="S"><empty/></scope>`},
	{name: "ODE checks the port type of a receive", plain: true, files: onODE, want: "error SA00005",
		body: `<receive partnerLink="client" portType="t:Back" operation="tell" variable="in" createInstance="yes"/>`},
	{name: "ODE runs only the first activity of a scope", plain: true, files: onODE, want: "error missing-reply, warning input", body: `<asked/><scope><zero/><echo/></scope>`},
	{name: "ODE fills the parts beside a header", plain: true, files: onODE, want: "warning uninitialized-variable",
		body: `<asked/><assign><copy><from>1</from><to variable="out" header="h"/></copy></assign><answer/>`},
	{name: "ODE ignores the text of a to", plain: true, files: onODE, want: "warning SA00032, warning input",
		body: `<asked/><assign><copy><from>$in.p</from><to variable="out" part="p">/t:doc/t:id</to></copy></assign><answer/>`},
}

func composite(content string) string {
	return `<composite name="Case" xmlns="http://xmlns.oracle.com/sca/1.0"><component name="Case"><implementation.bpel src="case.bpel"/>` + content + `</component></composite>`
}

func (c engineCase) write(t *testing.T) (path string, options troth.Options) {
	dir, space, vendor := t.TempDir(), bpel20, oracleSpaces
	if c.old {
		space = bpel11
	}
	if c.plain {
		vendor = ""
	}
	process := func(name, body string) string {
		return fmt.Sprintf(deskProcess, name, space, vendor, c.links, c.variables, deskWords.Replace(body))
	}
	put := func(name, text string) string {
		return filetest.Write(t, filepath.Join(dir, name), text)
	}
	put("desk.wsdl", string(orExit(os.ReadFile(corpus.Path(t, "bpel", "field", "oracle", "replay", "desk.wsdl")))))
	for name, text := range c.files {
		put(name, text)
	}
	if c.partner != "" {
		options.Compose = []string{put("partner.bpel", process("Partner", c.partner))}
	}
	return put("case.bpel", process("Case", c.body)), options
}

// TestEngines has the vendors' extensions and habits. What is expected comes from the sources in docs/reference/engines.md.
func TestEngines(t *testing.T) {
	for _, c := range engineCases {
		t.Run(c.name, func(t *testing.T) {
			path, options := c.write(t)
			var got, messages []string
			for _, f := range orExit(troth.Verify(t.Context(), []string{path}, options)).Findings() {
				if messages = append(messages, f.Message); f.Severity == troth.Note {
					continue
				}
				if got = append(got, fmt.Sprint(f.Severity, " ", f.Rule)); filepath.Ext(f.File) == ".sbpel" {
					got[len(got)-1] += " in " + filepath.Base(f.File)
				}
			}
			if slices.Sort(got); strings.Join(got, ", ") != c.want {
				t.Errorf("found %q, want %q:\n%s", got, c.want, strings.Join(messages, "\n"))
			}
			if c.answers != "" {
				c.checkAnswers(t, path)
			}
		})
	}
}

func (c engineCase) checkAnswers(t *testing.T, path string) {
	scenario := simulate.Scenario{Sends: []simulate.Message{{Operation: "ask", Value: "7"}}}
	simulation, err := pipeline.Simulate(t.Context(), path, scenario, false, &pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var answers []string
	for _, outcome := range simulation.Outcomes {
		answers = append(answers, outcome...)
	}
	if strings.Join(answers, " ") != c.answers {
		t.Errorf("simulate answers %q, want %s", answers, c.answers)
	}
}
