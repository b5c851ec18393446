package translate

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// writes lists the process's own values that an edge sets and the model keeps.
func (t *translator) writes(e *net.Edge, resets []*dataflow.Slot) []annotation.Write {
	var writes []annotation.Write
	for _, w := range t.analysis.Writes(e) {
		s := w.Slot
		if !s.Stored || s.Path.IsZero() || s.Path.IsRegister() || slices.Contains(resets, s) {
			continue
		}
		write := annotation.Write{Var: s.Var, Name: s.Path.Phrase()}
		if c := s.Counter; c != nil {
			write.Least, write.Lo, write.Hi = c.Least(), c.Lo, c.Hi
		}
		writes = append(writes, write)
	}
	return writes
}
