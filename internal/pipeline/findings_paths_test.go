package pipeline_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const treeSchema = `<schema targetNamespace="urn:t" xmlns:t="urn:t" xmlns="http://www.w3.org/2001/XMLSchema">
<element name="tree"><complexType><choice>
 <element name="price" type="int"/>
 <element name="own" form="qualified" type="int"/>
 <element name="free"/>
 <element name="anyone" type="anyType"/>
 <element name="line" maxOccurs="unbounded" type="t:Line"/>
 <element name="party" type="t:Party"/>
 <element name="firm" type="t:Firm"/>
 <element name="wild"><complexType><sequence><any processContents="skip"/></sequence></complexType></element>
 <element name="tagged"><complexType><anyAttribute processContents="skip"/></complexType></element>
 <element name="paid"><complexType><sequence><element ref="t:payment"/></sequence></complexType></element>
 <element ref="t:note"/>
 <group ref="t:More"/>
</choice></complexType></element>
<complexType name="Line"><sequence><element name="count" type="int" minOccurs="0"/><element name="line" type="t:Line" minOccurs="0"/></sequence>
 <attributeGroup ref="t:Marks"/></complexType>
<attributeGroup name="Marks"><attribute name="id" type="int"/></attributeGroup>
<complexType name="Party"><sequence><element name="name" type="string" minOccurs="0"/></sequence></complexType>
<complexType name="Firm"><complexContent><extension base="t:Party"><sequence><element name="vat" type="int" minOccurs="0"/></sequence></extension></complexContent></complexType>
<element name="payment" type="int"/><element name="cash" type="int" substitutionGroup="t:payment"/>
<element name="note" type="string"/>
<group name="More"><sequence><element name="extra" type="int"/></sequence></group>
</schema>`

// verifyWithTree checks a case whose $tree has treeSchema.
func verifyWithTree(t *testing.T, d dialect, engine ast.Engine, body string, twin bool) report.Result {
	t.Helper()
	folder := t.TempDir()
	filetest.Write(t, filepath.Join(folder, "t.wsdl"), strings.NewReplacer(
		`<xsd:schema targetNamespace="urn:t"><xsd:element name="tree"/></xsd:schema>`, treeSchema,
		`name="ping"><input message="t:None"/>`, `name="ping"><input message="t:None"/><output message="t:Tree"/>`,
		`</definitions>`, `<vprop:propertyAlias propertyName="t:id" messageType="t:Tree" part="v">
			<vprop:query xmlns:v="urn:t">v:own</vprop:query></vprop:propertyAlias></definitions>`).Replace(definitions))
	process := filetest.Write(t, filepath.Join(folder, "p.bpel"), d.spell(body, twin))
	return verifyOne(t, process, pipeline.Options{BPEL: bpel.Options{Engine: engine}})
}

const fetchTree = `<invoke partnerLink="bank" operation="ping" inputVariable="none" outputVariable="tree"/>`

func undeclaredPaths(result report.Result) (messages string) {
	for _, f := range result.Findings {
		if f.Rule == ast.UndeclaredPath && f.Severity == source.Warning {
			messages += f.Message
		}
	}
	return messages
}

