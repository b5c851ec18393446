package ast

import (
	"regexp"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// dialects has the extensions of MCMAS that Troth does not read. The first group
// of a pattern matches what only that dialect has.
var dialects = []struct{ pattern, name string }{
	{`\b(StrType)\s*:\s*(?:[iI]s?[rR]\b|$)`, "MCMAS-ACGS, which gives each agent a type of strategy"},
	{`\b(Formulae_ast)\b`, "MCMAS-ACGS, which checks ATL*"},
	{`(<<\s*\w+\s*>>|\[\[\s*\w+\s*\]\]|#PR\b)`, "strategy logic, as MCMAS-SLK and MCMAS-SL[1G] read it"},
	{`\b(Tr|Tp|Tc)\s*\(`, "MCMAS-T, which has trust operators"},
	{`\b(AsS)\s*\(`, "an MCMAS in which commitments can be assigned"},
	{`\b(LDL|CDL\*)\s*[<\[(!]`, "MCMAS-LDLK, which has linear dynamic logic"},
	{`^\s*(Template)\s+\w`, "MCMAS-P, which has templates for any number of agents"},
}

// searchedBytes bounds the part of a line in which a dialect is looked for.
const searchedBytes = 4096

// otherDialect returns one error that names the dialect, if the line of a syntax
// error shows that the text is in another one. Otherwise it returns the error.
func otherDialect(path, text string, err error) error {
	faulty := map[int]bool{}
	for _, d := range source.DiagnosticsOf(err) {
		faulty[d.Line] = true
	}
	number := 0
	for line := range strings.Lines(text) {
		if number++; !faulty[number] {
			continue
		}
		code, _, _ := strings.Cut(line[:min(len(line), searchedBytes)], "--")
		for _, d := range dialects {
			if at := regexp.MustCompile(d.pattern).FindStringSubmatchIndex(code); at != nil {
				return source.Errorf(path, source.After(source.Pos{Line: number, Column: 1}, code[:at[2]]),
					"%q belongs to another dialect: that of %s. Troth reads the ISPL of MCMAS 1.3, with commitments", code[at[2]:at[3]], d.name)
			}
		}
	}
	return err
}
