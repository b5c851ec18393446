package values

import (
	"cmp"
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// maxClasses bounds the combinations of classes that one step brings in. Further values stay
// unknown, so their conditions may go either way.
const maxClasses = 256

// An Arrival is the abstraction of the message that one edge receives: the fields that
// conditions read, and the classes of message that result.
type Arrival struct {
	pos          source.Pos
	fields       []*field
	split        []*field // the fields with more than one class
	combinations []*combination
	class        dataflow.Choice
	cyclic       bool // a loop may receive the message again
	// orders are the orders between values that the sender chooses, and reads are the slots on which
	// those choices depend.
	orders []*chosenOrder
	reads  []*dataflow.Slot
}

// A field is a value in a received message. As a term, it evaluates to the field's class in the
// current case.
type field struct {
	origin
	arrival *Arrival
	index   int // in its arrival
	// from is set if a composed process sends the value. It is the slot that holds what was sent.
	from *dataflow.Slot
	// valid and occurs are what the schema says of the field's nodes. narrowed says that the schema
	// rules out some class.
	valid        domain.Restriction
	occurs       net.Occurs
	narrowed     bool
	items        domain.Set // the classes of one node, if it is a list
	comparedWith *comparedFields
	compared     domain.Comparison
}

// A Field is the value of one field in one class of a message.
type Field struct {
	Path  net.AccessPath
	Value domain.Value
}

func (a *Arrival) field(p net.AccessPath) *field {
	for _, f := range a.fields {
		if f.path == p {
			return f
		}
	}
	f := &field{origin: origin{path: p}, arrival: a, index: len(a.fields), valid: p.First().Restriction(), occurs: p.Occurs()}
	a.fields = append(a.fields, f)
	return f
}

// Classes is the number of classes of the message.
func (a *Arrival) Classes() int { return len(a.combinations) }

// product is the number of combinations of the fields' classes, including those that no message
// has.
func (a *Arrival) product() int {
	n := 1
	for _, f := range a.split {
		n *= len(f.classes)
	}
	return n
}

// Pick returns the class of the message in one case.
func (a *Arrival) Pick(c *dataflow.Choices) int {
	if slices.ContainsFunc(a.split, func(f *field) bool { return f.from != nil }) {
		return a.pickRelayed(c)
	}
	return c.Pick(&a.class, a.Classes())
}

// Fields returns the values that tell one class of the message from the others.
func (a *Arrival) Fields(class int) []Field {
	fields := make([]Field, len(a.split))
	for i, f := range a.split {
		fields[i] = Field{f.path, a.combinations[class].values[i].Sole()}
	}
	return fields
}

// Known returns the values that a class of message gives to its slots.
func (v *Values) Known(e *net.Edge, class int) map[*dataflow.Slot]domain.Set {
	known := map[*dataflow.Slot]domain.Set{}
	if arrival := v.arrivals[e]; arrival != nil {
		for i, f := range arrival.split {
			known[v.slots[f.path]] = domain.Set{arrival.combinations[class].values[i]}
		}
	}
	return known
}

func (f *field) Operands() []*dataflow.Slot { return nil }

func (f *field) Eval(c *dataflow.Choices) domain.Value {
	switch len(f.classes) {
	case 0:
		return domain.Value{Kind: domain.Unknown}
	case 1:
		return f.classes[0]
	}
	chosen, i := f.arrival.combinations[f.arrival.Pick(c)], slices.Index(f.arrival.split, f)
	if caveat := chosen.caveats[i]; caveat != "" {
		c.Assume(automata.Assumption{Pos: f.arrival.pos, Message: f.path.Phrase() + " " + caveat})
	}
	return chosen.values[i]
}

// findClasses splits each origin by the tests that it reaches.
func (v *Values) findClasses() {
	for _, e := range v.net.Edges {
		if a := v.arrivals[e]; a != nil {
			v.analysis.Poll()
			v.split(a)
		}
	}
	combinations := map[*net.Edge]int{}
	for _, key := range v.computedInOrder() {
		before := max(combinations[key.edge], 1)
		t := v.computed[key]
		combinations[key.edge] = before * t.partition(v.classesOfComputed(t), before)
	}
}

func (v *Values) split(a *Arrival) {
	for _, f := range a.fields {
		if f.comparedWith != nil {
			f.comparedWith.shareTests()
		}
		// What is asked of a list tells which items it can have.
		for _, list := range a.fields {
			for _, t := range list.tests {
				if isList(list.path) && f.tests != nil && f.isItemOf(list) {
					f.ask(t, list.simple)
				}
			}
		}
	}
	for _, f := range a.fields {
		if f.partition(v.classesOfField(f), a.product()) > 1 {
			a.split = append(a.split, f)
		}
	}
	a.combine(v.lenient)
}

// partition gives an origin its classes, and returns their number. If they would make too many
// combinations with those that its step already has, the origin stays unknown.
func (o *origin) partition(classes domain.Set, combinations int) int {
	if combinations > 1 && combinations*len(classes) > maxClasses {
		return 1
	}
	o.classes = classes
	return len(classes)
}

func (v *Values) computedInOrder() []copyKey {
	return slices.SortedFunc(maps.Keys(v.computed), func(a, b copyKey) int {
		return cmp.Or(cmp.Compare(a.edge.ID, b.edge.ID), cmp.Compare(a.index, b.index), a.path.Compare(b.path))
	})
}

// isNeeded reports whether a needed write of an edge depends on a term. Not every term is
// needed, since merely asking which edges write a slot creates terms too.
func (v *Values) isNeeded(t *computed, e *net.Edge) bool {
	return slices.ContainsFunc(v.analysis.Writes(e), func(w *dataflow.Write) bool { return uses(w.Term, t) })
}

func uses(term dataflow.Term, t *computed) bool {
	outer, ok := term.(*computed)
	if !ok || outer == t {
		return ok
	}
	inner := outer.operands.list
	if outer.condition != nil {
		for _, l := range outer.condition.leaves {
			inner = append(inner, l.list...)
		}
	}
	return slices.ContainsFunc(inner, func(o *operand) bool { return uses(o.term, t) })
}