// Each row has a document with a node at its path. xmllint says whether the schema allows it.
func TestAPathThatNoValidDocumentHas(t *testing.T) {
	for _, c := range []struct{ path, document, want string }{
		{"price", `<price>1</price>`, ""},
		{"prise", `<prise>1</prise>`, `no "prise" in $tree.v; did you mean "price"?`},
		{"t:price", `<t:price>1</t:price>`, `"price" in no namespace`},
		{"t:own", `<t:own>1</t:own>`, ""},
		{"own", `<own>1</own>`, `"own" in the namespace urn:t`},
		{"t:note", `<t:note/>`, ""},
		{"v:note", `<v:note/>`, `"note" in the namespace urn:t`},
		{"extra", `<extra>1</extra>`, ""},
		{"price/net", `<price><net/></price>`, `no "net" in price`},
		{"free/a/b", `<free><a><b/></a></free>`, ""},
		{"anyone/@a", `<anyone a="1"/>`, ""},
		{"line[2]/line/count", `<line/><line><line><count>1</count></line></line>`, ""},
		{"line[@id = 1]/line/cuont", `<line id="1"><line><cuont/></line></line>`, `no "cuont" in line; did you mean "count"?`},
		{"line/@id", `<line id="1"/>`, ""},
		{"line/id", `<line><id/></line>`, `no "id" in line; did you mean "@id"?`},
		{"line/@count", `<line count="1"/>`, `no "@count" in line`},
		{"*/count", `<line><count>1</count></line>`, ""},
		{"line//count", `<line><line><count>1</count></line></line>`, ""},
		{"firm/name", `<firm><name/></firm>`, ""},
		{"firm/tax", `<firm><tax/></firm>`, `no "tax" in firm`},
		{"party/vat", `<party xsi:type="t:Firm"><vat>1</vat></party>`, ""},
		{"wild/a/b", `<wild><a><b/></a></wild>`, ""},
		{"wild/@a", `<wild a="1"><b/></wild>`, `no "@a" in wild`},
		{"tagged/@a", `<tagged a="1"/>`, ""},
		{"tagged/a", `<tagged><a/></tagged>`, `no "a" in tagged`},
		{"paid/t:cash", `<paid><t:cash>1</t:cash></paid>`, ""},
	} {
		t.Run(c.path, func(t *testing.T) {
			for d, bodies := range map[int][]string{
				0: {`<set x $tree.v/~/>`, `<when not($tree.v/~)><set x 1/></when>`, `<assign><copy><from>1</from><to variable="tree" part="v"><query>~</query></to></copy></assign>`},
				2: {`<set x bpel:getVariableData('tree','v','/t:tree/~')/>`, `<assign><copy><from>1</from><to variable="tree" part="v"><query>~</query></to></copy></assign>`},
			} {
				for _, body := range bodies {
					got := undeclaredPaths(verifyWithTree(t, dialects[d], ast.ODE, "<start/>"+fetchTree+strings.ReplaceAll(body, "~", c.path), false))
					if !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
						t.Errorf("%s: got %q, want %q", body, got, c.want)
					}
				}
			}
			if _, err := exec.LookPath("xmllint"); err != nil {
				return
			}
			document := filetest.Alone(t, "tree.xml", `<t:tree xmlns:t="urn:t" xmlns:v="urn:vendor" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">`+c.document+`</t:tree>`)
			out, err := exec.Command("xmllint", "--noout", "--schema", filetest.Alone(t, "tree.xsd", treeSchema), document).CombinedOutput()
			if (err == nil) != (c.want == "") {
				t.Errorf("xmllint disagrees with the row: %s", out)
			}
		})
	}
}

func TestPathsThatAreNotHeldToTheLetter(t *testing.T) {
	for _, c := range []struct {
		name   string
		engine ast.Engine
		body   string
	}{
		{"OpenESB needs no prefix", ast.OpenESB, `<set x $tree.v/own/>`},
		{"an unknown engine may be OpenESB", ast.UnknownEngine, `<set x $tree.v/own/>`},
		{"a path begins with the element itself", ast.Oracle, `<set x $tree.v/t:tree/price/>`},
		{"an alias has prefixes of its own", ast.ODE, `<set x bpel:getVariableProperty('tree', 't:id')/>`},
		{"a condition declares a prefix", ast.ODE, `<if><condition xmlns:v="urn:t">$tree.v/v:own</condition><empty/></if>`},
		{"a query declares a prefix", ast.ODE, `<assign><copy><from variable="tree" part="v"><query xmlns:v="urn:t">v:own</query></from><to>$x.v</to></copy></assign>`},
	} {
		if got := undeclaredPaths(verifyWithTree(t, dialects[0], c.engine, "<start/>"+fetchTree+c.body, false)); got != "" {
			t.Errorf("%s: %s", c.name, got)
		}
	}
}

func TestPathsAcrossSchemas(t *testing.T) {
	const (
		head    = `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" elementFormDefault="qualified" `
		tree    = `<xsd:element name="tree"><xsd:complexType><xsd:sequence><xsd:element name="party" type="t:Party"/></xsd:sequence></xsd:complexType></xsd:element>`
		party   = `<xsd:complexType name="Party"><xsd:sequence/></xsd:complexType>`
		derived = head + `targetNamespace="urn:vendor"><complexType name="Firm"><complexContent><extension base="t:Party">
			<sequence><element name="vat" type="int"/></sequence></extension></complexContent></complexType></schema>`
		// It has no namespace, and takes that of the schema that includes it.
		chameleon = `<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified">
			<x:complexType name="Party"><x:sequence><x:element name="address" type="Address"/></x:sequence></x:complexType>
			<x:complexType name="Address"><x:sequence><x:element name="city" type="x:string"/></x:sequence></x:complexType></x:schema>`
	)
	for _, c := range []struct {
		name, schema, beside, path string
		warned                     bool
	}{
		{"an included schema", `<xsd:include schemaLocation="x.xsd"/>` + tree, chameleon, "t:address/t:city", false},
		{"a mistake in an included schema", `<xsd:include schemaLocation="x.xsd"/>` + tree, chameleon, "t:address/t:town", true},
		{"an extension that nothing imports", tree + party, derived, "v:vat", false},
		{"an import that is missing", `<xsd:import namespace="urn:vendor" schemaLocation="gone.xsd"/>` + tree + party, "", "v:vat", false},
		{"no schema of that namespace", tree + party, "", "v:vat", true},
	} {
		folder := t.TempDir()
		filetest.Write(t, filepath.Join(folder, "t.wsdl"), strings.Replace(definitions, `<xsd:element name="tree"/>`, c.schema, 1))
		if c.beside != "" {
			filetest.Write(t, filepath.Join(folder, "x.xsd"), c.beside)
		}
		process := filetest.Write(t, filepath.Join(folder, "p.bpel"), dialects[0].spell("<start/><set x $tree.v/party/"+c.path+"/>", false))
		if got := undeclaredPaths(verifyOne(t, process, pipeline.Options{})); (got != "") != c.warned {
			t.Errorf("%s: got %q", c.name, got)
		}
	}
}

