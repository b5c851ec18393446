package translate

import (
	"maps"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/messageflow"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/values"
)

// maxCases bounds the combinations of values that one edge is split into. A process that needs
// more has far more states than can be explored.
const maxCases = 1 << 16

// assignments are those of one transition. The last to a variable wins.
type assignments map[expr.Var]*expr.Expr

func (a assignments) set(v expr.Var, value int) { a[v] = expr.Const(value) }

func (a assignments) sorted() []expr.Assignment {
	list := make([]expr.Assignment, 0, len(a))
	for _, v := range slices.Sorted(maps.Keys(a)) {
		list = append(list, expr.Assignment{Var: v, Value: a[v]})
	}
	return list
}

// An outcome is the effect of an edge on the data, for the combinations of values that the
// guard when describes. It becomes one transition, or two if the edge's condition is undecided.
type outcome struct {
	when        dataflow.Guard
	class       int
	orders      string // how the message compares with other values, in words
	writes      assignments
	constants   map[*dataflow.Slot]domain.Value
	delivered   []*messageflow.Message
	fulfilled   []*messageflow.Fulfilment
	assumptions []automata.Assumption
}

// outcomes splits an edge by the values that it reads, as far as they matter.
func (t *translator) outcomes(e *net.Edge) []*outcome {
	var list []*outcome
	byKey, cases := map[string]*outcome{}, 0
	for c := range dataflow.Cases(t.analysis.Passing(e)) {
		if cases++; cases > maxCases {
			t.tooManyCases = true
			t.errorf(e.Pos, "this activity combines more than %d different values, which is too many to model", maxCases)
			return nil
		}
		t.analysis.Poll()
		o := t.outcome(e, c)
		key := o.key()
		if byKey[key] == nil {
			byKey[key], list = o, append(list, o)
		}
		byKey[key].when.Add(c)
	}
	return list
}

func (t *translator) outcome(e *net.Edge, c *dataflow.Choices) *outcome {
	o := &outcome{writes: assignments{}, constants: map[*dataflow.Slot]domain.Value{}}
	if e.Kind == net.Receive {
		o.class, o.orders = t.values.Arrival(e).Pick(c), t.values.Arrival(e).Orders(c)
	}
	for _, w := range t.analysis.Writes(e) {
		if !w.Slot.Stored {
			continue
		}
		if count, ok := w.Term.(*values.Count); ok {
			o.writes[w.Slot.Var] = count.Lower(c)
		} else if from, ok := w.Whole(c.View); ok {
			o.writes[w.Slot.Var] = expr.Ref(from.Var)
		} else if value := t.provenance.Lower(w, c.View); value != nil {
			o.writes[w.Slot.Var] = value
		} else {
			o.constants[w.Slot] = w.Term.Eval(c)
			o.writes.set(w.Slot.Var, w.Slot.Encode(o.constants[w.Slot]))
		}
	}
	if e.Kind == net.Send {
		o.delivered, o.fulfilled = t.provenance.Delivered(e, c)
	}
	o.assumptions = c.Assumptions
	return o
}

// key is the same for two outcomes that have the same effect.
func (o *outcome) key() string {
	key := strconv.AppendInt(nil, int64(o.class), 10)
	key = append(key, o.orders...)
	var write func(*expr.Expr)
	write = func(e *expr.Expr) {
		key = strconv.AppendInt(append(key, byte(e.Op)), int64(e.Value), 10)
		for _, argument := range e.Args {
			write(argument)
		}
	}
	for _, a := range o.writes.sorted() {
		write(a.Value)
	}
	for _, m := range o.delivered {
		key = strconv.AppendQuote(key, m.Name)
	}
	for _, f := range o.fulfilled {
		key = strconv.AppendQuote(append(key, '#'), f.Clause)
	}
	for _, a := range o.assumptions {
		key = strconv.AppendQuote(append(key, '?'), a.Message)
	}
	return string(key)
}
