package ctlc

import (
	"fmt"

	"github.com/troth-verify/troth/ctlc/formula"
)

// A relation joins states that look alike. It is what knowledge, obligations
// and commitments quantify over.
type relation struct {
	name   string // set on first use
	link   Link
	agents []string
	// A state is near a set if, for each mask, some state of the set has the
	// same bits under that mask.
	masks []State
	// chained changes that: a chain of states must lead to the set, each alike
	// to the next under any of the masks, which are those of the agents.
	chained bool
}

func (r *reducer) near(rel *relation, n *node) *node {
	if rel.name == "" {
		rel.name = fmt.Sprintf("%s %t %q", rel.link, rel.chained, rel.agents)
	}
	return r.intern(node{kind: kindNear, name: rel.name, args: []*node{n}, relation: rel})
}

// knowledge reduces "knows f" to "cannot tell this state from one with !f".
func (r *reducer) knowledge(f *formula.Formula) *node {
	agents := []string{f.Name}
	if f.Op != formula.OpK {
		agents = r.group(f)
	}
	masks := make([]State, len(agents))
	for i, agent := range agents {
		view, _ := r.view(f, agent)
		masks[i] = view.Mask
	}
	doubt := r.not(r.state(f.Args[0]))
	switch {
	case len(r.faults) > 0:
		return doubt
	case f.Op == formula.OpGK || len(agents) == 0 && f.Op == formula.OpGCK:
		doubts := make([]*node, len(agents))
		for i := range agents {
			doubts[i] = r.near(&relation{link: Indistinguishable, agents: agents[i : i+1], masks: masks[i : i+1]}, doubt)
		}
		return r.not(r.apply(kindOr, doubts...))
	case f.Op == formula.OpGCK:
		return r.not(r.near(&relation{link: Indistinguishable, agents: agents, masks: masks, chained: true}, doubt))
	default:
		pooled := []State{pool(masks, r.model.Words())}
		return r.not(r.near(&relation{link: Indistinguishable, agents: agents, masks: pooled}, doubt))
	}
}

// obligation reduces O(i, f) to "no state at all is green for i and has !f".
func (r *reducer) obligation(f *formula.Formula) *node {
	breach := r.not(r.state(f.Args[0]))
	colourer, ok := r.model.(Colourer)
	if !ok {
		return r.fault(f, "O needs red and green states, which this kind of model does not have")
	}
	test, ok := colourer.Red(f.Name)
	if !ok {
		return r.unknown(f, "agent", f.Name, r.names().Agents)
	}
	red := r.intern(node{kind: kindAtom, name: "red " + f.Name, test: test})
	anywhere := &relation{link: Green, agents: []string{f.Name}, masks: []State{pool(nil, r.model.Words())}}
	return r.not(r.near(anywhere, r.apply(kindAnd, r.not(red), breach)))
}

func (r *reducer) view(f *formula.Formula, agent string) (View, bool) {
	if r.foldsAgents(f) {
		return View{}, false
	}
	if viewer, ok := r.model.(Viewer); ok {
		if view, ok := viewer.View(agent); ok {
			if len(view.Mask) != r.model.Words() {
				misbehaves("gives %s a mask of %d words, but its states have %d", agent, len(view.Mask), r.model.Words())
			}
			return view, true
		}
	}
	r.unknown(f, "agent", agent, r.names().Agents)
	return View{}, false
}

// foldsAgents records a fault if the graph mixes up the agents that a formula speaks of.
func (r *reducer) foldsAgents(f *formula.Formula) bool {
	_, symmetric := r.model.(Symmetric)
	if symmetric {
		r.fault(f, "this operator tells agents apart, which a search up to symmetry does not")
	}
	return symmetric
}

func (r *reducer) group(f *formula.Formula) []string {
	if r.foldsAgents(f) {
		return nil
	}
	if grouper, ok := r.model.(Grouper); ok {
		if members, ok := grouper.Group(f.Name); ok {
			return members
		}
	}
	r.unknown(f, "group", f.Name, r.names().Groups)
	return nil
}

// pool returns the union of masks.
func pool(masks []State, words int) State {
	union := make(State, words)
	for _, mask := range masks {
		for i, bits := range mask {
			union[i] |= bits
		}
	}
	return union
}
