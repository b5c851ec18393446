package summary

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// The rules of the clause summary.
const (
	ClauseUnreachable  source.Rule = "clause-unreachable"
	EmptyClause        source.Rule = "empty-clause"
	PartlyDelivered    source.Rule = "partly-delivered"
	NotDelivered       source.Rule = "not-delivered"
	UnhandledViolation source.Rule = "unhandled-violation"
	NoDeadline         source.Rule = "no-deadline"
)

// Rules lists those whose findings name a clause.
var Rules = []source.Rule{ClauseUnreachable, EmptyClause, PartlyDelivered, NotDelivered, UnhandledViolation, NoDeadline}

func (v *analysis) findings(s Summary) []Finding {
	var findings []Finding
	c := v.monitor
	if s.Activated == Never {
		findings = append(findings, finding(ClauseUnreachable, source.Error, c.Pos,
			"no run reaches the commitment-label of %q, so the clause never applies; check the conditions and exits before it", c.ID))
	}
	if s.Delivered == Sometimes || s.Delivered == Never {
		findings = append(findings, v.notDelivered(s.Delivered))
	}
	if s.Handled == Sometimes || s.Handled == Never {
		findings = append(findings, v.unhandled())
	}
	for _, w := range v.waits {
		f := finding(NoDeadline, source.Warning, w.pos,
			"the process waits here for %s to keep %q with no alarm running, so silence would go unnoticed; use a pick with an onAlarm", v.debtor(), c.ID)
		f.Trace, f.AtLastStep = v.trace(w.run), true
		findings = append(findings, f)
	}
	return findings
}

// emptiness reports a clause that some run opens and none answers, unless the
// compiler has done so with the likely slip.
func (j *job) emptiness(c annotation.Clause) []Finding {
	if len(c.Behaviours) == 0 && slices.ContainsFunc(j.system.Findings, func(d source.Diagnostic) bool { return d.Rule == EmptyClause && d.Pos == c.Pos }) {
		return nil
	}
	missing := "takes a message from " + j.system.Agents[c.Debtor]
	if c.ByProcess {
		missing = "sends a message to " + j.system.Agents[c.Creditor]
	}
	return []Finding{finding(EmptyClause, source.Error, c.Pos,
		"nothing can answer the clause %q, since on no run that passes its label the process then %s; check the parties, and the conditions and exits after the label", c.ID, missing)}
}

func finding(rule source.Rule, severity source.Severity, pos source.Pos, format string, args ...any) Finding {
	return Finding{Diagnostic: source.Diagnostic{Pos: pos, Severity: severity, Rule: rule, Message: fmt.Sprintf(format, args...)}}
}

func (v *analysis) debtor() string { return v.system.Agents[v.monitor.Debtor] }

// fulfilLabel has both names of the label: that in a contract file, and that in a process.
const fulfilLabel = `a "fulfil" label (in BPEL, a fulfillment-label)`

func (v *analysis) notDelivered(answer Answer) Finding {
	c := v.monitor
	creditor := v.system.Agents[c.Creditor]
	// Data that a third party was given may be what later reaches the creditor.
	// If nothing from there ever does, it went to the wrong party.
	var relayed []provenance
	for _, w := range v.monitorStates {
		if w.data.maybeDelivered {
			relayed = append(relayed, w.data)
		}
	}
	doubtful := func(w monitorState) bool { return w.breached || slices.ContainsFunc(relayed, w.data.sharesRouteWith) }
	f := v.failure(func(w monitorState) bool { return w.question == delivery && !doubtful(w) })
	if f == nil || !f.ended {
		// A run that is only cut off where the data becomes untraceable shows no more than that.
		if other := v.failure(func(w monitorState) bool { return w.question == delivery && doubtful(w) }); other != nil {
			f = other
		}
	}

	if c.ByProcess {
		return v.withTrace(f, finding(NotDelivered, source.Error, c.Pos,
			"the process owes %s a message under %q, but %s without sending it or marking a violation", creditor, c.ID, v.howItGoesOn(f)))
	}
	message := fmt.Sprintf("%s's %s", v.debtor(), c.Behaviours[f.state.behaviour].Aside())
	switch {
	case f.state.breached:
		return v.withTrace(f, finding(NotDelivered, source.Warning, c.Pos,
			"%s under %q does not reach %s where a condition that the model cannot decide takes it for a violation", message, c.ID, creditor))
	case answer != Never && slices.ContainsFunc(f.trace, v.leavesOut):
		return v.withTrace(f, finding(NotDelivered, source.Warning, c.Pos,
			"%s under %q reaches %s only through a part of a stylesheet that has a condition, or is not followed; check that part, and then accept this or add %s",
			message, c.ID, creditor, fulfilLabel))
	case doubtful(f.state):
		return v.withTrace(f, finding(NotDelivered, source.Warning, c.Pos,
			"%s under %q cannot be followed through another partner or a transform; if the message that then goes to %s carries its data, put %s before that message",
			message, c.ID, creditor, fulfilLabel))
	}
	reaches := "does not always reach"
	if answer == Never {
		reaches = "never reaches"
	}
	sequel := v.howItGoesOn(f)
	if f.state.outcome != failed {
		sequel += " without passing it on"
	}
	return v.withTrace(f, finding(NotDelivered, source.Error, c.Pos,
		"%s is sent as required by the clause %q, but it %s %s: the process %s", message, c.ID, reaches, creditor, sequel))
}

