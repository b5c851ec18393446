package values

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Constants is constant propagation for the rules of a net. It uses the terms of a simulation
// in which every message is unknown, so it finds the faults that the process's own constants
// cause. For example, in
//
//	$delay := 'soon'
//	if ($rush) wait for $delay
//
// the rule that the timer gets a duration fails, whatever $rush is.
type Constants struct {
	values *Values
	terms  map[*net.Rule][]dataflow.Term
}

// maxConstantList bounds the items of a literal that are counted or selected by a variable.
const maxConstantList = 16

func newConstants(n *net.Net, analysis *dataflow.Analysis) *Constants {
	v := newValues(n, analysis)
	v.content = func(*net.Edge, net.AccessPath) domain.Value { return unknown }
	for _, e := range n.Edges {
		v.index(e)
	}
	v.longestList = 1
	for _, length := range v.literalLists {
		v.longestList = min(max(v.longestList, length), maxConstantList)
	}
	return &Constants{v, map[*net.Rule][]dataflow.Term{}}
}

// BreakableRules returns the rules of a net that constants may break. They are few, and only
// they add variables to the model.
func BreakableRules(ctx context.Context, n *net.Net) map[net.RuleID]bool {
	if !slices.ContainsFunc(n.Locations, func(l *net.Location) bool { return l.Rules != nil }) {
		return nil
	}
	analysis, known := dataflow.New(ctx, n), mayHoldConstants(n)
	k := newConstants(n, analysis)
	broken, places := map[net.RuleID]bool{}, map[*net.Rule]*net.Location{}
	for _, l := range n.Locations {
		for _, r := range l.Rules {
			switch slots := k.read(r); {
			case len(slots) == 0 && k.mayFail(r, nil):
				broken[r.ID] = true
			case slices.ContainsFunc(slots, func(s *dataflow.Slot) bool { return known[s.Path.Root()] }):
				k.need(r, l)
				places[r] = l
			}
		}
	}
	if len(places) == 0 {
		return broken
	}
	k.finish()
	analysis.Solve()
	for r, l := range places {
		if analysis.Poll(); analysis.Reaches(l) && k.mayFail(r, analysis.At(l)) {
			broken[r.ID] = true
		}
	}
	return broken
}

// mayHoldConstants returns the variables and registers that a constant can flow into.
func mayHoldConstants(n *net.Net) map[net.AccessPath]bool {
	known, readers := map[net.AccessPath]bool{}, map[net.AccessPath][]net.AccessPath{}
	var todo []net.AccessPath
	for _, e := range n.Edges {
		for _, c := range e.Copies {
			if len(c.Reads) == 0 && !c.Opaque {
				todo = append(todo, c.To.Root())
			}
			for _, p := range c.Reads {
				readers[p.Root()] = append(readers[p.Root()], c.To.Root())
			}
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if !known[todo[0]] {
			known[todo[0]], todo = true, append(todo, readers[todo[0]]...)
		}
	}
	return known
}

// TrackConstants adds to an analysis the slots that the net's verified rules read. It must come
// after Track, so that Track does not split these slots into classes or make counters of them.
func TrackConstants(n *net.Net, analysis *dataflow.Analysis) *Constants {
	if !slices.ContainsFunc(n.Edges, func(e *net.Edge) bool { return e.If != nil || len(e.Unless) > 0 }) {
		return &Constants{}
	}
	k := newConstants(n, analysis)
	for _, e := range n.Edges {
		for _, r := range append([]*net.Rule{e.If}, e.Unless...) {
			if r != nil {
				k.read(r)
				k.need(r, e.From[0])
			}
		}
	}
	k.finish()
	return k
}

func (k *Constants) read(r *net.Rule) []*dataflow.Slot {
	if k.terms[r] == nil {
		for _, p := range r.Paths {
			k.terms[r] = append(k.terms[r], k.values.after(p, r.Edge, r.Copies))
		}
	}
	return operandsOfAll(nil, k.terms[r]...)
}

func (k *Constants) need(r *net.Rule, at *net.Location) {
	for _, s := range k.read(r) {
		k.values.analysis.Need(s, at)
	}
}

// finish bounds the results of each copy, and keeps the slots out of traces.
func (k *Constants) finish() {
	for _, t := range k.values.computed {
		t.results = map[string]bool{}
	}
	for _, s := range k.values.slots {
		s.Path = net.AccessPath{}
	}
}

func (k *Constants) fails(r *net.Rule, c *dataflow.Choices) bool {
	if tooMany(k.read(r), c.View) {
		return false
	}
	values := make([]domain.Value, len(r.Paths))
	for i, term := range k.terms[r] {
		values[i] = term.Eval(c)
	}
	return r.Fails(values) == domain.True
}

func (k *Constants) mayFail(r *net.Rule, view dataflow.View) bool {
	for c := range dataflow.Cases(view) {
		if k.fails(r, c) {
			return true
		}
	}
	return false
}

// Requirement returns the condition that an edge's If surely fails, and none of its Unless.
func (k *Constants) Requirement(e *net.Edge, view dataflow.View) *expr.Expr {
	when := func(r *net.Rule, fails bool) *expr.Expr {
		var ways dataflow.Guard
		for c := range dataflow.Cases(view) {
			if k.fails(r, c) == fails {
				ways.Add(c)
			}
		}
		return ways.Condition()
	}
	var conditions []*expr.Expr
	if e.If != nil {
		conditions = append(conditions, when(e.If, true))
	}
	for _, r := range e.Unless {
		conditions = append(conditions, when(r, false))
	}
	return expr.And(conditions...)
}