// WS-BPEL 2.0, section 8.4: each side of a copy must select exactly one node.
func TestAPathThatLeavesItsLiteral(t *testing.T) {
	copying := func(from, to, attributes string) string {
		return `<assign><copy ` + attributes + `><from>` + from + `</from><to>` + to + `</to></copy></assign>`
	}
	literal := func(xml, to string) string {
		return copying(`<literal>`+strings.Replace(xml, ">", ` xmlns="">`, 1)+`</literal>`, to, "")
	}
	const failure = "error uncaught-fault 2 2"
	lines := literal(`<t:tree><line>‹<count/>›</line></t:tree>`, "$tree.v") + "\n"
	write, read := copying("1", "$tree.v/line/count", ""), copying("$tree.v/line/count", "$x.v", "")
	for _, c := range []struct {
		name       string
		engine     ast.Engine
		body, want string
	}{
		{"a target", ast.ODE, lines + write, failure},
		{"a source", ast.StandardEngine, lines + read, failure},
		{"an unknown engine", ast.UnknownEngine, lines + write, "warning uncaught-fault 2 2"},
		{"an engine that makes nodes", ast.OpenESB, lines + write, ""},
		{"an attribute", ast.ODE, literal(`<t:tree><line ‹id="1"›/></t:tree>`, "$tree.v") + "\n" + copying("1", "$tree.v/line/@id", ""), failure},
		{"a later sibling has it", ast.ODE, literal(`<t:tree><line/><line><count/></line></t:tree>`, "$tree.v") + copying("1", "$tree.v/line[2]/count", ""), ""},
		{"an inner literal has it", ast.ODE, lines + literal(`<line><count/></line>`, "$tree.v/line") + write, ""},
		{"a literal into any line has it", ast.ODE, lines + literal(`<line><count/></line>`, "$tree.v/line[$in.v]") + write, ""},
		{"a partner may send it", ast.ODE, lines + fetchTree + `<when count($tree.v/line/count) = 1>` + write + `</when>`, ""},
		{"a function may give it", ast.ODE, lines + copying("v:make()", "$tree.v/line", "") + write, ""},
		{"a copy makes it", ast.ODE, lines + copying("1", "$tree.v/line/count", `insertMissingToData="yes"`) + read, ""},
		{"its lack is ignored", ast.ODE, lines + copying("$tree.v/line/count", "$in.v", `ignoreMissingFromData="yes"`), ""},
		{"a condition asks for it", ast.ODE, lines + `<when count($tree.v/line/count) = 1>` + read + `</when>`, ""},
		{"a condition asks for another", ast.ODE, literal(`<t:tree><line>‹<count/>›</line></t:tree>`, "$tree.v") + "<when $tree.v/line>\n" + read + `</when>`, failure},
		{"a script may make it", ast.ODE, lines + `<extensionActivity><v:snippet>tree.v.line.count = 5;</v:snippet></extensionActivity>` + read, ""},
		{"a catchAll takes the fault", ast.UnknownEngine, `<scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers><sequence>` + lines + write + `</sequence></scope>`, ""},
		{"the engine fills the key of an external variable", ast.ODE, `<scope><variables><variable name="row" element="t:tree" v:relates-to="tree"/></variables><sequence>` + lines + read + `</sequence></scope>`, ""},
		{"the fault is meant", ast.ODE, `<scope><faultHandlers><catch faultName="bpel:selectionFailure"><empty/></catch></faultHandlers><sequence>` + lines + write + `</sequence></scope>`, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			fault{want: c.want}.check(t, verifyWithTree(t, dialects[0], c.engine, "<start/>"+c.body, false))
			fault{}.check(t, verifyWithTree(t, dialects[0], c.engine, "<start/>"+c.body, true))
		})
	}
}
