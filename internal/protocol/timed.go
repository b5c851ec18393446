package protocol

import (
	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
)

// Tick names the transition in which one unit of time passes.
const Tick = "tick"

// LowerTimed returns the tire-out model, with the property Terminates. A run
// stops once all roles have ended.
func (p *Protocol) LowerTimed(n Network, clocks Clocks) *Model {
	m := p.timed(n, clocks)
	running := expr.Not(m.ended())
	for i := range m.Transitions {
		m.Transitions[i].Guard = expr.And(m.Transitions[i].Guard, running)
	}
	return m
}

// timed gives each role two clocks: x since its last progress, and y since its
// last retransmission. Every bound on them is closed, so by digitisation integer
// clocks give the same verdicts as dense time.
func (p *Protocol) timed(n Network, clocks Clocks) *Model {
	m := p.newModel(n)
	var progress, retransmission []step // for each role
	var tick step
	for _, role := range p.Roles {
		x := m.declare(role.Name+" x", expr.RangeType(0, clocks.TireOut+1))
		y := m.declare(role.Name+" y", expr.RangeType(0, clocks.MinDelay))
		beforeTireOut, afterMinDelay := expr.Not(expr.Is(x, clocks.TireOut+1)), expr.Is(y, clocks.MinDelay)
		progress = append(progress, set(x, expr.Const(0)))
		retransmission = append(retransmission, when(afterMinDelay, beforeTireOut).and(set(y, expr.Const(0))))
		later := expr.If(afterMinDelay, expr.Ref(y), expr.Binary(expr.OpAdd, expr.Ref(y), expr.Const(1)))
		tick = tick.and(when(beforeTireOut)).and(add(x, 1)).and(set(y, later))
	}
	m.addCells(func(role int, c Cell) step {
		if c.Retransmits() {
			return retransmission[role]
		}
		return progress[role]
	})
	m.Transitions = append(m.Transitions, automata.Transition{
		Name: Tick, Guard: expr.And(tick.guard...), Assignments: tick.writes, Text: "one unit of time passes",
	})
	m.addAtoms()
	m.Properties = []automata.Property{p.termination()}
	return m
}
