package simulate

import (
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/values"
)

// maxGuesses is how many rounds an instance makes of loops whose condition is unknown, before
// the values that they compute become unknown too. Otherwise such a loop could count for ever.
const maxGuesses = 3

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

// widen counts a move that guesses to repeat a loop. After maxGuesses such moves, it makes the
// values that the loop computes unknown.
func (m *model) widen(in *instance, mv move) {
	if !mv.Guessed || !mv.edge.Repeats {
		return
	}
	if in.guesses < maxGuesses {
		in.guesses++
		return
	}
	for _, s := range m.computed[mv.edge.Activity] {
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
