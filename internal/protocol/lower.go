package protocol

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Model is a protocol on a network, as a system that the checker takes. Each
// transition is one way to take a cell. A step that would overflow the medium is
// no transition: the atom Overflows holds where one could be taken.
type Model struct {
	*automata.System
	// Overflowing has the steps that would overflow, as transitions with no effect.
	Overflowing []Overflow
	// Moves[i] is the cell behind Transitions[i]. The passing of time has none.
	Moves []Move

	protocol *Protocol
	declared map[string]bool // the names of the variables
	states   []expr.Var      // of each role
	buffers  []buffer        // of each message
}

// An Overflow is a step for which the medium has no room.
type Overflow struct {
	automata.Transition
	Message MessageID
	Move    Move
}

// A Move is a cell with names in place of indexes. It may receive or send nothing.
type Move struct{ Role, Receives, Sends, From, To string }

// The atoms of a model, beside automata.Final.
const (
	Violation = "invalid"   // some role is in Invalid
	Ended     = "ended"     // every role is in a final state
	Overflows = "overflows" // some role can send what does not fit
)

// maxWrites bounds the assignments to the slots of queues in a model, which
// takes some 500 bytes for each. It admits the largest published table at MaxCapacity.
const maxWrites = 3_000_000

// CheckSize refuses a network on which the model would not fit in memory. A
// cell rewrites a whole queue, and on a lossy one does so for each position in it.
func (p *Protocol) CheckSize(n Network) error {
	writes := 0
	for _, role := range p.Roles {
		for _, c := range role.Cells {
			ways := 1
			if c.Receive != NoMessage && n.Medium != FIFO {
				ways = n.Capacity
			}
			if c.Receive != NoMessage && c.Send != NoMessage {
				ways *= 2 // a second queue, or a repeat
			}
			writes += ways * n.Capacity
		}
	}
	if n.Medium.Queues() && writes > maxWrites {
		return fmt.Errorf("on %s of capacity %d, the model would have more than the limit of %s assignments; choose a smaller capacity",
			n.Medium.Title(), n.Capacity, phrase.Number(maxWrites))
	}
	return nil
}

// Lower returns the untimed model, with its four properties.
func (p *Protocol) Lower(n Network) *Model {
	m := p.newModel(n)
	m.addCells(func(int, Cell) step { return step{} })
	m.addAtoms()
	m.Properties = p.untimedProperties()
	return m
}

func (p *Protocol) newModel(n Network) *Model {
	m := &Model{System: &automata.System{Name: p.Name, Agents: []string{"Environment"}}, protocol: p, declared: map[string]bool{}}
	for _, role := range p.Roles {
		names := lists.Map(role.States, func(state State) string { return state.Name })
		m.states = append(m.states, m.declare(role.Name, expr.EnumerationType(names...)))
	}
	m.buffers = make([]buffer, len(p.Messages))
	for _, q := range p.Queues(n) {
		shared := m.newQueue(q, n)
		for _, message := range q.Messages {
			m.buffers[message] = shared
		}
	}
	for id, message := range p.Messages {
		switch {
		case n.Medium == Bag:
			m.buffers[id] = counter{m.declare("copies of "+message.Name, expr.RangeType(0, n.Capacity)), n.Capacity}
		case m.buffers[id] == nil:
			m.buffers[id] = flag{m.declare("sent "+message.Name, expr.BooleanType())}
		}
	}
	return m
}

func (m *Model) declare(name string, t expr.Type) expr.Var {
	for m.declared[name] {
		name += "'"
	}
	m.declared[name] = true
	m.Variables = append(m.Variables, automata.Variable{Name: name, Role: annotation.Data, Type: t})
	return expr.Var(len(m.Variables) - 1)
}

// A step is a guard and simultaneous assignments: all or part of a transition.
type step struct {
	guard  []*expr.Expr
	writes []expr.Assignment
}

