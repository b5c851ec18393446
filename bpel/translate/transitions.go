package translate

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

func (t *translator) lowerEdges() {
	t.transitionNames, t.assumptions = names{}, map[automata.Assumption]int{}
	resets := t.analysis.Resets()
	for _, e := range t.net.Edges {
		if !t.analysis.Passes(e) {
			continue
		}
		annotation.Of(t.system).Edges += t.classes(e)
		outcomes, required := t.outcomes(e), t.required(e)
		if t.tooManyCases && t.values.HasOrders() {
			return
		}
		for _, o := range outcomes {
			t.analysis.Poll()
			when := required
			if len(outcomes) > 1 {
				when = expr.And(required, o.when.Condition())
			}
			t.lower(e, o, when, resets[e.ID])
		}
	}
}

// required is what an edge asks of the registers and of other branches.
func (t *translator) required(e *net.Edge) *expr.Expr {
	conditions := []*expr.Expr{expr.Or(t.values.Requirement(e.When, t.analysis.At(e.From[0])))}
	conditions = append(conditions, t.constants.Requirement(e, t.analysis.At(e.From[0])))
	for _, l := range e.Vacant {
		conditions = append(conditions, expr.Not(t.at(l)))
	}
	var occupied []*expr.Expr
	for _, l := range e.Occupied {
		occupied = append(occupied, t.at(l))
	}
	if e.Occupied != nil {
		conditions = append(conditions, expr.Or(occupied...))
	}
	return expr.And(conditions...)
}

func (t *translator) assertions(e *net.Edge) []annotation.Assertion {
	var assertions []annotation.Assertion
	for _, assertion := range e.Assertions {
		condition, _ := t.values.Requirement(assertion.When, t.analysis.At(e.From[0]))
		if assertion.While != nil {
			if assertion.While.ID == net.Unreachable || !slices.ContainsFunc(assertion.While.Out, t.analysis.Passes) {
				continue
			}
			condition = expr.And(condition, t.at(assertion.While))
		}
		if !condition.IsFalse() {
			assertions = append(assertions, annotation.Assertion{Diagnostic: assertion.Diagnostic, Condition: condition, Fatal: assertion.Fatal})
		}
	}
	return assertions
}

// lower adds the transitions for one outcome of an edge.
func (t *translator) lower(e *net.Edge, o *outcome, when *expr.Expr, resets []*dataflow.Slot) {
	transition := automata.Transition{Name: e.Name, Origin: e.Pos, Text: e.Text, Assumptions: t.assume(slices.Concat(e.Assumptions, o.assumptions)...)}
	step := annotation.Step{From: t.locations[e.From[0]], To: t.locations[e.To[0]], Activity: e.Activity, Statement: e.ID}
	step.Events, step.Assertions = t.events(e, o.class, o.fulfilled), t.assertions(e)
	step.Writes = t.writes(e, resets)
	transition.Text = withLength(e.Text, timingOf(e))
	guard := []*expr.Expr{}
	for _, l := range e.From {
		guard = append(guard, t.at(l))
	}

	// In this order, a write wins over emptying, and a label over a message
	// that foretold it.
	all := t.leave(e)
	maps.Copy(all, o.writes)
	for _, s := range resets {
		all.set(s.Var, t.system.Variables[s.Var].Type.Min)
	}
	switch e.Kind {
	case net.Receive:
		t.lowerTake(e, o.class, all, &transition, &step)
		if o.orders != "" {
			transition.Text += ", where " + o.orders
		}
		// A service chooses the step itself only if nothing but its turn matters.
		if when.IsTrue() {
			transition.Actor, when = step.Sender, t.turns[wait{e.From[0], e.Message.Party}]
		}
	case net.Send:
		t.lowerSend(e, o, all, &transition, &step)
	case net.Alarm:
		t.lowerSilence(e, all)
	default:
	}
	for _, l := range e.To {
		for _, a := range t.onEntry[l] {
			all[a.Var] = a.Value
		}
	}
	t.lowerTerms(e, all, &step)
	transition.Assignments = all.sorted()
	transition.Guard = expr.And(append(guard, when)...)

	condition := t.values.Condition(e)
	if condition == nil {
		t.add(transition, step, expr.Bool(true))
		return
	}
	view := t.analysis.At(e.From[0])
	sure, guessed := condition.Guards(e.Guard.Want, view, o.constants)
	t.add(transition, step, sure)
	if !guessed.IsFalse() {
		if transition.Assumptions == nil {
			step.Events = slices.Concat(t.guessEvents(e), step.Events)
		}
		transition.Assumptions = slices.Concat(transition.Assumptions, t.assume(condition.Assumption(view)))
		t.add(transition, step, guessed)
	}
}

