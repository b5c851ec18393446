package ctlc_test

import (
	"context"
	"maps"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	plain "github.com/troth-verify/troth/internal/check/reference"
)

// states is a set of a toy's states, one bit each.
type states uint64

func (set states) has(s int) bool { return set>>s&1 != 0 }

// A reference is a toy with the evaluator that is written from the definitions.
type reference struct {
	*toy
	reading   ctlc.Reading
	evaluator *plain.Evaluator
	all       states // the reachable states that count
	fair      []states
}

func newReference(m *toy, reading ctlc.Reading) *reference {
	space := must(plain.Explore(context.Background(), m, ctlc.Options{MaxMemory: 1 << 30}))
	r := &reference{toy: m, reading: reading, evaluator: plain.NewEvaluator(context.Background(), space, reading)}
	r.all = r.eval(formula.New(formula.OpTrue))
	for _, f := range m.fairness { // these know of no fairness
		r.fair = append(r.fair, newReference(&toy{states: m.states, initial: m.initial}, reading).eval(f))
	}
	return r
}

func (r *reference) holds(f *formula.Formula) bool { return must(r.evaluator.Holds(f)) }

func (r *reference) eval(f *formula.Formula) (set states) {
	for _, state := range must(r.evaluator.Where(f)) {
		set |= 1 << state[0]
	}
	return set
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
