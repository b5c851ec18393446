package ctlc

import "slices"

// jump goes to a state of the target that is related to the trace's last state.
func (e *explanation) jump(rel *relation, target stateSet) {
	from := e.at[0]
	e.walk(route{{state: from}})
	if target.has(from) {
		return
	}
	if rel.transitive {
		e.chain(rel, target)
		return
	}
	candidates := target
	for _, mask := range rel.masks { // in MCMAS's reading, no one state need match them all
		if closer := e.agreeing(candidates, mask); !closer.empty() {
			candidates = closer
		}
	}
	e.addJump(candidates.first(), rel.link, rel.agents)
}

// chain jumps along a shortest chain of states, each of which some agent cannot
// tell from the next.
func (e *explanation) chain(rel *relation, target stateSet) {
	layers := []stateSet{target} // the states that are at most i jumps from it
	for !layers[len(layers)-1].has(e.at[0]) {
		e.need(int64(len(layers)) * int64(e.graph.Len()/8))
		inner := layers[len(layers)-1]
		layer := inner
		for _, mask := range rel.masks {
			layer = layer.or(e.partition(mask).possible(e.live, inner, e.threads()))
		}
		layers = append(layers, layer)
	}
	for _, layer := range slices.Backward(layers[:len(layers)-1]) {
		for i, mask := range rel.masks {
			if next := e.agreeing(layer, mask).first(); next != noState {
				e.addJump(next, rel.link, rel.agents[i:i+1])
				break
			}
		}
	}
}

// agreeing returns the states of among that agree with the trace's last state under a mask.
func (e *explanation) agreeing(among stateSet, mask State) stateSet {
	last := e.graph.State(e.at[0])
	return among.filter(e.threads(), func(id ID) bool {
		for i, word := range e.graph.State(id) {
			if (word^last[i])&mask[i] != 0 {
				return false
			}
		}
		return true
	})
}

func (e *explanation) addJump(id ID, link Link, agents []string) {
	e.Steps = append(e.Steps, Step{State: e.graph.State(id), Link: link, Action: Rest, Agents: agents})
	e.at, e.Note = []ID{id}, ""
}
