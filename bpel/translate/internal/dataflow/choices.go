package dataflow

import (
	"iter"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel/translate/internal/datum"
	"github.com/troth-verify/troth/internal/expr"
)

// A Choice is a point at which a step can go several ways. It is known by its
// address, so it has a size.
type Choice struct{ _ byte }

// Choices is one way through a step. Code that computes a step asks it for
// values as if there were only one, and Cases runs that code for each way.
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
	value datum.Datum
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

// Outcomes returns all the values of a term.
func Outcomes(t Term, view View) datum.Set {
	if move, ok := t.(Move); ok && move.From.Counter == nil {
		return view(move.From)
	}
	var values datum.Set
	for c := range Cases(view) {
		values = values.Union(datum.Set{t.Eval(c)})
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
func (c *Choices) Read(s *Slot) datum.Datum {
	values := s.options(c.View)
	if len(values) == 1 {
		return values[0]
	}
	first := c.made
	value := values[c.Pick(&s.read, len(values))]
	if c.made > first {
		c.reads = append(c.reads, reading{s, value})
	}
	return value
}

// Breadth is the number of values that Read chooses from.
func (v View) Breadth(s *Slot) int { return len(s.options(v)) }

func (s *Slot) options(view View) datum.Set {
	values := view(s)
	if s.Counter != nil && values.HasKind(datum.Counted) {
		return s.Counter.spelledOut(values.HasKind(datum.Unset))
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

// A Guard collects ways through a step, for the condition that one applies.
type Guard struct {
	// Ways that read one slot and nothing else are kept apart, since they can
	// often be said in fewer words together.
	slot    *Slot
	options datum.Set
	values  datum.Set
	others  []*expr.Expr
}

// Add adds the current way.
func (g *Guard) Add(c *Choices) {
	if len(c.reads) == 1 && len(c.extra) == 0 && (g.slot == nil || g.slot == c.reads[0].slot) {
		g.slot = c.reads[0].slot
		g.options, g.values = g.slot.options(c.View), g.values.Union(datum.Set{c.reads[0].value})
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
	return expr.Or(append(g.others, g.slot.among(g.values, g.options))...)
}

// Satisfies returns the condition that a slot's value is of some kind.
func (s *Slot) Satisfies(view View, wanted func(datum.Datum) bool) *expr.Expr {
	all := s.options(view)
	return s.among(slices.DeleteFunc(slices.Clone(all), func(d datum.Datum) bool { return !wanted(d) }), all)
}

// among returns the condition that a slot has one of some values, given that
// it has one of all.
func (s *Slot) among(some, all datum.Set) *expr.Expr {
	var conditions []*expr.Expr
	if 2*len(some) <= len(all) {
		for _, d := range some {
			conditions = append(conditions, s.Is(d))
		}
		return expr.Or(conditions...)
	}
	for _, d := range all {
		if !some.Has(d) {
			conditions = append(conditions, expr.Not(s.Is(d)))
		}
	}
	return expr.And(conditions...)
}

// Is returns the condition that a stored slot has a value.
func (s *Slot) Is(d datum.Datum) *expr.Expr {
	if s.Counter != nil {
		return s.Counter.is(s.Var, d)
	}
	return expr.Is(s.Var, s.Encode(d))
}

// Encode returns a value of a stored slot as a value of its variable.
func (s *Slot) Encode(d datum.Datum) int {
	if s.Counter != nil {
		if n, ok := d.Int(); ok {
			return n
		}
		return s.Counter.Type().Min
	}
	if len(s.index) != len(s.Values) {
		s.index = make(map[datum.Datum]int, len(s.Values))
		for i, value := range s.Values {
			s.index[value] = i
		}
	}
	return s.index[d]
}
