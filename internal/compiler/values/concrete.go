package values

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Concrete evaluates the slots, terms and conditions of Values for a simulation. A message
// brings its actual values instead of classes, and the results of a copy have no bound. So the
// values of a slot cannot be listed beforehand, and an edge is split into cases only for the
// values that a run arrives with.
type Concrete struct {
	*Values
	rules map[*net.Rule][]dataflow.Term
	reads map[*net.Edge][]*dataflow.Slot
}

// Content gives the value that a message has for a path that it fills.
type Content func(*net.Edge, net.AccessPath) domain.Value

// TrackConcrete adds to an analysis all that the net's edges ask about.
func TrackConcrete(n *net.Net, analysis *dataflow.Analysis, longestList int) *Concrete {
	v := &Concrete{newValues(n, analysis), map[*net.Rule][]dataflow.Term{}, map[*net.Edge][]*dataflow.Slot{}}
	v.content = func(*net.Edge, net.AccessPath) domain.Value { return unknown }
	v.longestList = longestList
	v.read()
	for _, e := range n.Edges {
		v.filter(e)
		v.reads[e] = slices.Clone(analysis.Filters[e].Operands)
		for _, r := range append([]*net.Rule{e.If, e.Exceeds}, e.Unless...) {
			if r != nil {
				v.readRule(r, e)
			}
		}
	}
	return v
}

func (v *Concrete) readRule(r *net.Rule, e *net.Edge) {
	v.rules[r] = nil
	for _, p := range r.Paths {
		term := v.after(p, r.Edge, r.Copies)
		v.rules[r] = append(v.rules[r], term)
		v.need(term, e)
	}
}

func (v *Concrete) need(term dataflow.Term, e *net.Edge) {
	for _, s := range term.Operands() {
		v.analysis.Need(s, e.From[0])
	}
	v.reads[e] = union(v.reads[e], term.Operands())
}

// Observe returns the slot of a path, and keeps its value up to an edge.
func (v *Concrete) Observe(p net.AccessPath, e *net.Edge) *dataflow.Slot {
	term := v.current(p)
	v.need(term, e)
	return term.Operands()[0]
}

// Reads lists the slots that decide whether an edge passes and what it writes.
func (v *Concrete) Reads(e *net.Edge) []*dataflow.Slot {
	slots := slices.Clone(v.reads[e])
	for _, w := range v.analysis.Writes(e) {
		slots = union(slots, w.Term.Operands())
	}
	return slots
}

// A Case is one way in which an edge can be taken.
type Case struct {
	// Values has the value of each of the edge's writes, in order.
	Values      []domain.Value
	Assumptions []automata.Assumption
	// Exceeds says that the step needs more instances of a scope than the net has.
	Exceeds bool
	// Guessed says that the edge's condition is undecided, and was taken to have the wanted value.
	Guessed bool
}

// Cases returns the ways through an edge, from a view with one value for each
// slot. There are several only where a value is not known.
func (v *Concrete) Cases(e *net.Edge, view dataflow.View, content Content) []Case {
	v.content = content
	var cases []Case
	for c := range dataflow.Cases(view) {
		if e.When != nil && v.required[e.When].decide(c) == domain.False || !v.keepsRules(e, c) {
			continue
		}
		condition, truth := v.conditions[e], domain.Undecided
		if condition != nil {
			if truth = condition.decide(c); truth == domain.TruthOf(!e.Guard.Want) {
				continue
			}
		}
		way := Case{Exceeds: e.Exceeds != nil && v.fails(e.Exceeds, c) == domain.True}
		written := map[*dataflow.Slot]domain.Value{}
		for _, w := range v.analysis.Writes(e) {
			written[w.Slot] = w.Term.Eval(c)
			way.Values = append(way.Values, written[w.Slot])
		}
		if condition != nil && truth == domain.Undecided {
			if _, guessed := condition.Guards(e.Guard.Want, view, written); guessed.IsFalse() || e.MustDecide {
				continue
			}
			c.Assume(condition.Assumption(view))
			way.Guessed = true
		}
		way.Assumptions = slices.Concat(e.Assumptions, c.Assumptions)
		cases = append(cases, way)
	}
	return cases
}

func (v *Concrete) keepsRules(e *net.Edge, c *dataflow.Choices) bool {
	if slices.ContainsFunc(e.Unless, func(r *net.Rule) bool { return v.fails(r, c) == domain.True }) {
		return false
	}
	if e.If == nil {
		return true
	}
	truth := v.fails(e.If, c)
	if truth == domain.Undecided && e.If.Handled {
		c.Assume(automata.Assumption{Pos: e.Pos, Message: fmt.Sprintf("%s is not known here, so the fault that a handler names may occur", e.If.Paths[0].Phrase())})
		return true
	}
	return truth == domain.True
}

func (v *Concrete) fails(r *net.Rule, c *dataflow.Choices) domain.Truth {
	values := make([]domain.Value, len(r.Paths))
	for i, term := range v.rules[r] {
		values[i] = term.Eval(c)
	}
	truth := r.Fails(values)
	if truth == domain.Undecided && r.Assumed != nil {
		c.Assume(*r.Assumed)
	}
	return truth
}

// IsComputed reports whether a term can give values that no slot has had.
func IsComputed(term dataflow.Term) bool {
	_, ok := term.(*computed)
	return ok
}

// received is the term for a value in the concrete message that an edge takes.
type received struct {
	values *Values
	edge   *net.Edge
	path   net.AccessPath
}

func (received) Operands() []*dataflow.Slot { return nil }

func (t received) Eval(*dataflow.Choices) domain.Value { return t.values.content(t.edge, t.path) }

// optional is a value that a copy writes only if its source is there.
type optional struct{ source, copied, old dataflow.Term }

func (t optional) Operands() []*dataflow.Slot {
	return union(union(slices.Clone(t.source.Operands()), t.copied.Operands()), t.old.Operands())
}

func (t optional) Eval(c *dataflow.Choices) domain.Value {
	switch t.source.Eval(c).Kind {
	case domain.Exact:
		return t.copied.Eval(c)
	case domain.Absent, domain.Unset:
		return t.old.Eval(c)
	default:
		return unknown
	}
}

// concretely returns the term for what one copy writes to a path, in the cases where concrete
// values tell more than classes do. Otherwise it returns nil.
func (v *Values) concretely(p net.AccessPath, e *net.Edge, i int) dataflow.Term {
	c := e.Copies[i].Converted()
	if v.content == nil || !c.To.Contains(p) || p.Depth() > maxDepth {
		return nil
	}
	if c.Optional {
		return optional{v.after(c.Move, e, i), v.after(p.Rebase(c.To, c.Move), e, i), v.after(p, e, i)}
	}
	if c.Expression != nil && !c.Inside {
		before := func(q net.AccessPath) dataflow.Term { return v.after(q, e, i) }
		return v.item(c.Expression, c.Expression.XPath, before, func(item net.AccessPath) dataflow.Term { return before(p.Rebase(c.To, item)) })
	}
	if c.Literal != nil && !c.Inside && !c.Fill && p.KnownPrefix() == p {
		// Engines differ on a path that begins with the element itself, and on a whole message.
		steps, variable := p.Steps()[c.To.Depth():], c.To.Variable()
		unsure := len(steps) > 0 && steps[0].Name == c.Literal.Step.Name && c.To.MayNameItself(steps[0]) || c.To.Depth() == 0 && variable != nil && variable.Message
		if c.Literal.At(steps...) == nil && !unsure {
			return dataflow.Constant{Kind: domain.Absent}
		}
	}
	return nil
}
