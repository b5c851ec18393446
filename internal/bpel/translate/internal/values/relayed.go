package values

import (
	"slices"

	"github.com/troth-verify/troth/internal/bpel/translate/internal/control"
	"github.com/troth-verify/troth/internal/bpel/translate/internal/dataflow"
	"github.com/troth-verify/troth/internal/bpel/translate/internal/datum"
	"github.com/troth-verify/troth/internal/bpel/xpath"
)

// relay notes that a composed process gives a field its value. The field still
// has classes, since those are the behaviours of a clause.
func (v *Values) relay(p control.Place, e *control.Edge, term dataflow.Term) {
	if move, ok := term.(dataflow.Move); ok && fills(e, p) && e.Message.Told != "" {
		v.arrivals[e].field(p).from = move.From
	}
}

// relayed returns the field that a write fills from a composed process, if any.
func (v *Values) relayed(w *dataflow.Write) []dataflow.Term {
	if a := v.arrivals[w.Edge]; a != nil {
		for _, f := range a.fields {
			if f.from != nil && v.slots[f.place] == w.Slot {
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
			if all = append(all, i); f.from == nil || f.agree(candidate, c.Read(f.from)) {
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

// agree reports whether no test of an origin tells two values apart.
func (o *origin) agree(a, b datum.Datum) bool {
	return !slices.ContainsFunc(o.tests, func(t datum.Test) bool {
		x, y := verdict(a, t), verdict(b, t)
		return x != y && x != datum.Undecided && y != datum.Undecided
	})
}

func verdict(d datum.Datum, t datum.Test) datum.Verdict {
	if d.Kind != datum.Exact {
		return d.Decide(t)
	}
	switch t.Kind {
	case datum.Numeric:
		return datum.Decided(xpath.Compare(t.Op, xpath.StringValue(d.Text), xpath.NumberValue(t.Number)))
	case datum.Textual:
		return datum.Decided((d.Text == t.Text) == (t.Op != xpath.Ne))
	case datum.Boolean:
		return datum.Decided(d.Text == "true" || d.Text == "1")
	default:
		return datum.True
	}
}