// and returns the step that does both. They must write different variables.
func (s step) and(t step) step {
	return step{slices.Concat(s.guard, t.guard), slices.Concat(s.writes, t.writes)}
}

func when(conditions ...*expr.Expr) step { return step{guard: conditions} }

func set(v expr.Var, value *expr.Expr) step {
	return step{writes: []expr.Assignment{{Var: v, Value: value}}}
}

// addCells adds every cell's transitions, each joined with what timing gives it.
func (m *Model) addCells(timing func(role int, c Cell) step) {
	known := map[[2]MessageID][]outcome{}
	for r := range m.protocol.Roles {
		role := &m.protocol.Roles[r]
		for i, c := range role.Cells {
			own := when(expr.Is(m.states[r], c.From)).and(timing(r, c))
			if !c.Retransmits() {
				own = own.and(set(m.states[r], expr.Const(c.To)))
			}
			messages := [2]MessageID{c.Receive, c.Send}
			if known[messages] == nil {
				known[messages] = m.outcomes(c.Receive, c.Send)
			}
			text := m.protocol.Describe(role, c)
			move := Move{role.Name, m.protocol.nameOf(c.Receive), m.protocol.nameOf(c.Send), role.States[c.From].Name, role.States[c.To].Name}
			for way, o := range known[messages] {
				whole := own.and(o.step)
				t := automata.Transition{
					Name:  fmt.Sprintf("%s.%d.%d", role.Name, i+1, way+1),
					Guard: expr.And(whole.guard...), Origin: c.Pos, Text: text,
				}
				if o.overflows {
					m.Overflowing = append(m.Overflowing, Overflow{t, c.Send, move})
					continue
				}
				t.Assignments = whole.writes
				m.Transitions, m.Moves = append(m.Transitions, t), append(m.Moves, move)
			}
		}
	}
}

// outcomes lists what can come of receiving one message and then sending
// another. Their guards exclude each other.
func (m *Model) outcomes(receive, send MessageID) []outcome {
	switch {
	case receive == NoMessage && send == NoMessage:
		return []outcome{{}}
	case receive == NoMessage:
		return m.buffers[send].transfer(NoMessage, send)
	case send == NoMessage || m.buffers[send] == m.buffers[receive]:
		return m.buffers[receive].transfer(receive, send)
	}
	var both []outcome
	for _, in := range m.buffers[receive].transfer(receive, NoMessage) {
		for _, out := range m.buffers[send].transfer(NoMessage, send) {
			both = append(both, outcome{in.and(out.step), out.overflows})
		}
	}
	return both
}

func (m *Model) addAtoms() {
	var invalid []*expr.Expr
	for r, role := range m.protocol.Roles {
		invalid = append(invalid, expr.Is(m.states[r], role.Invalid()))
	}
	m.Atoms = []automata.Atom{
		{Name: Violation, Condition: expr.Or(invalid...)},
		{Name: Ended, Condition: m.ended()},
		{Name: Overflows, Condition: m.overflows()},
	}
}

func (m *Model) ended() *expr.Expr {
	var all []*expr.Expr
	for r, role := range m.protocol.Roles {
		var final []*expr.Expr
		for s, state := range role.States {
			if state.Final {
				final = append(final, expr.Is(m.states[r], s))
			}
		}
		all = append(all, expr.Or(final...))
	}
	return expr.And(all...)
}

// overflows first tests whether each message's buffer is full, which in
// most states saves looking at the cells.
func (m *Model) overflows() *expr.Expr {
	guards := make([][]*expr.Expr, len(m.buffers))
	for _, o := range m.Overflowing {
		guards[o.Message] = append(guards[o.Message], o.Guard)
	}
	var cases []*expr.Expr
	for message, c := range m.buffers {
		cases = append(cases, expr.And(c.full(), expr.Or(guards[message]...)))
	}
	return expr.Or(cases...)
}
