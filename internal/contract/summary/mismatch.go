package summary

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// ModelMismatch is the rule for a place where the atoms of the model, which are
// fixed before the search, say something else than the summary.
const ModelMismatch source.Rule = "model-mismatch"

// A deliveryStep is a transition that delivers the message of a behaviour.
type deliveryStep struct {
	action    ctlc.Action
	behaviour int
}

// buffers reports whether a step writes a behaviour's message to the creditor's
// end of the buffer, which is what Fu reads.
func (p *product) buffers(action ctlc.Action, behaviour int) bool {
	return buffers(p.system, p.system.Transitions[action], p.monitor.Creditor, p.monitor.Behaviours[behaviour].Content)
}

func buffers(system *automata.System, t automata.Transition, creditor automata.Agent, content string) bool {
	return slices.ContainsFunc(t.Assignments, func(a expr.Assignment) bool {
		v := &system.Variables[a.Var]
		return v.Role == annotation.Buffer && v.Agent == creditor && mayBe(a.Value, slices.Index(v.Type.Names, content))
	})
}

func mayBe(e *expr.Expr, value int) bool {
	return e.Op == expr.OpConst && e.Value == value || e.Op == expr.OpIf && (mayBe(e.Args[1], value) || mayBe(e.Args[2], value))
}

// fulfilledForOthers lists the steps that put a desired message in the buffer by
// the fulfilment label of another clause, which the same message answers.
func (p *product) fulfilledForOthers() (found []deliveryStep) {
	steps := annotation.Of(p.system).Steps
	for _, answering := range p.ofClause[p.monitor.index] {
		events := steps[answering].Events
		i := slices.IndexFunc(events, func(e annotation.Event) bool { return p.monitor.owns(e) && e.Kind == annotation.Behaves })
		if i < 0 || !p.monitor.Behaviours[events[i].Behaviour].Desired {
			continue
		}
		var foreign set // where the other clauses keep the message for their labels
		for _, other := range events {
			for _, path := range other.To {
				if other.Kind == annotation.Behaves && !slices.Contains(events[i].To, path) {
					foreign = foreign.with(string(path), true)
				}
			}
		}
		passes := func(e annotation.Event) bool { return e.Kind == annotation.Passes && foreign.hasAny(e.From) }
		for action := ctlc.Action(0); foreign != "" && int(action) < len(steps); action++ {
			if p.firstEnabled[action] != never && slices.ContainsFunc(steps[action].Events, passes) && p.buffers(action, events[i].Behaviour) {
				found = append(found, deliveryStep{action, events[i].Behaviour})
			}
		}
	}
	return found
}

// noteMismatches adds what one instance shows to the summary of a clause, which
// is given as it was compiled.
func (v *analysis) noteMismatches(compiled annotation.Clause, delivered Answer, s *Summary) {
	note := func(pos source.Pos, format string, args ...any) {
		if d := finding(ModelMismatch, source.Note, pos, format, args...).Diagnostic; !slices.Contains(s.Mismatches, d) {
			s.Mismatches = append(s.Mismatches, d)
		}
	}
	for i, b := range v.monitor.Behaviours {
		if b.Desired != compiled.Behaviours[i].Desired {
			s.Reclassified = append(s.Reclassified, i)
			note(compiled.Pos, "only the search shows that %s's %s is undesired under %q; the summary and the generated properties here allow for that, "+
				"but the ISPL that compile writes has the properties of a desired behaviour", v.debtor(), b.Aside(), compiled.ID)
		}
	}
	differs := func(steps []deliveryStep, format string) {
		for _, d := range steps {
			s.BufferDiffers = true
			note(v.system.Transitions[d.action].Origin, format, v.debtor(), compiled.Behaviours[d.behaviour].Aside(), compiled.ID)
		}
	}
	differs(v.unbuffered, "this can deliver %s's %s under %q without showing it in the buffer that C and Fu read, "+
		"so a property can miss a delivery that the summary counts")
	if delivered != Always {
		differs(v.fulfilledForOthers(), "the fulfillment-label of another clause puts %s's %s in the buffer that C and Fu read, "+
			"so a property can count a delivery that the summary of %q does not")
	}
}
