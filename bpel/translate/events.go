package translate

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/messageflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

func (c *clause) event(kind annotation.EventKind, pos source.Pos) annotation.Event {
	return annotation.Event{Kind: kind, Pos: pos, Clause: c.index, Instance: c.instance, Behaviour: annotation.None}
}

// findEvents works out what each label and each wait means to each clause.
func (t *translator) findEvents() {
	t.labelEvents, t.waitEvents = map[*net.Label][]annotation.Event{}, map[*net.Location][]annotation.Event{}
	t.fields = map[*net.Edge][]messageflow.Field{}
	for _, c := range t.clauses {
		if c.opening == nil {
			continue
		}
		t.note(c, c.opening.Label, annotation.Opens)
		for _, label := range t.own(c, net.RecoveryLabel) {
			t.note(c, label.Label, annotation.Recovers)
		}
		t.noteDebtorsLabels(c)

		noted := map[*net.Location]bool{}
		for _, b := range c.behaviours {
			if at := b.edge.From[0]; b.edge.Kind == net.Receive && !b.edge.Message.NoTimeout && !at.HasAlarm() && !noted[at] {
				noted[at] = true
				t.waitEvents[at] = append(t.waitEvents[at], c.event(annotation.Waits, t.net.Activities[b.edge.Activity].Pos))
			}
		}
	}
}

func (t *translator) note(c *clause, label *net.Label, kind annotation.EventKind) {
	event := c.event(kind, label.Pos)
	if !slices.ContainsFunc(t.labelEvents[label], func(e annotation.Event) bool { return e.Clause == c.index && e.Instance == c.instance }) {
		t.labelEvents[label] = append(t.labelEvents[label], event)
	}
}

// noteDebtorsLabels follows a clause's branch until it opens another clause for
// the same debtor, after which no colour concerns this one.
func (t *translator) noteDebtorsLabels(c *clause) {
	goesOn := func(passed []*net.Label) bool {
		for _, label := range passed {
			switch {
			case opensFor(label, c.Debtor) && label.Clause != c.Clause:
				t.note(c, label, annotation.Supersedes)
				return false
			case traces(label, c.Debtor) && label.Desired:
				t.note(c, label, annotation.TurnsGreen)
			case traces(label, c.Debtor):
				t.note(c, label, annotation.TurnsRed)
			}
		}
		return true
	}
	if !goesOn(c.opening.later()) {
		return
	}
	from := []*net.Location{c.opening.at}
	for _, detour := range c.opening.at.Branch.Detours() {
		if goesOn(detour.Labels) {
			from = append(from, detour)
		}
	}
	last, at := max(t.lastTrace[c.Debtor], t.lastOpening[c.Debtor]), c.opening.at
	// Only a loop around its flow leads back to the start of the label's branch.
	again := false
	walk(from, at.Branch, func(e *net.Edge) bool {
		again = again || slices.Contains(e.To[1:], at)
		passes := (e.From[0] == at || e.From[0].InSiblingsHandler(at) || goesOn(e.LabelsBefore())) && (e.To[0].InSiblingsHandler(at) || goesOn(labelsAfter(e)))
		return passes && e.To[0].Earliest <= last
	})
	if again {
		goesOn(at.Labels)
	}
}

// labelsAfter returns the labels that an edge passes after it acts. For a fork, that includes
// the labels of the branches that have no step of their own.
func labelsAfter(e *net.Edge) []*net.Label {
	passed := e.LabelsAfter()
	for _, start := range e.To[1:] {
		if start == start.Branch.End {
			passed = slices.Concat(passed, start.Labels)
		}
	}
	return passed
}

// guessEvents returns an event with the cells that an edge's condition reads, for the
// transition that guesses the outcome. It returns none for a condition that names no variable,
// since that may read anything.
func (t *translator) guessEvents(e *net.Edge) []annotation.Event {
	reads := e.Guard.Condition.Reads(e.Guard.Condition.XPath)
	if len(t.clauses) == 0 || len(reads) == 0 || slices.ContainsFunc(reads, net.AccessPath.IsRegister) {
		return nil
	}
	return []annotation.Event{{Kind: annotation.Copies, Pos: e.Pos, Clause: annotation.None, Behaviour: annotation.None, From: accessPaths(t.provenance.Read(reads...))}}
}

