package html

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/excerpt"
	"github.com/troth-verify/troth/internal/report/svg"
)

// A shownFile is a source that an article points into. One that is gone has no
// lines and no drawing.
type shownFile struct {
	id, path string
	lines    excerpt.File
	drawing  *report.Drawing
	stepped  map[int]bool // the lines that the steps of runs show
	rows     bool         // its lines are those of a table, whose neighbours tell nothing
}

// linesAround is how many lines a step shows on each side of its own.
const linesAround = 2

// file returns a source of the article, its own if the path is empty.
func (a *article) file(path string) *shownFile {
	path = cmp.Or(path, a.results[0].File)
	if a.files[path] != nil {
		return a.files[path]
	}
	f := &shownFile{id: fmt.Sprint(a.id, "-file", len(a.order)+1), path: path, stepped: map[int]bool{}}
	a.files[path], a.order = f, append(a.order, f)
	f.lines = excerpt.Read(path)
	f.drawing = a.results[0].Figures.Drawings[report.FigureKey(path)]
	return f
}

// place names a position, as a link into the drawing if there is one.
func (s *sheet) place(path string, pos source.Pos) svg.Markup {
	f, words := s.file(path), filepath.Base(cmp.Or(path, "."))
	if pos.Line > 0 {
		words = source.Pos{Line: pos.Line, Composed: path}.Words()
	} else if path == "" {
		return ""
	}
	if f.drawing == nil || pos.Line == 0 {
		return svg.Markupf(`%s`, words)
	}
	return svg.Markupf(`<a href="#%s-drawing" data-at="%d %d">%s</a>`, f.id, pos.Line, pos.Column, words)
}

// quote shows the line of a finding.
func (s *sheet) quote(path string, pos source.Pos) {
	if before, after, ok := s.file(path).lines.Around(pos, longestQuote); ok {
		s.add(`<ol class="source"><li value="%d">%s</li></ol>`, pos.Line, before+after)
	}
}

// longestQuote keeps a file that is all on one line out of the page.
const longestQuote = 400

func quotable(line []rune) string {
	text := strings.ReplaceAll(string(line[:min(len(line), longestQuote)]), "\t", "  ")
	if len(line) > longestQuote {
		return text + "..."
	}
	return text
}

// sources writes, once and hidden, the lines that the script shows beside steps.
func (s *sheet) sources() {
	for _, f := range s.order {
		if len(f.stepped) == 0 {
			continue
		}
		s.add(`<ol hidden id="%s" data-name="%s" data-around="%d">`, f.id, filepath.Base(f.path), map[bool]int{false: linesAround}[f.rows])
		for _, n := range slices.Sorted(maps.Keys(f.stepped)) {
			if line, ok := f.lines.Line(n); ok {
				s.add(`<li value="%d">%s</li>`, n, quotable(line))
			}
		}
		s.add(`</ol>`)
	}
}
