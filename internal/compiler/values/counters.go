package values

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
)

const (
	// maxCount is more than any search will count to.
	maxCount = 1 << 30
	// A counter that both rises and falls stays exact for minSwing steps past its bounds. Its steps
	// must be at most maxTwoWayStep, which bounds the values that it may come back to from beyond
	// that range.
	maxTwoWayStep = 16
	minSwing      = 8
	// maxFollowedCounts is how many values of a counter the data-flow analysis follows one by one.
	// The model itself is exact for all of them.
	maxFollowedCounts = 16
)

// A Count is the term for a counter plus an integer, which may be 0.
type Count struct {
	From *dataflow.Slot
	By   int

	pos     source.Pos
	results map[int]bool
	outcome dataflow.Choice
}

// counted reports whether a term can be written to a counter: it is an integer constant, a
// slot, or a slot plus an integer. It returns that slot, if any.
func counted(term dataflow.Term) (*dataflow.Slot, bool) {
	switch t := term.(type) {
	case dataflow.Constant:
		n, ok := domain.Value(t).Int()
		return nil, ok && -maxCount < n && n < maxCount || t.Kind == domain.Unset
	case dataflow.Move:
		return t.From, true
	case *computed:
		return t.stepFrom, t.stepFrom != nil
	}
	return nil, false
}

// findCounters makes a counter of each group of slots that get only integers, each other's
// values, and such values plus an integer. So $i in
//
//	$i := 0; while ($i < 1000) $i := $i + 1
//
// becomes one variable with the range 0..1001, and its increment one assignment.
func (v *Values) findCounters() {
	writes := v.allWrites()
	other := map[*dataflow.Slot]bool{}
	for again := true; again; {
		again = false
		for _, w := range writes {
			if from, ok := counted(w.Term); !other[w.Slot] && (!ok || other[from]) {
				other[w.Slot], again = true, true
			}
		}
	}

	linked := map[*dataflow.Slot][]*dataflow.Slot{}
	writesTo := map[*dataflow.Slot][]*dataflow.Write{}
	for _, w := range slices.DeleteFunc(writes, func(w *dataflow.Write) bool { return other[w.Slot] }) {
		writesTo[w.Slot] = append(writesTo[w.Slot], w)
		if from, _ := counted(w.Term); from != nil {
			linked[from], linked[w.Slot] = append(linked[from], w.Slot), append(linked[w.Slot], from)
		}
	}
	seen := map[*dataflow.Slot]bool{}
	for _, first := range v.analysis.Slots {
		if seen[first] || linked[first] == nil {
			continue
		}
		seen[first] = true
		group := []*dataflow.Slot{first}
		var ofGroup []*dataflow.Write
		for i := 0; i < len(group); i++ {
			ofGroup = append(ofGroup, writesTo[group[i]]...)
			for _, s := range linked[group[i]] {
				if !seen[s] {
					seen[s], group = true, append(group, s)
				}
			}
		}
		makeCounter(group, ofGroup, max(minSwing, 2*v.net.Rounds))
	}
}

func makeCounter(group []*dataflow.Slot, writes []*dataflow.Write, swing int) {
	counter, ok := counterRange(writes, swing)
	if !ok {
		return
	}
	for _, s := range group {
		s.Counter = counter
	}
	for _, w := range writes {
		switch t := w.Term.(type) {
		case dataflow.Move:
			w.Term = &Count{From: t.From}
		case *computed:
			w.Term = &Count{From: t.stepFrom, By: t.stepBy, pos: t.pos, results: map[int]bool{}}
		case dataflow.Constant:
			counter.MayBeUnset = counter.MayBeUnset || t.Kind == domain.Unset
		}
	}
}

// counterRange returns the range for a group of slots. It returns false if the group does not
// count, or counts in a way that a range cannot follow.
func counterRange(writes []*dataflow.Write, swing int) (*dataflow.Counter, bool) {
	c := &dataflow.Counter{Lo: math.MaxInt, Hi: math.MinInt}
	var bounds []float64
	longest := 0
	for _, w := range writes {
		switch t := w.Term.(type) {
		case dataflow.Constant:
			if n, ok := domain.Value(t).Int(); ok {
				c.Lo, c.Hi = min(c.Lo, n), max(c.Hi, n)
			}
		case *computed:
			c.Rises, c.Falls = c.Rises || t.stepBy > 0, c.Falls || t.stepBy < 0
			bounds, longest = append(bounds, t.bounds...), max(longest, t.stepBy, -t.stepBy)
		}
	}
	if c.Lo > c.Hi || longest == 0 || c.Rises && c.Falls && longest > maxTwoWayStep {
		return nil, false
	}
	for _, bound := range bounds {
		if math.Abs(bound) < maxCount {
			c.Lo, c.Hi = min(c.Lo, int(math.Floor(bound))), max(c.Hi, int(math.Ceil(bound)))
		}
	}
	if c.Rises && c.Falls {
		c.Lo, c.Hi = c.Lo-swing*longest, c.Hi+swing*longest
	}
	return c, true
}

