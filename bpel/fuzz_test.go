package bpel_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/internal/testkit/xmltest"
	"github.com/troth-verify/troth/labels"
)

var oddTexts = []string{
	"", " ", "yes", "no", "join", "self", "##opaque", "0", "1", "-1", "2", "1.5", "4294967296", "1 div 0", "'P1D'", "''", "é.数", ":", "x:", "a", "a b", "p", "o",
	"$a", "$b", "$a.p", "$a.p.q", "$none", "$a + 1", "$a - $b", "$a = $b", "$a < 3 and not($b = 'x')", "$a/x[2]/@k", "$a[$b]", "$a | $b", "count($a/x) > 1",
	"/", ".", "..", "//x", "text()", "true()", "false()", "$l", "concat($a, $a)", "x:getVariableData('a')", "x:getVariableData('', '', '')",
	"x:getVariableProperty('a', 'x:id')", "x:getLinkStatus('l')", "x:doXslTransform('s', $a)", "if ($a) then 1 else 2", "$InitData.inputPart", "$ReplyData",
	"$InitData.inputPart > 1", "$ReplyData.outputPart + 1", "x:Order", "t:Loop", "t:order", "int", "service.wsdl", "my types.xsd", "[a-", "urn:t",
}

const labelled = `<partnerLinks><partnerLink name="p" myRole="m" partnerRole="r"/><partnerLink name="q" partnerRole="r"/></partnerLinks>
<sequence><x:str-label/><receive partnerLink="p" operation="o" variable="b" createInstance="yes"/>
<extensionActivity><x:commitment-label commitment-ID="1" debtor="p" creditor="q" operation="o"/></extensionActivity>
<pick><onMessage partnerLink="p" operation="o" variable="a"><if><condition>$a = 'x'</condition>
<sequence><x:trace-label service-name="p" behavior-type="1"/><x:fulfillment-label commitment-ID="1"/><invoke partnerLink="q" operation="o" inputVariable="a"/></sequence>
<else><sequence><x:trace-label service-name="p" behavior-type="0"/><x:recovery-label commitment-ID="1"/><exit/></sequence></else></if></onMessage>
<onAlarm><for>'P1D'</for><x:trace-label service-name="p" behavior-type="0"/></onAlarm></pick>
<x:commitment-label commitment-ID="2" debtor="self" creditor="p"/><reply partnerLink="p" operation="o" variable="b"/><x:end-label/></sequence>`

// seedProcesses returns processes, and copies their definitions to where one in dir looks for them.
func seedProcesses(f *testing.F, dir string) []string {
	texts := []string{string(process(executable, labelled))}
	for _, c := range treeCases {
		texts = append(texts, string(process(c.space, c.content)))
	}
	patterns := map[string]string{"lint/testdata/*": dir}
	if corpus := os.Getenv("TROTH_CORPUS"); corpus != "" {
		patterns[corpus+"/bpel/betsy/*.wsdl"], patterns[corpus+"/bpel/betsy/*/*"] = filepath.Dir(dir), dir
	}
	for _, pattern := range slices.Sorted(maps.Keys(patterns)) {
		for _, path := range atleast.Files(f, 1, pattern) {
			text, err := source.ReadText(path)
			if err != nil {
				f.Fatal(err)
			}
			if filepath.Ext(path) == ".bpel" {
				texts = append(texts, text)
			} else {
				filetest.Write(f, filepath.Join(patterns[pattern], filepath.Base(path)), text)
			}
		}
	}
	return texts
}

// refused reports whether there is an error, which must name places that exist.
func refused(t *testing.T, err error) bool {
	t.Helper()
	list, ok := errors.AsType[source.Diagnostics](err)
	if err != nil && (!ok || len(list) == 0) {
		t.Errorf("an error with no place: %v", err)
	}
	checkPlaces(t, list)
	return err != nil
}

func checkPlaces(t *testing.T, list source.Diagnostics) {
	t.Helper()
	for _, d := range list {
		text, err := source.ReadText(d.File)
		lines := strings.Split(text, "\n")
		if err != nil || d.Line > len(lines) || d.Line > 0 && (d.Column < 1 || d.Column > utf8.RuneCountInString(lines[d.Line-1])+1) {
			t.Errorf("there is no such place: %v", d)
		}
	}
}

