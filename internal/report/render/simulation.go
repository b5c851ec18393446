package render

import (
	"bytes"
	"fmt"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// Simulation writes the outcomes as JSON, or else as text.
func Simulation(s *report.Simulation, format Format) ([]byte, error) {
	if format == JSON {
		return report.EncodeJSON(s)
	}
	var text bytes.Buffer
	line := func(format string, args ...any) {
		text.WriteString(source.Harmless(fmt.Sprintf(format, args...)) + "\n")
	}
	line("%s: %s", s.File, phrase.Counted(len(s.Outcomes), "outcome"))
	for i := range s.Outcomes {
		line("")
		writeOutcome(s, i, line)
	}
	if s.Assumptions != nil {
		line("")
		line("Assumptions")
	}
	for _, a := range s.Assumptions {
		line("  %s%s", onLine(a.Line), a.Message)
	}
	if s.Limit != "" {
		line("")
		line("There may be more outcomes: %s.", s.Limit)
	}
	return text.Bytes(), nil
}

func writeOutcome(s *report.Simulation, i int, line func(string, ...any)) {
	line("Outcome %d", i+1)
	for j, answer := range s.Outcomes[i] {
		line("  %s -> %s", s.Sends[j], answer)
	}
	for _, note := range s.Notes {
		if note.Outcome == i {
			line("  (%s)", note.Message)
		}
	}
	if s.Traces != nil {
		for n, step := range s.Traces[i] {
			line("  %4d. %s%s", n+1, onLine(step.Line), step.Action)
		}
	}
}

func onLine(line int) string {
	if line == 0 {
		return ""
	}
	return fmt.Sprintf("line %d: ", line)
}
