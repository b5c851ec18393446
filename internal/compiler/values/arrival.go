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

// mostClasses bounds the combinations of classes that one step brings in. The
// values past it stay unknown, so their conditions may go either way.
const mostClasses = 256

// An Arrival is a partner's message, as far as conditions look into it.
type Arrival struct {
	pos    source.Pos
	fields []*field
	split  []*field // those with more than one class
	class  dataflow.Choice
}

// A field is a value in a message.
type field struct {
	origin
	arrival *Arrival
	// from is set if a composed process gives the value.
	from  *dataflow.Slot
	class dataflow.Choice
	// These are what a schema says of it.
	declared domain.Type
	occurs   net.Occurs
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
	f := &field{origin: origin{path: p}, arrival: a}
	a.fields = append(a.fields, f)
	return f
}

// Classes is the number of classes of the message.
func (a *Arrival) Classes() int {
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
	for i, f := range slices.Backward(a.split) {
		fields[i] = Field{f.path, f.classes[class%len(f.classes)]}
		class /= len(f.classes)
	}
	return fields
}

// Known returns the values that a class of message gives to its slots.
func (v *Values) Known(e *net.Edge, class int) map[*dataflow.Slot]domain.Set {
	known := map[*dataflow.Slot]domain.Set{}
	if arrival := v.arrivals[e]; arrival != nil {
		for _, f := range arrival.Fields(class) {
			known[v.slots[f.Path]] = domain.Set{f.Value}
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
	fields := f.arrival.Fields(f.arrival.Pick(c))
	value := fields[slices.Index(f.arrival.split, f)].Value
	if caveat := f.caveat(value, fields); caveat != "" {
		c.Assume(automata.Assumption{Pos: f.arrival.pos, Message: "$" + f.path.String() + " " + caveat})
	}
	return value
}

// findClasses splits each origin by the tests that it reaches.
func (v *Values) findClasses() {
	for _, e := range v.net.Edges {
		if a := v.arrivals[e]; a != nil {
			v.analysis.Poll()
			for _, f := range a.fields {
				if f.partition(v.classesOfField(f), a.Classes()) > 1 {
					a.split = append(a.split, f)
				}
			}
		}
	}
	combinations := map[*net.Edge]int{}
	for _, key := range v.computedInOrder() {
		before := max(combinations[key.edge], 1)
		o := &v.computed[key].origin
		combinations[key.edge] = before * o.partition(v.classesOf(o), before)
	}
}

func (v *Values) classesOf(o *origin) domain.Set {
	if declared, _ := o.path.Type(); declared.Numeric() {
		o.simple = declared
	}
	return v.classes.Partition(o.tests, o.simple)
}

// classesOfField adds NaN and a missing node, where the definitions let a partner send them.
func (v *Values) classesOfField(f *field) domain.Set {
	classes := v.classesOf(&f.origin)
	declared, _ := f.path.Type()
	f.declared, f.occurs = declared, f.path.Occurs()
	if declared != "" && declared != "boolean" && !f.simple.Numeric() {
		classes = v.classes.WithNaN(classes, f.tests)
	}
	mayBeAbsent := func(outer *field) bool {
		return outer.path.Contains(f.path) && slices.Contains(outer.tests, domain.Test{Kind: domain.Presence})
	}
	if len(classes) > 1 && (f.occurs.Optional || slices.ContainsFunc(f.arrival.fields, mayBeAbsent)) {
		classes = v.classes.WithAbsent(classes, f.tests)
	}
	return classes
}

// partition gives an origin its classes, unless that would make too many
// combinations with those that its step has so far. It returns their number.
func (o *origin) partition(classes domain.Set, combinations int) int {
	if combinations > 1 && combinations*len(classes) > mostClasses {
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

// isNeeded reports whether a needed write of an edge depends on a term. Asking
// which edges write a slot also makes terms that nothing reads.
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
