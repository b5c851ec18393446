package render

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/report"
)

// terms writes a line for each term, with its verdict and its text.
func (p *textWriter) terms(terms []report.Term) {
	for _, own := range lists.Group(terms, func(t report.Term) string { return t.Process }) {
		p.termsOfProcess(own)
	}
}

func (p *textWriter) termsOfProcess(terms []report.Term) {
	p.caption(strings.TrimSuffix("Terms of "+terms[0].Process, " of "))
	names, verdicts := 0, 0
	for _, t := range terms {
		names, verdicts = max(names, min(utf8.RuneCountInString(t.Name), longestLabel)), max(verdicts, len(t.Verdict()))
	}
	for _, t := range terms {
		from := p.out.Len()
		p.hanging(2, fmt.Sprintf("%-*s  %-*s  ", verdicts, t.Verdict(), names, t.Name), t.Text)
		if t.Broken() {
			p.highlight(from, t.Verdict(), red)
		}
		if t.Tally != nil {
			for _, sentence := range t.Sentences() {
				p.hanging(verdicts+names+6, "", sentence)
			}
		} else if remark := t.Remark(); remark != "" {
			p.hanging(verdicts+names+6, "", remark)
		}
	}
}
