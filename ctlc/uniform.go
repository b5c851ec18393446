package ctlc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// A uniformSearch implements uniform.Search, which says what it looks for.
type uniformSearch struct {
	ctx     context.Context
	options Options
	reading Reading
	solver  *solver
	initial []ID
	syntax  *Checker // has no graph; it reduces the formulas for bounds
	system  *Checker // the last one that was explored
	closed  bool     // the first system has no choice, so it is the only one
}

// NewUniformSearch implements uniform.NewSearch. Its receiver may be nil.
func (*strategist) NewUniformSearch(ctx context.Context, whole Model, agents []string, reading Reading, options Options) (*uniformSearch, error) {
	model := interpretedOf(whole)
	if model == nil {
		return nil, errors.New("ctlc: uniform strategies need a model from package ispl")
	}
	u := &uniformSearch{ctx: ctx, options: options.withDefaults(), reading: reading}
	u.options.Task = nil
	err := attempt(func() {
		for _, agent := range agents {
			if !slices.Contains(model.Agents(), agent) {
				crash.Abort(fmt.Errorf("ctlc: there is no agent %q", agent))
			}
		}
		u.syntax = newChecker(model, reading)
		states := newVisited(model.Words())
		a := newArena(model, agents, u.need)
		a.number, a.state = states.intern, states.state
		u.solver = newSolver(a, u.options)
	})
	if err != nil {
		return nil, err
	}
	return u, nil
}

func (u *uniformSearch) need(bytes int64) {
	crash.Abort(u.ctx.Err())
	if bytes > u.options.MaxMemory {
		crash.Abort(ErrMemoryLimit)
	}
}

// Tried returns the number of systems that have been tried, and the states of the largest.
func (u *uniformSearch) Tried() (systems, states int) { return u.solver.strategies, u.solver.largest }

// Find returns a checker for a system in which a formula holds, or nil if there is
// none. A limit is a *LimitError.
func (u *uniformSearch) Find(f *formula.Formula) (*Checker, error) {
	found := false
	err := attempt(func() {
		n, s := u.syntax.reducer.all([]*formula.Formula{f})[0].node, u.solver
		if u.system == nil {
			u.start()
		}
		if found = u.holds(f); found || u.closed {
			return
		}
		s.restart(maxStates)
		found = s.solve(&objective{
			sources: u.initial,
			refutes: func(v *view) bool { return u.refutes(newBounds(v, s.arena, u.syntax), n) },
			accepts: func() bool { u.explore(); return u.holds(f) },
		})
	})
	if !found || err != nil {
		return nil, errorOf(err, u.solver.failed)
	}
	return u.system, nil
}

// start explores the system in which each player takes its first action.
func (u *uniformSearch) start() {
	u.solver.strategies++
	u.explore()
	g := u.system.graph
	u.closed = !g.model.(*restricted).chose.Load()
	if !u.closed {
		u.initial = lists.Map(lists.Below(ID(g.initial)), func(id ID) ID { return u.solver.number(g.State(id)) })
	}
}

// explore makes the solver's strategies the present system.
func (u *uniformSearch) explore() {
	s, options := u.solver, u.options
	model := &restricted{interpreted: s.model, players: s.players, masks: s.masks, actions: map[string]int{}}
	for key, number := range s.byLocal {
		if int(number) < len(s.chosen) && s.chosen[number] != undecided {
			model.actions[key] = s.points[number].options[s.chosen[number]]
		}
	}
	options.MaxMemory = max(1, options.MaxMemory-s.bytes)
	graph, err := Explore(u.ctx, model, options)
	if graph != nil {
		s.largest = max(s.largest, graph.Len())
	}
	crash.Abort(err)
	system, err := NewChecker(u.ctx, graph, u.reading)
	crash.Abort(err)
	u.system = system
}

// holds decides a formula in the present system.
func (u *uniformSearch) holds(f *formula.Formula) (holds bool) {
	c := u.system
	crash.Abort(c.with(f, needsSteps, func(p property) {
		holds = (c.reducer.reading != Standard || c.graph.initial == 0 || !c.live.empty()) && c.decide(p.node)
	}))
	return holds
}

// refutes reports whether a formula fails in every system that completes the partial
// strategy of some bounds.
func (u *uniformSearch) refutes(b *bounds, n *node) bool {
	holds, noneCounts := b.eval(n, possibly), u.syntax.reducer.reading == Standard
	for s := range ID(b.sources) {
		if !holds.has(s) && (b.fair == nil || b.alive(surely).has(s)) {
			return true
		}
		noneCounts = noneCounts && b.fair != nil && (!holds.has(s) || !b.alive(possibly).has(s))
	}
	return noneCounts
}

// A restricted model is one whose players follow uniform strategies.
type restricted struct {
	interpreted
	players []int
	masks   []State
	actions map[string]int // by localKey; without an entry, the first that is enabled
	chose   atomic.Bool    // some player has had several actions

	inspecting sync.Mutex
	inspect    func(State) [][]int // the Protocols of Graph.held
}

func (m *restricted) Protocols() func(State) [][]int {
	protocols := m.interpreted.Protocols()
	var key []byte
	var enabled [][]int
	return func(from State) [][]int {
		enabled = append(enabled[:0], protocols(from)...)
		for _, agent := range m.players {
			if len(enabled[agent]) > 1 {
				key = localKey(key[:0], agent, m.masks[agent], from)
				if !m.chose.Load() {
					m.chose.Store(true)
				}
				i := 0
				if action, decided := m.actions[string(key)]; decided {
					i = slices.Index(enabled[agent], action)
				}
				enabled[agent] = enabled[agent][i : i+1]
			}
		}
		return enabled
	}
}

func (m *restricted) HeldMover(group []string) func(State, []int, *Steps) int {
	protocols, move := m.Protocols(), m.interpreted.HeldMover(group)
	var all []int
	return func(from State, held []int, out *Steps) int {
		all = append(all[:0], held...)
		enabled := protocols(from)
		for _, agent := range m.players {
			if len(enabled[agent]) == 0 || held[agent] != strategy.Free && held[agent] != enabled[agent][0] {
				return 0
			}
			all[agent] = enabled[agent][0]
		}
		return move(from, all, out)
	}
}

func (m *restricted) Mover(group []string) func(State, *Steps) int {
	move, free := m.HeldMover(group), allFree(m)
	return func(from State, out *Steps) int { return move(from, free, out) }
}

func (m *restricted) Stepper() func(State, *Steps) {
	move := m.Mover(nil)
	return func(from State, out *Steps) { move(from, out) }
}

// Held returns, by agent, the action that its strategy takes in a state, or Free.
// It is nil unless the checker is one that a uniformSearch found.
func (c *strategist) Held(id ID) []int { return c.graph.held(id) }

func (g *Graph) held(id ID) []int {
	m, ok := g.model.(*restricted)
	if !ok {
		return nil
	}
	m.inspecting.Lock()
	defer m.inspecting.Unlock()
	if m.inspect == nil {
		m.inspect = m.Protocols()
	}
	held, enabled := allFree(m), m.inspect(g.State(id))
	for _, agent := range m.players {
		if len(enabled[agent]) > 0 {
			held[agent] = enabled[agent][0]
		}
	}
	return held
}
