package ctlc_test

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// states is a set of a toy's states, one bit each.
type states uint64

func (set states) has(s int) bool { return set>>s&1 != 0 }

// A reference evaluates formulas on a toy straight from their definitions: for
// C and Fu, Definitions 3 and 5 of the thesis.
type reference struct {
	*toy
	reading   ctlc.Reading
	plain     bool // strategies know of no fairness
	reachable states
	all       states // the reachable states that count
	fair      []states
	variables map[string]states
}

func newReference(m *toy, reading ctlc.Reading) *reference {
	r := &reference{toy: m, reading: reading, variables: map[string]states{}}
	var visit func(int)
	visit = func(s int) {
		if !r.reachable.has(s) {
			r.reachable |= 1 << s
			for _, step := range m.steps(s) {
				visit(step.to)
			}
		}
	}
	for _, s := range m.initial {
		visit(s)
	}
	r.all = r.reachable
	var fair []states
	for _, f := range m.fairness {
		fair = append(fair, r.eval(f))
	}
	if r.fair = fair; len(fair) > 0 {
		r.all = r.globally(r.ex, r.all)
	}
	return r
}

func (r *reference) holds(f *formula.Formula) bool {
	failing := r.not(r.eval(f))
	return !slices.ContainsFunc(r.initial, failing.has)
}

func (r *reference) where(test func(s int) bool) (set states) {
	for s := range r.states {
		if r.all.has(s) && test(s) {
			set |= 1 << s
		}
	}
	return set
}

func (r *reference) not(set states) states { return r.all &^ set }

// some returns the states s that are related to some t of a set.
func (r *reference) some(set states, related func(s, t int) bool) states {
	return r.where(func(s int) bool { return r.where(func(t int) bool { return set.has(t) && related(s, t) }) != 0 })
}

func (r *reference) every(set states, related func(s, t int) bool) states {
	return r.not(r.some(r.not(set), related))
}

func (r *reference) ex(set states) states {
	return r.where(func(s int) bool {
		return slices.ContainsFunc(r.steps(s), func(step toyStep) bool { return set.has(step.to) })
	})
}

func iterate(from states, step func(states) states) states {
	for next := step(from); next != from; next = step(from) {
		from = next
	}
	return from
}

func until(next func(states) states, p, q states) states {
	return iterate(0, func(z states) states { return q | p&next(z) })
}

func (r *reference) globally(next func(states) states, p states) states {
	return iterate(r.all, func(z states) states {
		result := p & next(z)
		for _, fair := range r.fair {
			result &= next(until(next, p, z&fair))
		}
		return result
	})
}

func (r *reference) eval(f *formula.Formula) states {
	switch f.Op {
	case formula.OpTrue:
		return r.all
	case formula.OpAtom:
		return r.where(func(s int) bool { return r.states[s].atoms[f.Name] })
	case formula.OpVariable:
		return r.variables[f.Name]
	case formula.OpMin, formula.OpMax:
		inner := *r
		inner.variables = maps.Clone(r.variables)
		return iterate(map[formula.Op]states{formula.OpMax: r.all}[f.Op], func(z states) states {
			inner.variables[f.Name] = z
			return inner.eval(f.Args[0])
		})
	case formula.OpE:
		return r.somePath(f.Args[0])
	case formula.OpA:
		return r.not(r.somePath(formula.New(formula.OpNot, f.Args[0])))
	default:
	}
	p, q := r.eval(f.Args[0]), states(0)
	if len(f.Args) > 1 {
		q = r.eval(f.Args[1])
	}
	switch {
	case slices.Contains(commitments, f.Op):
		return r.commitment(f, p)
	case slices.Contains(knowledge, f.Op):
		return r.knowledge(f, p)
	case slices.Contains(atl, f.Op):
		return r.strategic(f, p, q)
	case f.Op == formula.OpDiamond:
		return r.some(p, r.stepNamed(f.Actions))
	case f.Op == formula.OpBox:
		return r.every(p, r.stepNamed(f.Actions))
	}
	weak := r.not(until(r.ex, r.not(q), r.not(p|q)))
	return map[formula.Op]states{
		formula.OpNot: r.not(p), formula.OpAnd: p & q, formula.OpOr: p | q, formula.OpImplies: r.not(p) | q,
		formula.OpEX: r.ex(p), formula.OpAX: r.not(r.ex(r.not(p))),
		formula.OpEF: until(r.ex, r.all, p), formula.OpAG: r.not(until(r.ex, r.all, r.not(p))),
		formula.OpEG: r.globally(r.ex, p), formula.OpAF: r.not(r.globally(r.ex, r.not(p))),
		formula.OpEU: until(r.ex, p, q), formula.OpAW: weak, formula.OpAU: weak &^ r.globally(r.ex, r.not(q)),
	}[f.Op]
}

