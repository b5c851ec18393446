package pipeline_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const orderSchema = `<schema targetNamespace="urn:t" xmlns="http://www.w3.org/2001/XMLSchema">
<element name="tree"><complexType><sequence>
 <element name="id" type="int"/>
 <element name="note" type="string" minOccurs="0"/>
 <element name="payer" minOccurs="0"><complexType><sequence><element name="name" type="string"/><element name="phone" type="string" minOccurs="0"/></sequence></complexType></element>
 <element name="item" minOccurs="0" maxOccurs="unbounded"><complexType><sequence><element name="price" type="int"/></sequence><attribute name="key" type="int"/></complexType></element>
 <element name="state"><simpleType><restriction base="string"><enumeration value="open"/><enumeration value="paid"/><enumeration value="cancelled"/></restriction></simpleType></element>
 <element name="leg" type="int" maxOccurs="unbounded"/>
 <choice><element name="cash" type="int"/><element name="card" type="int"/></choice>
</sequence></complexType></element></schema>`

// A dataCase is a process whose $tree has orderSchema and comes from a partner on
// its first line. Its twin, if it has one, gets no warning.
type dataCase struct {
	name, body string
	want       string // the rule and the line of each warning or error
	says       string
	bpel4ws    bool
	engine     ast.Engine
}

var dataForms = []string{
	`<copy (\S+) to (\S+?)( \w+="yes")?/>`, `<assign><copy$3><from>$1</from><to>$2</to></copy></assign>`,
	`<get (\S+)/>`, `<set x bpel:getVariableData('tree','v','/t:tree/$1')/>`,
	`<send (\w+)/>`, `<invoke partnerLink="client" operation="done" inputVariable="$1"/>`,
	`<each (yes|no) (\S+) ([^>]+)>`, `<forEach counterName="i" parallel="$1"><startCounterValue>$2</startCounterValue><finalCounterValue>$3</finalCounterValue>`,
	`<own/>`, `<variables><variable name="x" messageType="t:One"/></variables>`,
}

func (c dataCase) verify(t *testing.T, twin bool) (result report.Result, found string) {
	t.Helper()
	folder, d := t.TempDir(), dialects[0]
	if c.bpel4ws {
		d = dialects[2]
	}
	filetest.Write(t, filepath.Join(folder, "t.wsdl"), strings.NewReplacer(
		`<xsd:schema targetNamespace="urn:t"><xsd:element name="tree"/></xsd:schema>`, orderSchema,
		`name="ping"><input message="t:None"/>`, `name="ping"><input message="t:None"/><output message="t:Tree"/>`,
		`</definitions>`, `<vprop:propertyAlias propertyName="t:id" messageType="t:Tree" part="v"><vprop:query>id</vprop:query></vprop:propertyAlias>
			<vprop:propertyAlias propertyName="t:ref" messageType="t:Tree" part="v"><vprop:query>ref</vprop:query></vprop:propertyAlias></definitions>`).Replace(definitions))
	d.forms = append(dataForms[:len(dataForms):len(dataForms)], d.forms...)
	process := filetest.Write(t, filepath.Join(folder, "p.bpel"), d.spell("<start/>"+fetchTree+c.body, twin))
	result = verifyEveryWay(t, process, pipeline.Options{BPEL: bpel.Options{Engine: c.engine}})
	var list []string
	for _, f := range result.Findings {
		if f.Severity != source.Note && f.Rule != "missing-callback" && f.Rule != "unbounded-wait" {
			list = append(list, fmt.Sprintf("%s %d", f.Rule, f.Line))
		}
	}
	return result, strings.Join(list, ", ")
}

func checkDataCases(t *testing.T, cases []dataCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			result, found := c.verify(t, false)
			if found != c.want || !regexp.MustCompile(c.says).MatchString(fmt.Sprint(result.Findings)) {
				t.Errorf("got %q, want %q with %q\n%v", found, c.want, c.says, allMessages(result))
			}
			if !strings.ContainsAny(c.body, "«‹") {
				return
			}
			if twin, found := c.verify(t, true); found != "" {
				t.Errorf("the twin has %s\n%v", found, allMessages(twin))
			}
		})
	}
}

func allMessages(result report.Result) (messages []string) {
	for _, f := range result.Findings {
		messages = append(messages, f.Message)
	}
	return messages
}

