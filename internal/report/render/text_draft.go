package render

import (
	"path/filepath"
	"strings"

	"github.com/troth-verify/troth/internal/report"
)

// draftHint tells, once in a report, that a process was held to no contract,
// which "PASSED" alone would hide.
func (p *page) draftHint(r *report.Result) {
	if p.draftHinted || r.Status != report.Passed || r.Automaton == nil || len(r.Clauses)+len(r.Properties) > 0 || !strings.EqualFold(filepath.Ext(r.File), ".bpel") {
		return
	}
	p.draftHinted = true
	p.blank()
	p.line(0, "The process has no contract clause to check. To draft some, run: troth suggest %s", r.File)
}