func (r *reference) stepNamed(actions []string) func(s, t int) bool {
	return func(s, t int) bool {
		return slices.ContainsFunc(r.steps(s), func(step toyStep) bool {
			return step.to == t && (len(actions) == 0 || slices.Contains(actions, []string{"act0", "act1"}[step.action]))
		})
	}
}

// local returns an agent's variables in a state.
func (m *toy) local(agent string, s int) map[string]int {
	local := map[string]int{}
	for i, v := range toyVariables {
		if v.agent == agent {
			local[v.name] = m.states[s].values[i]
		}
	}
	return local
}

func (m *toy) alike(agents ...string) func(s, t int) bool {
	return func(s, t int) bool {
		return !slices.ContainsFunc(agents, func(a string) bool { return !maps.Equal(m.local(a, s), m.local(a, t)) })
	}
}

// compare tells whether i and j share a variable, whether i's shared variables
// in s are j's in t, and whether j's others are the same in s and t.
func (m *toy) compare(i, j string, s, t int) (share, received, unchanged bool) {
	received, unchanged = true, true
	for name, value := range m.local(j, t) {
		if sent, shared := m.local(i, s)[name]; shared {
			share, received = true, received && sent == value
		} else {
			unchanged = unchanged && m.local(j, s)[name] == value
		}
	}
	return share, received, unchanged
}

// accessible is the social accessibility relation of Definition 3.
func (m *toy) accessible(i, j string) func(s, t int) bool {
	return func(s, t int) bool {
		share, received, unchanged := m.compare(i, j, s, t)
		return m.alike(i)(s, t) && share && received && unchanged
	}
}

func (r *reference) commitment(f *formula.Formula, p states) states {
	i, j := f.Debtor, f.Creditor
	accessible := r.accessible(i, j)
	commits := func(p states) states { return r.every(p, accessible) }
	fulfilled := func(c states) states { return r.some(c, func(s, t int) bool { return accessible(t, s) }) }
	if r.reading == ctlc.MCMAS {
		equal := r.where(func(s int) bool { _, received, _ := r.compare(i, j, s, s); return received })
		near := func(z states) states {
			return r.some(z, r.alike(i)) & r.some(z, func(s, t int) bool { _, _, unchanged := r.compare(i, j, s, t); return unchanged })
		}
		commits = func(p states) states { return r.not(near(equal &^ p)) }
		fulfilled = func(c states) states { return equal & near(c) }
	}
	return map[formula.Op]states{
		formula.OpC: commits(p), formula.OpFu: fulfilled(commits(p)), formula.OpCommitted: commits(p) &^ commits(r.not(p)),
	}[f.Op]
}

func (r *reference) knowledge(f *formula.Formula, p states) states {
	everyone := func(p states) states {
		result := r.all
		for _, agent := range toyGroups[f.Name] {
			result &= r.every(p, r.alike(agent))
		}
		return result
	}
	switch f.Op {
	case formula.OpK:
		return r.every(p, r.alike(f.Name))
	case formula.OpDK:
		return r.every(p, r.alike(toyGroups[f.Name]...))
	case formula.OpGK:
		return everyone(p)
	case formula.OpGCK:
		return iterate(r.all, func(z states) states { return everyone(p & z) })
	default:
		return r.every(p, func(_, t int) bool { return !r.states[t].atoms["r"] })
	}
}

// strategic has the fixpoints that MCMAS 1.3 computes.
func (r *reference) strategic(f *formula.Formula, p, q states) states {
	if f.Op == formula.OpCanF {
		p, q = r.all, p
	}
	pre := func(z states) states {
		return r.where(func(s int) bool {
			return slices.ContainsFunc(r.choices(s, toyGroups[f.Name]), func(outcomes []int) bool {
				return !slices.ContainsFunc(outcomes, r.not(z).has)
			})
		})
	}
	n := func(z states) states { return r.ex(z) &^ pre(r.not(z)) }
	fair := len(r.fair) > 0 && !r.plain
	switch {
	case f.Op == formula.OpCanX && fair:
		return r.not(n(r.globally(n, r.all) &^ p))
	case f.Op == formula.OpCanX:
		return pre(p)
	case f.Op == formula.OpCanG && fair:
		return r.not(until(n, r.all, r.not(p)))
	case f.Op == formula.OpCanG && len(r.fair) > 0:
		return iterate(r.all, func(z states) states {
			kept := p
			for _, set := range r.fair {
				if z&set == 0 {
					kept &= pre(0)
				} else {
					kept &= pre(until(pre, p, z&set))
				}
			}
			return kept
		})
	case f.Op == formula.OpCanG:
		return iterate(r.all, func(z states) states { return p & pre(z) })
	case fair:
		return r.not(until(n, r.not(q), r.globally(n, r.all)&^p&^q) | r.globally(n, r.not(q)))
	case q == 0:
		return 0
	default:
		return until(pre, p, q)
	}
}
