package pipeline_test

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// largestReal is the number of activities in the largest public process, which
// has 313 KB and is nested about 30 deep.
const (
	largestReal     = 561
	bytesOfActivity = 313_000 / largestReal
)

// A shape is what one way of growing adds to a small process and its WSDL.
type shape struct {
	links, variables, body    string
	fields, types, operations string
	oneLine                   bool
}

// each repeats a text, with # for the number of each copy and @ for that of the next.
func each(n int, text string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(strings.NewReplacer("#", strconv.Itoa(i), "@", strconv.Itoa(i+1)).Replace(text) + "\n")
	}
	return all.String()
}

const (
	tell   = `<invoke name="Tell#" partnerLink="partner" operation="tell" inputVariable="in"/>`
	ask    = `<invoke name="Ask#" partnerLink="partner" operation="ask" inputVariable="in" outputVariable="out"/>`
	copyIn = `<assign><copy><from variable="in"/><to variable="%s"/></copy></assign>`
)

// shapes make processes of about n activities, whose states grow in step with n.
var shapes = map[string]func(n int) shape{
	"sequence": func(n int) shape { return shape{body: each(n/2, ask+fmt.Sprintf(copyIn, "out"))} },
	"one-line": func(n int) shape { return shape{body: each(n, tell), oneLine: true} },
	"ifs": func(n int) shape {
		return shape{body: each(n/3, ask+`<if name="If#"><condition>$out.body/s:amount &gt; #</condition>`+tell+`</if>`)}
	},
	"else-ifs": func(n int) shape {
		return shape{body: `<if><condition>$in.body/s:kind = 'none'</condition><empty/>` +
			each(n, `<elseif><condition>$in.body/s:kind = 'kind#'</condition>`+tell+`</elseif>`) + `</if>`}
	},
	"variables": func(n int) shape {
		return shape{
			variables: each(n/2+1, `<variable name="v#" messageType="s:Order"/>`),
			body: fmt.Sprintf(copyIn, "v0") +
				each(n/2, `<invoke name="Ask#" partnerLink="partner" operation="ask" inputVariable="v#" outputVariable="v@"/><assign><copy><from>#</from><to>$v@.body/s:amount</to></copy></assign>`),
		}
	},
	"handlers": func(n int) shape {
		return shape{body: each(n/4, `<scope name="S#"><faultHandlers><catch faultName="s:refused">`+tell+`</catch><catchAll><empty/></catchAll></faultHandlers>`+ask+`</scope>`)}
	},
	"compensation": func(n int) shape {
		return shape{body: `<scope><faultHandlers><catchAll><compensate/></catchAll></faultHandlers><sequence>` +
			each(n/3, `<scope name="S#"><compensationHandler>`+tell+`</compensationHandler>`+tell+`</scope>`) +
			`<throw faultName="s:late"/></sequence></scope>`}
	},
	"links": func(n int) shape {
		return shape{body: each(n/3, `<flow><links><link name="l#"/></links><empty><sources><source linkName="l#"/></sources></empty>`+
			`<empty><targets><target linkName="l#"/></targets></empty></flow>`)}
	},
	"linked-flow": func(n int) shape {
		return shape{body: `<flow><links>` + each(n+1, `<link name="l#"/>`) + `</links><empty><sources><source linkName="l0"/></sources></empty>` +
			each(n, `<empty><targets><target linkName="l#"/></targets><sources><source linkName="l@"/></sources></empty>`) +
			fmt.Sprintf(`<empty><targets><target linkName="l%d"/></targets></empty></flow>`, n)}
	},
	"partners": func(n int) shape {
		return shape{
			links: each(n/4, `<partnerLink name="p#" partnerLinkType="s:Link" myRole="shop" partnerRole="shop"/>`),
			body: each(n/4, `<sequence><invoke name="Tell#" partnerLink="p#" operation="tell" inputVariable="in"/>`+
				`<receive name="Hear#" partnerLink="p#" operation="tell" variable="out"/><empty/></sequence>`),
		}
	},
	"pick": func(n int) shape {
		return shape{
			operations: each(n, `<operation name="op#"><input message="s:Order"/></operation>`),
			body:       `<pick>` + each(n, `<onMessage partnerLink="partner" operation="op#" variable="out">`+tell+`</onMessage>`) + `</pick>`,
		}
	},
	"nesting": func(n int) shape {
		levels := n * 30 / largestReal / 3
		return shape{body: each(levels, `<scope name="S#"><faultHandlers><catch faultName="s:refused"><empty/></catch></faultHandlers><sequence>`+
			each(n/levels-5, tell)+ask+`<if><condition>$out.body/s:amount &gt; 1</condition>`) + `<empty/>` + each(levels, `</if></sequence></scope>`)}
	},
	"literal": func(n int) shape {
		return shape{body: `<assign><copy><from><literal><s:order><s:amount>1</s:amount>` + each(n*bytesOfActivity/50, `<s:item><s:code>#</s:code><s:n>1</s:n></s:item>`) +
			`</s:order></literal></from><to variable="out" part="body"/></copy></assign><if><condition>$out.body/s:amount = $in.body/s:amount</condition>` + tell + `</if>`}
	},
	"copies": func(n int) shape {
		return shape{
			fields: each(n, `<xsd:element name="f#" type="xsd:string"/>`),
			body:   ask + each(n, `<assign><copy><from>$in.body/s:f#</from><to>$out.body/s:f#</to></copy></assign>`) + `<invoke partnerLink="partner" operation="tell" inputVariable="out"/>`,
		}
	},
	"wsdl": func(n int) shape {
		return shape{
			fields: each(n, `<xsd:element name="f#" type="s:T#"/>`),
			types: each(n, `<xsd:complexType name="T#"><xsd:sequence><xsd:element name="n" type="xsd:int"/>`+
				strings.Repeat(`<xsd:element name="other" type="xsd:string"/>`, 8)+`</xsd:sequence></xsd:complexType>`),
			operations: each(n, `<operation name="op#"><input message="s:Order"/><output message="s:Order"/></operation>`),
			body: each(n/3, `<invoke name="Ask#" partnerLink="partner" operation="op#" inputVariable="in" outputVariable="out"/>`+
				`<if><condition>$out.body/s:f#/s:n &gt; 1</condition><empty/></if>`),
		}
	},
	"derived-types": func(n int) shape {
		return shape{
			fields: each(n, `<xsd:element name="f#" type="s:T#"/>`),
			types: `<xsd:complexType name="Base"><xsd:sequence>` + each(n, `<xsd:element name="b#" type="xsd:int"/>`) + `</xsd:sequence></xsd:complexType>` +
				each(n, `<xsd:complexType name="T#"><xsd:complexContent><xsd:extension base="s:Base"/></xsd:complexContent></xsd:complexType>`),
			body: ask + each(n, `<assign><copy><from>#</from><to>$out.body/s:f#/s:b#</to></copy></assign>`),
		}
	},
	"clauses": func(n int) shape {
		return shape{body: each(n/30, `<extensionActivity><t:commitment-label commitment-ID="c#" debtor="partner" creditor="client"/></extensionActivity>`+
			`<receive partnerLink="partner" operation="tell" variable="out"/><invoke partnerLink="client" operation="tell" inputVariable="out"/>`+each(27, `<empty/>`))}
	},
}

