package pipeline_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const leaves = `<xsd:element name="tree"><xsd:complexType><xsd:sequence>
<xsd:element name="one" type="xsd:int"/><xsd:element name="optional" type="xsd:int" minOccurs="0"/>
<xsd:element name="many" type="xsd:int" maxOccurs="unbounded"/><xsd:choice><xsd:element name="either" type="xsd:int"/></xsd:choice>
</xsd:sequence><xsd:attribute name="mark" type="xsd:int"/></xsd:complexType></xsd:element>`

// Each case has an activity on line 2 that runs only if a condition holds.
func TestConditionsFollowTheDefinitions(t *testing.T) {
	neither := func(path string) string {
		return strings.ReplaceAll("not(X = 1) and not(X != 1)", "X", "$tree.v/"+path)
	}
	for _, c := range []struct{ name, dialect, condition, want string }{
		{"a node that must be there", "2.0", neither("one"), ""},
		{"an optional element", "2.0", neither("optional"), ""},
		{"an element of a choice", "2.0", neither("either"), ""},
		{"an optional attribute", "2.0", neither("@mark"), ""},
		{"one node with two values", "2.0", "$tree.v/one = 1 and $tree.v/one = 2", "error unreachable-activity 2 0"},
		{"several nodes", "2.0", "$tree.v/many = 1 and $tree.v/many = 2", ""},
		{"the first of several", "2.0", "$tree.v/many[1] = 1 and $tree.v/many[1] = 2", "error unreachable-activity 2 0"},
		{"an unknown type as a truth and a number", "2.0", "$tree.free and $tree.free > 5", ""},
		// To XPath any text is true, but BPEL4WS hands it a part as a node.
		{"a boolean against text", "2.0", "$tree.flag = 'false' and not($tree.flag = 'true')", "error unreachable-activity 2 0"},
		{"a boolean against text", "1.1", "$tree.flag = 'false' and not($tree.flag = 'true')", ""},
	} {
		for _, d := range dialects {
			if d.name != c.dialect {
				continue
			}
			folder := t.TempDir()
			filetest.Write(t, filepath.Join(folder, "t.wsdl"), strings.NewReplacer(`<xsd:element name="tree"/>`, leaves,
				`<part name="v" element="t:tree"/>`, `<part name="v" element="t:tree"/><part name="flag" type="xsd:boolean"/><part name="free" type="t:unknown"/>`,
				`<operation name="start"><input message="t:One"/>`, `<operation name="start"><input message="t:Tree"/>`).Replace(definitions))
			body := `<receive partnerLink="client" operation="start" variable="tree" createInstance="yes"/>` + "\n<when " + c.condition + "><set x 1/></when>"
			result := verifyOne(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), d.spell(body, false)), pipeline.Options{})
			if got := found(result, source.Note); got != c.want || result.States == nil {
				t.Errorf("%s in %s: got %q, want %q\n%v", c.name, d.name, got, c.want, result.Findings)
			}
		}
	}
}