// WS-BPEL 2.0, section 8.4, and BPEL4WS 1.1, section 14.1: no node or several raise selectionFailure.
func TestSelectionFailure(t *testing.T) {
	const failure, note, price = "selection-failure 2", "\n<set x $tree.v/note/>", "\n<set x $tree.v/item[$y.v]/price/>"
	guarded := func(condition, body string) string { return "‹<when " + condition + ">›" + body + "‹</when>›" }
	counting := func(first, condition string) string {
		return `<set y ` + first + `/><loop ` + condition + `>` + price + `<set y $y.v + 1/></loop>`
	}
	checkDataCases(t, []dataCase{
		{name: "a required node", body: `<set x $tree.v/id/>`},
		{name: "a test for the node", body: guarded("$tree.v/note", note), want: failure, says: `no node at \$tree.v/note`},
		{name: "a count", body: guarded("count($tree.v/note) != 0", note), want: failure},
		{name: "a length", body: guarded("0 &lt; string-length(normalize-space($tree.v/note))", note), want: failure},
		{name: "a comparison", body: guarded("$tree.v/note != 'a' and $in.v = 1", note), want: failure},
		{name: "either of two", body: `<when $tree.v/note «or»‹and› $in.v = 1>` + note + `</when>`, want: failure},
		{name: "a negated comparison", body: `<when «not»($tree.v/note = 'a')>` + note + `</when>`, want: failure},
		{name: "the other branch", body: `<when ‹not›($tree.v/note)><empty/><otherwise>` + note + `</when>`, want: failure},
		{name: "an exit if it is missing", body: `<when not($tree.v/note)>«<empty/>»‹<stop/>›</when>` + note, want: failure},
		{name: "a test for another node", body: `<when $tree.v/«payer»‹note›>` + note + `</when>`, want: failure},
		{name: "a new message after the test", body: `<when $tree.v/note>«` + fetchTree + `»` + note + `</when>`, want: failure},
		{name: "a parent that is there", body: "<when $tree.v/payer>\n<set x $tree.v/payer/«phone»‹name›/></when>", want: failure},
		{name: "the other arm of a choice", body: "<when $tree.v/«note»‹cash›><empty/><otherwise>\n<set x $tree.v/card/></when>", want: failure},
		{name: "a flag", body: `<set y 0/><when $tree.v/«payer»‹note›><set y 1/></when><when $y.v = 1>` + note + `</when>`, want: failure},
		{name: "a function of no node", body: "\n<set x ‹string›($tree.v/note)/>", want: failure},
		{name: "a lack that is ignored", body: "\n" + `<copy $tree.v/note to $in.v‹ ignoreMissingFromData="yes"›/>`, want: failure},
		{name: "a list that is not", body: "\n" + `<copy $tree.v/item‹[1]›/price to $in.v ignoreMissingFromData="yes"/>`, want: failure, says: "several nodes"},
		{name: "a count of one", body: "<when count($tree.v/item) «!= 0»‹= 1›>\n<set x $tree.v/item/price/></when>", want: failure, says: "may have several"},
		{name: "a second node", body: "\n<set x $tree.v/leg[«2»‹1›]/>", want: failure},
		{name: "a count that is too small", body: "<when «0»‹1› &lt; count($tree.v/item)>\n<set x $tree.v/item[2]/price/></when>", want: failure},
		{name: "a key", body: guarded("$tree.v/item[@key = 1]", "\n<set x $tree.v/item[@key = 1]/price/>"), want: failure},
		{name: "a loop up to the count", body: counting("1", "$y.v &lt;= «3»‹count($tree.v/item)›"), want: failure},
		{name: "a count in a variable", body: `<set in «3»‹count($tree.v/item)›/>` + counting("1", "$y.v &lt;= $in.v"), want: failure},
		{name: "a loop from 0", body: counting("«0»‹1›", "$y.v &lt; count($tree.v/item)"), want: failure, says: "counts from 1"},
		{name: "an index that is raised after its test", want: failure,
			body: `<set y «1»‹0›/><loop $y.v &lt;«=» count($tree.v/item)><set y $y.v + 1/>` + price + `</loop>`},
		{name: "a list that may be empty", body: "\n<set x $tree.v/item/price/>", want: failure, says: `no node or several at \S+ \(line 2\), and nothing`},
		{name: "a forEach from 0", body: "<each no «0»‹1› count($tree.v/item)><scope>\n<set x $tree.v/item[$i]/price/></scope></forEach>", want: failure},
		{name: "a target", body: "\n" + `<copy 1 to $tree.v/note‹ insertMissingToData="yes"›/>`, want: failure, engine: ast.ODE},
		{name: "a target that the engine makes", body: `<copy 1 to $tree.v/note/>`, engine: ast.OpenESB},
		{name: "a literal", body: `‹<assign><copy><from><literal><t:tree><note xmlns=""/></t:tree></literal></from><to>$tree.v</to></copy></assign>›` + note, want: failure},
		{name: "a copy of the message", want: failure, body: `<scope><variables><variable name="p" element="t:tree"/></variables><sequence>` +
			"<copy $tree.v to $p/>\n<set x $p/«note»‹id›/></sequence></scope>"},
		{name: "a catch", want: failure, body: `<scope><faultHandlers><catch faultName="bpel:«joinFailure»‹selectionFailure›"><stop/></catch></faultHandlers>` + note + `</scope>`},
		{name: "a catchAll that the fault reaches", want: "uninitialized-variable 2",
			body: "\n<scope><faultHandlers><catchAll><send y/></catchAll></faultHandlers><sequence>" + guarded("$tree.v/note", note) + "</sequence></scope>"},
		{name: "a handler that copies", want: failure, body: `<scope><faultHandlers><catchAll>` + "\n<set x $tree.v/«note»‹id›/>" + `</catchAll></faultHandlers><call check/></scope>`},
		{name: "a link", want: failure, body: `<flow><links><link name="l"/></links><empty><from l $tree.v/«payer»‹note›/></empty>` +
			`<sequence suppressJoinFailure="yes"><to l/>` + note + `</sequence></flow>`},
		{name: "one finding for a message", body: note + "<send x/>\n<set x $tree.v/payer/name/>\n<set y $tree.v/note/>", want: failure,
			says: `note \(line 2\), \$tree.v/payer/name \(line 3\), and nothing`},
		{name: "getVariableData in a function", bpel4ws: true, body: "\n<set x count(bpel:getVariableData('tree','v','/t:tree«/leg»')‹/leg›)/>", want: failure},
		{name: "getVariableData as its own guard", bpel4ws: true, want: failure,
			body: "\n<when ‹v:countNodes('tree','v','/t:tree/note') = 1 and ›bpel:getVariableData('tree','v','/t:tree/note') != ''><get note/></when>"},
	})
}

