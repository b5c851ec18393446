package control

import (
	"fmt"
	"math"

	"github.com/troth-verify/troth/internal/bpel"
	"github.com/troth-verify/troth/internal/bpel/xpath"
)

// longestChain is how many arms that ask one value for different constants are
// tested one after the other. Each constant then has a state at every arm before its own.
const longestChain = 32

// cases counts the first arms that compare one place with different constants,
// so that at most one of them holds.
func (b *builder) cases(arms []bpel.Branch) int {
	var subject Place
	seen := map[string]bool{}
	for i, arm := range arms {
		equation, ok := arm.Condition.XPath.(*xpath.Binary)
		if !ok || equation.Op != xpath.Eq {
			return i
		}
		x, _ := bind(arm.Condition, b.lookup)
		place, isPlace := x.PlaceOf(equation.X)
		constant, isConstant := caseOf(equation.Y)
		// A boolean equals any text, and a list each of its items.
		declared, _ := b.net.TypeOf(place)
		if !isPlace || !isConstant || seen[constant] || i > 0 && place != subject || declared == "boolean" || b.net.Occurs(place).Repeated {
			return i
		}
		subject, seen[constant] = place, true
	}
	return len(arms)
}

// caseOf spells a constant, the same for all that one number can equal.
func caseOf(e xpath.Expr) (string, bool) {
	value, constant := xpath.Eval(e, func(xpath.Expr) (xpath.Value, bool) { return xpath.Value{}, false })
	if n := value.AsNumber(); !math.IsNaN(n) {
		value = xpath.NumberValue(n)
	}
	_, isText := e.(*xpath.Literal)
	_, isNumber := e.(*xpath.Number)
	return value.AsString(), constant && (isText || isNumber)
}

// chooseAmong goes to each of some cases in one step, and on in another if none
// holds. It returns their ends. Later are the arms that follow them.
func (b *builder) chooseAmong(cases []bpel.Branch, later []bpel.Activity) (ends []*Location) {
	from, first := b.at, cases[0].Condition
	b.condition(first) // the others read no more
	var bodies []bpel.Activity
	var conditions []xpath.Expr
	for _, arm := range cases {
		bodies, conditions = append(bodies, arm.Body), append(conditions, arm.Condition.XPath)
	}
	for i, arm := range cases {
		b.branchOff(b.expression(arm.Condition), true, from, b.name()+"_then")
		b.skip(bodies[:i]...)
		b.skip(bodies[i+1:]...)
		b.skip(later...)
		b.activity(arm.Body)
		ends = append(ends, b.at)
	}
	text := fmt.Sprintf("%s, and each of the %d after it,", first.Text, len(cases)-1)
	b.branchOff(b.expression(&bpel.Expression{XPath: anyOf(conditions...), Text: text, Pos: first.Pos}), false, from, b.name()+"_else")
	b.skip(bodies...)
	return ends
}
