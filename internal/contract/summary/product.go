package summary

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A product is the state graph combined with the monitors of one clause. Its
// nodes are in breadth-first order, so the first of a kind has a shortest run.
type product struct {
	*job
	monitor monitor
	// exactOnly leaves out the steps that rest on an approximation.
	exactOnly bool

	monitorStates []monitorState
	monitorIDs    map[monitorState]int32
	nodeOf        []sparse // by monitor state and state: the node plus one
	reactions     []sparse // by monitor state and step number: the move plus one, or ignored
	moves         []*move
	nodes         []node
	tables        int64 // the bytes of all but the nodes and steps

	// steps and goals are the edges among the nodes of open questions, and the
	// nodes from which one step answers theirs.
	steps       [][2]int32
	goals       []int32
	raised, met [questions]bool
	violated    bool
	shown       map[int]bool
	waits       []wait
	unbuffered  []deliveryStep

	// breaches has the first step to each of the redLabels, and to each undesired behaviour.
	breaches  []node
	redLabels []source.Pos
	undesired []int
}

// An indexedGraph is the state graph, with the indexes that all clauses share.
type indexedGraph struct {
	system *automata.System
	graph  *ctlc.Graph
	space  *reduce.Space // nil unless the graph is reduced
	// stepNumbers numbers, from 1, the transitions that a monitor may react to.
	stepNumbers       []int32
	numbered          int32
	hasApproximations bool // some step that fires is approximate
	// firstEnabled has the nearest state from which each transition fires, and
	// ofClause those that fire and have an event of each clause.
	firstEnabled []ctlc.ID
	ofClause     [][]ctlc.Action
}

type node struct {
	monitor, parent int32
	state           ctlc.ID
	action          ctlc.Action // from the parent
}

// A move is a reaction whose states have their numbers.
type move struct {
	reaction
	ids   []int32
	noted bool // by noteBreach
}

// A wait is the first run to a place at which the process has no deadline.
type wait struct {
	pos source.Pos
	run node
}

const never = -1

func newIndexedGraph(system *automata.System, graph *ctlc.Graph, space *reduce.Space) *indexedGraph {
	r := &indexedGraph{system: system, graph: graph, space: space, stepNumbers: make([]int32, len(system.Transitions))}
	r.firstEnabled = slices.Repeat([]ctlc.ID{never}, len(system.Transitions))
	for state := ctlc.ID(graph.Len()) - 1; state >= 0; state-- {
		for _, action := range graph.Actions(state) {
			if action != ctlc.Rest {
				r.firstEnabled[action] = state
			}
		}
	}
	r.ofClause = make([][]ctlc.Action, len(annotation.Of(system).Clauses))
	for i, step := range annotation.Of(system).Steps {
		for _, e := range step.Events {
			if e.Clause != annotation.None && r.firstEnabled[i] != never {
				r.ofClause[e.Clause] = append(r.ofClause[e.Clause], ctlc.Action(i))
			}
		}
		r.hasApproximations = r.hasApproximations || r.approximate(ctlc.Action(i)) && r.firstEnabled[i] != never
		if len(step.Events) > 0 || r.approximate(ctlc.Action(i)) {
			r.numbered++
			r.stepNumbers[i] = r.numbered
		}
	}
	return r
}

func (r *indexedGraph) approximate(a ctlc.Action) bool {
	return len(r.system.Transitions[a].Assumptions) > 0
}

func (r *indexedGraph) final(state ctlc.ID) bool {
	actions := r.graph.Actions(state)
	return len(actions) == 0 || actions[0] == ctlc.Rest
}

// explore leaves a product unfinished if the job is cut short.
func (j *job) explore(m monitor, exactOnly bool) *product {
	p := &product{job: j, monitor: m, exactOnly: exactOnly, monitorIDs: map[monitorState]int32{}, shown: map[int]bool{}}
	for state := range ctlc.ID(j.graph.Initial()) {
		p.visit(node{p.number(monitorState{}), -1, state, ctlc.Rest})
		p.visit(node{p.number(monitorState{question: activation}), -1, state, ctlc.Rest})
	}
	p.raised[activation] = true
	for id := int32(0); int(id) < len(p.nodes); id++ {
		if id%64 == 0 && j.stops(p.bytes()) {
			break
		}
		if p.monitorStates[p.nodes[id].monitor].outcome == pending {
			p.expand(id)
		}
	}
	return p
}

// bytes allows for the slack of growing slices, and for what canReachGoal adds.
func (p *product) bytes() int64 {
	return p.tables + 40*int64(len(p.nodes)) + 20*int64(len(p.steps)+len(p.goals))
}

// monitorStateSize is about what a monitor state takes in the list and the map, or in a move.
const monitorStateSize = 400

func (p *product) number(w monitorState) int32 {
	id, known := p.monitorIDs[w]
	if !known {
		id = int32(len(p.monitorStates))
		p.monitorIDs[w], p.monitorStates = id, append(p.monitorStates, w)
		p.nodeOf, p.reactions = append(p.nodeOf, nil), append(p.reactions, nil)
		p.tables += monitorStateSize + int64(len(w.data.holders)+len(w.data.mayHold))
	}
	return id
}

