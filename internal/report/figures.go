package report

import (
	_ "embed"
	"path/filepath"
	"sort"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
)

// Figures are what the HTML page shows of a result's sources. The pipeline makes
// them only on request, and they are no part of the JSON.
type Figures struct {
	Drawings map[string]*Drawing // by FigureKey
	Table    *protocol.Protocol
	// Project is the nearest folder around the file that has a composite.xml or a deploy.xml, or else the file's own.
	Project string
}

// FigureKey is the same for the relative and the absolute path of a file.
func FigureKey(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// DrawingStyle is the style sheet of drawings, which a page needs once.
//
//go:embed drawing.css
var DrawingStyle string

// A Drawing is a process, laid out from top to bottom.
type Drawing struct {
	Name          string
	Width, Height int
	Axis          int    // where the process starts
	Body          string // the content of an svg element of the class "process", with all text escaped
	// Coloured says that the process has trace labels, and so green and red parts.
	Coloured bool
	Anchors  []Anchor // in the order of their positions
}

// An Anchor is the upper right corner of the element that starts at a source position.
type Anchor struct {
	Pos  source.Pos
	X, Y int
}

// AnchorAt finds the last element that starts at or before a position, which is
// the one around it. With no column, it is the first on the line.
func (d *Drawing) AnchorAt(pos source.Pos) (Anchor, bool) {
	next := sort.Search(len(d.Anchors), func(i int) bool { return d.Anchors[i].Pos.Compare(pos) > 0 })
	switch {
	case pos.Column == 0 && next < len(d.Anchors) && d.Anchors[next].Pos.Line == pos.Line:
		return d.Anchors[next], true
	case next == 0:
		return Anchor{}, false
	}
	return d.Anchors[next-1], true
}
