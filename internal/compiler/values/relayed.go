package values

import (
	"slices"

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

// pickRelayed returns a class that the values which were sent belong to. A process
// may send what its schema forbids, and then that field fits any class.
func (a *Arrival) pickRelayed(c *dataflow.Choices) int {
	fitting := make([]int, a.Classes())
	for class := range fitting {
		fitting[class] = class
	}
	for i, f := range a.split {
		if f.from == nil {
			continue
		}
		sent := c.Read(f.from)
		if fewer := slices.DeleteFunc(slices.Clone(fitting), func(class int) bool { return !a.combinations[class].values[i].Agrees(sent, f.tests) }); len(fewer) > 0 {
			fitting = fewer
		}
	}
	return fitting[c.Pick(&a.class, len(fitting))]
}
