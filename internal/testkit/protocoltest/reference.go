package protocoltest

import (
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/protocol"
)

// Facts are what a plain search finds, written from the definitions and sharing
// nothing with the lowering.
type Facts struct {
	States, Transitions                 int
	Overflows, Invalid, Ends, Deadlocks bool
}

// A configuration has a list of messages for each channel, the oldest first. A
// set or a bag has a channel for each message.
type configuration struct {
	states, x, y []int
	channels     map[string][]protocol.MessageID
	last         string // names the cell that led here
}

func (c configuration) clone() configuration {
	return configuration{slices.Clone(c.states), slices.Clone(c.x), slices.Clone(c.y), maps.Clone(c.channels), ""}
}

func (c configuration) key() string {
	maps.DeleteFunc(c.channels, func(_ string, waiting []protocol.MessageID) bool { return len(waiting) == 0 })
	return fmt.Sprint(c.states, c.x, c.y, c.channels)
}

type reference struct {
	*protocol.Protocol
	network protocol.Network
	clocks  *protocol.Clocks
}

func (r reference) initial() configuration {
	zeros := make([]int, len(r.Roles))
	return configuration{zeros, zeros, zeros, map[string][]protocol.MessageID{}, ""}
}

func (r reference) channel(m protocol.MessageID) (string, protocol.Medium) {
	switch n := r.network; {
	case slices.Contains(n.Marked, m):
		return fmt.Sprint("message ", m), protocol.Set
	case !n.Medium.Queues():
		return fmt.Sprint("message ", m), n.Medium
	case n.Channels == protocol.Single:
		return "", n.Medium
	}
	name := ""
	for _, role := range r.Roles {
		name += fmt.Sprint(slices.ContainsFunc(role.Cells, func(c protocol.Cell) bool { return c.Receive == m }))
	}
	return name, r.network.Medium
}

func (r reference) receive(c configuration, m protocol.MessageID) bool {
	name, medium := r.channel(m)
	place := slices.Index(c.channels[name], m)
	if place < 0 || place > 0 && medium == protocol.FIFO {
		return false
	}
	if medium != protocol.Set && medium != protocol.StuttFIFO {
		place++
	}
	c.channels[name] = c.channels[name][place:]
	return true
}

func (r reference) send(c configuration, m protocol.MessageID) bool {
	name, medium := r.channel(m)
	waiting := c.channels[name]
	if medium != protocol.Set && len(waiting) == r.network.Capacity {
		return false
	}
	repeat := len(waiting) > 0 && waiting[len(waiting)-1] == m
	if !repeat || medium != protocol.Set && medium != protocol.StuttFIFO {
		c.channels[name] = append(slices.Clone(waiting), m)
	}
	return true
}

func (r reference) successors(c configuration) (list []configuration, overflows bool) {
	for i, role := range r.Roles {
		for j, cell := range role.Cells {
			if cell.From != c.states[i] {
				continue
			}
			next := c.clone()
			next.states[i], next.last = cell.To, fmt.Sprintf(" %d.%d", i, j)
			if !r.onTime(next, i, cell) || cell.Receive != protocol.NoMessage && !r.receive(next, cell.Receive) {
				continue
			}
			if cell.Send != protocol.NoMessage && !r.send(next, cell.Send) {
				overflows = true
				continue
			}
			list = append(list, next)
		}
	}
	if r.clocks != nil && slices.Max(c.x) <= r.clocks.TireOut {
		next := c.clone()
		for i := range r.Roles {
			next.x[i], next.y[i] = c.x[i]+1, min(c.y[i]+1, r.clocks.MinDelay)
		}
		list = append(list, next)
	}
	return list, overflows
}

func (r reference) onTime(c configuration, role int, cell protocol.Cell) bool {
	if r.clocks == nil || cell.From != cell.To {
		c.x[role] = 0
		return true
	}
	allowed := c.x[role] <= r.clocks.TireOut && c.y[role] >= r.clocks.MinDelay
	c.y[role] = 0
	return allowed
}

func (r reference) ended(c configuration) bool {
	for i, role := range r.Roles {
		if !role.States[c.states[i]].Final {
			return false
		}
	}
	return true
}

// Reference searches the untimed model.
func Reference(p *protocol.Protocol, n protocol.Network) Facts {
	r := reference{p, n, nil}
	var facts Facts
	todo := []configuration{r.initial()}
	seen := map[string]bool{todo[0].key(): true}
	for ; len(todo) > 0; todo = todo[1:] {
		c := todo[0]
		successors, overflows := r.successors(c)
		facts.States++
		facts.Transitions += len(successors)
		facts.Overflows = facts.Overflows || overflows
		facts.Ends = facts.Ends || r.ended(c)
		facts.Deadlocks = facts.Deadlocks || len(successors) == 0 && !overflows && !r.ended(c)
		for i, role := range p.Roles {
			facts.Invalid = facts.Invalid || role.States[c.states[i]].Name == protocol.Invalid
		}
		for _, next := range successors {
			if key := next.key(); !seen[key] {
				seen[key] = true
				todo = append(todo, next)
			}
		}
	}
	return facts
}

// Terminates reports whether every timed run reaches the end or an overflow.
func Terminates(p *protocol.Protocol, n protocol.Network, clocks protocol.Clocks) bool {
	r := reference{p, n, &clocks}
	good := map[string]bool{} // false while on the stack, so that a cycle fails
	var visit func(configuration) bool
	visit = func(c configuration) bool {
		key := c.key()
		if known, seen := good[key]; seen || r.ended(c) {
			return known || !seen
		}
		good[key] = false
		successors, overflows := r.successors(c)
		good[key] = (overflows || len(successors) > 0) &&
			!slices.ContainsFunc(successors, func(next configuration) bool { return !visit(next) })
		return good[key]
	}
	return visit(r.initial())
}

// Runs returns every sequence of so many cells, or fewer, that the roles can take.
func Runs(p *protocol.Protocol, n protocol.Network, length int) map[string]bool {
	r := reference{p, n, nil}
	runs := map[string]bool{}
	var extend func(c configuration, run string, left int)
	extend = func(c configuration, run string, left int) {
		runs[run] = true
		if left > 0 {
			successors, _ := r.successors(c)
			for _, next := range successors {
				extend(next, run+next.last, left-1)
			}
		}
	}
	extend(r.initial(), "", length)
	return runs
}