// withLength adds to the text of a timer's step how long that timer runs.
func withLength(text string, timing annotation.Timing) string {
	length := timing.Length()
	switch {
	case length == "":
		return text
	case timing.Pace == annotation.Alarm:
		return strings.Replace(text, " fires", " fires after "+length, 1)
	}
	return strings.Replace(text, " lets time pass", " waits for "+length, 1)
}

func (t *translator) add(transition automata.Transition, step annotation.Step, condition *expr.Expr) {
	if transition.Guard = expr.And(transition.Guard, condition); transition.Guard.IsFalse() {
		return
	}
	transition.Name = t.transitionNames.unique(transition.Name)
	t.system.Transitions = append(t.system.Transitions, transition)
	annotation.Of(t.system).Steps = append(annotation.Of(t.system).Steps, step)
}

// assume returns the indexes of assumptions, and adds those that are new.
func (t *translator) assume(assumptions ...automata.Assumption) []int {
	var indexes []int
	for _, a := range assumptions {
		if _, known := t.assumptions[a]; !known {
			t.assumptions[a], t.system.Assumptions = len(t.system.Assumptions), append(t.system.Assumptions, a)
		}
		indexes = append(indexes, t.assumptions[a])
	}
	return indexes
}

// leave clears what belongs to the locations that an edge leaves or stops.
func (t *translator) leave(e *net.Edge) assignments {
	all := assignments{}
	rest := func(variables []expr.Var) {
		for _, v := range variables {
			if !slices.Contains(t.preservedBy[e], v) {
				all.set(v, 0)
			}
		}
	}
	for _, l := range e.From {
		rest(t.onExit[l])
	}
	for _, b := range e.Stopped() {
		rest(t.onStop[b])
		rest(t.onExit[b.Fork.Wait])
	}
	rest(t.leftOver[e])
	return all
}

func (t *translator) lowerTake(e *net.Edge, class int, all assignments, transition *automata.Transition, step *annotation.Step) {
	m := t.messages[e][class]
	transition.Name, transition.Text, step.Sender = "send_"+m.Name, m.text, t.agents[m.Sender]
	step.Takes, step.Taken = m.short, m.wording
	t.carry(all, m)
	for _, addressee := range slices.Backward(m.addressees) {
		step.Receiver = t.agents[addressee]
		if t.isProcess(addressee) {
			t.deliver(all, m, addressee)
		} else {
			t.send(all, m.Name, m.Sender, addressee)
		}
	}
	t.colourAhead(e, class, m.Sender, all)
}

func (t *translator) lowerSend(e *net.Edge, o *outcome, all assignments, transition *automata.Transition, step *annotation.Step) {
	step.Receiver, step.Sends = t.agents[e.Message.Party], cmp.Or(e.Message.Fault, e.Message.Operation)
	for _, m := range t.messages[e] {
		step.Sender = t.agents[m.Sender]
		t.carry(all, m)
		t.deliver(all, m, e.Message.Party)
	}
	for i, held := range o.delivered {
		m := t.byOrigin[held]
		t.deliver(all, m, e.Message.Party)
		if i == 0 {
			step.Sender = t.agents[m.Sender]
			transition.Text += ", passing on " + m.Sender + "'s " + m.wording.Operation
		} else {
			transition.Text += " and " + m.Sender + "'s " + m.wording.Operation
		}
	}
	options := t.provenance.MayDeliver(e, o.fulfilled)
	for _, option := range options {
		t.deliverIf(all, option.When, t.byOrigin[option.Message], e.Message.Party)
	}
	if len(options) > 0 {
		transition.Text += ", passing on the answers that it has gathered"
	}
	if len(o.delivered) == 1 && len(t.messages[t.byOrigin[o.delivered[0]].edge]) > 1 {
		transition.Name += "_" + t.byOrigin[o.delivered[0]].short
	}
}

func (t *translator) lowerSilence(e *net.Edge, all assignments) {
	for _, b := range t.behavioursOn[e] {
		t.send(all, annotation.Silence, b.clause.Debtor, b.clause.Creditor)
		t.colourAhead(e, 0, b.clause.Debtor, all)
	}
}

// colourAhead gives a service its next colour as soon as it sends a message, if the message
// makes that trace label unavoidable.
func (t *translator) colourAhead(e *net.Edge, class int, service string, all assignments) {
	if next := t.nextColour(e, class, service, untilNextMessage); next != eitherColour {
		all[t.colours[service]] = expr.Bool(next == green)
	}
}

func (t *translator) carry(all assignments, m *message) {
	if a, ok := t.carried[m]; ok {
		all[a.Var] = a.Value
	}
}
