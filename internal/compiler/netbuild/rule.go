package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A valueRule is a rule on concrete values, such as "this text is a duration", with the fault
// for breaking it. A simulation tests every such rule. Verification tests only the rules that
// the process's own constants may break, which values.BreakableRules finds in a first build of
// the net.
type valueRule struct {
	rule *net.Rule
	check
	// assumption is set if some engine may not raise the fault.
	assumption string
	// unverified says that verification skips the rule, because it has a finding of its own for it
	// or could only raise a false alarm.
	unverified bool
}

// enforce adds an edge that raises the fault if a rule is broken, and blocks the rule's own
// edge in that case.
func (ra *raiser) enforce(v valueRule) {
	after, r := ra.At, v.rule
	ra.At = r.Edge.From[0]
	tested := net.Concrete
	if !ra.incomplete && !v.unverified && ra.Hidden()&net.Abstract == 0 {
		ra.rules++
		r.ID, ra.At.Rules = net.RuleID{File: ra.process.File, Number: ra.rules}, append(ra.At.Rules, r)
		if ra.options.Verified[r.ID] {
			tested, r.Verified = net.Both, v.assumption == ""
			r.Edge.Elided &^= net.Abstract
		}
	}
	ra.Only(tested, func() {
		e := ra.fail(v.check)
		if r.Edge.Kind == net.Receive {
			asReceive(e, refusal(r.Edge.Message, v.fault))
		}
		if tested == net.Concrete {
			e.Assertions = nil
		} else if v.assumption != "" {
			e.Assume("%s", v.assumption)
		}
		e.If, e.Unless, e.When, e.Enforced = r, slices.Clip(r.Edge.Unless), r.Edge.When, r.Edge.Enforced
	})
	r.Handled, _ = ra.catcher.catches(ra.engineFault(v.fault))
	if ra.At = after; ra.Hidden()&net.Concrete == 0 || r.Verified {
		r.Edge.Unless = append(r.Edge.Unless, r)
	}
}
