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
		if a.Medium != "" {
			f.Around = 0 // the other rows of a state table tell nothing
		}
		if a.MayShow(path) {
			f.Drawing, f.lines = a.Figures.Drawings[report.FigureKey(path)], excerpt.Read(path)
		}
		a.byPath[path], a.Sources = f, append(a.Sources, f)
	}
	return a.byPath[path]
}

// boxAt returns the box of the drawn element around a position, or nil.
func (f *sourceFile) boxAt(line, column int) *report.Box {
	if f.Drawing != nil && line > 0 {
		if anchor, ok := f.Drawing.AnchorAt(source.Pos{Line: line, Column: column}); ok {
			return &anchor.Box
		}
	}
	return nil
}

// A spot is a source position as the script needs it, to show the lines and the part of the drawing around it.
type spot struct {
	FileID string
	Line   int
	Box    *report.Box
	Quote  string // the part around the column, if the line is too long to be on the page whole
}

// Spot puts the lines around a position on the page. It returns nil if there is no line.
func (a *article) Spot(path string, line, column int) *spot {
	if line <= 0 {
		return nil
	}
	f := a.Source(path)
	for n := -linesAround; n <= linesAround; n++ {
		f.Stepped[line+n] = true
	}
	s := &spot{FileID: f.ID, Line: line, Box: f.boxAt(line, column)}
	if text, _ := f.lines.Line(line); len(text) > longestQuote && column > 0 {
		before, after, _ := f.lines.Around(source.Pos{Line: line, Column: column}, longestQuote/4)
		s.Quote = before + after
	}
	return s
}

// A place is a source position in words.
type place struct {
	source.Pos
	Text    string
	DrawnIn string // the ID of its file, if that has a drawing to link to
	Box     *report.Box
}

// Place returns nil for the article's own file as a whole.
func (a *article) Place(path string, line, column int) *place {
	f, p := a.Source(path), &place{Pos: source.Pos{Line: line, Column: column, Composed: path}}
	switch {
	case line > 0:
		if p.Text, p.Box = source.LineOf(p.Pos), f.boxAt(line, column); p.Box != nil {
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
