package protocol

import (
	"fmt"
	"slices"
	"strings"
)

// Queued returns what waits in the queue of a message, oldest first, in the
// state where the variables have these values. It is empty if there is no queue.
func (m *Model) Queued(message MessageID, values []int) []MessageID {
	q, ok := m.buffers[message].(*queue)
	if !ok {
		return nil
	}
	var waiting []MessageID
	for _, slot := range q.slots[:values[q.length]] {
		waiting = append(waiting, q.messages[values[slot]-1])
	}
	return waiting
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
