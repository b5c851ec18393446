package values

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An origin is a point at which an unknown value enters the process: a field of a message, or a
// computed value.
type origin struct {
	path    net.AccessPath
	tests   []domain.Test        // what the conditions that it reaches ask of it
	asked   map[domain.Test]bool // the same, as a set
	simple  domain.Type          // its type, as those conditions see it
	classes domain.Set           // empty where it stays unknown
}

func (o *origin) ask(test domain.Test, simple domain.Type) {
	if o.asked == nil {
		o.asked = map[domain.Test]bool{}
	}
	if !o.asked[test] {
		o.asked[test], o.tests = true, append(o.tests, test)
	}
	if o.simple == "" || simple.Fractional() {
		o.simple = simple
	}
}

func (o *origin) asksNumber() bool {
	return slices.ContainsFunc(o.tests, func(t domain.Test) bool { return t.Kind == domain.Numeric })
}

// origins follows a term back through moves, from a location or from anywhere.
func (v *Values) origins(term dataflow.Term, at *net.Location) []dataflow.Term {
	var found []dataflow.Term
	seen := map[*dataflow.Write]bool{}
	var trace func(dataflow.Term, *net.Location)
	trace = func(term dataflow.Term, at *net.Location) {
		move, ok := term.(dataflow.Move)
		if !ok {
			found = append(found, term)
			return
		}
		for _, w := range v.analysis.ReachingWrites(move.From, at) {
			if !seen[w] {
				seen[w], found = true, append(found, v.relayed(w)...)
				trace(w.Term, w.Edge.From[0])
			}
		}
	}
	trace(term, at)
	return found
}

// findTests tells each origin what is asked of it.
func (v *Values) findTests() {
	for c, e := range v.neededConditions() {
		v.testsOf(c, e.From[0])
	}
	for _, probe := range v.probes {
		v.testsOf(probe, nil)
	}
}

func (v *Values) testsOf(c *Condition, at *net.Location) {
	for _, l := range c.leaves {
		v.analysis.Poll()
		origins, constants := map[*operand][]dataflow.Term{}, map[*operand][]xpath.Value{}
		for _, o := range l.list {
			origins[o] = v.origins(o.term, at)
			for _, term := range origins[o] {
				if constant, ok := term.(dataflow.Constant); ok {
					constants[o] = append(constants[o], o.value(constant.Text, true))
				}
			}
		}

		if o := l.byNode[l.xpath]; o != nil {
			ask(origins[o], o, o.truthTest())
		}
		for _, s := range l.sides {
			for _, with := range l.constantValues(s.other, constants) {
				ask(origins[s.operand], s.operand, s.test(with))
				v.askFields(origins[s.operand], s.operand, s.test(with))
			}
		}
		bounds := append(l.bounds(constants), v.askSecondRound(l, origins, constants)...)
		for _, o := range l.list {
			for _, term := range origins[o] {
				if t, ok := term.(*computed); ok {
					t.bounds = append(t.bounds, bounds...)
				}
			}
		}
	}
}

func ask(origins []dataflow.Term, o *operand, test domain.Test) {
	for _, term := range origins {
		switch t := term.(type) {
		case *computed:
			t.ask(test, o.simple)
		case *field:
			t.ask(test, o.simple)
		}
	}
}

// constantValues lists the values that an expression has while its operands
// hold the literals that were copied to them.
func (l *leaf) constantValues(e xpath.Expr, constants map[*operand][]xpath.Value) []xpath.Value {
	var values []xpath.Value
	choices := map[*operand]*dataflow.Choice{}
	for c := range dataflow.Cases(nil) {
		value, ok := xpath.Eval(e, func(node xpath.Expr) (xpath.Value, bool) {
			o := l.byNode[node]
			if len(constants[o]) == 0 {
				return xpath.Value{}, false
			}
			if choices[o] == nil {
				choices[o] = &dataflow.Choice{}
			}
			return constants[o][c.Pick(choices[o], len(constants[o]))], true
		})
		if !ok || len(values) == maxCombinations {
			break
		}
		values = append(values, value)
	}
	return values
}

// bounds lists the numbers up to which a counter in the leaf must be exact.
func (l *leaf) bounds(constants map[*operand][]xpath.Value) []float64 {
	var bounds []float64
	for _, s := range l.sides {
		for _, value := range l.constantValues(s.other, constants) {
			bounds = append(bounds, value.AsNumber())
		}
	}
	if len(l.sides) == len(l.list) && len(bounds) > 0 {
		return bounds
	}
	// The counter is inside a sum or the like. All the numbers in the leaf
	// together reach at least as far as the bound that they make.
	reach := 0.0
	for node := range xpath.Preorder(l.xpath) {
		if number, ok := node.(*xpath.Number); ok {
			reach += number.Value
		}
	}
	for _, o := range l.list {
		largest := 0.0
		for _, value := range constants[o] {
			if n := math.Abs(value.AsNumber()); n > largest {
				largest = n
			}
		}
		reach += largest
	}
	return append(bounds, -reach, reach)
}
