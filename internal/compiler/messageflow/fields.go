package messageflow

import (
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// The model's cells divide a variable only where it is written. To tell which
// fields of a message arrive, it must be divided where it is read too. In
//
//	receive into $quote; copy $quote to $kept; copy $kept/price to $offer/price
//
// the read of kept/price is followed back to quote/price, which becomes a cell. So
// do its siblings in the schema. The finer cells add no variable to the model.

// maxDivisions bounds the paths that are followed back, and maxDividedChildren the
// children of a node that become fields. Those of a wider one are one field, "the rest".
const (
	// maxDivisions bounds the paths that are followed back. maxDividedChildren bounds the children
	// of a node that each become a field. With more, the unread children form one field together.
	maxDivisions       = 4096
	maxDividedChildren = 64
)

// DivideFields refines the cells that Transfers, Read, Overwritten, Filled and Sent return, so
// that they tell apart the fields of the messages which some edges receive.
func (pr *Provenance) DivideFields(n *net.Net, answers []*net.Edge) {
	if answers == nil {
		return
	}
	paths := pr.pathsInto(n, pr.reachedFrom(answers))
	divided := map[net.AccessPath]bool{}
	for _, e := range answers {
		for _, part := range e.Message.Parts {
			for _, p := range paths {
				for ; p != part && part.Contains(p); p = p.Parent() {
					divided[p.Parent()] = true
				}
			}
		}
	}
	for _, p := range slices.SortedFunc(maps.Keys(divided), net.AccessPath.Compare) {
		paths = append(paths, p)
		if children, _ := p.Children(); len(children) <= maxDividedChildren {
			paths = append(paths, children...)
		}
	}
	if finer, merged := findCells(n, paths, pr.analysis.Poll); !merged {
		pr.fields = finer
	}
}

// pathsInto lists the paths inside some cells that copies read or write, there or
// after moving them elsewhere.
func (pr *Provenance) pathsInto(n *net.Net, reached map[net.AccessPath]bool) (paths []net.AccessPath) {
	seen := map[net.AccessPath]bool{}
	add := func(p net.AccessPath) {
		if !seen[p] && len(paths) < maxDivisions && p.Depth() <= maxCellDepth && anyIn(pr.cells.around(p), reached) {
			seen[p], paths = true, append(paths, p)
		}
	}
	movedTo := map[net.AccessPath][]net.AccessPath{}
	for _, e := range n.Edges {
		for _, made := range e.Copies {
			add(made.To.KnownPrefix())
			for _, p := range made.Reads {
				add(p.KnownPrefix())
			}
			if isMove(made) && !made.To.MayOverlap(made.Move) {
				movedTo[made.To] = append(movedTo[made.To], made.Move)
			}
		}
	}
	for i := 0; i < len(paths); i++ {
		for to := range paths[i].Outwards() {
			for _, from := range movedTo[to] {
				add(paths[i].Rebase(to, from).KnownPrefix())
			}
		}
	}
	return paths
}

// A Field is a piece of a message that is followed on its own.
type Field struct {
	// Name is "price" for a part, "payload/price" inside one, and "payload/*" for
	// all in that part that has no name of its own.
	Name string
	Cell net.AccessPath
}

// Fields lists the fields of the message that an edge receives, sorted by name.
func (pr *Provenance) Fields(e *net.Edge) (fields []Field) {
	for _, cell := range pr.Filled(e) {
		part, steps, located := e.Message.Locate(cell)
		if !located {
			steps = cell.Steps()
		}
		var name []string
		if part != "" {
			name = append(name, part)
		}
		for _, step := range steps {
			name = append(name, step.String())
		}
		if cell.KnownPrefix() != cell || !isDeclared(cell) {
			continue
		}
		if slices.ContainsFunc(pr.fields.within(cell), func(inner net.AccessPath) bool { return inner != cell && isElementIn(inner, cell) }) {
			children, known := cell.Children()
			if known && !slices.ContainsFunc(children, func(child net.AccessPath) bool { return !pr.fields.has[child] }) {
				if len(children) > 0 {
					continue
				}
			} else {
				name = append(name, "*")
			}
		}
		if name != nil {
			fields = append(fields, Field{strings.Join(name, "/"), cell})
		}
	}
	slices.SortFunc(fields, func(a, b Field) int { return strings.Compare(a.Name, b.Name) })
	return slices.Compact(fields)
}

// isElementIn reports whether a cell inside a node lies in a child element. An attribute of the
// node itself does not, and leaves the node its text.
func isElementIn(inner, outer net.AccessPath) bool {
	return inner.Parent() != outer || inner.Last().Kind != net.AttributeStep
}

// isDeclared is false for a node that the process adds, and that no valid message has.
func isDeclared(p net.AccessPath) bool {
	_, _, undeclared := p.Undeclared()
	return !undeclared
}
