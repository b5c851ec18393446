package render

import (
	"fmt"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// clause writes one block: the promise, and the answers to the questions that
// its creditor would ask.
func (p *textWriter) clause(c report.Clause) {
	place := ""
	if c.Line > 0 {
		place = ", " + source.LineOf(source.Pos{Line: c.Line, Composed: fileName(c.File)})
	}
	p.caption(fmt.Sprintf("Clause %s%s: %s makes a promise to %s", c.ID, place, report.Party(c.Debtor), report.Party(c.Creditor)))
	row := func(question, answer string) {
		if answer != "" {
			from := p.out.Len()
			p.hanging(2, fmt.Sprintf("%-19s", question), answer)
			for _, alarm := range []string{"NEVER:", "NO:", "NOT ALWAYS:", "IN PART:", "ONLY IN SOME RUNS:", "NEVER REACTS", "DOES NOT REACT"} {
				p.highlight(from, alarm, red)
			}
		}
	}
	row("It says", c.Text)
	row("To keep it", c.Choices(true))
	row("To break it", c.Choices(false))
	switch c.Activated {
	case report.NoAnswer:
		row("Can it be kept?", "Unknown: the search stopped early.")
	case report.Never:
		row("Does it apply?", "NEVER: no run reaches this clause.")
	default:
		row("Does it apply?", c.Applies())
		row("Can it be kept?", c.Kept())
		row("Which fields?", c.Arrivals())
		row("Can it be broken?", c.Broken())
		if doubts := c.Doubts(); doubts != "" {
			row("Is that certain?", "No. "+doubts)
		}
		for _, b := range c.Breaches {
			p.breach(b, fmt.Sprintf("%-19s", "On a breach"))
		}
	}
}
