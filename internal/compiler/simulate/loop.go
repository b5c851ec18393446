package simulate

import (
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/values"
)

// mostGuesses is how often an instance goes round loops whose condition is not
// known, before what they compute counts as unknown. They could count for ever.
const mostGuesses = 3

// findLoops notes the slots that each loop computes.
func (m *model) findLoops() {
	m.computed = map[int][]*dataflow.Slot{}
	for _, e := range m.net.Edges {
		for _, w := range m.analysis.Writes(e) {
			for a := e.Activity; a != annotation.None && values.IsComputed(w.Term); a = m.net.Activities[a].Parent {
				m.computed[a] = append(m.computed[a], w.Slot)
			}
		}
	}
}

// widen is called on the instance that a move leads to.
func (m *model) widen(in *instance, v move) {
	if !v.Guessed || !v.edge.Repeats {
		return
	}
	if in.guesses < mostGuesses {
		in.guesses++
		return
	}
	for _, s := range m.computed[v.edge.Activity] {
		if in.values[s.Index()] != 0 {
			in.values[s.Index()] = m.data.number(unknown)
		}
	}
}

// longestList is the most children of one name in a message or a literal.
func (s shape) longestList() int {
	longest := 1
	for _, steps := range s {
		count := map[string]int{}
		for _, step := range steps {
			count[step.Name]++
			longest = max(longest, count[step.Name])
		}
	}
	return longest
}
