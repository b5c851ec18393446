package dataflow

import (
	"iter"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/domain"
)

// A Choice identifies a point at which a step can go several ways. Its address is its identity,
// so it must not have size zero.
type Choice struct{ _ byte }

// Choices enumerates the cases of a step by re-execution. Code that computes a step calls Pick
// and Read as if each had one result, and Cases runs that code again for each combination of
// results. For example,
//
//	for c := range Cases(view) {
//		sum := add(c.Read(x), c.Read(y))
//	}
//
// runs six times if x has two values and y has three. The last choice varies fastest.
type Choices struct {
	View View
	// Assumptions are the approximations that this way depends on.
	Assumptions []automata.Assumption

	picks []pick
	made  int // how many of picks this run has asked for
	reads []reading
	extra []*expr.Expr
}

type pick struct {
	choice    *Choice
	index, of int
}

type reading struct {
	slot  *Slot
	value domain.Value
	index int // among the slot's options
}

// Cases yields once for each combination of the choices that its body makes.
func Cases(view View) iter.Seq[*Choices] {
	return func(yield func(*Choices) bool) {
		c := &Choices{View: view}
		for yield(c) {
			last := len(c.picks) - 1
			for last >= 0 && c.picks[last].index+1 >= c.picks[last].of {
				last--
			}
			if last < 0 {
				return
			}
			c.picks[last].index++
			*c = Choices{View: view, picks: c.picks[:last+1]}
		}
	}
}

// outcomesOf returns all the values of a term.
func outcomesOf(t Term, view View) domain.Set {
	if move, ok := t.(Move); ok && move.From.Counter == nil {
		return view(move.From)
	}
	var values domain.Set
	found := map[domain.Value]bool{}
	for c := range Cases(view) {
		if v := t.Eval(c); !found[v] {
			found[v], values = true, append(values, v)
		}
	}
	return values
}

// Pick returns one of n alternatives, the same for the same choice.
func (c *Choices) Pick(choice *Choice, n int) int {
	for _, p := range c.picks[:c.made] {
		if p.choice == choice {
			return p.index
		}
	}
	if c.made == len(c.picks) {
		c.picks = append(c.picks, pick{choice, 0, n})
	}
	c.made++
	return c.picks[c.made-1].index
}

// Read returns one of the values that a slot can have.
func (c *Choices) Read(s *Slot) domain.Value {
	values := c.View.Options(s)
	if len(values) == 1 {
		return values[0]
	}
	first := c.made
	i := c.Pick(&s.read, len(values))
	if c.made > first {
		c.reads = append(c.reads, reading{s, values[i], i})
	}
	return values[i]
}

// Breadth is the number of values that Read chooses from for a slot.
func (v View) Breadth(s *Slot) int { return len(v.Options(s)) }

// Options are the values that Read chooses from.
func (v View) Options(s *Slot) domain.Set {
	values := v(s)
	if s.Counter != nil && values.HasKind(domain.Counted) {
		return s.Counter.enumerate(values.HasKind(domain.Unset))
	}
	if len(values) == 0 {
		return unset
	}
	return values
}

// Require makes this way depend on a further condition.
func (c *Choices) Require(condition *expr.Expr) { c.extra = append(c.extra, condition) }

// Assume records that this way is one outcome of an approximation.
func (c *Choices) Assume(a automata.Assumption) {
	if !slices.Contains(c.Assumptions, a) {
		c.Assumptions = append(c.Assumptions, a)
	}
}

// A Guard collects cases of a step, and gives the condition that one of them applies.
type Guard struct {
	// The cases that read only this slot are kept apart, since together they often have a shorter
	// condition, such as x != 'a'.
	slot    *Slot
	options domain.Set
	chosen  []bool
	others  []*expr.Expr
}

// Add adds the current way.
func (g *Guard) Add(c *Choices) {
	if len(c.reads) == 1 && len(c.extra) == 0 && (g.slot == nil || g.slot == c.reads[0].slot) {
		if g.slot == nil {
			g.slot, g.options = c.reads[0].slot, c.View.Options(c.reads[0].slot)
			g.chosen = make([]bool, len(g.options))
		}
		g.chosen[c.reads[0].index] = true
		return
	}
	conditions := slices.Clone(c.extra)
	for _, read := range c.reads {
		conditions = append(conditions, read.slot.Is(read.value))
	}
	g.others = append(g.others, expr.And(conditions...))
}

// Condition is false if no way was added.
func (g *Guard) Condition() *expr.Expr {
	if g.slot == nil {
		return expr.Or(g.others...)
	}
	return expr.Or(append(g.others, g.slot.isAmong(g.chosen, g.options))...)
}

// Satisfies returns the condition that a slot's value is of some kind.
func (s *Slot) Satisfies(view View, wanted func(domain.Value) bool) *expr.Expr {
	all := view.Options(s)
	chosen := make([]bool, len(all))
	for i, v := range all {
		chosen[i] = wanted(v)
	}
	return s.isAmong(chosen, all)
}

// isAmong returns the condition that a slot has one of the chosen values, given
// that it has one of all. It names those or the others, whichever are fewer.
func (s *Slot) isAmong(chosen []bool, all domain.Set) *expr.Expr {
	count := 0
	for _, in := range chosen {
		if in {
			count++
		}
	}
	few := 2*count <= len(all)
	var conditions []*expr.Expr
	for i, v := range all {
		if chosen[i] && few {
			conditions = append(conditions, s.Is(v))
		} else if !chosen[i] && !few {
			conditions = append(conditions, expr.Not(s.Is(v)))
		}
	}
	if few {
		return expr.Or(conditions...)
	}
	return expr.And(conditions...)
}

// Is returns the condition that a stored slot has a value.
func (s *Slot) Is(v domain.Value) *expr.Expr {
	if s.Counter != nil {
		return s.Counter.is(s.Var, v)
	}
	return expr.Is(s.Var, s.Encode(v))
}

// Encode returns a value of a stored slot as a value of its variable.
func (s *Slot) Encode(v domain.Value) int {
	if s.Counter != nil {
		if n, ok := v.Int(); ok {
			return n
		}
		return s.Counter.Type().Min
	}
	if len(s.index) != len(s.Values) {
		s.index = make(map[domain.Value]int, len(s.Values))
		for i, value := range s.Values {
			s.index[value] = i
		}
	}
	return s.index[v]
}
