package translate

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
)

// writes lists the process's own values that an edge sets and the model keeps.
func (t *translator) writes(e *netbuild.Edge, resets []*dataflow.Slot) []automata.Write {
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
