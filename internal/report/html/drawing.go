package html

import (
	"cmp"
	"path/filepath"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/svg"
)

// drawings shows each process that the article speaks of, with a pin for each finding.
func (s *sheet) drawings() {
	own := s.file("")
	for _, file := range s.order {
		d := file.drawing
		if d == nil {
			if file == own && s.results[0].Automaton != nil {
				s.add(`<p class="aside">The process is not drawn, because its source is not at hand.</p>`)
			}
			continue
		}
		s.add(`<section id="%s-drawing"><h2>The process in %s</h2><p class="legend">`,
			file.id, filepath.Base(file.path))
		if len(s.results[0].Clauses) > 0 {
			s.add(`<span class="key mark">label of the contract</span>`)
		}
		if d.Coloured {
			s.add(`<span class="key green">nobody is in breach</span><span class="key red">a party is in breach</span><span class="key">depends on the run</span>`)
		}
		s.add(`</p><div class="drawing" tabindex="0" role="group" aria-label="Drawing of the process" data-axis="%d">`, d.Axis)
		s.add(`<svg class="process" viewBox="0 0 %d %d" width="%[1]d"><g class="process" id="%[3]s-process">%s</g>`, d.Width, d.Height, file.id, svg.Markup(d.Body))
		pinned := map[[2]int]int{}
		for i, f := range report.GravestFirst(s.results[0].Findings) {
			at, ok := d.AnchorAt(source.Pos{Line: f.Line, Column: f.Column})
			x, y := at.X, at.Y
			if ok && cmp.Or(f.File, own.path) == file.path && f.Severity != source.Note && f.Accepted == "" {
				corner := [2]int{x, y}
				s.add(`<a class="pin %s" href="#%s-finding%d"><title>%s</title><circle cx="%d" cy="%d" r="9"/><text x="%[5]d" y="%[7]d">!</text></a>`,
					f.Grade(), s.id, i+1, f.Message, x-4-20*pinned[corner], y+2, y+7)
				pinned[corner]++
			}
		}
		s.add(`</svg></div></section>`)
	}
}
