package pipeline_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const describedTree = `<xsd:element name="tree"><xsd:complexType><xsd:sequence>
<xsd:element name="n" type="xsd:int"/><xsd:element name="m" type="xsd:int"/><xsd:element name="text" type="xsd:string"/>
<xsd:element name="flag" type="xsd:boolean"/><xsd:element name="optional" type="xsd:int" minOccurs="0"/>
<xsd:choice><xsd:element name="card" type="xsd:int"/><xsd:element name="iban" type="xsd:string"/></xsd:choice>
</xsd:sequence></xsd:complexType></xsd:element>`

// Each process replies if one of two conditions holds, in which ~ is a partner's
// message. A run that only an invalid or unusual message brings about is a warning.
func TestWhatASchemaLetsAPartnerSend(t *testing.T) {
	for _, c := range []struct {
		first, second string
		want          source.Severity
	}{
		{"~n > ~m", "~m >= ~n", ""},
		{"~text = ~m", "~text != ~m", ""},
		{"string(~optional) = ~m", "string(~optional) != ~m", ""},
		{"~optional > ~m", "~m >= ~optional", source.Warning},
		{"~optional + 1 > ~m", "~m >= ~optional + 1", source.Warning},
		{"~optional = ~m", "~optional != ~m", source.Warning},
		{"~text > ~m", "~m >= ~text", source.Error},
		{"~optional", "false()", source.Error},
		{"~n", "false()", ""},
		{"~card", "false()", source.Error},
		{"~card", "~iban", source.Warning},
		{"~flag = 'true'", "~flag = 'True'", source.Error},
		{"~flag = 'true'", "~flag = 'false'", source.Warning},
		{"~text != ''", "false()", source.Error},
		{"~n != ''", "false()", ""},
	} {
		t.Run(c.first+" or "+c.second, func(t *testing.T) {
			folder := t.TempDir()
			filetest.Write(t, filepath.Join(folder, "t.wsdl"), strings.NewReplacer(`<xsd:element name="tree"/>`, describedTree,
				`name="ping"><input message="t:None"/>`, `name="ping"><input message="t:None"/><output message="t:Tree"/>`).Replace(definitions))
			body := fmt.Sprintf(`<ask/><invoke partnerLink="bank" operation="ping" inputVariable="none" outputVariable="tree"/>
				<if><condition>%s</condition><empty/><elseif><condition>%s</condition><empty/></elseif><else><exit/></else></if><answer/>`, c.first, c.second)
			process := dialects[0].spell(strings.ReplaceAll(body, "~", "$tree.v/"), false)
			var got source.Severity
			for _, f := range verifyOne(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), process), pipeline.Options{}).Findings {
				if f.Rule == "missing-reply" {
					got = f.Severity
				}
			}
			if got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
