package protocol

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A buffer is the part of a medium that holds some messages: a flag, a counter
// or a queue.
type buffer interface {
	// transfer lists the outcomes of receiving one of its messages and then sending
	// one. Either may be NoMessage. The guards exclude each other.
	transfer(receive, send MessageID) []outcome
	// full holds wherever a send may overflow.
	full() *expr.Expr
}

// An outcome is what a cell does to the medium, in the states where its guard holds.
type outcome struct {
	step
	overflows bool
}

// A flag carries one message of a set. Once sent, it can always be received.
type flag struct{ sent expr.Var }

func (f flag) full() *expr.Expr { return expr.Bool(false) }

func (f flag) transfer(receive, _ MessageID) []outcome {
	if receive != NoMessage {
		return []outcome{{step: when(expr.Is(f.sent, 1))}}
	}
	return []outcome{{step: set(f.sent, expr.Const(1))}}
}

// A counter carries one message of a bag.
type counter struct {
	copies   expr.Var
	capacity int
}

func (c counter) full() *expr.Expr { return expr.Is(c.copies, c.capacity) }

func (c counter) transfer(receive, send MessageID) []outcome {
	present := when(expr.Not(expr.Is(c.copies, 0)))
	switch {
	case receive == NoMessage:
		return []outcome{{step: when(expr.Not(c.full())).and(add(c.copies, 1))}, {when(c.full()), true}}
	case send == NoMessage:
		return []outcome{{step: present.and(add(c.copies, -1))}}
	}
	return []outcome{{step: present}}
}

// add changes a variable by a constant.
func add(v expr.Var, amount int) step {
	switch {
	case amount > 0:
		return set(v, expr.Binary(expr.OpAdd, expr.Ref(v), expr.Const(amount)))
	case amount < 0:
		return set(v, expr.Binary(expr.OpSub, expr.Ref(v), expr.Const(-amount)))
	}
	return step{}
}

// A queue has its oldest message in the first slot. Slots beyond its length are
// empty, so that two states with the same messages are the same state.
type queue struct {
	medium   Medium
	messages []MessageID
	slots    []expr.Var
	length   expr.Var
}

// empty is the value of an unused slot.
const empty = 0

func (m *Model) newQueue(from Queue, n Network) *queue {
	q := &queue{medium: n.Medium, messages: from.Messages}
	values := expr.EnumerationType(append([]string{"(empty)"}, m.protocol.Names(from.Messages)...)...)
	for i := range n.Capacity {
		q.slots = append(q.slots, m.declare(fmt.Sprintf("%s[%d]", from.Name, i), values))
	}
	q.length = m.declare(from.Name+" length", expr.RangeType(0, n.Capacity))
	return q
}

func (q *queue) value(message MessageID) int { return 1 + slices.Index(q.messages, message) }

func (q *queue) full() *expr.Expr { return expr.Is(q.length, len(q.slots)) }

// transfer has a case for each position of the oldest copy of the received
// message, so that in each case the others move up by a constant.
func (q *queue) transfer(receive, send MessageID) []outcome {
	if receive == NoMessage {
		return q.finish(step{}, 0, send)
	}
	var outcomes []outcome
	var notEarlier step
	for position, slot := range q.slots {
		here := expr.Is(slot, q.value(receive))
		removed := position + 1
		if q.medium == StuttFIFO {
			removed = position // the message stays, to be received again
		}
		outcomes = append(outcomes, q.finish(when(here).and(notEarlier), removed, send)...)
		if q.medium == FIFO {
			break
		}
		notEarlier = notEarlier.and(when(expr.Not(here)))
	}
	return outcomes
}

// finish removes the oldest messages, and then sends one.
func (q *queue) finish(found step, removed int, send MessageID) []outcome {
	if send == NoMessage {
		return []outcome{{step: found.and(q.rewrite(removed, NoMessage))}}
	}
	var outcomes []outcome
	if removed == 0 {
		// As in csv2uppaal, a full stuttering queue overflows even on a repeat.
		outcomes = append(outcomes, outcome{found.and(when(q.full())), true})
		found = found.and(when(expr.Not(q.full())))
	}
	if q.medium == StuttFIFO {
		repeat := q.isNewest(send)
		outcomes = append(outcomes, outcome{step: found.and(when(repeat)).and(q.rewrite(removed, NoMessage))})
		found = found.and(when(expr.Not(repeat)))
	}
	return append(outcomes, outcome{step: found.and(q.rewrite(removed, send))})
}

func (q *queue) isNewest(message MessageID) *expr.Expr {
	var cases []*expr.Expr
	for i, slot := range q.slots {
		cases = append(cases, expr.And(expr.Is(q.length, i+1), expr.Is(slot, q.value(message))))
	}
	return expr.Or(cases...)
}

// rewrite drops the oldest messages, and appends one unless it is NoMessage.
func (q *queue) rewrite(removed int, appended MessageID) step {
	if appended == NoMessage && removed == 0 {
		return step{}
	}
	var s step
	for i, slot := range q.slots {
		value := expr.Const(empty)
		if i+removed < len(q.slots) {
			value = expr.Ref(q.slots[i+removed])
		}
		if appended != NoMessage && i+removed <= len(q.slots) {
			value = expr.If(expr.Is(q.length, i+removed), expr.Const(q.value(appended)), value)
		}
		s.writes = append(s.writes, expr.Assignment{Var: slot, Value: value})
	}
	if appended != NoMessage {
		removed--
	}
	return s.and(add(q.length, -removed))
}

// Queued returns what waits in the queue of a message, oldest first, in the
// state where the variables have these values. It is empty if there is no queue.
func (m *Model) Queued(message MessageID, values []int) []MessageID {
	q, ok := m.buffers[message].(*queue)
	if !ok {
		return nil
	}
	return lists.Map(q.slots[:values[q.length]], func(slot expr.Var) MessageID { return q.messages[values[slot]-1] })
}

// DescribeState describes each role and each queue that is not empty, in the state
// where the variables have these values.
func (m *Model) DescribeState(values []int) []string {
	var parts []string
	for r, role := range m.protocol.Roles {
		parts = append(parts, fmt.Sprintf("%s is in %s", role.Name, role.States[values[m.states[r]]].Name))
	}
	for message, c := range m.buffers {
		if waiting := m.Queued(MessageID(message), values); len(waiting) > 0 && slices.Index(m.buffers, c) == message {
			parts = append(parts, "a queue holds "+strings.Join(m.protocol.Names(waiting), ", then "))
		}
	}
	return parts
}
