package netbuild

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// enforce raises a fault in place of a rule's edge, unless the rule is kept.
func (b *builder) enforce(r *net.Rule, fault string) {
	after, f := b.At, standardFault(fault)
	b.At = r.Edge.From[0]
	b.Only(net.Concrete, func() {
		e := b.raise(f, "The engine raises "+fault)
		e.If, e.Unless, e.When, e.Enforced = r, slices.Clip(r.Edge.Unless), r.Edge.When, r.Edge.Enforced
	})
	r.Handled, _ = b.catcher.catches(f)
	r.Edge.Unless, b.At = append(r.Edge.Unless, r), after
}

func exact(values ...domain.Value) bool {
	return !slices.ContainsFunc(values, func(d domain.Value) bool { return d.Kind != domain.Exact })
}

// boundRounds tests that a parallel forEach has a branch for each round.
func (b *builder) boundRounds(split *net.Edge, r *rounds, branches int) {
	doubt := "the rounds of this " + b.description() + " are not known, and are taken to be at most " + strconv.Itoa(branches)
	split.Exceeds = &net.Rule{Edge: split, Paths: []net.AccessPath{r.next.AccessPath, r.last.AccessPath}, Assumed: &automata.Assumption{Pos: r.Pos, Message: doubt},
		Fails: func(bounds []domain.Value) domain.Truth {
			if !exact(bounds...) {
				return domain.Undecided
			}
			return domain.TruthOf(numberIn(bounds[1])-numberIn(bounds[0]) >= float64(branches))
		}}
}

// noteForgotten lets the edge on which a scope completes tell whether it pushes
// an earlier run off the stack.
func (b *builder) noteForgotten(f *frame, completes *net.Edge) {
	f.forgotten = b.NewRegister(b.name(), "forgotten")
	completes.Copies = append(completes.Copies, net.Move(f.installed[len(f.installed)-1].AccessPath, f.forgotten.AccessPath))
}

// boundRuns tests that compensation finds all the runs of a scope.
func (f *frame) boundRuns(compensates *net.Edge) {
	if !f.forgotten.IsZero() {
		compensates.Exceeds = &net.Rule{Edge: compensates, Paths: []net.AccessPath{f.forgotten.AccessPath},
			Fails: func(forgotten []domain.Value) domain.Truth { return domain.TruthOf(exact(forgotten...)) }}
	}
}
