package wsdl_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

var (
	restrictions = [][2]string{
		{"string", `<pattern value="\w+"/>`}, {"string", `<pattern value="\d+"/>`}, {"string", `<pattern value="[^a]|a^b"/>`},
		{"string", `<pattern value="[a-z] "/>`}, {"string", `<enumeration value=" a"/><enumeration value="1"/>`},
		{"string", `<whiteSpace value="collapse"/><maxLength value="1"/>`}, {"normalizedString", `<minLength value="2"/>`},
		{"token", `<enumeration value="1"/><enumeration value="a"/>`}, {"token", `<length value="1"/>`},
		{"hexBinary", `<length value="1"/>`}, {"float", `<enumeration value="1e0"/>`}, {"boolean", ``}, {"unsignedByte", ``},
		{"decimal", `<enumeration value="1.0"/>`}, {"int", `<minExclusive value="1"/><maxInclusive value="10"/>`},
	}
	texts = []string{"", "a", " a", "a ", "\u00a0a", "é", "a+b", "a_b", "a^b", "1", "01", "1.0", "10", "11", "٣", "256", "-1", "true"}
)

func TestValidityAgreesWithLibxml2(t *testing.T) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip("xmllint is not installed")
	}
	dir, types, elements, instance := t.TempDir(), "", "", "<all>\n"
	for i, r := range restrictions {
		types += fmt.Sprintf(`<simpleType name="t%d"><restriction base="%s">%s</restriction></simpleType>`, i, r[0], r[1])
		elements += fmt.Sprintf(`<element name="e%d" type="t:t%[1]d"/>`, i)
		for _, text := range texts {
			instance += fmt.Sprintf("<e%d xmlns=''>%s</e%[1]d>\n", i, text)
		}
	}
	for name, text := range map[string]string{
		"t.xsd": `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">` + types +
			`<element name="all"><complexType><choice maxOccurs="unbounded">` + elements + `</choice></complexType></element></schema>`,
		"all.xml": strings.Replace(instance, "<all>", "<all xmlns='urn:t'>", 1) + "</all>",
	} {
		filetest.Write(t, filepath.Join(dir, name), text)
	}
	complaints, _ := exec.Command("xmllint", "--noout", "--schema", filepath.Join(dir, "t.xsd"), filepath.Join(dir, "all.xml")).CombinedOutput()
	process, err := xmldoc.Parse(filepath.Join(dir, "p.bpel"), []byte(`<process><import location="t.xsd"/></process>`))
	if err != nil {
		t.Fatal(err)
	}
	definitions, err := wsdl.Load(process, nil)
	if err != nil {
		t.Fatal(err)
	}
	decided := 0
	for i, r := range restrictions {
		for j, text := range texts {
			want := !strings.Contains(string(complaints), fmt.Sprintf("all.xml:%d:", 2+i*len(texts)+j))
			valid, known := definitions.Admits(wsdl.DataType{Type: xmldoc.Name{Space: "urn:t", Local: fmt.Sprint("t", i)}}, text)
			if known && valid != want {
				t.Errorf("%q as %s: got %t", text, r, valid)
			} else if known {
				decided++
			}
		}
	}
	if all := len(restrictions) * len(texts); decided < all*3/4 {
		t.Errorf("only %d of %d are decided", decided, all)
	}
}
