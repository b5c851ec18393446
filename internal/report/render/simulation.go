package render

import (
	"fmt"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
)

// Simulation writes the outcomes as JSON, or else as text.
func Simulation(s *report.Simulation, format Format) ([]byte, error) {
	if format == JSON {
		return report.EncodeJSON(s)
	}
	p := &textWriter{}
	p.line(0, "%s: %s", s.File, phrase.Counted(len(s.Outcomes), "outcome"))
	for i := range s.Outcomes {
		p.simulated(s, i)
	}
	if s.Assumptions != nil {
		p.paragraph("Assumptions")
	}
	for _, a := range s.Assumptions {
		p.line(2, "%s%s", onLine(a.Line), a.Message)
	}
	if s.Limit != "" {
		p.paragraph("There may be more outcomes: %s.", s.Limit)
	}
	return p.out.Bytes(), nil
}

// simulated writes one outcome.
func (p *textWriter) simulated(s *report.Simulation, i int) {
	p.paragraph("Outcome %d", i+1)
	for j, answer := range s.Outcomes[i] {
		p.line(2, "%s -> %s", s.Sends[j], answer)
	}
	if s.Ends != nil {
		for j, end := range s.Ends[i] {
			p.line(2, "instance %d: %s", j+1, end)
		}
	}
	for _, note := range s.Notes {
		if note.Outcome == i {
			p.line(2, "(%s)", note.Message)
		}
	}
	if s.Traces != nil {
		for n, step := range s.Traces[i] {
			p.line(2, "%4d. %s%s", n+1, onLine(step.Line), step.Action)
		}
	}
}

func onLine(line int) string {
	if line == 0 {
		return ""
	}
	return fmt.Sprintf("line %d: ", line)
}
