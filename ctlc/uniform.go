package ctlc

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A UniformSearch checks formulas as MCMAS does with -uniform. Some agents get a
// uniform strategy in place of their protocol: one enabled action for each local
// state. Each choice of strategies gives a system with its own reachable states,
// and a formula is true if it holds in some system. It is for one goroutine at a time.
//
// A system with no fair path satisfies every formula. It counts in the readings of
// MCMAS, and not in the Standard one.
type UniformSearch struct {
	ctx     context.Context
	options Options
	reading Reading
	solver  *solver
	initial []ID
	syntax  *Checker // has no graph; it reduces the formulas for bounds
	system  *Checker // the last one that was explored
	closed  bool     // the first system has no choice, so it is the only one
}

// NewUniformSearch returns a search in which some agents follow strategies. Of the
// options, MaxStates bounds each system, and also the states of all that fail for
// one formula. Task is not used.
func NewUniformSearch(ctx context.Context, model Interpreted, agents []string, reading Reading, options Options) (*UniformSearch, error) {
	u := &UniformSearch{ctx: ctx, options: options.withDefaults(), reading: reading}
	u.options.Task = nil
	err := attempt(func() {
		for _, agent := range agents {
			if !slices.Contains(model.Agents(), agent) {
				abort(fmt.Errorf("ctlc: there is no agent %q", agent))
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

func (u *UniformSearch) need(bytes int64) {
	abort(u.ctx.Err())
	if bytes > u.options.MaxMemory {
		abort(ErrMemoryLimit)
	}
}

// Tried returns the number of systems that have been tried, and the states of the largest.
func (u *UniformSearch) Tried() (systems, states int) { return u.solver.strategies, u.solver.largest }

// Find returns a checker for a system in which a formula holds, or nil if there is
// none. A limit is a *LimitError.
func (u *UniformSearch) Find(f *formula.Formula) (*Checker, error) {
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
		found = s.solve(&quest{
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

// start explores the system in which each holder takes its first action.
func (u *UniformSearch) start() {
	u.solver.strategies++
	u.explore()
	g := u.system.graph
	u.closed = !g.model.(*restricted).chose.Load()
	if !u.closed {
		u.initial = lists.Map(lists.Below(ID(g.initial)), func(id ID) ID { return u.solver.number(g.State(id)) })
	}
}

// explore makes the solver's strategies the present system.
func (u *UniformSearch) explore() {
	s, options := u.solver, u.options
	model := &restricted{Interpreted: s.model, holders: s.holders, masks: s.masks, actions: map[string]int{}}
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
	abort(err)
	system, err := NewChecker(u.ctx, graph, u.reading)
	abort(err)
	u.system = system
}

// holds decides a formula in the present system.
func (u *UniformSearch) holds(f *formula.Formula) (holds bool) {
	c := u.system
	abort(c.with(f, needsSteps, func(p property) {
		holds = (c.reducer.reading != Standard || c.graph.initial == 0 || !c.live.empty()) && c.decide(p.node)
	}))
	return holds
}

// refutes reports whether a formula fails in all systems that some bounds stand for.
func (u *UniformSearch) refutes(b *bounds, n *node) bool {
	holds, hopeless := b.eval(n, possibly), u.syntax.reducer.reading == Standard
	for s := range ID(b.sources) {
		if !holds.has(s) && (b.fair == nil || b.alive(surely).has(s)) {
			return true
		}
		hopeless = hopeless && b.fair != nil && (!holds.has(s) || !b.alive(possibly).has(s))
	}
	return hopeless
}

// A restricted model is one whose holders follow uniform strategies.
type restricted struct {
	Interpreted
	holders []int
	masks   []State
	actions map[string]int // by localKey; without an entry, the first that is enabled
	chose   atomic.Bool    // some holder has had several actions

	inspecting sync.Mutex
	inspect    func(State) [][]int // the Protocols of Graph.Held
}

func (m *restricted) Protocols() func(State) [][]int {
	protocols := m.Interpreted.Protocols()
	var key []byte
	var enabled [][]int
	return func(from State) [][]int {
		enabled = append(enabled[:0], protocols(from)...)
		for _, agent := range m.holders {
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
	protocols, move := m.Protocols(), m.Interpreted.HeldMover(group)
	var all []int
	return func(from State, held []int, out *Steps) int {
		all = append(all[:0], held...)
		enabled := protocols(from)
		for _, agent := range m.holders {
			if len(enabled[agent]) == 0 || held[agent] != Free && held[agent] != enabled[agent][0] {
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

// Held returns the actions that the agents' strategies take in a state, as Step has
// them. It is nil unless the graph is that of a system that a UniformSearch found.
func (g *Graph) Held(id ID) []int {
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
	for _, agent := range m.holders {
		if len(enabled[agent]) > 0 {
			held[agent] = enabled[agent][0]
		}
	}
	return held
}
