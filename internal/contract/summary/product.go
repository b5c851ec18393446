package summary

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A product is the state graph run through the watches of one clause. Its
// nodes are in breadth-first order, so the first of a kind has a shortest run.
type product struct {
	*job
	monitor monitor
	// exactOnly leaves out the steps that rest on an approximation.
	exactOnly bool

	watches   []watch
	watchIDs  map[watch]int32
	nodeOf    []sparse // by watch and state: the node plus one
	reactions []sparse // by watch and eventful step: the move plus one, or ignored
	moves     []*move
	nodes     []node
	tables    int64 // the bytes of all but the nodes and steps

	// steps and goals are the edges among the nodes of open questions, and the
	// nodes from which one step answers theirs.
	steps       [][2]int32
	goals       []int32
	raised, met [questions]bool
	violated    bool
	shown       map[int]bool
	waits       []wait
}

// runs is what the products of all clauses share.
type runs struct {
	system *automata.System
	graph  *ctlc.Graph
	// eventful numbers, from 1, the transitions that a watch may react to.
	eventful []int32
	count    int32
	guesses  bool // some step that fires is approximate
	// firstEnabled has the nearest state from which each transition fires, and
	// ofClause those that fire and have an event of each clause.
	firstEnabled []ctlc.ID
	ofClause     [][]ctlc.Action
}

type node struct {
	watch, parent int32
	state         ctlc.ID
	action        ctlc.Action // from the parent
}

// A move is a reaction whose watches have their numbers.
type move struct {
	reaction
	ids []int32
}

// A wait is the first run to a place at which the process has no deadline.
type wait struct {
	pos source.Pos
	run node
}

const never = -1

func newRuns(system *automata.System, graph *ctlc.Graph) *runs {
	r := &runs{system: system, graph: graph, eventful: make([]int32, len(system.Transitions))}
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
		r.guesses = r.guesses || r.approximate(ctlc.Action(i)) && r.firstEnabled[i] != never
		if len(step.Events) > 0 || r.approximate(ctlc.Action(i)) {
			r.count++
			r.eventful[i] = r.count
		}
	}
	return r
}

func (r *runs) approximate(a ctlc.Action) bool { return len(r.system.Transitions[a].Assumptions) > 0 }

func (r *runs) final(state ctlc.ID) bool {
	actions := r.graph.Actions(state)
	return len(actions) == 0 || actions[0] == ctlc.Rest
}

// explore leaves a product unfinished if the job is cut short.
func (j *job) explore(m monitor, exactOnly bool) *product {
	p := &product{job: j, monitor: m, exactOnly: exactOnly, watchIDs: map[watch]int32{}, shown: map[int]bool{}}
	for state := range ctlc.ID(j.graph.Initial()) {
		p.visit(node{p.number(watch{}), -1, state, ctlc.Rest})
		p.visit(node{p.number(watch{question: activation}), -1, state, ctlc.Rest})
	}
	p.raised[activation] = true
	for id := int32(0); int(id) < len(p.nodes); id++ {
		if id%64 == 0 && j.stops(p.bytes()) {
			break
		}
		if p.watches[p.nodes[id].watch].ending == pending {
			p.expand(id)
		}
	}
	return p
}

// bytes allows for the slack of growing slices, and for what hopeful adds.
func (p *product) bytes() int64 {
	return p.tables + 40*int64(len(p.nodes)) + 20*int64(len(p.steps)+len(p.goals))
}

// watchSize is about what a watch takes in the list and the map, or in a move.
const watchSize = 400

func (p *product) number(w watch) int32 {
	id, known := p.watchIDs[w]
	if !known {
		id = int32(len(p.watches))
		p.watchIDs[w], p.watches = id, append(p.watches, w)
		p.nodeOf, p.reactions = append(p.nodeOf, nil), append(p.reactions, nil)
		p.tables += watchSize + int64(len(w.trail.holders)+len(w.trail.shadows))
	}
	return id
}

func (p *product) entry(watch int32, state ctlc.ID) *int32 {
	return p.nodeOf[watch].at(int(state), p.graph.Len(), &p.tables)
}

func (p *product) visit(n node) int32 {
	entry := p.entry(n.watch, n.state)
	if *entry == 0 {
		p.nodes = append(p.nodes, n)
		*entry = int32(len(p.nodes))
	}
	return *entry - 1
}

func (p *product) expand(id int32) {
	from := p.nodes[id]
	asking := p.watches[from.watch].question != following
	actions := p.graph.Actions(from.state)
	for i, state := range p.graph.Successors(from.state) {
		action := actions[i]
		if action == ctlc.Rest || p.exactOnly && p.approximate(action) {
			continue
		}
		next := node{from.watch, id, state, action}
		m := p.move(from.watch, action)
		if m == nil {
			if to := p.visit(next); asking {
				p.steps = append(p.steps, [2]int32{id, to})
			}
			continue
		}
		if m.waits != nil && !slices.ContainsFunc(p.waits, func(w wait) bool { return w.pos == *m.waits }) {
			p.waits = append(p.waits, wait{*m.waits, next})
		}
		for _, next.watch = range m.ids {
			switch ending := p.watches[next.watch].ending; {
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

const ignored = -1

// move returns the reaction to a step, or nil if there is none. It is worked
// out the first time that a run needs it.
func (p *product) move(from int32, action ctlc.Action) *move {
	if p.eventful[action] == 0 {
		return nil
	}
	known := p.reactions[from].at(int(p.eventful[action]), int(p.count), &p.tables)
	if *known == 0 {
		*known = p.newMove(from, action)
	}
	if *known == ignored {
		return nil
	}
	return p.moves[*known-1]
}

func (p *product) newMove(from int32, action ctlc.Action) int32 {
	if p.monitor.ignores(p.watches[from], &annotation.Of(p.system).Steps[action], p.approximate(action)) {
		return ignored
	}
	m := &move{reaction: p.monitor.react(p.watches[from], annotation.Of(p.system).Steps[action], p.approximate(action))}
	for _, w := range m.watches {
		m.ids = append(m.ids, p.number(w))
		p.raised[w.question], p.met[w.question] = true, p.met[w.question] || w.ending == reached
	}
	for _, behaviour := range m.shown {
		p.shown[behaviour] = true
	}
	p.violated = p.violated || m.violated
	p.moves, p.tables = append(p.moves, m), p.tables+watchSize
	return int32(len(p.moves))
}

// hopeful tells for each node whether its question can still be answered.
func (p *product) hopeful() []bool {
	// The steps into each node, as linked lists.
	first, next := make([]int32, len(p.nodes)), make([]int32, len(p.steps))
	for i, step := range p.steps {
		next[i], first[step[1]] = first[step[1]], int32(i+1)
	}
	hopeful := make([]bool, len(p.nodes))
	for todo := p.goals; len(todo) > 0; {
		id := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; hopeful[id] {
			continue
		}
		hopeful[id] = true
		for i := first[id]; i != 0; i = next[i-1] {
			if from := p.steps[i-1][0]; !hopeful[from] {
				todo = append(todo, from)
			}
		}
	}
	return hopeful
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
