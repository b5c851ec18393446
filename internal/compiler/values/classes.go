package values

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

var (
	isPresent = domain.Test{Kind: domain.Presence}
	// isNumber fails for NaN alone.
	isNumber = domain.Test{Kind: domain.Numeric, Op: xpath.Le, Number: math.Inf(1)}
	absent   = domain.Value{Kind: domain.Absent}
)

// classesOfComputed returns the classes of a computed value. It ignores the facets of the
// target's type, since a copy checks none.
func (v *Values) classesOfComputed(t *computed) domain.Set {
	of := domain.Any("")
	declared, _ := t.path.Type()
	if of.ReadAs = t.simple; declared.Numeric() {
		of.ReadAs = declared
	}
	of.MayBeNaN = t.asksNumber() && v.mayBeNaN(t, maxDepth)
	classes := v.classes.Partition(t.tests, of).WithoutNeedlessNaN(t.tests)
	if isList(t.path) && t.tests != nil {
		classes = v.classes.Lists(classes, t.tests, math.Inf(1))
	}
	if slices.Contains(t.tests, isPresent) {
		classes = classes.Union(domain.Set{absent})
	}
	return classes
}

// mayBeNaN reports whether a value may be made from a partner's text or be 0 div 0, on any run.
func (v *Values) mayBeNaN(term dataflow.Term, depth int) bool {
	switch t := term.(type) {
	case *field:
		return allowsNaN(t.path.Restriction())
	case *computed:
		return mayDivideByZero(t.expression) || depth > 0 && slices.ContainsFunc(t.operands.list, func(o *operand) bool { return v.mayBeNaN(o.term, depth-1) })
	case dataflow.Move:
		found, asked := v.fromText[t.From]
		if !asked && depth > 0 && !t.From.Path.IsRegister() {
			v.fromText[t.From] = false
			found = slices.ContainsFunc(t.From.Candidates(), func(e *net.Edge) bool { return v.mayBeNaN(t.From.Define(e), depth-1) })
			v.fromText[t.From] = found
		}
		return found
	}
	return false
}

// mayDivideByZero reports whether an expression has a div or a mod whose divisor is no constant.
func mayDivideByZero(e xpath.Expr) bool {
	if e == nil {
		return false
	}
	for part := range xpath.Preorder(e) {
		if b, ok := part.(*xpath.Binary); ok && (b.Op == xpath.Div || b.Op == xpath.Mod) {
			if _, known := xpath.Constant(b.Y); !known {
				return true
			}
		}
	}
	return false
}

func allowsNaN(r domain.Restriction) bool {
	if r.Type == "float" || r.Type == "double" {
		return math.IsInf(r.Least, 0) && math.IsInf(r.Greatest, 0)
	}
	return r.Type != "" && r.Type != "boolean" && !r.Type.Numeric() && !r.OnlyDigits()
}

// classesOfField returns the classes of a field's valid values. A lenient analysis adds those
// of the invalid values.
func (v *Values) classesOfField(f *field) domain.Set {
	if f.tests == nil && f.compared == domain.NotCompared {
		return domain.Set{unknown}
	}
	var classes domain.Set
	if f.path.IsMeasure() {
		classes = v.validMeasures(f)
	} else {
		classes = v.validValues(f)
	}
	if f.valid.Type != "" || f.occurs.Required || f.occurs.Optional {
		all := v.anyValues(f)
		if f.narrowed = len(all) > len(classes); v.lenient {
			return classes.Union(all)
		}
	}
	if of := f.valid; f.compared != domain.NotCompared {
		if f.path.IsMeasure() {
			of = domain.Any("")
		}
		classes = v.classes.Compared(classes, f.compared, of)
	}
	return classes
}

// anyValues are the classes that a field would have if its partner ignored the schema.
func (v *Values) anyValues(f *field) domain.Set {
	of := domain.Any("")
	if of.ReadAs, of.MayBeNaN = f.simple, !f.path.IsMeasure(); f.path.IsMeasure() {
		of.ReadAs = "nonNegativeInteger"
	} else if f.valid.Type.Whole() {
		of.ReadAs = "integer"
	}
	classes := v.classes.Partition(f.tests, of).WithoutNeedlessNaN(f.tests)
	if isList(f.path) {
		classes = v.classes.Lists(classes, f.tests, math.Inf(1))
	}
	if _, binding := f.path.Type(); binding == net.AsNode {
		classes = classes.WithSpecial(absent, f.tests)
	}
	return classes
}

