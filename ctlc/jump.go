package ctlc

import "slices"

// jump goes to a state of the target that the relation joins to the last one.
func (e *explanation) jump(rel *relation, target stateSet) {
	from := e.at[0]
	e.walk(route{{state: from}})
	if target.has(from) {
		return
	}
	if rel.chained {
		e.chain(rel, target)
		return
	}
	candidates := target
	for _, mask := range rel.masks { // in MCMAS's reading, no one state need match them all
		if closer := e.alike(candidates, mask); !closer.empty() {
			candidates = closer
		}
	}
	e.land(candidates.first(), rel.link, rel.agents)
}

// chain jumps along a shortest chain of states, each of which some agent cannot
// tell from the next.
func (e *explanation) chain(rel *relation, target stateSet) {
	rings := []stateSet{target} // the states that are at most so many jumps from it
	for !rings[len(rings)-1].has(e.at[0]) {
		e.need(int64(len(rings)) * int64(e.graph.Len()/8))
		inner := rings[len(rings)-1]
		ring := inner
		for _, mask := range rel.masks {
			ring = ring.or(e.partition(mask).near(e.live, inner, e.threads()))
		}
		rings = append(rings, ring)
	}
	for _, ring := range slices.Backward(rings[:len(rings)-1]) {
		for i, mask := range rel.masks {
			if next := e.alike(ring, mask).first(); next != noState {
				e.land(next, rel.link, rel.agents[i:i+1])
				break
			}
		}
	}
}

// alike returns the states among some that agree with the last one under a mask.
func (e *explanation) alike(among stateSet, mask State) stateSet {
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

func (e *explanation) land(id ID, link Link, agents []string) {
	e.Steps = append(e.Steps, Step{State: e.graph.State(id), Link: link, Action: Rest, Agents: agents})
	e.at, e.Note = []ID{id}, ""
}
