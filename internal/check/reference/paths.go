package reference

import (
	"errors"
	"slices"
)

// A set tells for each state whether it is a member. It is never changed once
// it has been returned.
type set []bool

// A graph lists the neighbours of each state.
type graph struct{ successors, predecessors [][]int32 }

func newGraph(successors [][]int32) graph {
	predecessors := make([][]int32, len(successors))
	for s, targets := range successors {
		for _, t := range targets {
			predecessors[t] = append(predecessors[t], int32(s))
		}
	}
	return graph{successors, predecessors}
}

// paths computes the fixpoints that define the temporal operators on a graph.
type paths struct {
	*budget
	graph
	// all has the states that count. Under fairness those start a fair path,
	// which is one that meets each of the conditions infinitely often.
	all, none  set
	conditions []set
}

func newPaths(b *budget, g graph) *paths {
	n := len(g.successors)
	return &paths{budget: b, graph: g, all: slices.Repeat(set{true}, n), none: make(set, n)}
}

// assume leaves only the fair paths, and the states that start one.
func (p *paths) assume(conditions []set) {
	p.conditions = conditions
	p.all = p.globally(p.someSuccessor, p.all)
}

func (p *paths) where(test func(s int) bool) set {
	result := make(set, len(p.all))
	for s, counts := range p.all {
		result[s] = counts && test(s)
	}
	return result
}

func (p *paths) not(a set) set    { return p.where(func(s int) bool { return !a[s] }) }
func (p *paths) and(a, b set) set { return p.where(func(s int) bool { return a[s] && b[s] }) }
func (p *paths) or(a, b set) set  { return p.where(func(s int) bool { return a[s] || b[s] }) }

// A step says whether a state can get into a set in one move. It may look only
// at the state's successors, and must be monotone in the set.
type step func(s int, target set) bool

func (p *paths) someSuccessor(s int, target set) bool {
	return slices.ContainsFunc(p.successors[s], func(t int32) bool { return target[t] })
}

func (p *paths) next(can step, target set) set {
	return p.where(func(s int) bool { return can(s, target) })
}

// until is the least Z with Z = goal ∨ (stay ∧ next Z).
func (p *paths) until(can step, stay, goal set) set {
	return p.solve(p.none, func(s int, z set) bool { return goal[s] || stay[s] && can(s, z) })
}

// globally is the greatest Z with Z = stay ∧ next Z. Under fairness, each
// condition must also be met again within Z (Emerson and Lei).
func (p *paths) globally(can step, stay set) set {
	if len(p.conditions) == 0 {
		return p.solve(p.all, func(s int, z set) bool { return stay[s] && can(s, z) })
	}
	return p.iterate(p.all, func(z set) set {
		result := p.solve(z, func(s int, y set) bool { return z[s] && stay[s] && can(s, y) })
		for _, condition := range p.conditions {
			result = p.and(result, p.next(can, p.until(can, stay, p.and(z, condition))))
		}
		return result
	})
}

// solve applies an equation to one state at a time until all satisfy it. When a
// state changes, only its predecessors need another look.
func (p *paths) solve(start set, equation step) set {
	z := slices.Clone(start)
	todo := make([]int32, len(z))
	for s := range todo {
		todo[s] = int32(s)
	}
	for n := 0; len(todo) > 0 && (n%4096 != 0 || !p.stopped()); n++ {
		s := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if z[s] == start[s] && p.all[s] && equation(int(s), z) != z[s] {
			z[s], todo = !z[s], append(todo, p.predecessors[s]...)
		}
	}
	return z
}

// iterate applies a monotone function until the set stays the same, which takes
// at most one round for each state.
func (p *paths) iterate(z set, f func(set) set) set {
	for round := 0; round <= len(z) && !p.stopped(); round++ {
		after := f(z)
		if slices.Equal(after, z) {
			return z
		}
		z = after
	}
	p.fail(errors.New("a fixpoint does not converge"))
	return z
}
