package pipeline_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const quoteDefinitions = `<definitions targetNamespace="urn:q" xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:q="urn:q" xmlns:s="http://www.w3.org/2001/XMLSchema">
<types><s:schema targetNamespace="urn:q"><s:element name="quote" type="q:Quote"/><s:complexType name="Quote"><s:sequence>
<s:element name="price" type="s:int"/><s:element name="stock" type="s:int"/><s:element name="note" type="s:string" minOccurs="0"/>
<s:element name="line" minOccurs="0" maxOccurs="unbounded"><s:complexType><s:sequence><s:element name="sum" type="s:int"/></s:sequence></s:complexType></s:element>
</s:sequence></s:complexType></s:schema></types><message name="m"><part name="p" element="q:quote"/></message></definitions>`

// The process takes a quote into $in, maps it with a stylesheet, does some more, and offers $out.
const quoteProcess = `<process name="P" targetNamespace="urn:p" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:q="urn:q"
 xmlns:bpel="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:ora="http://schemas.oracle.com/xpath/extension">
<import namespace="urn:q" location="q.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>
<partnerLinks><partnerLink name="Supplier" myRole="shop"/><partnerLink name="Buyer" partnerRole="buyer"/></partnerLinks>
<variables><variable name="in" messageType="q:m"/><variable name="out" messageType="q:m"/><variable name="blank" element="q:quote"/><variable name="v" element="q:quote"/></variables>
<sequence><receive name="Take" partnerLink="Supplier" operation="quote" variable="in" createInstance="yes"/>
%s
%s
<invoke partnerLink="Buyer" operation="offer" inputVariable="out"/></sequence></process>`

const callMap = `<assign><copy><from>ora:doXSLTransformForDoc('map.xsl', $in.p)</from><to>$out.p</to></copy></assign>`

// stylesheetOf takes templates, or the content of the result's root. [[x]] is short for the value of x, and ~ for /q:quote/.
func stylesheetOf(text string) string {
	if !strings.HasPrefix(text, "<x:template") && !strings.HasPrefix(text, "<x:param") {
		text = `<x:template match="/"><q:quote>` + text + `</q:quote></x:template>`
	}
	return `<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform" xmlns:q="urn:q">` +
		strings.NewReplacer("[[", `<x:value-of select="`, "]]", `"/>`, "~", "/q:quote/").Replace(text) + `</x:stylesheet>`
}

func verifyMapping(t *testing.T, stylesheet, call, more, contract string) report.Result {
	t.Helper()
	folder := t.TempDir()
	filetest.Write(t, filepath.Join(folder, "q.wsdl"), quoteDefinitions)
	filetest.Write(t, filepath.Join(folder, "map.xsl"), stylesheetOf(stylesheet))
	if contract != "" {
		filetest.Write(t, filepath.Join(folder, "p.contract"), "troth contract 2\n"+contract)
	}
	return verifyEveryWay(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), fmt.Sprintf(quoteProcess, call, more)), pipeline.Options{})
}

func alarms(r report.Result) string {
	var all []string
	for _, f := range r.Findings {
		if f.Severity != source.Note && !strings.HasPrefix(string(f.Rule), "SA0") {
			all = append(all, fmt.Sprint(f.Severity, " ", f.Rule))
		}
	}
	return strings.Join(all, ", ")
}

const identity = `<x:template match="@*|node()"><x:copy><x:apply-templates select="@*|node()"/></x:copy></x:template>`