func TestACopyThatIsSkippedOnlyIfItsSourceMayBeMissing(t *testing.T) {
	const unset, copying = "uninitialized-variable 2", `<copy $tree.v/payer/name to $x.v ignoreMissingFromData="yes"/>`
	checkDataCases(t, []dataCase{
		{name: "a condition", body: `<when $tree.v/«note»‹payer›>` + copying + "\n<send x/></when>", want: unset},
		{name: "a new message", body: `<when $tree.v/payer/name != ''>«` + fetchTree + `»` + copying + "\n<send x/></when>", want: unset},
		{name: "another index", want: unset,
			body: `<set y 1/><when $tree.v/item[$y.v]>«<set y 2/>»<copy $tree.v/item[$y.v]/price to $x.v ignoreMissingFromData="yes"/>` + "\n<send x/></when>"},
	})
}

func TestAPathThatNeverSelectsOneNode(t *testing.T) {
	literal := func(xml string) string {
		return `<assign><copy><from><literal>` + xml + `</literal></from><to>$tree.v</to></copy></assign>`
	}
	const fault = "uncaught-fault 2"
	checkDataCases(t, []dataCase{
		{name: "a source at 0", body: "\n<set x $tree.v/leg[«0»‹1›]/>", want: fault},
		{name: "a target at 0", body: "\n<copy 1 to $tree.v/leg[position()=«0»‹1›]/>", want: fault, engine: ast.Oracle},
		{name: "getVariableData at 0", bpel4ws: true, body: "\n<when bpel:getVariableData('tree','v','/t:tree/leg[«0»‹1›]') = 1><empty/></when>", want: fault},
		{name: "a function at 0", body: "\n<set x string($tree.v/leg[«0»‹1›])/>", want: "undeclared-path 2"},
		{name: "an alias", want: "undeclared-path 2", says: `alias of ref for Tree .* no "ref"`,
			body: "\n" + `<invoke partnerLink="bank" operation="ping" inputVariable="none" outputVariable="tree"><correlations>` +
				`<correlation set="«other»‹key›" initiate="join" pattern="response"/></correlations></invoke>`},
		{name: "a literal that is the child", want: fault, engine: ast.ODE,
			body: `<scope><variables><variable name="tree" messageType="t:Tree"/></variables><sequence>` +
				literal(`‹<t:tree>›<id xmlns=""/>‹</t:tree>›`) + "\n<copy 1 to $tree.v/id/></sequence></scope>"},
		{name: "a literal that has more than its schema", want: "undeclared-path 2", engine: ast.ODE,
			body: literal(`<t:tree><id xmlns=""><part/></id></t:tree>`) + "\n<copy 1 to $tree.v/id/part/>"},
	})
}