func (v *analysis) leavesOut(a ctlc.Action) bool {
	return slices.ContainsFunc(v.system.Transitions[a].Assumptions, func(i int) bool { return v.system.Assumptions[i].Message == annotation.LeftOutByStylesheet })
}

// howItGoesOn describes how a failing run goes on.
func (v *analysis) howItGoesOn(f *failure) string {
	switch {
	case !f.ended:
		return "can go on for ever"
	case f.state.outcome != failed:
		return "can end"
	case v.monitor.ByProcess:
		return "can open the clause again"
	}
	last := v.system.Transitions[f.trace[len(f.trace)-1]]
	return fmt.Sprintf("has no variable that holds it after line %d", last.Origin.Line)
}

func (v *analysis) unhandled() Finding {
	c := v.monitor
	f := v.nearestUnhandled()
	if c.Recovery == nil {
		return v.withTrace(f, finding(UnhandledViolation, source.Warning, f.state.violation,
			"%s violates %q here, and the clause has no recovery-label; mark what the process does about it", v.debtor(), c.ID))
	}
	return v.withTrace(f, finding(UnhandledViolation, source.Error, f.state.violation,
		"%s violates %q here, and the process %s without reaching a recovery-label of the clause or a green label for %s", v.debtor(), c.ID, v.howItGoesOn(f), v.debtor()))
}

// nearestUnhandled returns a shortest run on which a violation is not handled. On a reduced
// graph that takes a look at each red label, since its runs have steps that are not needed.
func (v *analysis) nearestUnhandled() *failure {
	var found []*failure
	for len(found) == 0 || v.space != nil {
		f := v.failure(func(w monitorState) bool {
			return w.question == handling && !slices.ContainsFunc(found, func(f *failure) bool { return f.state.violation == w.violation })
		})
		if f == nil || found != nil && (f.ended != found[0].ended || f.approximate != found[0].approximate) {
			break
		}
		found = append(found, f)
	}
	return found[v.space.Nearest(lists.Map(found, func(f *failure) []ctlc.Action { return f.trace }))]
}

// endsProcess reports whether the last step of a run ends the branch that took its first.
func (v *analysis) endsProcess(run []ctlc.Action) bool {
	if len(run) == 0 {
		return false
	}
	c := annotation.Of(v.system)
	first, last := c.Locations[c.Steps[run[0]].From], c.Locations[c.Steps[run[len(run)-1]].To]
	return last.Final && last.Channel == first.Channel
}

// withTrace gives a finding its run, and says if that rests on an approximation.
func (v *analysis) withTrace(f *failure, found Finding) Finding {
	found.Trace, found.AtLastStep = f.trace, f.state.outcome == failed || v.endsProcess(f.trace)
	if f.approximate {
		var used []int
		for _, action := range f.trace {
			used = append(used, v.system.Transitions[action].Assumptions...)
		}
		a := v.system.Assumptions[used[len(used)-1]]
		found.Message += fmt.Sprintf(". This finding depends on an approximation on %s: %s", source.LineOf(a.Pos), a.Message)
	}
	return found
}