// write puts the process and its WSDL into a folder, and returns the path of the process.
func (s shape) write(t testing.TB, dir string) string {
	t.Helper()
	process := `<process name="Shape" targetNamespace="urn:shape" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:s="urn:shop" xmlns:t="urn:troth:labels">
<import namespace="urn:shop" location="shop.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>
<partnerLinks><partnerLink name="client" partnerLinkType="s:Link" myRole="shop" partnerRole="shop"/>
<partnerLink name="partner" partnerLinkType="s:Link" myRole="shop" partnerRole="shop"/>` + s.links + `</partnerLinks>
<variables><variable name="in" messageType="s:Order"/><variable name="out" messageType="s:Order"/>` + s.variables + `</variables>
<sequence><receive partnerLink="client" operation="ask" variable="in" createInstance="yes"/>
` + s.body + `
<!-- With no reply, the report has a run through the whole process. --></sequence></process>`
	if s.oneLine {
		process = strings.ReplaceAll(process, "\n", " ")
	}
	definitions := `<definitions targetNamespace="urn:shop" xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="urn:shop"
xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:p="http://docs.oasis-open.org/wsbpel/2.0/plnktype">
<types><xsd:schema targetNamespace="urn:shop" elementFormDefault="qualified"><xsd:element name="order"><xsd:complexType><xsd:sequence>
<xsd:element name="amount" type="xsd:int"/><xsd:element name="kind" type="xsd:string"/>` + s.fields + `
</xsd:sequence></xsd:complexType></xsd:element>` + s.types + `</xsd:schema></types>
<message name="Order"><part name="body" element="s:order"/></message>
<portType name="Shop"><operation name="tell"><input message="s:Order"/></operation>
<operation name="ask"><input message="s:Order"/><output message="s:Order"/></operation>` + s.operations + `</portType>
<p:partnerLinkType name="Link"><p:role name="shop" portType="s:Shop"/></p:partnerLinkType></definitions>`
	for name, text := range map[string]string{"shape.bpel": process, "shop.wsdl": definitions} {
		filetest.Write(t, filepath.Join(dir, name), text)
	}
	return filepath.Join(dir, "shape.bpel")
}