// validValues returns the classes of a field's valid values. They include NaN, nil and a
// missing node where the schema allows those.
func (v *Values) validValues(f *field) domain.Set {
	of, tests := f.valid, f.tests
	if of.ReadAs, of.MayBeNaN = f.simple, allowsNaN(of); of.OnlyDigits() {
		of.ReadAs = "nonNegativeInteger"
	}
	switch {
	case f.compared == domain.AsNumbers:
		tests = append(slices.Clip(tests), isNumber)
	case tests == nil:
		tests = []domain.Test{isPresent}
	}
	classes := v.classes.Partition(tests, of).WithoutNeedlessNaN(tests)
	if of.Nillable && !of.Type.Textual() || of.Nillable && of.Enumeration != nil {
		classes = classes.WithSpecial(domain.Of(""), tests)
	}
	if isList(f.path) {
		_, most := nodesBetween(f.path.Root(), f.path)
		f.items, classes = classes, v.classes.Lists(classes, tests, most)
	}

	asked := func(outer *field) bool {
		counted := outer.path.Last().Kind == net.CountStep && outer.tests != nil
		return outer.path.First().Contains(f.path.First()) && !outer.occurs.Required && (counted || slices.Contains(outer.tests, isPresent))
	}
	switch optional := f.occurs.Optional || !f.occurs.Required && slices.ContainsFunc(f.arrival.fields, asked); {
	case !optional:
		return classes
	case slices.Contains(f.tests, isPresent) || f.isRelated():
		return classes.Union(domain.Set{absent})
	case f.compared != domain.NotCompared:
		return classes.Union(domain.Set{v.classes.Missing()})
	}
	return classes.WithSpecial(v.classes.Missing(), f.tests)
}

// validMeasures are the classes of a count or a length.
func (v *Values) validMeasures(f *field) domain.Set {
	of, tests := domain.Any("nonNegativeInteger"), []domain.Test{isNumber}
	for _, t := range f.tests {
		// A measure has one spelling, so a variable that holds it as text tells no more.
		if t.Kind == domain.Textual {
			t = domain.Test{Kind: domain.Numeric, Op: xpath.Eq, Number: xpath.StringValue(t.Text).AsNumber()}
		}
		tests = append(tests, t)
	}
	if f.path.Last().Kind == net.CountStep {
		of.Least, of.Greatest = nodesBetween(f.path.Root(), f.path.Parent())
		return v.classes.Partition(tests, of)
	}
	if f.valid.Type.Textual() {
		of.Greatest = f.valid.Longest
		if !f.mayBeEmpty() {
			of.Least = f.valid.Shortest
		}
	}
	return v.classes.Partition(tests, of).Filter(func(one domain.Set) bool { return f.hasLength(one[0]) != domain.False })
}

func (f *field) mayBeEmpty() bool { return f.occurs.Optional || f.valid.Nillable }

// hasLength tells whether some valid text has a length of a class.
func (f *field) hasLength(length domain.Value) domain.Truth {
	if f.mayBeEmpty() && length.HasWhole(0) {
		return domain.True
	}
	if f.valid.Enumeration != nil {
		return domain.TruthOf(slices.ContainsFunc(f.valid.Enumeration, func(text string) bool { return f.valid.HasLength(domain.Of(text), length) == domain.True }))
	}
	return f.valid.HasLength(unknown, length)
}

// nodesBetween returns how many nodes may lie at a path, in one node that contains them.
func nodesBetween(outer, p net.AccessPath) (least, most float64) {
	least, most = 1, 1
	for ; p.Depth() > outer.Depth(); p = p.Parent() {
		switch c := p.Cardinality(); {
		case p.Last().Kind == net.UnknownStep:
			least, most = 0, math.Inf(1)
		case p.Last().Kind == net.EveryStep:
			least, most = least*c.Least, times(most, c.Most)
		case float64(p.Last().Skip) >= c.Least:
			least = 0
		}
	}
	return least, most
}

// times multiplies two bounds, with 0 × ∞ = 0.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}
