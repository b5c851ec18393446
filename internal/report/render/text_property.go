package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
)

// longestLabel keeps one long name from pushing every text to the right.
const longestLabel = 24

func (p *textWriter) properties(r *report.Result) {
	expected, questions := r.PropertiesByKind()
	p.propertyTable("Properties", expected)
	switch {
	case p.Formulas || r.Automaton == nil:
		p.propertyTable("Questions, which cannot fail a run", questions)
	case len(questions) > 0 && (!r.Reduced || slices.ContainsFunc(questions, func(q report.Property) bool { return q.Holds != nil })):
		p.paragraph("Add --formulas to see %s in temporal logic, for information only.", phrase.Counted(len(questions), "further check"))
	}
}

func (p *textWriter) propertyTable(title string, properties []report.Property) {
	if len(properties) == 0 {
		return
	}
	p.caption(title)
	names := 0
	for _, property := range properties {
		names = max(names, min(utf8.RuneCountInString(property.Name), longestLabel))
	}
	for _, property := range properties {
		p.property(property, names)
	}
}

func (p *textWriter) property(property report.Property, names int) {
	const indent = 2
	mark := mark(property)
	label := fmt.Sprintf("%s%-*s  ", mark, names, property.Name)
	margin := indent + len(mark) + names + 2
	statement := property.Statement()
	verdict := statement.Verdict
	if statement.Text != "" {
		verdict += ": " + statement.Text
	}
	from := p.out.Len()
	p.hanging(indent, label, verdict)
	p.highlight(from, strings.TrimSpace(mark), verdictColours[strings.TrimSpace(mark)])
	if property.Formula != "" && (p.Formulas || property.Unmet() && property.Text == "") {
		p.hanging(margin, "", property.Formula)
	}
	if property.NeverApplies() {
		p.hanging(margin, "", "The property says nothing, because its premise never holds.")
	}
	if property.Approximate {
		p.hanging(margin, "", "The run that decides this property depends on an approximation: see the assumptions.")
	}
	if property.Fails() || property.Unmet() && p.Verbose || property.WithinCapacity != nil && !*property.WithinCapacity {
		p.trace(margin, "This run shows it:", property.Trace)
	}
	if property.Reason != "" {
		p.hanging(margin, "", property.Reason)
	}
	p.strategies(margin, property.Strategies)
}

func mark(p report.Property) string {
	switch {
	case p.Expect == nil:
		return ""
	case p.Fails():
		return "FAIL  "
	case p.Unmet():
		return "old   "
	case p.Holds == nil:
		return "?     "
	}
	return "ok    "
}
