package datacheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// sites yields each need.
func (ch *Checker) sites(yield func(site) bool) {
	for _, e := range ch.net.Edges {
		var all []site
		if from := e.From[0]; e == from.Out[len(from.Out)-1] {
			for _, n := range from.Needs {
				all = append(all, site{n, e, 0})
			}
		}
		for i, c := range e.Copies {
			for _, n := range c.Needs {
				all = append(all, site{n, e, i})
			}
		}
		for _, s := range all {
			if !yield(s) {
				return
			}
		}
	}
}

// edges are those on which the need of a site is met.
func (s site) edges() []*net.Edge {
	if s.edge.Guard != nil {
		return s.edge.From[0].Out
	}
	return []*net.Edge{s.edge}
}

// A fallibleNeed is a need that a valid message can fail.
type fallibleNeed struct {
	site
	several bool
	message *net.Edge
}

func (ch *Checker) fallibleAt(s site) (fallible []fallibleNeed) {
	if s.Trusted {
		return nil
	}
	r := routeOf(s.In, s.Path)
	for i, l := range r.legs {
		for _, h := range r.hypotheses(i, s.Need) {
			if h.path.Cardinality().Described && !h.isValid(l, h.path) {
				continue
			}
			for _, o := range ch.traceBack(s, h).origins {
				// A fault's data has no declaration until a handler takes it.
				if o.path.Variable() == nil {
					o.path = h.path
				}
				if h.isValid(l, o.path) {
					fallible = append(fallible, fallibleNeed{s, h.several, o.edge})
				}
			}
		}
	}
	return fallible
}

// checkSelections gives one finding to each message that can fail some needs, unless a handler
// catches the fault.
func (ch *Checker) checkSelections() {
	var messages []*net.Edge
	fallible := map[source.Pos][]fallibleNeed{} // by the place of the message, which may be built several times
	for s := range ch.sites {
		if s.Caught {
			continue
		}
		for _, f := range ch.fallibleAt(s) {
			if fallible[f.message.Pos] == nil {
				messages = append(messages, f.message)
			}
			fallible[f.message.Pos] = append(fallible[f.message.Pos], f)
		}
	}
	for _, e := range messages {
		report(e, fallible[e.Pos])
	}
}

// MayFail reports whether the schema of its variable lets a need fail.
func MayFail(n net.Need) bool {
	r := routeOf(n.In, n.Path)
	for i, l := range r.legs {
		if !n.Trusted && slices.ContainsFunc(r.hypotheses(i, n), func(h hypothesis) bool { return h.isValid(l, h.path) }) {
			return true
		}
	}
	return false
}

// GuardedFaults lists the edges that raise selectionFailure for needs which no valid message
// can fail. The builder removes them.
func (ch *Checker) GuardedFaults() (edges []*net.Edge) {
	lacks := func(e *net.Edge) bool { return e.FailsNeed }
	fallible := map[*net.Location]bool{}
	for s := range ch.sites {
		if from := s.edge.From[0]; !fallible[from] && slices.ContainsFunc(from.Out, lacks) {
			_, hasGap := ch.gapAt(s)
			fallible[from] = hasGap || ch.fallibleAt(s) != nil
		}
	}
	for _, e := range ch.net.Edges {
		if e.FailsNeed && !fallible[e.From[0]] {
			edges = append(edges, e)
		}
	}
	return edges
}

// hypotheses lists what can go wrong at one leg of a route that needs one node.
func (r route) hypotheses(i int, n net.Need) (all []hypothesis) {
	l := r.legs[i]
	if l.to.IsZero() {
		return nil
	}
	if !n.NoneAllowed {
		all = append(all, hypothesis{path: l.to, least: l.position})
	}
	// A test further on may single one out, as in item/part[@id = 'a'].
	if l.pick == pickAll && !n.SeveralAllowed && r.whole && !slices.ContainsFunc(r.legs[i:], func(l leg) bool { return l.pick == pickTested }) {
		all = append(all, hypothesis{path: l.to, several: true})
	}
	return all
}

