package render

import (
	"fmt"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// changes lists what was fixed since the baseline, and then what is new, so that
// the reason why a job failed is at the end of its log.
func (p *textWriter) changes(r *report.Report) {
	if r.Baseline != nil {
		p.changeList("Fixed since the baseline", r.Baseline.Fixed)
		p.changeList("New since the baseline", r.NewFindings())
	}
}

func (p *textWriter) changeList(title string, findings []report.Finding) {
	if len(findings) == 0 {
		return
	}
	p.caption(title)
	for i, f := range findings {
		if i == source.MaxListed && !p.Verbose {
			p.line(2, "and %s more; add --verbose to see them", phrase.Number(len(findings)-i))
			break
		}
		text := fmt.Sprintf("%s: %s [%s]", f.Severity, f.Headline(), f.Rule)
		p.line(2, "%s", source.Diagnostic{File: f.File, Pos: source.Pos{Line: f.Line, Column: f.Column}, Message: text})
	}
}

// baselineVerdict gives the status of the run, which the totals do not show once some files are excused.
func (p *textWriter) baselineVerdict(r *report.Report) {
	if r.Baseline == nil {
		return
	}
	p.blank()
	from, status := p.out.Len(), strings.ToUpper(string(r.Status()))
	p.line(0, "%s: %s", status, r.Comparison())
	p.highlight(from, status, verdictColours[status])
}
