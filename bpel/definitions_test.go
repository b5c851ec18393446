package bpel_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const (
	serviceWSDL = `<definitions targetNamespace="urn:x" xmlns:x="urn:x" xmlns:t="urn:t" xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:p="urn:p">
  <import namespace="urn:x" location="./service.wsdl"/>
  <types><schema xmlns="http://www.w3.org/2001/XMLSchema"><import namespace="urn:t" schemaLocation="my%20types.xsd"/></schema></types>
  <message name="Order"><part name="body" element="t:order"/></message>
  <message name="Nothing"/>
  <portType name="Shop">
    <operation name="buy"><input message="x:Order"/><output message="x:Nothing"/><fault name="gone" message="x:Order"/></operation>
    <operation name="tell"><input message="x:Order"/></operation>
  </portType>
  <p:partnerLinkType name="Link"><p:role name="shop" portType="x:Shop"/></p:partnerLinkType>
  <p:propertyAlias propertyName="x:id" messageType="x:Order" part="body"><p:query>/t:order/t:id</p:query></p:propertyAlias>
</definitions>`
	typesXSD = `<schema targetNamespace="urn:t" xmlns:t="urn:t" xmlns="http://www.w3.org/2001/XMLSchema">
  <include schemaLocation="my types.xsd"/>
  <element name="order"><complexType><complexContent><extension base="t:Base">
    <choice><element ref="t:price"/><element name="loop" type="t:Loop"/></choice></extension></complexContent></complexType></element>
  <complexType name="Base"><group ref="t:Head"/></complexType>
  <group name="Head"><sequence><element name="id" type="t:Id"/></sequence></group>
  <simpleType name="Id"><restriction base="int"/></simpleType>
  <simpleType name="Loop"><restriction base="t:Loop"/></simpleType>
  <element name="price"><complexType><simpleContent><extension base="decimal"><attribute name="net" type="boolean"/></extension></simpleContent></complexType></element>
</schema>`
	shopBody = `<partnerLinks><partnerLink name="p" partnerLinkType="x:Link" myRole="shop" partnerRole="shop"/></partnerLinks>
<variables><variable name="order" messageType="x:Order"/></variables>
<sequence>
<receive partnerLink="p" operation="buy" variable="order"/>
<invoke partnerLink="p" operation="buy" inputVariable="order"/>
<assign><copy><from>x:getVariableProperty('order', 'x:id')</from><to variable="order" property="x:id"/></copy></assign>
<reply partnerLink="p" operation="tell"/>
</sequence>`
)

// project writes files, and reads the process p.bpel among them.
func project(t *testing.T, imports string, files map[string]string, mapped map[string]string) *ast.Process {
	t.Helper()
	dir, options := t.TempDir(), bpel.Options{Map: map[string]string{}}
	files["app/bpel/p.bpel"] = string(process(executable, imports+shopBody))
	for name, text := range files {
		path := filepath.Join(dir, name)
		filetest.Write(t, path, text)
	}
	for prefix, folder := range mapped {
		options.Map[prefix] = filepath.Join(dir, folder)
	}
	p, err := bpeltest.ReadFile(filepath.Join(dir, "app/bpel/p.bpel"), options)
	if err != nil {
		t.Fatal(err)
	}
	return opaque.Value(p)
}

func definedIn(folder string, others ...string) map[string]string {
	files := map[string]string{folder + "/service.wsdl": serviceWSDL, folder + "/my types.xsd": typesXSD}
	for _, name := range others {
		files[name] = ""
	}
	return files
}

func importOf(location string) string {
	return `<import namespace="urn:x" location="` + location + `"/>`
}

func TestWaysToFindDefinitions(t *testing.T) {
	const want = "Sequence(Receive(p.buy order) Invoke(p.buy order ->) Assign(order.body/t:id={$order.body/t:id}) Reply(p.tell))"
	for name, p := range map[string]*ast.Process{
		"import":         project(t, importOf(`..\..\lib\service.wsdl`), definedIn("lib"), nil),
		"map":            project(t, importOf("oramds:/apps/service.wsdl"), definedIn("mds"), map[string]string{"oramds:": "other", "oramds:/apps": "mds"}),
		"local copy":     project(t, importOf("oramds:/apps/service.wsdl"), definedIn("app/bpel"), nil),
		"namespace":      project(t, "", definedIn("app/bpel/wsdl"), nil),
		"top of project": project(t, "", definedIn("app/WSDLs", "app/composite.xml"), nil),
	} {
		if got := dump(p.Body); got != want || p.Assumptions != nil {
			t.Errorf("%s: got %s assuming %v", name, got, p.Assumptions)
		}
	}
}

func TestLookUps(t *testing.T) {
	p := project(t, importOf("service.wsdl"), definedIn("app/bpel"), nil)
	order := p.Variables[2]
	name := func(local string) ast.QName { return ast.QName{Space: "urn:x", Local: local} }
	want := ast.Operation{
		Defined: true, PortType: name("Shop"), TwoWay: true, Input: name("Order"), Output: name("Nothing"),
		Faults: []ast.Fault{{Name: name("gone"), MessageType: name("Order")}},
	}
	if got := inbound(p, "buy"); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if inbound(p, "tell").TwoWay {
		t.Error("a reply outweighs the definition")
	}
	if parts, known := p.Parts(order); !known || len(parts) != 1 || parts[0].Element.Local != "order" {
		t.Errorf("parts: %v", parts)
	}
	for path, want := range map[string]string{"id": "int", "id text()": "int", "price": "decimal", "price @net": "boolean", "loop": "", "": "", "none": ""} {
		if got := p.SimpleType(order, "body", strings.Fields(path)); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func TestWhatIsNotFoundIsAssumed(t *testing.T) {
	// The definitions lie outside the project, since nothing marks its top.
	p := project(t, importOf("oramds:/a.wsdl")+importOf("broken.wsdl")+"<o:annotation/>",
		definedIn("app/WSDLs", "app/bpel/broken.wsdl", "app/bpel/fault-policies.xml"), nil)
	got := fmt.Sprint(p.Assumptions)
	for _, want := range []string{
		"the fault policy fault-policies.xml", "--map oramds:=DIR", "broken.wsdl:1:1: the file holds no XML", "{3 12 } no definition of the message Order",
		"{5 1 } no definition of p's operation buy", "{6 1 } no definition of p's operation buy", "no alias tells where the property id lies",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in %s", want, got)
		}
	}
	for operation, want := range map[string]bool{"buy": false, "tell": true} {
		if got := inbound(p, operation); got.TwoWay != want || got.Defined {
			t.Errorf("%s: got %+v", operation, got)
		}
	}
}

func TestFilesThatDisagree(t *testing.T) {
	oneWay := strings.Replace(serviceWSDL, `<output message="x:Nothing"/>`, "", 1)
	p := project(t, "", map[string]string{"app/bpel/a.wsdl": oneWay, "app/bpel/p.wsdl": serviceWSDL}, nil)
	if got := fmt.Sprint(p.Assumptions); !strings.Contains(got, "differ on the operation buy; it is taken from p.wsdl") {
		t.Errorf("got %s", got)
	}
}

// inbound returns the operation of the receive or the reply that names it.
func inbound(p *ast.Process, operation string) ast.Operation {
	for a := range ast.Preorder(p) {
		if receive, ok := a.(*ast.Receive); ok && receive.Operation == operation {
			return p.Info.Operations[receive.PartnerLink]
		} else if reply, ok := a.(*ast.Reply); ok && reply.Operation == operation {
			return p.Info.Operations[reply.PartnerLink]
		}
	}
	panic("the process does not have " + operation)
}
