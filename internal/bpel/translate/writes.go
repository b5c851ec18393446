package translate

import (
	"slices"

	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/bpel/translate/internal/control"
	"github.com/troth-verify/troth/internal/bpel/translate/internal/dataflow"
)

// writes lists the process's own values that an edge sets and the model keeps.
func (t *translator) writes(e *control.Edge, resets []*dataflow.Slot) []automata.Write {
	var writes []automata.Write
	for _, w := range t.analysis.Writes(e) {
		s := w.Slot
		if !s.Stored || s.Place == "" || s.Place.IsRegister() || slices.Contains(resets, s) {
			continue
		}
		write := automata.Write{Var: s.Var, Name: "$" + string(s.Place)}
		if c := s.Counter; c != nil {
			write.Least, write.Lo, write.Hi = c.Least(), c.Lo, c.Hi
		}
		writes = append(writes, write)
	}
	return writes
}
