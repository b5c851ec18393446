package reduce

import (
	"encoding/binary"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A fault that is to stop the other branches of a flow may have to wait for their handlers,
// at a location of its own. Stubborn sets leave it there while the others go on, so n branches
// with k such faults each make (k+1)^n states. Locations of one branch from which the same
// happens are twins, and merging them leaves 2^n.

func (s *slice) mergeTwins() {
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
		return plain && len(m.enters) > 1 && len(leaving[m.from]) == 1 && !s.reducer.tested[m.from] && !slices.Contains(threads.initial, m.from) &&
			!slices.ContainsFunc(entering[m.from], func(before *move) bool { return !s.reducer.isWithin(s.step(before.index).Activity, step.Activity) })
	})
	dropped := map[*move]bool{}
	for _, twins := range lists.Group(faults, func(m *move) string {
		key := keyOf(binary.AppendUvarint(nil, uint64(m.thread)), lists.Filter(m.guard, func(t *term) bool { return t != m.here }))
		for _, w := range slices.Concat(m.writes, m.flags) {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(w.variable)), uint64(w.value.id))
		}
		return string(key)
	}) {
		first := twins[0]
		channel := threads.channels[first.thread]
		value := &term{Expr: expr.Const(int(first.from - threads.base[first.thread])), id: first.here.id}
		for _, twin := range twins[1:] {
			first.variants, first.hasTwins, dropped[twin], s.merged = append(first.variants, twin.variants...), true, true, true
			for _, before := range entering[twin.from] {
				before.enters = append(lists.Filter(before.enters, func(l location) bool { return l != twin.from }), first.from)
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

// findTested marks the locations that some expression tells from others, but for the
// conjunct that puts a command at its own.
func (r *Reducer) findTested() {
	r.tested = make([]bool, len(r.threads.owner))
	seen := map[*expr.Expr]bool{}
	var visit func(*expr.Expr)
	visit = func(e *expr.Expr) {
		if e.Op == expr.OpConst || seen[e] {
			return
		}
		seen[e] = true
		compares := (e.Op == expr.OpEq || e.Op == expr.OpNe) && e.Args[0].Op == expr.OpVar && e.Args[1].Op == expr.OpConst
		switch {
		case compares:
			if v := expr.Var(e.Args[0].Value); r.threads.isChannel(v) && r.system.Variables[v].Type.Contains(e.Args[1].Value) {
				r.tested[r.threads.location(v, e.Args[1].Value)] = true
			}
		case e.Op == expr.OpVar && r.threads.isChannel(expr.Var(e.Value)):
			for l, owner := range r.threads.owner {
				r.tested[l] = r.tested[l] || owner == r.threads.ofVar[e.Value]
			}
		default:
			for _, arg := range e.Args {
				visit(arg)
			}
		}
	}
	for _, c := range r.commands {
		for _, t := range slices.Concat(c.guard, lists.Map(c.writes, func(w write) *term { return w.value })) {
			if t != c.here {
				visit(t.Expr)
			}
		}
		for _, a := range annotation.Of(r.system).Steps[c.index].Assertions {
			visit(a.Condition)
		}
	}
}
