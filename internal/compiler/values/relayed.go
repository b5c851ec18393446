package values

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// relay records that a composed process sends a field's value. The field still gets classes,
// since those are the behaviours of a clause.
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

// pickRelayed returns a class that fits the values which a composed process has sent. That
// process may send a value that the schema forbids, and such a field fits any class.
func (a *Arrival) pickRelayed(c *dataflow.Choices) int {
	fitting := lists.Below(a.Classes())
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
