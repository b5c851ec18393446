// Package datacheck finds faults in how a process handles its data, by static walks over a
// finished net. It adds an assertion to each edge on which such a fault can show. So the search
// reports only the faults that some run reaches, and since no variable is added, it needs no
// more states for that.
//
//	selection-failure  walks back from each path that needs one node (origins.go, transform.go)
//	dead-copy          walks forwards from each copy, to the next read (deadcopy.go)
//	data-race          pairs a branch's write and read with a parallel write (race.go)
//
// For example, in
//
//	receive $in; if ($in.p/ref != '') $key := $in.p/ref; $text := $in.p/note
//
// the walk from $in.p/ref ends at the condition, which is false if there is no ref. The walk
// from $in.p/note reaches the receive, whose schema lets the note be left out, so that copy
// gets a warning.
package datacheck

import (
	"context"
	"fmt"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// maxVisits bounds the work of all walks in one net. Each walk is linear, but there is
// one for each copy.
const maxVisits = 5_000_000

// A Checker holds the indexes of one net.
type Checker struct {
	ctx context.Context
	net *net.Net
	// writes and reads have the edges that use each root.
	writes, reads map[net.AccessPath][]*net.Edge
	definitions   map[net.AccessPath][]*net.Copy // by target
	transforms    map[*net.Copy]site             // the site at which each reads its inputs
	effects       [][]effect                     // by edge
	visits        int
}

// New indexes a finished net.
func New(ctx context.Context, n *net.Net) *Checker {
	ch := &Checker{
		ctx: ctx, net: n, effects: make([][]effect, len(n.Edges)),
		transforms: map[*net.Copy]site{},
		writes:     map[net.AccessPath][]*net.Edge{}, reads: map[net.AccessPath][]*net.Edge{}, definitions: map[net.AccessPath][]*net.Copy{},
	}
	for _, e := range n.Edges {
		ch.index(e)
	}
	return ch
}

// Declarations are what the process says of its data, and the net does not keep.
type Declarations struct {
	Isolated map[int]bool // the scopes, by activity
	// External has the names of the variables that lie in a database, and of their keys.
	External map[string]bool
}

// Check adds the assertions of all three rules.
func (ch *Checker) Check(declared Declarations) {
	ch.checkSelections()
	ch.checkTransforms()
	ch.checkIndexes()
	ch.checkRaces(declared.Isolated)
	ch.checkDeadCopies(declared.External)
	if ch.visits > maxVisits {
		ch.net.Warnings = append(ch.net.Warnings, source.Diagnostic{File: ch.net.File, Pos: ch.net.Pos, Severity: source.Note, Rule: source.Input,
			Message: "the process is too large to look everywhere for selection-failure, data-race and dead-copy; split it to have all of it checked"})
	}
}

// overBudget counts a visit, and reports whether the walks have to stop.
func (ch *Checker) overBudget() bool {
	ch.visits++
	return ch.visits > maxVisits || ch.ctx.Err() != nil
}

func warning(rule source.Rule, pos source.Pos, format string, args ...any) net.Assertion {
	return net.Assertion{Diagnostic: source.Diagnostic{Pos: pos, Severity: source.Warning, Rule: rule, Message: fmt.Sprintf(format, args...)}}
}

// A worklist hands out each item that it is given once, in order.
type worklist[T comparable] struct {
	seen map[T]bool
	todo []T
}

func (w *worklist[T]) add(items ...T) {
	if w.seen == nil {
		w.seen = map[T]bool{}
	}
	for _, item := range items {
		if !w.seen[item] {
			w.seen[item], w.todo = true, append(w.todo, item)
		}
	}
}

// all also yields the items that are added meanwhile.
func (w *worklist[T]) all(yield func(T) bool) {
	for len(w.todo) > 0 {
		item := w.todo[0]
		if w.todo = w.todo[1:]; !yield(item) {
			return
		}
	}
}
