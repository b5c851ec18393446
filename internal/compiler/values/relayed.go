package values

import (
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// relay notes that a composed process gives a field its value. The field still
// has classes, since those are the behaviours of a clause.
func (v *Values) relay(p net.AccessPath, e *net.Edge, term dataflow.Term) {
	if move, ok := term.(dataflow.Move); ok && fills(e, p) && e.Message.PeerText != "" {
		v.arrivals[e].field(p).from = move.From
	}
}

// relayed returns the field that a write fills from a composed process, if any.
func (v *Values) relayed(w *dataflow.Write) []dataflow.Term {
	if a := v.arrivals[w.Edge]; a != nil {
		for _, f := range a.fields {
			if f.from != nil && v.slots[f.path] == w.Slot {
				return []dataflow.Term{f}
			}
		}
	}
	return nil
}

// pickRelayed returns a class that the values which were sent belong to.
func (a *Arrival) pickRelayed(c *dataflow.Choices) int {
	class := 0
	for _, f := range a.split {
		var fitting, all []int
		for i, candidate := range f.classes {
			if all = append(all, i); f.from == nil || candidate.Agrees(c.Read(f.from), f.tests) {
				fitting = append(fitting, i)
			}
		}
		if fitting == nil {
			fitting = all
		}
		class = class*len(f.classes) + fitting[c.Pick(&f.class, len(fitting))]
	}
	return class
}
