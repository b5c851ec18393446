package translate

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/messageflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A clause opens at its commitment label. Its behaviours are the first things that the debtor
// can do after that: each class of each message that answers the clause, and silence until an
// alarm fires. For
//
//	clause payment from Client to Bank
//	pick: onMessage Client.pay, onMessage Client.cancel, onAlarm
//
// they are pay, cancel and silence. A behaviour is undesired if every run from it meets a red
// label for the debtor next: see colours.go.

// A clause is one instance of a commitment, with its behaviours. A commitment has several
// instances if its label lies in code that the net has several copies of.
type clause struct {
	*net.Clause
	index      int // the index of its declaration in Net.Clauses
	instance   int
	earlier    int          // how many behaviours the instances before it have
	opening    *placedLabel // nil if no run reaches the label
	fulfilling []*net.Edge
	behaviours []*behaviour
	passed     []*net.Edge // the alarms and faults that the search has gone past
	explicit   *messageflow.Fulfilment
}

// A behaviour is a class of message on an edge, or the silence at an alarm.
type behaviour struct {
	clause  *clause
	index   int // among the clause's
	edge    *net.Edge
	class   int
	desired bool
}

// name tells the instances of a clause apart.
func (c *clause) name() string {
	if c.instance == 0 {
		return c.ID
	}
	return fmt.Sprintf("%s#%d", c.ID, c.instance+1)
}

func (b *behaviour) silent() bool { return b.edge.Kind == net.Alarm }

func (t *translator) findClauses() {
	t.behavioursOn = map[*net.Edge][]*behaviour{}
	for i, declared := range t.net.Clauses {
		openings, earlier := t.of(declared, net.CommitmentLabel), 0
		for instance := range max(len(openings), 1) {
			c := &clause{Clause: declared, index: i, instance: instance, earlier: earlier}
			t.clauses = append(t.clauses, c)
			if instance < len(openings) {
				c.opening = &openings[instance]
			}
			t.findFulfilment(c)
			if c.opening != nil && t.analysis.Reaches(c.opening.at) {
				t.findFirstMessages(c)
			}
			earlier += len(c.behaviours)
		}
	}
}

// findFulfilment finds the messages to the creditor that follow the clause's fulfilment labels.
// A clause that is owed to the process needs none, since the process has the message as soon as
// the debtor sends it.
func (t *translator) findFulfilment(c *clause) {
	if t.isProcess(c.Creditor) {
		return
	}
	for _, label := range t.own(c, net.FulfillmentLabel) {
		found := false
		walk([]*net.Location{label.at}, label.at.Branch, func(e *net.Edge) bool {
			toCreditor := e.Kind == net.Send && e.Message.Party == c.Creditor
			if found = found || toCreditor; toCreditor && !slices.Contains(c.fulfilling, e) {
				c.fulfilling = append(c.fulfilling, e)
			}
			return !toCreditor
		})
		if !found {
			t.errorf(label.Pos, "no message to %s, the creditor of %q, follows this fulfillment-label%s", c.Creditor, c.ID, nextAddressee(label))
		}
	}
}

// nextAddressee returns the hint for a fulfilment label that no message to the creditor
// follows.
func nextAddressee(label placedLabel) string {
	hint := "; put it before the invoke or reply that passes the message on"
	found := false
	walk([]*net.Location{label.at}, label.at.Branch, func(e *net.Edge) bool {
		if !found && e.Kind == net.Send {
			hint, found = "; the next message goes to "+e.Message.Party, true
		}
		return !found
	})
	return hint
}

// operations lists the operations that answer a clause, or nil if any operation does. If the
// process is the debtor, its fulfilment labels select the operations too, since a process often
// sends the creditor other messages first.
func (t *translator) operations(c *clause) []string {
	if c.Operation != "" {
		return []string{c.Operation}
	}
	var operations []string
	if t.isProcess(c.Debtor) {
		for _, e := range c.fulfilling {
			operations = append(operations, e.Message.Operation)
		}
	}
	return operations
}

func (t *translator) answers(c *clause, e *net.Edge, operations []string) bool {
	kind, party := net.Receive, c.Debtor
	if t.isProcess(c.Debtor) {
		kind, party = net.Send, c.Creditor
	}
	return e.Kind == kind && e.Message.Party == party && (operations == nil || slices.Contains(operations, e.Message.Operation)) &&
		!e.From[0].InSiblingsHandler(c.opening.at)
}

// findFirstMessages finds a clause's behaviours. It searches from the clause's label, and from
// the handlers that can take over before the label's branch has got an answer.
func (t *translator) findFirstMessages(c *clause) {
	operations := t.operations(c)
	t.findBehaviours(c, c.opening.at, operations, false)
	for _, detour := range c.opening.at.Branch.Detours() {
		t.findBehaviours(c, detour, operations, false)
	}
}

