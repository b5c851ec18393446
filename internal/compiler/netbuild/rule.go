package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A valueRule is a rule on concrete values, with what to do if it is broken. A
// simulation tests each. Verification tests those that the process's own constants
// may break, which an earlier build of the net has shown.
type valueRule struct {
	rule *net.Rule
	check
	// doubt, if set, is why an engine may not raise the fault.
	doubt string
	// unverified says that verification has its own finding, or could only raise a false alarm.
	unverified bool
}

// enforce raises a fault in place of a rule's edge, unless the rule is kept.
func (ra *raiser) enforce(v valueRule) {
	after, r := ra.At, v.rule
	ra.At = r.Edge.From[0]
	tested := net.Concrete
	if !ra.lenient && !v.unverified && ra.Hidden()&net.Abstract == 0 {
		ra.rules++
		r.ID, ra.At.Rules = net.RuleID{File: ra.process.File, Number: ra.rules}, append(ra.At.Rules, r)
		if ra.options.Verified[r.ID] {
			tested, r.Verified = net.Both, v.doubt == ""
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
		} else if v.doubt != "" {
			e.Assume("%s", v.doubt)
		}
		e.If, e.Unless, e.When, e.Enforced = r, slices.Clip(r.Edge.Unless), r.Edge.When, r.Edge.Enforced
	})
	r.Handled, _ = ra.catcher.catches(ra.engineFault(v.fault))
	if ra.At = after; ra.Hidden()&net.Concrete == 0 || r.Verified {
		r.Edge.Unless = append(r.Edge.Unless, r)
	}
}
