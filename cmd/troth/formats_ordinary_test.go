package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const counterModel = `Agent P
  Vars: x : 0 .. 3; full : boolean; end Vars
  Actions = {up};
  Protocol: Other : {up}; end Protocol
  Evolution: x = x + 1 if x < 3; full = true if x = 3 and Action = up; end Evolution
end Agent
Evaluation done if P.full = true; end Evaluation
InitStates P.x = 0 and P.full = false; end InitStates
Formulae
  AF done and !done; -- the count ends
  AG(done or EX done);
end Formulae
`

// verdicts leaves out the names and the columns, which a spelling may change.
func verdicts(result report.Result) string {
	if result.States == nil {
		return fmt.Sprint(result.Findings)
	}
	text := fmt.Sprint(result.Status, *result.States, *result.Transitions)
	for _, p := range result.Properties {
		text += fmt.Sprint(" ", *p.Holds, len(p.Trace))
	}
	for _, f := range result.Findings {
		text += fmt.Sprint(" ", f.Rule, f.Line, f.Accepted != "")
	}
	return text
}

func TestOrdinaryTextFiles(t *testing.T) {
	replacing := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	keyword := regexp.MustCompile(`\b(Agent|Vars|end|boolean|if|and|true|rule|var|when|send|to|of|version|property|before|clause|from)\b`)
	forms := map[string]func(string) string{
		"a byte-order mark":  filetest.SaveAs(t, unicode.UTF8BOM),
		"UTF-16LE":           filetest.SaveAs(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, no mark":  filetest.SaveAs(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"windows-1252":       filetest.SaveAs(t, charmap.Windows1252),
		"CRLF":               replacing("\n", "\r\n"),
		"CR":                 replacing("\n", "\r"),
		"tabs":               replacing("  ", "\t", ": ", ":\t"),
		"no-break spaces":    replacing("  ", "\u00a0\u202f", " = ", "\u00a0=\u00a0", "\n", "\u00a0\n"),
		"no final newline":   strings.TrimSpace,
		"decomposed accents": func(text string) string { return strings.Replace(text, "é", norm.NFD.String("é"), 1) },
		"other scripts":      replacing("œuvré", "готово_完了_पूर्ण", "-- ", "-- 🙂 שלום "),
		"capitals": func(text string) string {
			if strings.Contains(text, "$") { // XPath has its own rules
				return replacing("property", "Property", "atom ", "ATOM ", "version", "Version", " and AG", " AND AG")(text)
			}
			return strings.ReplaceAll(keyword.ReplaceAllStringFunc(text, strings.ToUpper), "[TRUE]", "[True]")
		},
	}
	for file, name := range map[string]string{"a.ispl": "done", "desk.rules": "idle", "order.ctlc": "granted", "order.contract": "credit"} {
		text := counterModel
		if file != "a.ispl" {
			text = filetest.Read(t, filepath.Join(firstFormats, file))
		}
		want := verdicts(verifyText(t, filetest.Alone(t, file, text)))
		for form, save := range forms {
			path := filetest.Alone(t, "my "+strings.ToUpper(file), save(strings.ReplaceAll(text, name, "œuvré")))
			if got := verdicts(verifyText(t, path)); got != want {
				t.Errorf("%s with %s:\n got %.400s\nwant %.400s", file, form, got, want)
			}
		}
	}
}
