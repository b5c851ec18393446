package render

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/excerpt"
)

// sourceLine writes the line of a finding, and a caret below its column, which may have a label.
func (p *textWriter) sourceLine(path string, at source.Pos, colour ansiCode, label string) {
	const room = 88
	if at.Line < 1 || !p.subject.MayShow(path) {
		return
	}
	before, after, ok := p.source(path).Around(at, room)
	if !ok {
		return
	}
	gutter, from := strconv.Itoa(at.Line), p.out.Len()
	p.line(2, "%s | %s%s", gutter, before, after)
	p.highlight(from, gutter+" |", faint)
	if at.Column > 0 {
		caret := strings.TrimSpace("^ " + label)
		from = p.out.Len()
		p.line(3+len(gutter), "| %s%s", strings.Repeat(" ", utf8.RuneCountInString(source.EscapeControls(before))), caret)
		p.highlight(from, "|", faint)
		p.highlight(from, caret, colour)
	}
}

// outdated warns of the sources that are not those that were checked. A result that takes
// one line quotes nothing, so there only an edit matters.
func (p *textWriter) outdated(r *report.Result, terse bool) {
	for _, o := range r.Outdated {
		if !terse || o.Change == report.Edited {
			p.hanging(0, "Note: ", o.Warning())
		}
	}
}

// source reads a file once for the findings of one result.
func (p *textWriter) source(path string) excerpt.File {
	if _, read := p.sources[path]; !read {
		if p.sources == nil {
			p.sources = map[string]excerpt.File{}
		}
		p.sources[path] = excerpt.Read(path)
	}
	return p.sources[path]
}
