package ctlc

import (
	"fmt"

	"github.com/troth-verify/troth/ctlc/formula"
)

// A relation is an accessibility relation, over which knowledge, obligations and
// commitments quantify. States are related by agreeing on the bits of a mask.
type relation struct {
	name   string // set on first use
	link   Link
	agents []string
	// The formula "possibly f" holds in a state if, for each mask, a state that
	// satisfies f has the same bits under that mask.
	masks []State
	// transitive takes the transitive closure of the masks' union instead, for
	// common knowledge. There is then one mask for each of the agents.
	transitive bool
}

// possible returns the node for "n holds in some related state", the dual of K.
func (r *reducer) possible(rel *relation, n *node) *node {
	if rel.name == "" {
		rel.name = fmt.Sprintf("%s %t %q", rel.link, rel.transitive, rel.agents)
	}
	return r.intern(node{kind: kindPossible, name: rel.name, args: []*node{n}, relation: rel})
}

// knowledge reduces "knows f" to "!f is not possible".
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
	negated := r.not(r.state(f.Args[0]))
	switch {
	case len(r.errs) > 0:
		return negated
	case f.Op == formula.OpGK || len(agents) == 0 && f.Op == formula.OpGCK:
		alternatives := make([]*node, len(agents))
		for i := range agents {
			alternatives[i] = r.possible(&relation{link: Indistinguishable, agents: agents[i : i+1], masks: masks[i : i+1]}, negated)
		}
		return r.not(r.apply(kindOr, alternatives...))
	case f.Op == formula.OpGCK:
		return r.not(r.possible(&relation{link: Indistinguishable, agents: agents, masks: masks, transitive: true}, negated))
	default:
		distributed := []State{unionOf(masks, r.model.Words())}
		return r.not(r.possible(&relation{link: Indistinguishable, agents: agents, masks: distributed}, negated))
	}
}

// obligation reduces O(i, f) to "no state at all is green for i and has !f".
func (r *reducer) obligation(f *formula.Formula) *node {
	violation := r.not(r.state(f.Args[0]))
	colourer, ok := r.model.(Colourer)
	if !ok {
		return r.errorf(f, "O needs red and green states, which this kind of model does not have")
	}
	test, ok := colourer.Red(f.Name)
	if !ok {
		return r.unknown(f, "agent", f.Name, r.names().Agents)
	}
	red := r.intern(node{kind: kindAtom, name: "red " + f.Name, test: test})
	anywhere := &relation{link: Green, agents: []string{f.Name}, masks: []State{unionOf(nil, r.model.Words())}}
	return r.not(r.possible(anywhere, r.apply(kindAnd, r.not(red), violation)))
}

func (r *reducer) view(f *formula.Formula, agent string) (View, bool) {
	if r.rejectIfSymmetric(f) {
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

// rejectIfSymmetric records an error for a model that is explored up to symmetry,
// whose graph does not tell agents apart.
func (r *reducer) rejectIfSymmetric(f *formula.Formula) bool {
	_, symmetric := r.model.(Symmetric)
	if symmetric {
		r.errorf(f, "this operator tells agents apart, which a search up to symmetry does not")
	}
	return symmetric
}

func (r *reducer) group(f *formula.Formula) []string {
	if r.rejectIfSymmetric(f) {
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

// unionOf returns the union of masks.
func unionOf(masks []State, words int) State {
	union := make(State, words)
	for _, mask := range masks {
		for i, bits := range mask {
			union[i] |= bits
		}
	}
	return union
}
