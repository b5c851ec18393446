package ctlc

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
)

// A Reading is a meaning of the operators on which texts and tools differ.
type Reading uint8

const (
	// Standard follows Definitions 3 and 5 of Bataineh's thesis on verifying
	// contract-driven compositions of web services.
	Standard Reading = iota
	// MCMAS follows MCMAS with commitments. There the debtor's local state and
	// the creditor's may be matched by two different states, and agents that
	// share no variable can still commit to each other.
	MCMAS
	// MCMASPlain is MCMAS with its flag -atlk 0: a group cannot win by making a
	// path unfair. States that start no fair path still do not count, and for G
	// the group has to keep the path fair.
	MCMASPlain
)

// A commitment is the accessibility relation from a debtor to a creditor.
//
// A state t is accessible from s if the debtor's local state is the same in
// both, so is the creditor's apart from the shared variables, and the creditor's
// shared variables in t equal the debtor's in s. The debtor's are the same in t,
// so the last condition speaks of t alone, and the others are an equivalence.
type commitment struct {
	equivalence *relation
	delivered   *node // both ends of every shared variable are equal
}

func (r *reducer) commitment(f *formula.Formula) *node {
	c, content := r.between(f), r.state(f.Args[0])
	if c == nil {
		return content
	}
	commits := func(n *node) *node { return r.not(r.possible(c.equivalence, r.apply(kindAnd, c.delivered, r.not(n)))) }
	committed := commits(content)
	switch {
	case f.Op == formula.OpC:
		return committed
	case f.Op == formula.OpCommitted:
		return r.apply(kindAnd, committed, r.not(commits(r.not(content))))
	case r.reading == Standard: // C has one value throughout an equivalence class
		return r.apply(kindAnd, c.delivered, committed)
	default: // the first case is part of the second, and gives a false Fu its trace
		return r.apply(kindAnd, c.delivered, r.apply(kindOr, committed, r.possible(c.equivalence, committed)))
	}
}

// between returns the relation between a formula's parties, or nil after an error.
func (r *reducer) between(f *formula.Formula) *commitment {
	parties := [2]string{f.Debtor, f.Creditor}
	if c, ok := r.commitments[parties]; ok {
		return c
	}
	debtor, debtorKnown := r.view(f, f.Debtor)
	creditor, creditorKnown := r.view(f, f.Creditor)
	if !debtorKnown || !creditorKnown {
		return nil
	}
	shared, unshared := sharedVariables(debtor, creditor)
	equivalence := &relation{link: Accessible, agents: parties[:], masks: []State{debtor.Mask, unshared}}
	delivered := node{
		kind: kindAtom, name: fmt.Sprintf("delivered %q", parties),
		test: func(state State) bool { return endsAgree(shared, state) },
		note: fmt.Sprintf("what %s sent has not reached %s: the variables that they share differ", f.Debtor, f.Creditor),
	}
	if r.reading == Standard {
		equivalence.masks = []State{unionOf(equivalence.masks, r.model.Words())}
		if len(shared) == 0 {
			delivered.test = func(State) bool { return false }
			delivered.note = fmt.Sprintf("%s and %s share no variable", f.Debtor, f.Creditor)
		}
	}
	r.commitments[parties] = &commitment{equivalence, r.intern(delivered)}
	return r.commitments[parties]
}

// sharedVariables returns both ends of each variable that two agents share, and the mask
// of the creditor's local state without them.
func sharedVariables(debtor, creditor View) (shared [][2]Field, unshared State) {
	unshared = slices.Clone(creditor.Mask)
	for _, end := range creditor.Own {
		if i := slices.IndexFunc(debtor.Own, func(f Field) bool { return f.Name == end.Name }); i >= 0 {
			shared = append(shared, [2]Field{debtor.Own[i], end})
			unshared[end.Word] &^= end.mask()
		}
	}
	return shared, unshared
}

func endsAgree(shared [][2]Field, state State) bool {
	for i := range shared {
		if shared[i][0].value(state) != shared[i][1].value(state) {
			return false
		}
	}
	return true
}

func (f *Field) value(state State) string {
	return f.Values(state[f.Word] >> f.Shift & (1<<f.Bits - 1))
}

func (f *Field) mask() uint64 { return (1<<f.Bits - 1) << f.Shift }
