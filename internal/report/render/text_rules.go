package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
)

// firings writes the rules in columns.
func (p *textWriter) firings(rules []report.Rule) {
	if len(rules) == 0 {
		return
	}
	p.paragraph("Firings of each rule")
	names, digits := 0, 0
	for _, rule := range rules {
		names, digits = max(names, utf8.RuneCountInString(rule.Name)), max(digits, len(phrase.Number(rule.Firings)))
	}
	const gap, width = "    ", 80
	for row := range slices.Chunk(rules, max(1, width/(names+2+digits+len(gap)))) {
		var cells []string
		for _, rule := range row {
			cells = append(cells, fmt.Sprintf("%-*s %*s", names+1, rule.Name+":", digits, phrase.Number(rule.Firings)))
		}
		p.line(2, "%s", strings.Join(cells, gap))
	}
}