// XPath 1.0, section 3.5, and IEEE 754: 0 div 0 is NaN, which fails a comparison and its opposite.
func TestAQuotientMayBeNoNumber(t *testing.T) {
	const unset, quotient = "uninitialized-variable 2", "$in.v div «$tree.v/id»‹2›"
	either := func(value string) string {
		return `<when ` + value + ` &lt; 5><set x 1/></when><when 5 &lt;= ` + value + `><set x 2/></when>` + "\n<send x/>"
	}
	checkDataCases(t, []dataCase{
		{name: "in a copy", body: `<set y ` + quotient + `/>` + either("$y.v"), want: unset},
		{name: "in a condition", body: either(quotient), want: unset},
	})
}

func TestALengthIsNoValueOfAnEnumeration(t *testing.T) {
	checkDataCases(t, []dataCase{
		{name: "a length", body: "\n<when ‹string-length›($tree.v/state) = «'4'»‹4›><empty/></when>", want: "constant-condition 2"},
	})
}

// Each item has one price, so no valid message has two counts that differ.
func TestTheOrderOfCountsOfOneListGivesNoError(t *testing.T) {
	for other, want := range map[string]bool{"item/price": false, "leg": true} {
		result, _ := dataCase{body: `<when count($tree.v/item) = count($tree.v/` + other + `)><set x 1/></when><send x/>`}.verify(t, false)
		if failed := result.Status == report.Failed; failed != want {
			t.Errorf("%s: the status is %v\n%v", other, result.Status, allMessages(result))
		}
	}
}

func TestDeadCopy(t *testing.T) {
	const dead, first = "dead-copy 2", "\n<set x $in.v/>"
	checkDataCases(t, []dataCase{
		{name: "a second copy", body: first + "‹<send x/>›\n<set x 2/><send x/>", want: dead, says: "on line 3"},
		{name: "in BPEL4WS", bpel4ws: true, body: first + "<set x 2‹ + $x.v›/><send x/>", want: dead},
		{name: "an answer", body: first + "‹<send x/>›<call check/>", want: dead},
		{name: "both branches", body: first + "<when $in.v = 1><set x 2/>«<otherwise><set x 3/>»</when><send x/>", want: dead},
		{name: "a loop that may have no round", body: first + "<loop $in.v = 1><set x 2/><set in 2/></loop><send x/>"},
		{name: "a parent", body: "\n<copy 5 to $tree.v/id/>«" + fetchTree + "»", want: dead},
		{name: "another position", body: "\n<copy 5 to $tree.v/leg[1]/><copy 6 to $tree.v/«leg[1]»‹id›/>", want: dead},
		{name: "an index", engine: ast.OpenESB, body: "\n<copy 5 to $tree.v/leg[$in.v]/>‹<set in $in.v + 1/>›<copy 6 to $tree.v/leg[$in.v]/>", want: dead},
		{name: "a read as an index", engine: ast.OpenESB, body: first + "<copy 6 to $tree.v/leg[«1»‹$x.v›]/><set x 2/>", want: dead},
		{name: "a read by a timer", body: first + "<wait><for>«'PT1S'»‹$x.v›</for></wait><set x 2/>", want: dead},
		{name: "a read by a header", body: first + `<invoke partnerLink="client" operation="done" inputVariable="in"‹ v:inputHeaderVariable="x"›/><set x 2/>`, want: dead},
		{name: "a read by a handler", want: dead,
			body: `<scope><faultHandlers><catch faultName="t:refused"><send «in»‹x›/></catch></faultHandlers><sequence>` + first + `<call pay/></sequence></scope>`},
		{name: "a branch of a flow", body: first + `<flow><set x 2/><send «in»‹x›/></flow>`, want: dead},
		{name: "a copy that may be skipped", body: first + `<copy $tree.v/id to $x.v‹ ignoreMissingFromData="yes"›/>`, want: dead},
		{name: "one slip in two places", want: dead, says: "same cause shows on line 3",
			body: "\n<set x $tree.v/id/><set x 2/><send x/>\n<set x $tree.v/id/><set x 3/><send x/>"},
		{name: "two slips", want: dead + ", dead-copy 3", body: "\n<set x $tree.v/id/><set x 2/><send x/>\n<set x $tree.v/leg[1]/><set x 3/><send x/>"},
		{name: "an assign that is repeated", want: dead,
			body: strings.Repeat("\n<assign><copy><from>5</from><to>$x.v</to></copy>\t<copy><from>6</from><to>$y.v</to></copy></assign>", 2) + "<send x/><send y/>"},
		{name: "a blank value", body: "<set x 0/><set x 2/>"},
		{name: "a structure", want: dead, body: "\n" + `<assign><copy><from><literal><t:tree><id xmlns="">«7»</id></t:tree></literal></from><to>$tree.v</to></copy></assign>` + fetchTree},
	})
}

