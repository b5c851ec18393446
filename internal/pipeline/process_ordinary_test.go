package pipeline_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func rewrite(t *testing.T, path string, change func(string) string) {
	t.Helper()
	filetest.Write(t, path, change(filetest.Read(t, path)))
}

// essence is a result that leaves out all that depends on names and places.
func essence(r report.Result) string {
	text := fmt.Sprint(r.Status, *r.States, *r.Transitions, len(r.Assumptions), r.NotChecked, *r.CrossCheck.Agrees)
	for _, f := range r.Findings {
		text += " " + string(f.Rule)
	}
	for _, p := range r.Properties {
		text += fmt.Sprint(" ", *p.Holds)
	}
	return text
}

// café has a clause, and a fault that only its WSDL shows.
var café = shape{
	operations: `<operation name="régler"><input message="s:Order"/><output message="s:Order"/><fault name="refusé" message="s:Order"/></operation>`,
	body: `<extensionActivity><t:commitment-label commitment-ID="dû" debtor="partner" creditor="client"/></extensionActivity>
<invoke partnerLink="partner" operation="régler" inputVariable="in" outputVariable="out"/>
<if><condition>$out.body/s:kind = '€'</condition><invoke partnerLink="client" operation="tell" inputVariable="out"/></if>` + replied,
}

func TestProcessesAsEditorsSaveThem(t *testing.T) {
	const declaration = "<?xml version='1.0' encoding='UTF-8'?>\n"
	clean := resultOf(t, café.write(t, t.TempDir()))
	if !strings.Contains(fmt.Sprint(clean.Findings), "refusé") {
		t.Fatalf("the WSDL has no effect: %v", clean.Findings)
	}
	for name, save := range map[string]func(string) string{
		"byte-order mark": filetest.SaveAs(t, unicode.UTF8BOM),
		"UTF-16":          filetest.SaveAs(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"bare UTF-16":     filetest.SaveAs(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"windows-1252":    filetest.SaveAs(t, charmap.Windows1252),
		"CRLF":            strings.NewReplacer("\n", "\r\n").Replace,
		"blank line":      func(text string) string { return "\n" + text },
	} {
		// One at a time, so that the names in one file must meet those in the other.
		for _, file := range []string{"shape.bpel", "shop.wsdl"} {
			dir := t.TempDir()
			path := café.write(t, dir)
			rewrite(t, filepath.Join(dir, file), func(text string) string { return save(declaration + text) })
			if got := essence(resultOf(t, path)); got != essence(clean) {
				t.Errorf("%s of %s: got %s, want %s", name, file, got, essence(clean))
			}
		}
	}
}

func TestNamesInAnyScriptStayApart(t *testing.T) {
	want := essence(resultOf(t, café.write(t, t.TempDir())))
	long := strings.Repeat("客", 40)
	for _, pair := range [][2]string{
		{"Société", "Societe"}, {"\u00e9", "e\u0301"}, {"供应商", "客户"}, {"काम", "कम"}, {"x", "X"}, {"a-b", "a_b"},
		{"Environment", "Agent"}, {long + "一", long + "二"},
	} {
		path := café.write(t, t.TempDir())
		a, b := `"`+pair[0]+`"`, `"`+pair[1]+`"`
		rewrite(t, path, strings.NewReplacer(`"client"`, a, `"partner"`, b, `"in"`, a, `"out"`, b, "$out", "$"+pair[1]).Replace)
		if got := essence(resultOf(t, path)); got != want {
			t.Errorf("%q: got %s, want %s", pair, got, want)
		}
	}
}

// importing moves the WSDL out of the project, where only its location leads to it.
func importing(t *testing.T, location string, files ...string) report.Result {
	t.Helper()
	dir := t.TempDir()
	app := filepath.Join(dir, "my app")
	filetest.Write(t, filepath.Join(app, "shop.wsdl"), "")
	path := café.write(t, app)
	rewrite(t, filepath.Join(app, "shop.wsdl"), func(text string) string {
		for _, file := range files {
			filetest.Write(t, filepath.Join(dir, file), text)
		}
		return ""
	})
	if entries, _ := os.ReadDir(dir); len(entries) <= len(files) {
		t.Skip("the file system ignores letter case")
	}
	location = strings.Replace(location, "TOP", strings.TrimPrefix(filepath.ToSlash(dir), "/"), 1)
	rewrite(t, path, strings.NewReplacer("shop.wsdl", location).Replace)
	return resultOf(t, path)
}

func TestLocationsAsToolsWriteThem(t *testing.T) {
	want := essence(resultOf(t, café.write(t, t.TempDir())))
	for _, location := range []string{
		"../Old WSDL/Café.wsdl", `..\Old WSDL\Café.wsdl`, "../Old%20WSDL/Caf%C3%A9.wsdl", "../old wsdl/CAFÉ.WSDL",
		"../Old WSDL/Cafe\u0301.wsdl", " ./../Old WSDL//Café.wsdl ", "file:///TOP/Old%20WSDL/Café.wsdl",
	} {
		if got := essence(importing(t, location, "Old WSDL/Café.wsdl")); got != want {
			t.Errorf("%s: got %s, want %s", location, got, want)
		}
	}
}

func TestAnAmbiguousLocationIsNamed(t *testing.T) {
	const want = "it may mean Shop.wsdl or shop.wsdl, which differ only in letter case"
	if r := importing(t, "../SHOP.wsdl", "shop.wsdl", "Shop.wsdl"); !strings.Contains(fmt.Sprint(r.Findings), want) {
		t.Errorf("got %v", r.Findings)
	}
}

func TestFaultsInImportsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"<schema>":              "a.xsd:1:1: ill-formed XML: <schema> is never closed",
		"<html/>":               "<html> starts neither a WSDL 1.1 document nor a schema",
		"<schema version=1.0/>": "the attribute value 1.0 has no quotes",
	} {
		dir := t.TempDir()
		filetest.Write(t, filepath.Join(dir, "a.xsd"), text)
		if r := resultOf(t, shape{types: include("a.xsd"), body: replied}.write(t, dir)); r.Status != report.Passed || !strings.Contains(fmt.Sprint(r.Findings), want) {
			t.Errorf("%s: got %s with %v", text, r.Status, r.Findings)
		}
	}
}

func TestANameThatOnlyLooksDeclaredIsExplained(t *testing.T) {
	r := resultOf(t, shape{variables: "<variable name='\u00e9' type='s:T'/>", body: when("$e\u0301")}.write(t, t.TempDir()))
	if !strings.Contains(fmt.Sprint(r.Findings), "has its accents as separate characters") {
		t.Errorf("got %v", r.Findings)
	}
}
