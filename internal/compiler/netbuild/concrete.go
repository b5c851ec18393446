package netbuild

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
)

// Concrete is what an edge asks of values that classes do not tell apart. It
// matters only in a net that is built for concrete values.
type Concrete struct {
	// The edge passes only if If fails, and none of Unless surely does.
	If     *Rule
	Unless []*Rule
	// Exceeds fails if the step needs more than Options.Instances.
	Exceeds *Rule
	Timer   *Timer
	// Ambiguous says that the edge passes only for a message that several
	// branches could take, and that they then do not.
	Ambiguous bool
	// MustDecide says that it passes only if its Guard is decided, and Repeats that
	// the Guard begins another round of a loop.
	MustDecide, Repeats bool
}

// A Rule is a demand on the values at some places, at the moment when an edge has
// taken its message and made its first few copies.
type Rule struct {
	Edge   *Edge
	Copies int
	Paths  []AccessPath
	Fails  func([]domain.Value) domain.Truth
	// Handled says that it may fail where it is undecided, since a handler names
	// its fault. Doubt is what is assumed there otherwise.
	Handled bool
	Assumed *automata.Assumption
}

// enforce raises a fault in place of a rule's edge, unless the rule is kept.
func (b *builder) enforce(r *Rule, fault string) {
	after, f := b.at, standardFault(fault)
	b.at = r.Edge.From[0]
	e := b.raise(f, "The engine raises "+fault)
	e.If, e.Unless, e.When = r, slices.Clone(r.Edge.Unless), r.Edge.When
	r.Handled, _ = b.catcher.catches(f)
	r.Edge.Unless, b.at = append(r.Edge.Unless, r), after
}

// assumeBound states a bound on instances. With concrete values it is tested instead.
func (b *builder) assumeBound(pos source.Pos, format string, args ...any) {
	if !b.options.Concrete {
		b.assume(pos, format, args...)
	}
}

func exact(values ...domain.Value) bool {
	return !slices.ContainsFunc(values, func(d domain.Value) bool { return d.Kind != domain.Exact })
}

// boundRounds tests that a parallel forEach has a branch for each round.
func (b *builder) boundRounds(split *Edge, r *rounds, branches int) {
	if !b.options.Concrete {
		return
	}
	doubt := "the rounds of this " + b.description() + " are not known, and are taken to be at most " + strconv.Itoa(branches)
	split.Exceeds = &Rule{Edge: split, Paths: []AccessPath{r.next, r.last}, Assumed: &automata.Assumption{Pos: r.Pos, Message: doubt},
		Fails: func(bounds []domain.Value) domain.Truth {
			if !exact(bounds...) {
				return domain.Undecided
			}
			return domain.TruthOf(numberIn(bounds[1])-numberIn(bounds[0]) >= float64(branches))
		}}
}

// noteForgotten lets the edge on which a scope completes tell whether it pushes
// an earlier run off the stack.
func (b *builder) noteForgotten(f *frame, completes *Edge) {
	if b.options.Concrete {
		f.forgotten = []AccessPath{b.register(b.name(), "forgotten")}
		completes.Copies = append(completes.Copies, move(f.installed[len(f.installed)-1], f.forgotten[0]))
	}
}

// boundRuns tests that compensation finds all the runs of a scope.
func (f *frame) boundRuns(compensates *Edge) {
	if f.forgotten != nil {
		compensates.Exceeds = &Rule{Edge: compensates, Paths: f.forgotten,
			Fails: func(forgotten []domain.Value) domain.Truth { return domain.TruthOf(exact(forgotten...)) }}
	}
}

// withGivenFault adds the fault that an operation is told to fail with.
func (b *builder) withGivenFault(faults []*fault, a *ast.Invoke) []*fault {
	for _, name := range b.options.GivenFaults[a.Operation] {
		if !slices.ContainsFunc(faults, func(f *fault) bool { return f.name.Local == name }) {
			faults = append(faults, &fault{name: b.caughtAs(name)})
		}
	}
	return faults
}

// caughtAs gives a local name the namespace of the nearest catch that has it.
func (b *builder) caughtAs(local string) ast.QName {
	for c := b.catcher; c != nil && c.scope != nil; c = c.outer {
		for _, catch := range c.scope.Catches {
			if catch.FaultName.Local == local {
				return faultName(catch.FaultName)
			}
		}
	}
	return ast.QName{Space: transportFault.name.Space, Local: local}
}

// Inside tells where a place that a message fills lies in the message. The part
// is empty if the place is all of it, or has its only part.
func (n *Net) Inside(m *Message, p AccessPath) (part string, steps []string, ok bool) {
	i, steps := slices.Index(m.Variables, p.Root()), p.Steps()
	if m.payload.Variable != "" {
		i--
	}
	switch v := n.variables[string(p.Root())]; {
	case v == nil || i >= len(m.payload.Parts):
		return "", nil, false
	case i >= 0:
		return m.payload.Parts[i].Part, steps, true
	case v.MessageType != (ast.QName{}) && len(steps) > 0:
		return steps[0], steps[1:], true
	}
	return "", steps, true
}
