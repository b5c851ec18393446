package simulate

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A slot has the text of its path only while that is written whole. So the text
// of a reply is put together from all the paths inside it that may be written.

const (
	// rest is the step to a child that nothing names. It stands for all of those.
	rest = "#rest"
	// maxPaths ends the search through copies that nest data ever deeper. What
	// it leaves out is Unknown.
	maxPaths = 20_000
)

// A shape has the children of each path, in the order in which they are written.
type shape map[net.AccessPath][]net.Step

func (s shape) add(p net.AccessPath) bool {
	at, grew := p.Root(), false
	for _, step := range p.KnownPrefix().Steps() {
		if step.Kind == net.AttributeStep {
			break
		}
		if !slices.Contains(s[at], step) {
			s[at], grew = append(s[at], step), true
		}
		at = at.Append(step)
	}
	return grew
}

func (s shape) addLiteral(p net.AccessPath, literal *net.Literal) {
	for _, child := range literal.Children {
		inner := p.Append(child.Step)
		s.add(inner)
		s.addLiteral(inner, child)
	}
}

func (s shape) below(p net.AccessPath) []net.AccessPath {
	var paths []net.AccessPath
	for _, step := range s[p] {
		paths = append(append(paths, p.Append(step)), s.below(p.Append(step))...)
	}
	return paths
}

func (m *model) findShape() shape {
	s := shape{}
	var moves []net.Copy
	for _, e := range m.net.Edges {
		for _, given := range slices.Concat(m.sends, m.answers) {
			if e.Kind != net.Receive || given.root == nil || !given.isFor(e) {
				continue
			}
			for _, p := range e.Message.Parts {
				part, _, _ := e.Message.Locate(p)
				s.add(p)
				s.addLiteral(p, given.part(part))
			}
		}
		for _, c := range e.Copies {
			if s.add(c.To); c.Literal != nil {
				s.addLiteral(c.To, c.Literal)
			} else if !c.Move.IsZero() && c.Move.Root() != c.To.Root() {
				moves = append(moves, c)
			}
		}
	}
	for grew, added := true, 0; grew && added < maxPaths; {
		grew = false
		for _, c := range moves {
			for _, p := range s.below(c.Move) {
				if p.Depth() < maxDepth && s.add(p.Rebase(c.Move, c.To)) {
					grew, added = true, added+1
				}
			}
		}
	}
	return s
}

// maxDepth bounds the steps to a field of a reply.
const maxDepth = 8

// A text is the tree of slots from which the text at a path is assembled.
type text struct {
	whole    *dataflow.Slot // nil for a list of parts
	children []*text
}

func (m *model) observe(s shape, paths []net.AccessPath, e *net.Edge) *text {
	list := &text{}
	for _, p := range paths {
		var inner []net.AccessPath
		for _, step := range s[p] {
			inner = append(inner, p.Append(step))
		}
		if inner != nil {
			inner = append(inner, p.Child(rest))
		}
		child := m.observe(s, inner, e)
		child.whole, list.children = m.values.Observe(p, e), append(list.children, child)
	}
	return list
}

// String joins the fields with spaces. A run of unknown fields is shown as one Unknown.
func (t *text) String(view dataflow.View) string {
	var fields []string
	for _, child := range t.children {
		if field := child.String(view); field != "" && (field != Unknown || len(fields) == 0 || fields[len(fields)-1] != Unknown) {
			fields = append(fields, field)
		}
	}
	joined := strings.Join(fields, " ")
	if t.whole == nil {
		return joined
	}
	switch whole := view(t.whole)[0]; {
	case whole.Kind == domain.Exact && unspaced(whole.Text) != unspaced(joined):
		return strings.TrimSpace(whole.Text)
	case whole.Kind == domain.Unknown && t.children == nil:
		return Unknown
	}
	return joined
}

func unspaced(text string) string { return strings.Join(strings.Fields(text), "") }
