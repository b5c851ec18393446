package reduce

import (
	"encoding/binary"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A fault that is to stop the other branches of a flow may first have to wait for their
// handlers, at a location of its own. Stubborn sets leave it there while the other branches
// go on, so n branches with k such faults each make (k+1)^n states. But after two such
// locations of one branch the same may happen, and no condition may tell them apart.
// Merging those equivalent locations leaves 2^n states.

func (s *slice) mergeEquivalentWaits() {
	threads := s.reducer.threads
	leaving, entering := map[location][]*move{}, map[location][]*move{}
	for _, m := range s.moves {
		leaving[m.from] = append(leaving[m.from], m)
		for _, l := range m.enters {
			entering[l] = append(entering[l], m)
		}
	}
	faults := lists.Filter(s.moves, func(m *move) bool {
		step := s.step(m.index)
		plain := !m.visible && !m.approximate && step.Assertions == nil && step.Timing == annotation.Timing{} && !slices.Contains(s.Reads, threads.channels[m.thread])
		return plain && len(m.enters) > 1 && len(leaving[m.from]) == 1 && !slices.Contains(threads.initial, m.from) &&
			!slices.ContainsFunc(entering[m.from], func(before *move) bool { return !s.reducer.isWithin(s.step(before.index).Activity, step.Activity) })
	})
	dropped := map[*move]bool{}
	for _, equivalent := range lists.Group(faults, func(m *move) string {
		key := keyOf(binary.AppendUvarint(nil, uint64(m.thread)), lists.Filter(m.guard, func(t *term) bool { return t != m.atFrom }))
		for _, w := range slices.Concat(m.writes, m.flags) {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(w.variable)), uint64(w.value.id))
		}
		return string(append(append(key, 0, 0), s.reducer.tests[m.from]...))
	}) {
		first := equivalent[0]
		channel := threads.channels[first.thread]
		value := &term{Expr: expr.Const(int(first.from - threads.base[first.thread])), id: first.atFrom.id}
		for _, other := range equivalent[1:] {
			first.variants, first.mergesWaits, dropped[other], s.merged = append(first.variants, other.variants...), true, true, true
			for _, before := range entering[other.from] {
				before.enters = append(lists.Filter(before.enters, func(l location) bool { return l != other.from }), first.from)
				before.writes[slices.IndexFunc(before.writes, func(w write) bool { return w.variable == channel })].value = value
			}
		}
	}
	s.moves = slices.DeleteFunc(s.moves, func(m *move) bool { return dropped[m] })
}

// isWithin reports whether a step of one activity counts as reaching another.
func (r *Reducer) isWithin(inner, outer int) bool {
	for inner > outer {
		inner = annotation.Of(r.system).Activities[inner].Parent
	}
	return inner == outer
}

// findTests lists, for each location, the conditions in the system that test for it. The
// conjunct that puts a command at its own location does not count. Two locations with equal
// lists cannot be told apart: "channel = 7 or channel = 9" gives 7 and 9 the same entry.
func (r *Reducer) findTests() {
	r.tests = make([][]byte, len(r.threads.owner))
	seen := lists.Numbering[*expr.Expr]{}
	var visit func(e, parent *expr.Expr)
	visit = func(e, parent *expr.Expr) {
		if e.Op == expr.OpConst {
			return
		}
		switch v, compares := comparand(e); {
		case compares && (e.Op == expr.OpEq || e.Op == expr.OpNe):
			if !r.threads.isChannel(v) || !r.system.Variables[v].Type.Contains(e.Args[1].Value) {
				return
			} else if (parent.Op != expr.OpOr || e.Op != expr.OpEq) && (parent.Op != expr.OpAnd || e.Op != expr.OpNe) {
				parent = e
			}
			number, _ := seen.Number(parent)
			l := r.threads.location(v, e.Args[1].Value)
			r.tests[l] = binary.AppendUvarint(r.tests[l], uint64(number)+1)
		case e.Op == expr.OpVar && r.threads.isChannel(expr.Var(e.Value)):
			for l, owner := range r.threads.owner {
				if owner == r.threads.ofVar[e.Value] {
					r.tests[l] = binary.AppendUvarint(append(r.tests[l], 0), uint64(l))
				}
			}
		case len(e.Args) > 0:
			if _, isNew := seen.Number(e); isNew {
				for _, arg := range e.Args {
					visit(arg, e)
				}
			}
		}
	}
	for _, c := range r.commands {
		visit(expr.And(lists.Map(lists.Filter(c.guard, func(t *term) bool { return t != c.atFrom }), func(t *term) *expr.Expr { return t.Expr })...), c.atFrom.Expr)
		for _, w := range c.writes {
			visit(w.value.Expr, c.atFrom.Expr)
		}
		for _, a := range annotation.Of(r.system).Steps[c.index].Assertions {
			visit(a.Condition, c.atFrom.Expr)
		}
	}
}
