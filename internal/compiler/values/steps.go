package values

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// This file handles copies that add an integer, in two cases: a partner's value is added to, or
// it is the bound of a counting loop.

// beforeStep takes apart a term such as $n + 1. It returns the origins of $n, and the integer.
func (v *Values) beforeStep(term dataflow.Term) ([]dataflow.Term, float64) {
	t, ok := term.(*computed)
	if !ok || t.stepFrom == nil || t.stepBy == 0 {
		return nil, 0
	}
	return v.origins(dataflow.Move{From: t.stepFrom}, t.edge.From[0]), float64(t.stepBy)
}

// askFields asks a test of the fields among some origins, and of those one step before:
// after $last := count($list/item) - 1, "$last >= 0" asks whether the count is at least 1.
func (v *Values) askFields(origins []dataflow.Term, o *operand, test domain.Test) (asked bool) {
	for _, term := range origins {
		if f, ok := term.(*field); ok {
			f.ask(test, o.simple)
			asked = true
		}
		before, by := v.beforeStep(term)
		for _, earlier := range before {
			if f, ok := earlier.(*field); ok && test.Kind == domain.Numeric {
				f.ask(shifted(test, by), "")
				ask([]dataflow.Term{term}, o, test)
				asked = true
			}
		}
	}
	return asked
}

func shifted(test domain.Test, by float64) domain.Test {
	test.Number -= by
	return test
}

// afterStep returns the classes that a step can give to one value.
func (t *computed) afterStep(from domain.Value) domain.Set {
	fitting := t.classes.Filter(func(one domain.Set) bool {
		return !slices.ContainsFunc(t.tests, func(test domain.Test) bool {
			return test.Kind == domain.Numeric && from.Decide(shifted(test, float64(t.stepBy))) == domain.TruthOf(one[0].Decide(test) == domain.False)
		})
	})
	if from.Kind != domain.Classed || len(fitting) == 0 {
		return t.classes
	}
	return fitting
}

// askSecondRound handles a counter that runs up to a partner's value, as in "while ($i <
// $order/count)". It compares that value with the counter after one step too, so that the
// partner can choose between no round, one round, and two or more. It returns the values for
// which the counter must be exact.
func (v *Values) askSecondRound(l *leaf, origins map[*operand][]dataflow.Term, constants map[*operand][]xpath.Value) (bounds []float64) {
	stepped, reached := maps.Clone(constants), []float64(nil)
	for _, o := range l.list {
		var second []xpath.Value
		for _, term := range origins[o] {
			before, by := v.beforeStep(term)
			for _, earlier := range before {
				if start, ok := earlier.(dataflow.Constant); ok {
					if n, whole := domain.Value(start).Int(); whole {
						second, reached = append(second, xpath.NumberValue(float64(n)+by)), append(reached, float64(n)+by)
					}
				}
			}
		}
		if second != nil {
			stepped[o] = second
		}
	}
	if reached == nil {
		return nil
	}
	for _, s := range l.sides {
		for _, with := range l.constantValues(s.other, stepped) {
			if v.askFields(origins[s.operand], s.operand, s.test(with)) {
				bounds = reached
			}
		}
	}
	return bounds
}