// followThrough takes a process as far as verification does: each stage must
// refuse it in words, or give what the next one can use.
func followThrough(t *testing.T, path string) {
	t.Helper()
	file, err := bpel.Open(path, bpel.Options{})
	if refused(t, err) {
		return
	}
	rules := lint.Check(file)
	checkPlaces(t, rules.Findings)
	p, err := file.Process()
	if refused(t, err) || rules.NotRunnable {
		return
	}
	checkPlaces(t, opaque.Value(p).Warnings)
	marks, err := labels.Read(p)
	if refused(t, err) {
		return
	}
	system, err := translate.Translate(t.Context(), p, marks, translate.Options{})
	if refused(t, err) {
		return
	}
	_, err = ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{Threads: 1, MaxStates: 200})
	if _, limited := errors.AsType[*ctlc.LimitError](err); err != nil && !limited {
		t.Errorf("the model cannot be explored: %v", err)
	}
}

func FuzzProcess(f *testing.F) {
	dir := filepath.Join(f.TempDir(), "process")
	mutator := xmltest.NewMutator(seedProcesses(f, dir), oddTexts)
	for i := range mutator.Len() {
		f.Add(uint16(i), []byte{byte(i), byte(i * 7), 1, byte(i * 13), 0})
	}
	f.Fuzz(func(t *testing.T, document uint16, edits []byte) {
		path, text := filepath.Join(dir, "p.bpel"), mutator.Mutate(int(document), edits)
		t.Log(text)
		filetest.Write(t, path, text)
		followThrough(t, path)
	})
}

const facets = `<schema targetNamespace="urn:t" xmlns:t="urn:t" xmlns="http://www.w3.org/2001/XMLSchema"><redefine schemaLocation="service.wsdl"/>
<simpleType name="Id"><restriction base="int"><minInclusive value="1"/><maxExclusive value="9"/><enumeration value="2"/><pattern value="\d"/><length value="1"/></restriction></simpleType>
<attributeGroup name="G"><attribute ref="t:a"/></attributeGroup><attribute name="a" type="t:Id"/><element name="e" substitutionGroup="t:order" type="t:Id"/></schema>`

const typedBody = `<import namespace="urn:x" location="service.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>
<partnerLinks><partnerLink name="p" partnerLinkType="x:Link" myRole="shop" partnerRole="shop"/></partnerLinks>
<variables xmlns:t="urn:t"><variable name="order" messageType="x:Order"/><variable name="id" type="t:Id"/><variable name="e" element="t:e"/></variables>
<correlationSets><correlationSet name="s" properties="x:id"/></correlationSets>
<sequence><receive partnerLink="p" operation="buy" variable="order" createInstance="yes"><correlations><correlation set="s" initiate="yes"/></correlations></receive>
<assign validate="yes"><copy><from>2</from><to variable="id"/></copy><copy keepSrcElementName="yes"><from variable="order" part="body"/><to variable="e"/></copy></assign>
<if><condition>$order.body/id > 1 and $order.body/price/@net = 'true' and x:getVariableProperty('order', 'x:id') = $order.body/loop</condition>
<invoke partnerLink="p" operation="buy" inputVariable="order"><catch faultName="x:gone"><empty/></catch></invoke></if>
<reply partnerLink="p" operation="buy" variable="order" faultName="x:gone"/></sequence>`

func FuzzDefinitions(f *testing.F) {
	dir := f.TempDir()
	path := filepath.Join(dir, "p.bpel")
	filetest.Write(f, path, string(process(executable, typedBody)))
	service := strings.Replace(serviceWSDL, "</definitions>", `<p:property name="id" type="t:Id"/></definitions>`, 1)
	mutator := xmltest.NewMutator([]string{service, typesXSD, facets}, oddTexts)
	for i := range byte(20) {
		f.Add([]byte{i, i * 7, 1, i * 13, 0}, []byte{i, i * 3, 0, i * 5, 0}, i%2 == 0)
	}
	f.Fuzz(func(t *testing.T, serviceEdits, typeEdits []byte, withFacets bool) {
		service, types := mutator.Mutate(0, serviceEdits), mutator.Mutate(1, typeEdits)
		if withFacets {
			types = mutator.Mutate(2, typeEdits)
		}
		t.Log(service, types)
		filetest.Write(t, filepath.Join(dir, "service.wsdl"), service)
		filetest.Write(t, filepath.Join(dir, "my types.xsd"), types)
		followThrough(t, path)
	})
}