// awaited lists the operations on which the process is waiting for the debtor
// as an alarm fires: in its pick, or inside its scope.
func (t *translator) awaited(c *clause, alarm *net.Edge, operations []string) []string {
	var awaited []string
	for _, other := range alarm.From[0].Out {
		if t.answers(c, other, operations) {
			awaited = append(awaited, other.Message.Operation)
		}
	}
	if handler := alarm.Branch(); handler.Handler && alarm.From[0] == handler.Start {
		for _, b := range c.behaviours {
			if b.edge.Kind == net.Receive && handler.Fork.Wait.Encloses(b.edge.Branch()) {
				awaited = append(awaited, b.edge.Message.Operation)
			}
		}
	}
	return awaited
}

// findBehaviours finds the debtor's first messages after a location. A silence or a fault that
// is no violation leaves the clause open, so the search goes on from there, with late set, for
// a late message on the same operation.
func (t *translator) findBehaviours(c *clause, from *net.Location, operations []string, late bool) {
	stillOpen := func(l *net.Location) bool {
		return !late || !slices.ContainsFunc(l.Labels, func(label *net.Label) bool {
			return opensFor(label, c.Debtor) || traces(label, c.Debtor) && !label.Desired
		})
	}
	if !stillOpen(from) {
		return
	}
	var alarms, faults []*net.Edge
	t.analysis.Follow(dataflow.Route{From: from, Enter: stillOpen, Pass: func(e *net.Edge) bool {
		switch {
		case t.answers(c, e, operations) && t.isExcusedFault(c, e):
			faults = append(faults, e)
			return false
		case t.answers(c, e, operations):
			t.addBehaviours(c, e)
			return false
		case e.Kind == net.Alarm && (e.From[0] == e.Branch().Start && e.Branch().Handler || t.awaited(c, e, operations) != nil):
			alarms = append(alarms, e)
			return false
		}
		// What follows a scope is for the search through its body to find.
		return e.Kind != net.Join || !from.Branch.Handler || e != from.Branch.Fork.Join || from.Branch == c.opening.at.Branch
	}})
	for _, e := range slices.Concat(alarms, faults) {
		if slices.Contains(c.passed, e) {
			continue
		}
		c.passed = append(c.passed, e)
		if e.Kind == net.Receive {
			t.findBehaviours(c, e.To[0], []string{e.Message.Operation}, true)
		} else if awaited := t.awaited(c, e, operations); awaited == nil {
			t.findBehaviours(c, e.To[0], operations, late)
		} else if added := t.addBehaviours(c, e); added[0].desired {
			t.findBehaviours(c, e.To[0], awaited, true)
		}
	}
}

// isExcusedFault reports whether an edge takes a fault that is no violation. Such a fault
// neither fulfils the clause nor violates it, so a retry may still answer.
func (t *translator) isExcusedFault(c *clause, e *net.Edge) bool {
	return e.Kind == net.Receive && e.Message.Fault != "" && !t.provesUndesired(c, e, 0)
}

// addBehaviours gives a clause a behaviour for each class of message on an edge, and returns
// the new ones.
func (t *translator) addBehaviours(c *clause, e *net.Edge) []*behaviour {
	if slices.ContainsFunc(t.behavioursOn[e], func(b *behaviour) bool { return b.clause == c }) {
		return nil
	}
	first := len(c.behaviours)
	for class := range t.classes(e) {
		b := &behaviour{clause: c, index: c.earlier + len(c.behaviours), edge: e, class: class}
		b.desired = !t.provesUndesired(c, e, class)
		c.behaviours, t.behavioursOn[e] = append(c.behaviours, b), append(t.behavioursOn[e], b)
	}
	return c.behaviours[first:]
}

func (t *translator) classes(e *net.Edge) int {
	if e.Kind == net.Receive {
		return t.values.Arrival(e).Classes()
	}
	return 1
}

// explicitFulfilments returns what the fulfilment labels add to the flow of data.
func (t *translator) explicitFulfilments() []*messageflow.Fulfilment {
	var fulfilments []*messageflow.Fulfilment
	for _, c := range t.clauses {
		if len(c.fulfilling) == 0 || t.isProcess(c.Debtor) {
			continue
		}
		desired := map[*messageflow.Message]bool{}
		c.explicit = &messageflow.Fulfilment{Clause: c.name(), Deliveries: c.fulfilling, Desired: func(m *messageflow.Message) bool { return desired[m] }}
		for _, b := range c.behaviours {
			if !b.silent() {
				desired[&t.messages[b.edge][b.class].Message] = b.desired
				c.explicit.Answers = append(c.explicit.Answers, b.edge)
			}
		}
		for _, label := range t.own(c, net.FulfillmentLabel) {
			c.explicit.Labelled = append(c.explicit.Labelled, label.at.In...)
			if label.at == t.net.Root.Start {
				c.explicit.Labelled = append(c.explicit.Labelled, label.at.Out...)
			}
		}
		fulfilments = append(fulfilments, c.explicit)
	}
	return fulfilments
}