func TestFieldTermsSeeThroughAStylesheet(t *testing.T) {
	const holds, broken, undecided = "holds", "BROKEN", "undecided"
	other := func(from string) string {
		return strings.Replace(callMap, "ora:doXSLTransformForDoc('map.xsl', $in.p)", from, 1)
	}
	const blank = `<assign><copy><from><literal><q:quote><price>0</price></q:quote></literal></from><to>$blank</to></copy></assign>`
	for _, c := range []struct{ stylesheet, call, field, comesFrom, equals string }{
		{`<price currency="EUR">[[~price]]</price>`, callMap, "price", holds, holds},
		{`<price>[[~price * 2]]</price>`, callMap, "price", holds, broken},
		{`<price>[[~stock]]</price><stock>[[~price]]</stock>`, callMap, "price", broken, broken},
		{`<stock>[[~price]]</stock>`, callMap, "price", broken, broken},
		{`<x:if test="~note"><note>[[~note]]</note></x:if>`, callMap, "note", holds, holds},
		{`<x:if test="~stock > 0"><price>[[~price]]</price></x:if>`, callMap, "price", undecided, undecided},
		{`<price><x:choose><x:when test="~stock > 0">[[~price]]</x:when><x:otherwise>[[~price + 1]]</x:otherwise></x:choose></price>`, callMap, "price", holds, undecided},
		{`<x:for-each select="~line"><line><sum>[[sum]]</sum></line></x:for-each>`, callMap, "line/sum", holds, holds},
		{`<x:for-each select="~line[sum > 0]"><line><sum>[[sum]]</sum></line></x:for-each>`, callMap, "line/sum", undecided, undecided},
		{`<x:copy-of select="~*"/>`, callMap, "line/sum", holds, holds},
		{`<price>[[~q:price]]</price>`, callMap, "price", undecided, undecided},
		{identity, callMap, "price", holds, holds},
		{identity + `<x:template match="price"><price>0</price></x:template>`, callMap, "price", broken, broken},
		{identity + `<x:template match="price"/>`, callMap, "stock", holds, holds},
		{`<x:apply-imports/>`, callMap, "price", undecided, undecided},
		{``, other("ora:doXSLTransformForDoc('gone.xsl', $in.p)"), "p", undecided, undecided},
		{`<price>[[~price]]</price>`, other("ora:processXSLT('map.xsl', $in.p)"), "price", holds, holds},
		{`<price>[[~price]]</price>`, other("ora:parseXML(ora:processXSLT('map.xsl', $in.p))"), "price", undecided, undecided},
		{`<price>[[~stock]]</price>`, other("ora:parseXML(ora:processXSLT('map.xsl', $in.p))"), "price", broken, broken},
		{`<x:param name="a"/><x:template match="q:quote"><q:quote><price>[[$a]]</price></q:quote></x:template>`,
			blank + other("bpel:doXslTransform('map.xsl', $blank, 'a', $in.p/price)"), "price", holds, holds},
		{`<x:param name="in.p"/><x:template match="/"><q:quote><price>[[$in.p~price]]</price></q:quote></x:template>`,
			blank + other("ora:doXSLTransformForDoc('map.xsl', $blank, 'in.p', $in.p)"), "price", holds, holds},
		// The source is the target, and two swaps undo each other.
		{`<price>[[~stock]]</price><stock>[[~price]]</stock>`, callMap + other("ora:doXSLTransformForDoc('map.xsl', $out.p)"), "price", holds, holds},
	} {
		contract := fmt.Sprintf("event quoted = Supplier sends quote\nevent offered = self sends offer to Buyer\n"+
			"term c: %s of offered comes from %[1]s of quoted\nterm e: %[1]s of offered equals %[1]s of quoted\n", c.field)
		r := verifyMapping(t, c.stylesheet, c.call, "", contract)
		if got := lists.Map(r.Terms, report.Term.Verdict); !slices.Equal(got, []string{c.comesFrom, c.equals}) {
			t.Errorf("%s with %s gives %s, want %s and %s", c.stylesheet, c.call, got, c.comesFrom, c.equals)
		}
	}
}

