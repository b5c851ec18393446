package values

import (
	"fmt"
	"math"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// maxResults bounds the exact results of one copy, since a loop could produce new ones for
// ever. Further results count as unknown.
const maxResults = 64

// computed is the term for a copy that is more than a move, such as $total := $price * 2. It is
// evaluated exactly where its operands are exact. Otherwise its value is any of the classes
// that later conditions tell apart.
type computed struct {
	origin
	pos  source.Pos
	edge *net.Edge
	// At most one of condition and expression is set. Neither is if the value cannot be evaluated
	// at all.
	condition  *Condition
	expression xpath.Expr
	operands   operands

	// If the copy adds an integer to a slot, stepFrom is the slot and stepBy the integer.
	stepFrom *dataflow.Slot
	stepBy   int
	bounds   []float64 // the numbers that the result is compared with

	results map[string]bool // nil if they have no bound
	class   dataflow.Choice
}

func (v *Values) compute(p net.AccessPath, c net.Copy, e *net.Edge, resolve resolver) *computed {
	t := &computed{origin: origin{path: p}, pos: c.Pos, edge: e}
	if v.content == nil {
		t.results = map[string]bool{}
	}
	switch x := c.Expression; {
	case x == nil || net.Volatile(x.XPath):
	case isBoolean(x.XPath):
		t.condition = v.condition(x, resolve)
	default:
		t.expression, t.operands = x.XPath, v.operandsOf(x, x.XPath, resolve)
		t.stepFrom, t.stepBy = t.step(x.XPath)
	}
	return t
}

// maxStep keeps sums of steps far from overflow.
const maxStep = 1 << 20

// step recognises a slot plus or minus whole numbers.
func (t *computed) step(e xpath.Expr) (*dataflow.Slot, int) {
	e, _ = net.Unwrap(e)
	if o := t.operands.byNode[e]; o != nil {
		switch term := o.term.(type) {
		case dataflow.Move:
			return term.From, 0
		case *computed:
			return term.stepFrom, term.stepBy
		}
	}
	b, ok := e.(*xpath.Binary)
	if !ok || b.Op != xpath.Add && b.Op != xpath.Sub {
		return nil, 0
	}
	counted, constant := b.X, b.Y
	if _, leftIsConstant := xpath.Constant(b.X); leftIsConstant && b.Op == xpath.Add {
		counted, constant = b.Y, b.X
	}
	value, ok := xpath.Constant(constant)
	by := value.AsNumber()
	if !ok || by != math.Floor(by) || math.Abs(by) > maxStep {
		return nil, 0
	}
	if b.Op == xpath.Sub {
		by = -by
	}
	from, before := t.step(counted)
	return from, before + int(by)
}

func (t *computed) Operands() []*dataflow.Slot {
	if t.condition != nil {
		return t.condition.operands
	}
	return t.operands.slots
}

func (t *computed) Eval(c *dataflow.Choices) domain.Value {
	if result, ok := t.evalExactly(c); ok && t.results == nil {
		return domain.Of(result)
	} else if ok && (t.results[result] || len(t.results) < maxResults) {
		t.results[result] = true
		return domain.Of(result)
	}
	classes := t.classes
	if t.condition != nil {
		classes = domain.Set{domain.OfBool(true), domain.OfBool(false)}
	} else if t.stepFrom != nil && t.stepFrom.Counter == nil && len(classes) > 1 && !tooMany(t.Operands(), c.View) {
		classes = t.afterStep(c.Read(t.stepFrom))
	}
	if len(classes) == 0 {
		return domain.Value{Kind: domain.Unknown}
	}
	if len(classes) > 1 {
		c.Assume(automata.Assumption{
			Pos:     t.pos,
			Message: fmt.Sprintf("the value that this copy gives to %s is not worked out, and may be any", t.phrase()),
		})
	}
	return classes[c.Pick(&t.class, len(classes))]
}

func (t *computed) evalExactly(c *dataflow.Choices) (string, bool) {
	switch {
	case tooMany(t.Operands(), c.View):
	case t.condition != nil:
		truth := t.condition.decide(c)
		return domain.OfBool(truth == domain.True).Text, truth != domain.Undecided
	case t.expression != nil:
		value, ok := t.operands.eval(t.expression, c, false)
		return value.AsString(), ok
	}
	return "", false
}

// phrase names the target of the copy, which may be one of the engine's own.
func (t *computed) phrase() string {
	if t.path.IsRegister() {
		return "a bound of the loop"
	}
	return t.path.Phrase()
}
