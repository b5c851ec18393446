package html

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/excerpt"
)

const (
	linesAround  = 2   // how many lines a step shows on each side of its own
	longestQuote = 400 // keeps a file that is all on one line out of the page
)

// A sourceFile is a file that an article points into. One that is gone has no
// lines and no drawing.
type sourceFile struct {
	ID, Path string
	Drawing  *report.Drawing
	Around   int          // how many lines the script shows on each side of a step's
	Stepped  map[int]bool // the lines that the steps of runs show
	lines    excerpt.File
}

// Source returns a file of the article, its own if the path is empty.
func (a *article) Source(path string) *sourceFile {
	path = cmp.Or(path, a.File)
	if a.byPath[path] == nil {
		f := &sourceFile{ID: fmt.Sprint(a.ID, "-file", len(a.Sources)+1), Path: path, Around: linesAround, Stepped: map[int]bool{}}
		if a.MayShow(path) {
			f.Drawing, f.lines = a.Figures.Drawings[report.FigureKey(path)], excerpt.Read(path)
		}
		a.byPath[path], a.Sources = f, append(a.Sources, f)
	}
	return a.byPath[path]
}

// A place is a source position in words.
type place struct {
	source.Pos
	Text    string
	DrawnIn string // the ID of its file, if that has a drawing to link to
}

// Place returns nil for the article's own file as a whole.
func (a *article) Place(path string, line, column int) *place {
	f, p := a.Source(path), &place{Pos: source.Pos{Line: line, Column: column, Composed: path}}
	switch {
	case line > 0:
		if p.Text = source.LineOf(p.Pos); f.Drawing != nil {
			p.DrawnIn = f.ID
		}
	case path != "":
		p.Text = filepath.Base(path)
	default:
		return nil
	}
	return p
}

// Quote returns the line of a finding, if the file has it.
func (a *article) Quote(path string, line, column int) string {
	before, after, _ := a.Source(path).lines.Around(source.Pos{Line: line, Column: column}, longestQuote)
	return before + after
}

type sourceLine struct {
	Number int
	Text   string
}

// SteppedLines has the lines that the script shows beside steps.
func (f *sourceFile) SteppedLines() (lines []sourceLine) {
	for _, n := range slices.Sorted(maps.Keys(f.Stepped)) {
		if line, ok := f.lines.Line(n); ok {
			text := strings.ReplaceAll(string(line[:min(len(line), longestQuote)]), "\t", "  ")
			if len(line) > longestQuote {
				text += "..."
			}
			lines = append(lines, sourceLine{n, text})
		}
	}
	return lines
}

// SVG is the markup of the drawing, whose text package svg has escaped.
func (f *sourceFile) SVG() template.HTML { return template.HTML(f.Drawing.Body) }

// A pin marks a finding in a drawing.
type pin struct {
	Finding        finding
	X, Y, Baseline int
}

// Pins puts the errors and warnings of each element in a row from its upper right corner.
func (a *article) Pins(file *sourceFile) (pins []pin) {
	pinned := map[[2]int]int{}
	for _, f := range a.GravestFirst() {
		at, ok := file.Drawing.AnchorAt(source.Pos{Line: f.Line, Column: f.Column})
		if ok && cmp.Or(f.File, a.File) == file.Path && f.Severity != source.Note && f.Accepted == "" {
			corner := [2]int{at.X, at.Y}
			pins = append(pins, pin{f, at.X - 4 - 20*pinned[corner], at.Y + 2, at.Y + 7})
			pinned[corner]++
		}
	}
	return pins
}