// isValid reports whether the schema of a path allows a message in which a hypothesis about a
// leg holds.
func (h hypothesis) isValid(l leg, declared net.AccessPath) bool {
	c := declared.Cardinality()
	switch {
	case !c.Described:
		return false
	case h.several:
		return c.Most > 1
	}
	return c.Least < float64(h.least) || c.Most > 1 && (l.pick == pickIndexed || l.pick == pickTested)
}

// maxNamed is how many paths of one kind a finding names.
const maxNamed = 5

func report(message *net.Edge, fallible []fallibleNeed) {
	slices.SortStableFunc(fallible, func(a, b fallibleNeed) int { return a.Pos.Compare(b.Pos) })
	var kinds, advice []string
	if paths := pathsOf(fallible, false); paths != "" {
		kinds, advice = append(kinds, "no node at "+paths), append(advice, "let the copy ignore a missing source")
	}
	if paths := pathsOf(fallible, true); paths != "" {
		kinds, advice = append(kinds, "several nodes at "+paths), append(advice, "choose one by its position")
	}
	if paths := pathsOf(fallible, true); paths == pathsOf(fallible, false) {
		kinds = []string{"no node or several at " + paths}
	}
	m := message.Message
	what := fmt.Sprintf("%q message from %s", m.Operation, m.Party)
	if m.AnswerTo != nil {
		what = cmp.Or(m.Fault, "answer") + " to the " + what
	}
	finding := warning(annotation.SelectionFailure, fallible[0].Pos,
		"a valid %s (line %d) may have %s, and nothing catches the selectionFailure that follows; count the nodes first, %s, or catch the fault",
		what, message.Pos.Line, strings.Join(kinds, ", or "), strings.Join(advice, ", "))
	asserted := map[*net.Edge]bool{}
	for _, f := range fallible {
		for _, e := range f.edges() {
			if !asserted[e] {
				asserted[e] = true
				e.Assertions = append(slices.Clip(e.Assertions), finding)
			}
		}
	}
}

func pathsOf(fallible []fallibleNeed, several bool) string {
	var paths []string
	named := map[string]bool{}
	for _, f := range fallible {
		if text := f.Path.String(); f.several == several && !named[text] {
			named[text], paths = true, append(paths, fmt.Sprintf("%s (line %d)", text, f.Pos.Line))
		}
	}
	if len(paths) > maxNamed+1 {
		return fmt.Sprintf("%s and %d more paths", strings.Join(paths[:maxNamed], ", "), len(paths)-maxNamed)
	}
	return strings.Join(paths, ", ")
}

// sourceOf returns the need of a copy whose whole source is one path.
func sourceOf(c *net.Copy) (net.Need, bool) {
	for _, n := range c.Needs {
		if n.In != c.Target && n.In.XPath == xpath.Expr(n.Path) {
			return n, true
		}
	}
	return net.Need{}, false
}

// HasSource reports whether the source of an edge's i-th copy is there on every run,
// by its schema, a condition, an earlier copy or a literal.
func (ch *Checker) HasSource(e *net.Edge, i int) bool {
	need, ok := sourceOf(&e.Copies[i])
	if !ok {
		return false
	}
	s := site{need, e, i}
	r := routeOf(s.In, s.Path)
	if last := s.Path.Steps[len(s.Path.Steps)-1]; !r.whole || r.end.IsZero() || !last.IsNamed() {
		return false
	}
	// A node that is there has its ancestors, and the children that its schema requires.
	for _, l := range slices.Backward(r.legs) {
		if !ch.traceBack(s, hypothesis{path: l.to, least: l.position, spelling: l.spelling.String()}).open {
			return true
		}
		if l.to.Cardinality().Least < float64(l.position) || l.pick == pickIndexed || l.pick == pickTested {
			return false
		}
	}
	return true
}
