package rules

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/check/symmetry"
)

// A party is a scalarset, as in Murphi. A member can be bound, stored, sent,
// compared for equality and used as a subscript, and none of that tells it from
// another. Every other use is noted as an asymmetry while the file is lowered.

type asymmetry struct {
	pos      source.Pos
	reason   string
	property string // empty outside a property
}

func (l *lowering) breakSymmetry(pos source.Pos, format string, args ...any) {
	if !slices.ContainsFunc(l.asymmetries, func(a asymmetry) bool { return a.property == l.property }) {
		l.asymmetries = append(l.asymmetries, asymmetry{pos, fmt.Sprintf(format, args...), l.property})
	}
}

// members returns the members of parties that occur in a value, from the left.
func members(v *value) []*value {
	if v.kind == memberValue {
		return []*value{v}
	}
	return lists.FlatMap(v.args, members)
}

// A Reduced model is explored with one state for all those that differ only in
// how the members of a party are numbered.
type Reduced struct {
	*automata.Model
	group *symmetry.Group
}

// Canonicaliser implements ctlc.Symmetric.
func (r Reduced) Canonicaliser() func(ctlc.State) { return r.group.Canonicaliser() }

// Reduce adds symmetry to the compiled System. It refuses if the rules, or the
// properties to be checked, tell one member of a party from another.
func (m *Model) Reduce(compiled *automata.Model, checked func(property string) bool) (Reduced, error) {
	if len(m.parties) == 0 {
		return Reduced{}, source.Errorf(m.file, source.Pos{}, "--symmetry needs a party, and the file declares none")
	}
	var refusals source.Diagnostics
	for _, a := range m.asymmetries {
		switch {
		case a.property == "":
			refusals.Errorf(m.file, a.pos, "--symmetry cannot be used: %s", a.reason)
		case checked(a.property):
			refusals.Errorf(m.file, a.pos, "--symmetry cannot be used for property %s (--only can leave it out): %s",
				a.property, a.reason)
		}
	}
	if err := refusals.Err(); err != nil {
		return Reduced{}, err
	}
	return Reduced{compiled, m.group(packed.NewLayout(m.System.Types()))}, nil
}

func (m *Model) group(layout *packed.Layout) *symmetry.Group {
	numbering := map[*value]symmetry.Member{}
	for _, party := range m.parties {
		for _, member := range party.values {
			numbering[member] = symmetry.Member(len(numbering))
		}
	}
	termOf := func(name string, parts ...*value) symmetry.Term {
		v := &value{kind: symbolValue, name: name, args: parts}
		return symmetry.Term{Family: family(v), Members: lists.Map(members(v), func(v *value) symmetry.Member { return numbering[v] })}
	}
	var variables []symmetry.Variable
	for _, v := range m.variables {
		var values []symmetry.Term
		if slices.ContainsFunc(v.slot.values, func(x *value) bool { return len(members(x)) > 0 }) {
			values = lists.Map(v.slot.values, func(x *value) symmetry.Term { return termOf("", x) })
		}
		for cell, subscripts := range v.cells {
			for i := range v.width {
				name := termOf(fmt.Sprint(v.name, ".", i), subscripts...)
				if v.sort == setSort && v.domain.values != nil {
					name = termOf(v.name, append(slices.Clip(subscripts), v.domain.values[i])...)
				}
				variables = append(variables, symmetry.Variable{Slot: layout.Slot(v.at(cell, i)), Name: name, Values: values})
			}
		}
	}
	return symmetry.New(lists.Map(m.parties, (*domain).size), variables)
}

// family is the text of a value, with each member called by its party.
func family(v *value) string {
	switch v.kind {
	case memberValue:
		return v.name
	case symbolValue:
		return applied(v.name, lists.Map(v.args, family))
	default:
		return v.text
	}
}

// A footprint is the read and write set of a loop's iterations: true for a slot
// that is written. Iterations are independent if none writes what another touches.
type footprint map[expr.Var]bool

// add merges another iteration's footprint. If the two are not independent, it
// returns a slot on which they conflict.
func (f footprint) add(iteration footprint) (shared expr.Var, independent bool) {
	var clashes []expr.Var
	for v, writes := range iteration {
		written, touched := f[v]
		if written || writes && touched {
			clashes = append(clashes, v)
		}
		f[v] = written || writes
	}
	if len(clashes) > 0 {
		return slices.Min(clashes), false
	}
	return 0, true
}