func TestDataRace(t *testing.T) {
	const race = "data-race 2"
	branch := func(value string) string { return "<sequence><set x " + value + "/><send x/></sequence>" }
	event := func(scope, body string) string {
		return `<scope><eventHandlers><onEvent partnerLink="client" operation="cancel" variable="e" messageType="t:One"><key/>` + scope + body +
			`</scope></onEvent></eventHandlers>`
	}
	checkDataCases(t, []dataCase{
		{name: "two branches", body: "\n<flow>" + branch("1") + branch("«2»‹1›") + "</flow>", want: race},
		{name: "in BPEL4WS", bpel4ws: true, body: "\n«<flow>»" + branch("1") + branch("2") + "«</flow>»", want: race},
		{name: "two answers", body: "\n<flow><sequence><call check/><send x/></sequence><scope>‹<own/>›<call check/></scope></flow>", want: race},
		{name: "isolated scopes", want: race, body: "\n" + `<flow><scope isolated="yes">` + branch("1") + `</scope><scope isolated="«no»‹yes›">` + branch("2") + "</scope></flow>"},
		{name: "a link", want: race, body: "\n" + `<flow>‹<links><link name="l"/></links>›<sequence>‹<from l/>›` + branch("1") +
			`</sequence><sequence>‹<to l/>›` + branch("2") + "</sequence></flow>"},
		{name: "links that put the rival in between", want: race, body: "\n" + `<flow><links>‹<link name="a"/>›<link name="b"/></links>` +
			`<sequence><set x 1/><send x/><empty>‹<from a/>›</empty><sequence><to b/><send x/></sequence></sequence>` +
			`<sequence>‹<to a/>›<from b/><set x 2/></sequence></flow>`},
		{name: "conditions that exclude each other", want: race,
			body: "\n<flow><when $in.v = 1>" + branch("1") + "</when><when $in.v = «1»‹2›>" + branch("2") + "</when></flow>"},
		{name: "parallel rounds", body: "\n<each yes 1 3><scope>‹<own/>›" + branch("$i") + "</scope></forEach>", want: race},
		{name: "many parallel rounds", body: "\n<each yes 1 6><scope>‹<own/>›" + branch("$i") + "</scope></forEach>", want: race},
		{name: "sixteen parallel rounds", body: "\n<each yes 1 16><scope>‹<own/>›" + branch("$i") + "</scope></forEach>", want: race},
		{name: "a sum", body: "<set x 0/><each yes 1 2><scope>" + branch("$x.v + $i") + "</scope></forEach>"},
		{name: "an event handler", body: "\n" + event("<scope>‹<own/>›", "<set x 2/>") + branch("1") + "</scope>", want: race},
		{name: "an event handler and itself", body: "\n" + event(`<scope isolated="«no»‹yes›">`, branch("$e.v")) + "<take confirm/></scope>", want: race},
		{name: "an event handler's own variable", body: "\n" + event(`<scope>‹<own/>›`, branch("$e.v")) + "<take confirm/></scope>", want: race},
		{name: "a flag that is polled", body: event("<scope>", "<set x 2/>") + "<sequence><set x 1/><loop $x.v = 1><take confirm/></loop></sequence></scope>"},
	})
}