// Operands is the counter.
func (t *Count) Operands() []*dataflow.Slot { return []*dataflow.Slot{t.From} }

// Eval is exact for the first few values, and then gives Counted. Only the data-flow analysis
// uses it.
func (t *Count) Eval(c *dataflow.Choices) domain.Value {
	values := c.View(t.From)
	if len(values) == 0 {
		return domain.Value{}
	}
	value := values[c.Pick(&t.outcome, len(values))]
	n, exact := value.Int()
	if !exact || t.By == 0 {
		return value
	}
	counter := t.From.Counter
	if n += t.By; n < counter.Lo || n > counter.Hi || !t.results[n] && len(t.results) == maxFollowedCounts {
		return domain.Value{Kind: domain.Counted}
	}
	t.results[n] = true
	return domain.OfInt(n)
}

// Lower returns the counter's new value as an expression of the model, in one case. A step past
// the end of the range saturates.
func (t *Count) Lower(c *dataflow.Choices) *expr.Expr {
	counter, old := t.From.Counter, expr.Ref(t.From.Var)
	if t.By == 0 {
		return old
	}
	type way struct {
		when, value *expr.Expr
		guessed     bool
	}
	// Everything is said for a step up, and mirrored for a step down.
	sum, atMost, beyond := expr.OpAdd, expr.OpLe, expr.OpGt
	sign, ahead, behind, turns := 1, counter.Hi+1, counter.Lo-1, counter.Falls
	if t.By < 0 {
		sum, atMost, beyond = expr.OpSub, expr.OpGe, expr.OpLt
		sign, ahead, behind, turns = -1, behind, ahead, counter.Rises
	}

	values := c.View(t.From)
	stepped := expr.Binary(sum, old, expr.Const(sign*t.By))
	isUnset := expr.And(expr.Bool(values.HasKind(domain.Unset)), t.From.Is(domain.Value{}))
	isBehind := expr.And(expr.Bool(turns && values.HasKind(domain.Counted)), expr.Is(t.From.Var, behind))
	plain := expr.And(expr.Not(isUnset), expr.Not(isBehind))
	ways := []way{{when: isUnset, value: old}, {when: isBehind, value: old, guessed: true}}
	for n := sign; sign*n <= sign*t.By && !isBehind.IsFalse(); n += sign {
		ways = append(ways, way{isBehind, expr.Const(behind + n), true})
	}
	switch last := ahead - t.By; {
	case !t.mayLeave(values):
		ways = append(ways, way{when: plain, value: stepped})
	case !counter.Type().Contains(last):
		ways = append(ways, way{when: plain, value: expr.Const(ahead)})
	default:
		ways = append(ways,
			way{when: expr.And(plain, expr.Binary(atMost, old, expr.Const(last))), value: stepped},
			way{when: expr.And(plain, expr.Binary(beyond, old, expr.Const(last))), value: expr.Const(ahead)})
	}

	ways = slices.DeleteFunc(ways, func(w way) bool { return w.when.IsFalse() })
	chosen := ways[c.Pick(&t.outcome, len(ways))]
	c.Require(chosen.when)
	if chosen.guessed {
		c.Assume(automata.Assumption{Pos: t.pos, Message: "far beyond its bounds this counter is not followed exactly, and may come back at any step"})
	}
	return chosen.value
}

// mayLeave reports whether the step can take the counter out of its type.
func (t *Count) mayLeave(values domain.Set) bool {
	counter := t.From.Counter
	return slices.ContainsFunc(values, func(v domain.Value) bool {
		n, exact := v.Int()
		return v.Kind == domain.Counted || exact && (n+t.By < counter.Lo-1 || n+t.By > counter.Hi+1)
	})
}
