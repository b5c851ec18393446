package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Parameter is a constant of a rule file, with the value that was checked.
type Parameter struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Rule is a rule of a rule file, with the number of transitions that it makes.
type Rule struct {
	Name    string `json:"name"`
	Line    int    `json:"line"`
	Firings int    `json:"firings"`
}

// instance says which of the models of a rule file was explored, and how.
func (r *Result) instance() string {
	var parts []string
	for _, p := range r.Parameters {
		parts = append(parts, p.Name+"="+p.Value)
	}
	if r.Symmetry {
		parts = append(parts, "up to symmetry")
	}
	if len(parts) == 0 {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

// firings writes the rules in columns.
func (p *page) firings(rules []Rule) {
	if len(rules) == 0 {
		return
	}
	p.blank()
	p.line(0, "Firings of each rule")
	names, digits := 0, 0
	for _, rule := range rules {
		names, digits = max(names, utf8.RuneCountInString(rule.Name)), max(digits, len(number(rule.Firings)))
	}
	const gap, width = "    ", 80
	for row := range slices.Chunk(rules, max(1, width/(names+2+digits+len(gap)))) {
		var cells []string
		for _, rule := range row {
			cells = append(cells, fmt.Sprintf("%-*s %*s", names+1, rule.Name+":", digits, number(rule.Firings)))
		}
		p.line(2, "%s", strings.Join(cells, gap))
	}
}
