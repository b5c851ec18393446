package pipeline_test

import (
	"regexp"
	"strings"
)

// The cases of findings are WS-BPEL with some short forms, which each dialect
// spells in its own way. Line 1 of a case is line 1 of its file.
//
//	<ask/> <answer/>   the client's two-way request, which starts it, and the reply
//	<start/>           the client's one-way start
//	<take OP/>         a later message from the client, with a correlation
//	<call OP/>         a two-way call of the bank
//	<set VAR VALUE/>   gives $VAR.v a value
//	<when X>, <otherwise>, </when>, <loop X>, </loop>, <stop/>
//	<from LINK [X]/>, <to LINK/>
//
// «...» is only in the faulty process, and ‹...› only in its corrected twin.

const definitions = `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:t" targetNamespace="urn:t"
 xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:plnk="http://docs.oasis-open.org/wsbpel/2.0/plnktype"
 xmlns:vprop="http://docs.oasis-open.org/wsbpel/2.0/varprop">
<message name="One"><part name="v" type="xsd:int"/></message>
<message name="Two"><part name="v" type="xsd:int"/><part name="w" type="xsd:int"/></message>
<message name="None"/>
<message name="Tree"><part name="v" element="t:tree"/></message>
<types><xsd:schema targetNamespace="urn:t"><xsd:element name="tree"/></xsd:schema></types>
<portType name="Front">
 <operation name="ask"><input message="t:One"/><output message="t:One"/><fault name="no" message="t:One"/></operation>
 <operation name="query"><input message="t:One"/><output message="t:One"/></operation>
 <operation name="start"><input message="t:One"/></operation>
 <operation name="confirm"><input message="t:One"/></operation>
 <operation name="cancel"><input message="t:One"/></operation>
</portType>
<portType name="Callback"><operation name="done"><input message="t:One"/></operation></portType>
<portType name="Bank">
 <operation name="check"><input message="t:One"/><output message="t:One"/></operation>
 <operation name="pay"><input message="t:One"/><output message="t:One"/><fault name="refused" message="t:One"/></operation>
 <operation name="both"><input message="t:Two"/></operation>
 <operation name="ping"><input message="t:None"/></operation>
</portType>
<plnk:partnerLinkType name="Client"><plnk:role name="me" portType="t:Front"/><plnk:role name="you" portType="t:Callback"/></plnk:partnerLinkType>
<plnk:partnerLinkType name="Bank"><plnk:role name="me" portType="t:Callback"/><plnk:role name="you" portType="t:Bank"/></plnk:partnerLinkType>
<vprop:property name="id" type="xsd:int"/><vprop:property name="ref" type="xsd:int"/>
<vprop:propertyAlias propertyName="t:id" messageType="t:One" part="v"/>
<vprop:propertyAlias propertyName="t:ref" messageType="t:One" part="v"/>
</definitions>`

const declarations = `<partnerLinks><partnerLink name="client" partnerLinkType="t:Client" myRole="me" partnerRole="you"/>` +
	`<partnerLink name="bank" partnerLinkType="t:Bank" myRole="me" partnerRole="you"/></partnerLinks>` +
	`<variables><variable name="in" messageType="t:One"/><variable name="x" messageType="t:One"/><variable name="y" messageType="t:One"/>` +
	`<variable name="two" messageType="t:Two"/><variable name="none" messageType="t:None"/><variable name="tree" messageType="t:Tree"/></variables>` +
	`<correlationSets><correlationSet name="key" properties="t:id"/><correlationSet name="other" properties="t:ref"/></correlationSets>`

const initiate = `<correlations><correlation set="key" initiate="yes"/></correlations>`

var shortForms = []string{
	`<ask/>`, `<receive partnerLink="client" operation="ask" variable="in" createInstance="yes">` + initiate + `</receive>`,
	`<start/>`, `<receive partnerLink="client" operation="start" variable="in" createInstance="yes">` + initiate + `</receive>`,
	`<answer/>`, `<reply partnerLink="client" operation="ask" variable="in"/>`,
	`<take (\w+)/>`, `<receive partnerLink="client" operation="$1" variable="y"><key/></receive>`,
	`<key/>`, `<correlations><correlation set="key" initiate="no"/></correlations>`,
	`<call (\w+)/>`, `<invoke partnerLink="bank" operation="$1" inputVariable="in" outputVariable="x"/>`,
	`<callback/>`, `<invoke partnerLink="client" operation="done" inputVariable="in"/>`,
}