func (p *product) entry(monitor int32, state ctlc.ID) *int32 {
	return p.nodeOf[monitor].at(int(state), p.graph.Len(), &p.tables)
}

func (p *product) visit(n node) int32 {
	entry := p.entry(n.monitor, n.state)
	if *entry == 0 {
		p.nodes = append(p.nodes, n)
		*entry = int32(len(p.nodes))
	}
	return *entry - 1
}

func (p *product) expand(id int32) {
	from := p.nodes[id]
	asking := p.monitorStates[from.monitor].question != status
	actions := p.graph.Actions(from.state)
	for i, state := range p.graph.Successors(from.state) {
		action := actions[i]
		if action == ctlc.Rest || p.exactOnly && p.approximate(action) {
			continue
		}
		next := node{from.monitor, id, state, action}
		m := p.move(from.monitor, action)
		if m == nil {
			if to := p.visit(next); asking {
				p.steps = append(p.steps, [2]int32{id, to})
			}
			continue
		}
		if m.waits != nil && !slices.ContainsFunc(p.waits, func(w wait) bool { return w.pos == *m.waits }) {
			p.waits = append(p.waits, wait{*m.waits, next})
		}
		p.noteBreach(m, next)
		for _, next.monitor = range m.ids {
			switch ending := p.monitorStates[next.monitor].outcome; {
			case ending == reached || ending == excused:
				if asking {
					p.goals = append(p.goals, id)
				}
			case asking:
				p.steps = append(p.steps, [2]int32{id, p.visit(next)})
			default:
				p.visit(next)
			}
		}
	}
}

// noteBreach keeps a step if it is the first to pass a red label, or to show an undesired behaviour.
func (p *product) noteBreach(m *move, step node) {
	if m.noted {
		return
	}
	m.noted = true
	first := m.violated != nil && !slices.Contains(p.redLabels, *m.violated)
	if first {
		p.redLabels = append(p.redLabels, *m.violated)
	}
	for _, b := range m.shown {
		if !p.monitor.Behaviours[b].Desired && !slices.Contains(p.undesired, b) {
			first, p.undesired = true, append(p.undesired, b)
		}
	}
	if first {
		p.breaches = append(p.breaches, step)
	}
}

const ignored = -1

// move returns the reaction to a step, or nil if there is none. It is worked
// out the first time that a run needs it.
func (p *product) move(from int32, action ctlc.Action) *move {
	if p.stepNumbers[action] == 0 {
		return nil
	}
	known := p.reactions[from].at(int(p.stepNumbers[action]), int(p.numbered), &p.tables)
	if *known == 0 {
		*known = p.newMove(from, action)
	}
	if *known == ignored {
		return nil
	}
	return p.moves[*known-1]
}

func (p *product) newMove(from int32, action ctlc.Action) int32 {
	if p.monitor.ignores(p.monitorStates[from], &annotation.Of(p.system).Steps[action], p.approximate(action)) {
		return ignored
	}
	m := &move{reaction: p.monitor.react(p.monitorStates[from], annotation.Of(p.system).Steps[action], p.approximate(action))}
	for _, w := range m.states {
		m.ids = append(m.ids, p.number(w))
		p.raised[w.question], p.met[w.question] = true, p.met[w.question] || w.outcome == reached
	}
	if w := m.states[0]; w.question == delivery && w.outcome == reached && !p.monitor.ByProcess && p.monitor.field == "" && !p.buffers(action, w.behaviour) {
		p.unbuffered = append(p.unbuffered, deliveryStep{action, w.behaviour})
	}
	for _, behaviour := range m.shown {
		p.shown[behaviour] = true
	}
	p.violated = p.violated || m.violated != nil
	p.moves, p.tables = append(p.moves, m), p.tables+monitorStateSize
	return int32(len(p.moves))
}

// canReachGoal tells for each node whether its monitor can still reach its goal, by a
// backward search.
func (p *product) canReachGoal() []bool {
	// The steps into each node, as linked lists.
	first, next := make([]int32, len(p.nodes)), make([]int32, len(p.steps))
	for i, step := range p.steps {
		next[i], first[step[1]] = first[step[1]], int32(i+1)
	}
	reaches := make([]bool, len(p.nodes))
	for todo := p.goals; len(todo) > 0; {
		id := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; reaches[id] {
			continue
		}
		reaches[id] = true
		for i := first[id]; i != 0; i = next[i-1] {
			if from := p.steps[i-1][0]; !reaches[from] {
				todo = append(todo, from)
			}
		}
	}
	return reaches
}

// trace returns the run that ends with a node.
func (p *product) trace(n node) []ctlc.Action {
	var actions []ctlc.Action
	for ; n.parent >= 0; n = p.nodes[n.parent] {
		actions = append(actions, n.action)
	}
	slices.Reverse(actions)
	return actions
}
