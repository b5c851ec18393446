package net

import (
	"cmp"
	"slices"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/domain"
)

// Semantics is a set of ways to evaluate a net: verification uses Abstract values, and
// simulation uses Concrete ones. Most edges serve both. The exceptions depend on a value that
// only one of the two knows.
//
// For example, a copy from $order/id has a Concrete edge for selectionFailure, which tests
// whether the node exists. If a handler names that fault, the copy also has an Abstract edge
// for it, which can always be taken.
type Semantics uint8

// The semantics.
const (
	Abstract Semantics = 1 << iota // classes of values, as verification has them
	Concrete                       // the values of one scenario, and time
	Both     = Abstract | Concrete
)

// ValueChecks are the conditions of an edge that need concrete values. Verification keeps only
// If, and the rules in Unless that are Verified.
type ValueChecks struct {
	// The edge passes only if If fails, and none of Unless surely does.
	If     *Rule
	Unless []*Rule
	// Enforced is a further When: see Builder.Tolerate.
	Enforced *Expression
	// Exceeds fails if the step needs more copies of a scope than the net has.
	Exceeds *Rule
	Timer   *Timer
	// Ambiguous says that the edge passes only for a message that several
	// branches could receive, and that they then do not.
	Ambiguous bool
	// MustDecide says that it passes only if its Guard is decided, and Repeats that
	// the Guard begins another round of a loop.
	MustDecide, Repeats bool
}

// A Rule is a check on concrete values. It applies to the values at Paths, after Edge has
// received its message and made as many of its copies as Copies says. Fails gets those values.
type Rule struct {
	Edge   *Edge
	Copies int
	Paths  []AccessPath
	Fails  func([]domain.Value) domain.Truth
	// Handled says that a handler names the rule's fault, so it may fail where it
	// is undecided. Assumed, if set, is reported wherever it is undecided.
	Handled bool
	Assumed *automata.Assumption

	// ID is the same whenever the process is built. Verified says that verification
	// tests the rule too, on the values that the process itself makes.
	ID       RuleID
	Verified bool
}

// A RuleID is the number of a rule among those of a file.
type RuleID struct {
	File   string
	Number int
}

// A Timer holds an edge back, from when its branch comes to the edge.
type Timer struct {
	Register Register // has the duration or the deadline
	// Delay returns how long the timer runs, given the value of its register.
	Delay func(domain.Value) (delay time.Duration, known bool)
}

// Only calls build, and makes the edges and assumptions that it adds exist only under some
// semantics.
func (b *Builder) Only(s Semantics, build func()) {
	outer := b.hidden
	b.hidden |= Both &^ s
	build()
	b.hidden = outer
}

// Hidden returns the semantics that the calls of Only in progress leave out.
func (b *Builder) Hidden() Semantics { return b.hidden }

// Select drops all that some semantics do not use. It is called at most once,
// before Finish.
func (b *Builder) Select(s Semantics) {
	n := b.Net
	n.Edges = slices.DeleteFunc(n.Edges, func(e *Edge) bool { return e.Hidden&s == s })
	for i := len(n.Assumptions) - 1; i >= 0; i-- {
		if b.hiddenAssumptions[i]&s == s {
			n.Assumptions = slices.Delete(n.Assumptions, i, i+1)
		}
	}
	for _, e := range n.Edges {
		e.Hidden &= s
		switch s {
		case Abstract:
			e.ValueChecks = ValueChecks{If: e.If, Unless: slices.DeleteFunc(slices.Clone(e.Unless), func(r *Rule) bool { return !r.Verified })}
		case Concrete:
			e.makeConcrete()
		default:
		}
	}
	for _, l := range n.Locations {
		for _, r := range l.Rules {
			r.detach()
		}
	}
	n.contract(s)
}

// detach gives a rule an edge of its own, since the real one may be elided or get more copies.
func (r *Rule) detach() {
	r.Edge = &Edge{Kind: r.Edge.Kind, Message: r.Edge.Message, Copies: slices.Clone(r.Edge.Copies[:r.Copies])}
}

func (e *Edge) makeConcrete() {
	e.Require(e.Enforced)
	e.Enforced, e.From[0].repairs = nil, nil
	for i, c := range e.Copies {
		e.Copies[i] = c.Converted()
	}
}

// contract removes each elided edge, and merges its target into its source.
func (n *Net) contract(s Semantics) {
	merged, inherited := map[*Location]*Location{}, map[*Location]*Expression{}
	survivor := func(l *Location) *Location { return cmp.Or(merged[l], l) }
	n.Edges = slices.DeleteFunc(n.Edges, func(e *Edge) bool {
		if e.Elided&s != s {
			e.Elided &= s
			return false
		}
		from, to := survivor(e.From[0]), e.To[0]
		merged[to], inherited[to] = from, AllOf(inherited[e.From[0]], e.When)
		from.Labels, from.Arrival = append(from.Labels, to.Labels...), append(from.Arrival, to.Arrival...)
		from.Reads, from.Needs = append(from.Reads, to.Reads...), append(from.Needs, to.Needs...)
		from.warnings = append(from.warnings, to.warnings...)
		from.repairs, from.Rules = append(from.repairs, to.repairs...), append(from.Rules, to.Rules...)
		return true
	})
	if len(merged) == 0 {
		return
	}
	for _, e := range n.Edges {
		e.When = AllOf(inherited[e.From[0]], e.When)
		for _, list := range [][]*Location{e.From, e.To, e.Vacant, e.Occupied} {
			for i, l := range list {
				list[i] = survivor(l)
			}
		}
	}
	for _, l := range n.Locations {
		l.Branch.End = survivor(l.Branch.End)
	}
	n.Locations = slices.DeleteFunc(n.Locations, func(l *Location) bool { return merged[l] != nil })
}
