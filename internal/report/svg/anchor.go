package svg

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// An anchorer records which box stands for which element of the source, so that a
// page can light the element around a position.
type anchorer struct {
	elements map[source.Pos]*xmldoc.Element
	anchors  []rankedAnchor
}

// Several boxes can have one position: an invoke and the frame of its inline handlers, or an
// activity and a label that a contract file puts beside it. The lowest rank stands for it.
type rankedAnchor struct {
	report.Anchor
	rank int
}

// newAnchorer takes nil for a process that was not read from a file.
func newAnchorer(document *xmldoc.Document) anchorer {
	a := anchorer{elements: map[source.Pos]*xmldoc.Element{}}
	if document != nil {
		for e := range document.Root.Preorder() {
			a.elements[e.Pos] = e
		}
	}
	return a
}

// anchor records a box with its CSS classes.
func (a *anchorer) anchor(class string, pos source.Pos, b box) {
	end := pos
	if e := a.elements[pos]; e != nil {
		end = e.End
	}
	kind, _, _ := strings.Cut(class, " ")
	a.anchors = append(a.anchors, rankedAnchor{
		report.Anchor{Pos: pos, End: end, Box: report.Box{X: b.x, Y: b.y, Width: b.width, Height: b.height}},
		slices.Index([]string{"frame", "mark"}, kind),
	})
}

// child returns the position of a part that the tree does not keep, such as the else of an if.
func (a *anchorer) child(parent source.Pos, names ...string) source.Pos {
	if e := a.elements[parent]; e != nil {
		for _, c := range e.Children {
			if slices.Contains(names, c.Local) {
				return c.Pos
			}
		}
	}
	return source.Pos{}
}

// sortedAnchors leaves out those in sub-processes, which are other files.
func (a *anchorer) sortedAnchors() (list []report.Anchor) {
	slices.SortStableFunc(a.anchors, func(x, y rankedAnchor) int { return cmp.Or(x.Pos.Compare(y.Pos), x.rank-y.rank) })
	for i, anchor := range a.anchors {
		if anchor.Pos.Composed == "" && (i == 0 || anchor.Pos != a.anchors[i-1].Pos) {
			list = append(list, anchor.Anchor)
		}
	}
	return list
}
