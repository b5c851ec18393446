package render

import (
	"fmt"
	"strings"

	"github.com/troth-verify/troth/internal/report/catalogue"
)

// Explanation writes what a rule means, an example and the remedy.
func Explanation(entry catalogue.Entry, group catalogue.Group, style Style) []byte {
	p := &textWriter{Style: style}
	p.hanging(0, "", fmt.Sprintf("%s: %s", entry.Rule, entry.Summary))
	p.highlight(0, string(entry.Rule), bold)
	if entry.Detail != "" {
		p.blank()
		p.hanging(0, "", entry.Detail)
	}
	quote := func(title, text string) {
		if text != "" {
			p.caption(title)
			for line := range strings.SplitSeq(text, "\n") {
				p.line(2, "%s", line)
			}
		}
	}
	quote("A faulty example", entry.Example)
	quote("Its contract", entry.Contract)
	quote("In its composite.xml", entry.Composite)
	p.caption("What to do")
	p.hanging(2, "", entry.Remedy)
	p.paragraph("More in the manual: %s", group.Page)
	return p.out.Bytes()
}

// RuleList writes every rule with its summary.
func RuleList(style Style) []byte {
	p := &textWriter{Style: style}
	for _, group := range catalogue.Groups() {
		p.caption(group.Title)
		names := 0
		for _, entry := range group.Entries {
			names = max(names, len(entry.Rule))
		}
		for _, entry := range group.Entries {
			p.hanging(2, fmt.Sprintf("%-*s  ", names, entry.Rule), entry.Summary)
		}
	}
	return p.out.Bytes()
}
