package reduce

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/memory"
)

// An explorer builds a reduced graph. It cannot be a stepper for ctlc, since the moves that
// it takes from a state depend on how it came there, and may be added to later.
type explorer struct {
	*stubbornSet
	ctx     context.Context
	options ctlc.Options
	words   int
	states  []uint64
	table   []int32 // open addressing; a node plus one
	nodes   []node
	edges   []edge
	queues  [phaseCount][]int32
	next    []uint64
	limit   error
	sink    int32 // see deadEnd
}

type node struct {
	first, count int32  // its edges
	last         thread // that which moved into it
	phase        phase
	expanded     bool
	// provisoHolds says that no thread is ignored from here: see proviso.go.
	provisoHolds bool
}

type edge struct {
	to, action int32
	thread     thread
	key        bool // its move is a key of the stubborn set
}

func typeOf(v automata.Variable) expr.Type { return v.Type }

// explore returns a space, with a *ctlc.LimitError if it has only a part of its graph.
func (r *Reducer) explore(ctx context.Context, q Question, mostStates int) (*Space, error) {
	if ctx.Err() != nil {
		return nil, &ctlc.LimitError{Cause: context.Cause(ctx)}
	}
	s, options := newSlice(r, q), r.options
	e := &explorer{stubbornSet: newStubbornSet(s), ctx: ctx, options: options, table: make([]int32, 1<<8)}
	e.options.MaxStates = min(cmp.Or(options.MaxStates, math.MaxInt)-r.states, mostStates, math.MaxInt32/4)
	e.options.MaxMemory = cmp.Or(options.MaxMemory, memory.Default())
	e.words, e.next = e.layout.Words(), make([]uint64, e.layout.Words())
	first := nonFatalRuns
	if q.Keep.has(ExactRuns) {
		first = exactRuns
	}
	e.visit(e.layout.Pack(initialValues(s.variables)), 0, first)
	for p := first; p < phaseCount; p++ {
		e.search(p)
	}
	r.states, r.transitions = r.states+len(e.nodes), r.transitions+len(e.edges)
	return e.space()
}

// search expands the nodes of one phase.
func (e *explorer) search(p phase) {
	var unchecked []int32
	for e.limit == nil && len(e.queues[p])+len(unchecked) > 0 {
		for i := 0; i < len(e.queues[p]) && e.limit == nil; i++ {
			id := e.queues[p][i]
			if e.nodes[id].expanded {
				continue
			}
			e.enter(e.stateOf(id), p)
			e.choose(e.nodes[id].last)
			all := len(e.members) == len(e.channels)
			e.follow(id, !all)
			if e.nodes[id].expanded, e.nodes[id].provisoHolds = true, all; !all {
				unchecked = append(unchecked, id)
			}
			if id%256 == 0 {
				e.poll()
			}
		}
		if e.queues[p] = e.queues[p][:0]; e.limit == nil {
			unchecked = e.applyProviso(unchecked)
			e.poll()
		}
	}
}

// bytesPerEdge and bytesPerNode allow for growing slices, the copy in ctlc, and an analysis of that.
const bytesPerEdge, bytesPerNode = 48, 120

func (e *explorer) poll() {
	switch {
	case e.ctx.Err() != nil:
		e.limit = context.Cause(e.ctx)
	case int64(len(e.nodes))*int64(bytesPerNode+24*e.words)+int64(len(e.edges))*bytesPerEdge > e.options.MaxMemory, len(e.edges) > math.MaxInt32/2:
		e.limit = ctlc.ErrMemoryLimit
	case e.options.Progress != nil && len(e.nodes) > spareStates:
		e.options.Progress(e.reducer.states + len(e.nodes))
	}
}

func (e *explorer) stateOf(id int32) []uint64 { return e.states[int(id)*e.words:][:e.words] }

func (e *explorer) edgesOf(id int32) []edge { return e.edges[e.nodes[id].first:][:e.nodes[id].count] }

// follow gives a node the edges of the threads in the current stubborn set. The node may
// have some of them already.
func (e *explorer) follow(id int32, withKeys bool) {
	first := len(e.edges)
	e.edges = append(e.edges, e.edgesOf(id)...)
	earlier := len(e.edges)
	slices.Sort(e.members)
	for _, t := range e.members {
		for _, m := range e.movesOf(t) {
			if slices.ContainsFunc(e.edges[first:earlier], func(old edge) bool { return int(old.action) == m.index }) {
				continue
			}
			if e.phaseOf(m) == allRuns && !e.Keep.has(PastFatal) {
				e.edges = append(e.edges, edge{e.deadEnd(), int32(m.index), t, false})
				continue
			}
			if copy(e.next, e.state); !e.code[m.index].update.Apply(e.state, e.next) {
				e.limit = fmt.Errorf("the transition %q takes a variable out of its type", e.reducer.system.Transitions[m.variants[0]].Name)
				return
			}
			key := withKeys && e.isKey(m)
			e.edges = append(e.edges, edge{e.visit(e.next, t, max(e.phase, e.phaseOf(m))), int32(m.index), t, key})
		}
	}
	e.nodes[id].first, e.nodes[id].count = int32(first), int32(len(e.edges)-first)
}

// deadEnd returns the node after all fatal assertions.
func (e *explorer) deadEnd() int32 {
	if e.sink == 0 {
		e.stoppedAtFatal, e.sink = true, int32(len(e.nodes))
		e.states, e.nodes = append(e.states, e.stateOf(0)...), append(e.nodes, node{phase: allRuns, expanded: true, provisoHolds: true})
	}
	return e.sink
}

func hashOf(state []uint64) (hash uint64) {
	for _, word := range state {
		hash = (hash ^ word) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	return hash
}

// slot returns the entry of the table that has a state, or is to get it.
func (e *explorer) slot(state []uint64) *int32 {
	for i := hashOf(state); ; i++ {
		if entry := &e.table[i&uint64(len(e.table)-1)]; *entry == 0 || slices.Equal(e.stateOf(*entry-1), state) {
			return entry
		}
	}
}

func (e *explorer) visit(state []uint64, last thread, p phase) int32 {
	entry := e.slot(state)
	id := *entry - 1
	if id < 0 {
		id, *entry = int32(len(e.nodes)), int32(len(e.nodes))+1
		e.states, e.nodes = append(e.states, state...), append(e.nodes, node{last: last, phase: phaseCount})
		if len(e.nodes) > e.options.MaxStates {
			e.limit = ctlc.ErrStateLimit
		}
		if 2*len(e.nodes) > len(e.table) {
			e.table = make([]int32, 2*len(e.table))
			for old := range int32(len(e.nodes)) {
				if old == 0 || old != e.sink {
					*e.slot(e.stateOf(old)) = old + 1
				}
			}
		}
	}
	if p < e.nodes[id].phase {
		e.nodes[id].phase, e.queues[p] = p, append(e.queues[p], id)
	}
	return id
}