// events lists those of an edge in one case: with a class of message, or
// with some explicit fulfilments.
func (t *translator) events(e *net.Edge, class int, fulfilled []*messageflow.Fulfilment) []annotation.Event {
	if len(t.clauses) == 0 {
		return nil
	}
	var events []annotation.Event
	for _, label := range e.LabelsBefore() {
		events = append(events, t.labelEvents[label]...)
	}
	if e.From[0] == t.net.Root.Start {
		events = append(events, t.waitEvents[e.From[0]]...)
	}
	events = slices.Concat(events, t.messageEvents(e, fulfilled), t.copyEvents(e))
	for _, b := range t.behavioursOn[e] {
		if b.class != class {
			continue
		}
		event := b.clause.event(annotation.Behaves, e.Pos)
		event.Behaviour = b.index
		if e.Kind == net.Receive {
			event.From, event.To = t.answerPaths(b)
		}
		events = append(events, event)
	}
	for _, label := range labelsAfter(e) {
		events = append(events, t.labelEvents[label]...)
	}
	return append(events, t.waitEvents[e.To[0]]...)
}

// answerPaths returns the names of an answer's fields, and all the cells that hold the answer.
// The cells of the named fields come first, in the same order.
func (t *translator) answerPaths(b *behaviour) (fields, holders []annotation.AccessPath) {
	var cells []net.AccessPath
	if m := b.edge.Message; b.desired && !t.isProcess(b.clause.Creditor) {
		if t.fields[b.edge] == nil {
			t.fields[b.edge] = t.provenance.Fields(b.edge)
		}
		for _, f := range t.fields[b.edge] {
			fields, cells = append(fields, annotation.AccessPath(cmp.Or(m.Fault, m.Operation)+" "+f.Name)), append(cells, f.Cell)
		}
	}
	others := slices.DeleteFunc(t.provenance.Filled(b.edge), func(cell net.AccessPath) bool { return slices.Contains(cells, cell) })
	return fields, accessPaths(append(cells, others...), b.clause.explicit)
}

func (t *translator) messageEvents(e *net.Edge, fulfilled []*messageflow.Fulfilment) []annotation.Event {
	event := annotation.Event{Pos: e.Pos, Clause: annotation.None, Behaviour: annotation.None}
	switch e.Kind {
	case net.Receive:
		var answered []*messageflow.Fulfilment
		for _, b := range t.behavioursOn[e] {
			answered = appendNew(answered, b.clause.explicit)
		}
		event.Kind, event.Party, event.To = annotation.Takes, t.agents[e.Message.Party], accessPaths(t.provenance.Overwritten(e), answered...)
		return []annotation.Event{event}
	case net.Send:
		event.Kind, event.Party, event.From = annotation.Passes, t.agents[e.Message.Party], accessPaths(t.provenance.Sent(e), fulfilled...)
		return []annotation.Event{event}
	default:
		return nil
	}
}

func (t *translator) copyEvents(e *net.Edge) []annotation.Event {
	var events []annotation.Event
	for _, transfer := range t.provenance.Transfers(e) {
		event := annotation.Event{Kind: annotation.Copies, Pos: e.Pos, Clause: annotation.None, Behaviour: annotation.None}
		event.From, event.To = accessPaths(transfer.From), []annotation.AccessPath{annotation.AccessPath(transfer.To.String())}
		if transfer.Opaque {
			event.Kind = annotation.Hides
		}
		events = append(events, event)
	}
	return events
}

// accessPaths converts some cells, and the paths at which some fulfilments keep their answers.
func accessPaths(cells []net.AccessPath, fulfilments ...*messageflow.Fulfilment) []annotation.AccessPath {
	var list []annotation.AccessPath
	for _, cell := range cells {
		list = append(list, annotation.AccessPath(cell.String()))
	}
	for _, f := range fulfilments {
		if f != nil {
			list = append(list, annotation.AccessPath(f.Path().String()))
		}
	}
	return list
}
