package report

import (
	_ "embed"
	"path/filepath"
	"slices"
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
	Anchors  []Anchor // in the order of their positions, and one for each
}

// A Box is a rectangle in a drawing.
type Box struct{ X, Y, Width, Height int }

// An Anchor is the box of the XML element that reaches from Pos to End.
type Anchor struct {
	Pos, End source.Pos
	Box
}

// AnchorAt finds the innermost drawn element around a position. For the condition that
// follows the body of a repeatUntil, that is the repeatUntil. With no column, it is the
// first that starts on the line, if any does.
func (d *Drawing) AnchorAt(pos source.Pos) (Anchor, bool) {
	next := sort.Search(len(d.Anchors), func(i int) bool { return d.Anchors[i].Pos.Compare(pos) > 0 })
	if pos.Column == 0 && next < len(d.Anchors) && d.Anchors[next].Pos.Line == pos.Line {
		return d.Anchors[next], true
	}
	for _, anchor := range slices.Backward(d.Anchors[:next]) {
		if anchor.End.Compare(pos) >= 0 {
			return anchor, true
		}
	}
	return Anchor{}, false
}