func TestClausesSeeThroughAStylesheet(t *testing.T) {
	for _, c := range []struct{ stylesheet, fields, alarms string }{
		{`<price>[[~price]]</price><x:for-each select="~line"><line>[[sum]]</line></x:for-each>`, "always: p/line/sum p/price", ""},
		{`<price>0</price>`, "never:", "error not-delivered"},
		{`<price>[[~price]]</price><x:if test="~price > 5"><stock>[[~stock]]</stock></x:if>`, "always: p/price p/stock?", "warning partly-delivered"},
		{`<x:if test="~stock > 5"><price>[[~price]]</price></x:if>`, "sometimes: p/price?", "warning not-delivered"},
		{`<x:apply-imports/>`, "sometimes: p?", "warning not-delivered"},
	} {
		r := verifyMapping(t, c.stylesheet, callMap, "", "before Take: clause quoting from Supplier to Buyer\n")
		got := string(r.Clauses[0].Delivered) + ":"
		for _, f := range r.Clauses[0].Fields {
			got += map[report.Answer]string{report.Always: " " + f.Name, report.Sometimes: " " + f.Name + "?"}[f.Delivered]
		}
		if got != c.fields || alarms(r) != c.alarms {
			t.Errorf("%s gives %s and %q, want %s and %q", c.stylesheet, got, alarms(r), c.fields, c.alarms)
		}
	}
}

func TestCopiesNeedTheNodesOfAStylesheet(t *testing.T) {
	copying := func(from, to string) string {
		return "<assign><copy><from>" + from + "</from><to>" + to + "</to></copy></assign>"
	}
	write, loop := copying("1", "$out.p/stock"), `<x:for-each select="~line"><line><sum/></line></x:for-each>`
	const sometimes = "warning selection-failure"
	for _, c := range []struct{ stylesheet, more, want string }{
		{`<price/>`, write, "error uncaught-fault"},
		{`<price/>`, copying("$out.p/stock", "$out.p/price"), "error uncaught-fault"},
		{`<price/>`, copying("$out.p", "$v") + copying("$v/stock", "$out.p/price"), "error uncaught-fault"},
		{`<line/>`, copying("1", "$out.p/line[2]"), "error uncaught-fault"},
		{`<stock/>`, write, ""},
		{`<price/>`, strings.Replace(write, "<copy>", `<copy insertMissingToData="yes">`, 1), ""},
		{`<price/>`, "<if><condition>$out.p/stock</condition>" + write + "</if>", ""},
		{`<price/>`, "<if><condition>$in.p/price > 1</condition>" + copying("$in.p", "$out.p") + "</if>" + write, sometimes},
		{`<price/>`, "<scope><faultHandlers><catchAll><exit/></catchAll></faultHandlers>" + write + "</scope>", "warning undeclared-path"},
		{`<x:apply-imports/>`, write, ""},
		{`<x:if test="~price > 1"><stock/></x:if>`, write, sometimes},
		{`<x:if test="~price"><stock/></x:if>`, write, ""},
		{`<x:if test="~note"><stock/></x:if>`, write, sometimes},
		{`<x:choose><x:when test="~note"><stock/></x:when><x:otherwise><stock>0</stock></x:otherwise></x:choose>`, write, ""},
		{loop, copying("1", "$out.p/line/sum"), sometimes},
		{loop, "<if><condition>count($out.p/line) = 1</condition>" + copying("1", "$out.p/line/sum") + "</if>", ""},
		// The values of a result reach conditions, and a result that nothing reads is dead.
		{`<note>ok</note>`, "<if><condition>$out.p/note = 'ok'</condition><empty/><else><throw faultName='q:bad'/></else></if>", "error unreachable-activity"},
		{`<price>[[~price]]</price>`, copying("$in.p", "$out.p"), "warning dead-copy"},
	} {
		if r := verifyMapping(t, c.stylesheet, callMap, c.more, ""); alarms(r) != c.want {
			t.Errorf("%s and then %s gives %q, want %q", c.stylesheet, c.more, alarms(r), c.want)
		}
	}
}

func TestWhatIsNotFollowedIsAnAssumption(t *testing.T) {
	for stylesheet, want := range map[string]string{
		"<x:apply-imports/>": "the stylesheet map.xsl is followed only in part (on line 1 of map.xsl, <xsl:apply-imports> is not followed)",
		"<price>":            "the stylesheet map.xsl is not followed (map.xsl:1:",
	} {
		r := verifyMapping(t, stylesheet, callMap, "", "")
		if !slices.ContainsFunc(r.Assumptions, func(a report.Assumption) bool { return strings.HasPrefix(a.Message, want) }) {
			t.Errorf("%s gives %+v", stylesheet, r.Assumptions)
		}
	}
}