// A dialect has patterns, each followed by what it stands for.
type dialect struct {
	name, space string
	forms       []string
}

var standardForms = []string{
	`<set (\w+) ([^>]*)/>`, `<assign><copy><from>$2</from><to variable="$1" part="v"/></copy></assign>`,
	`<loop ([^>]*)>`, `<while><condition>$1</condition><sequence>`,
	`</loop>`, `</sequence></while>`,
	`<stop/>`, `<exit/>`,
	`<from (\w+)/>`, `<sources><source linkName="$1"/></sources>`,
	`<from (\w+) ([^>]*)/>`, `<sources><source linkName="$1"><transitionCondition>$2</transitionCondition></source></sources>`,
	`<to (\w+)/>`, `<targets><target linkName="$1"/></targets>`,
}

var dialects = []dialect{
	{"2.0", "http://docs.oasis-open.org/wsbpel/2.0/process/executable", append([]string{
		`<when ([^>]*)>`, `<if><condition>$1</condition><sequence>`,
		`(?s)<otherwise>(.*?)</when>`, `</sequence><else><sequence>$1</sequence></else></if>`,
		`</when>`, `</sequence></if>`,
	}, standardForms...)},
	{"draft", "http://schemas.xmlsoap.org/ws/2004/03/business-process/", append([]string{
		`<when ([^>]*)>`, `<if><condition>$1</condition><then><sequence>`,
		`(?s)<otherwise>(.*?)</when>`, `</sequence></then><else><sequence>$1</sequence></else></if>`,
		`</when>`, `</sequence></then></if>`,
	}, standardForms...)},
	{"1.1", "http://schemas.xmlsoap.org/ws/2003/03/business-process/", []string{
		`\$(\w+)\.(\w+)`, `bpel:getVariableData('$1','$2')`,
		`<set (\w+) ([^>]*)/>`, `<assign><copy><from expression="$2"/><to variable="$1" part="v"/></copy></assign>`,
		`<when ([^>]*)>`, `<switch><case condition="$1"><sequence>`,
		`(?s)<otherwise>(.*?)</when>`, `</sequence></case><otherwise><sequence>$1</sequence></otherwise></switch>`,
		`</when>`, `</sequence></case></switch>`,
		`<loop ([^>]*)>`, `<while condition="$1"><sequence>`,
		`</loop>`, `</sequence></while>`,
		`<stop/>`, `<terminate/>`,
		`<from (\w+)/>`, `<source linkName="$1"/>`,
		`<from (\w+) ([^>=]* = [^>]*)/>`, `<source linkName="$1" transitionCondition="$2"/>`,
		`<to (\w+)/>`, `<target linkName="$1"/>`,
		`<onAlarm><for>([^<]*)</for>`, `<onAlarm for="$1">`,
		`<from>([^<]*)</from>`, `<from expression="$1"/>`,
		`part="v"><query>([^<]*)</query></to>`, `part="v" query="/t:tree/$1"/>`,
	}},
}

func (d dialect) spell(body string, twin bool) string {
	dropped := `(?s)‹.*?›|[«»]`
	if twin {
		dropped = `(?s)«.*?»|[‹›]`
	}
	body = regexp.MustCompile(dropped).ReplaceAllString(strings.TrimPrefix(body, "\n"), "")
	for _, forms := range [][]string{shortForms, d.forms} {
		for i := 0; i < len(forms); i += 2 {
			body = regexp.MustCompile(forms[i]).ReplaceAllString(body, forms[i+1])
		}
	}
	handlers := ""
	if strings.HasPrefix(body, "<faultHandlers>") {
		end := strings.Index(body, "</faultHandlers>") + len("</faultHandlers>")
		handlers, body = body[:end], body[end:]
	}
	return `<process name="P" targetNamespace="urn:p" xmlns="` + d.space + `" xmlns:bpel="` + d.space + `" xmlns:t="urn:t" xmlns:v="urn:vendor">` +
		d.imports() + declarations + handlers + "<sequence>" + body + "</sequence></process>"
}

func (d dialect) imports() string {
	if d.name == "1.1" {
		return ""
	}
	return `<import namespace="urn:t" location="t.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>`
}
