package ctlc

import "slices"

// A Graph is the reachable part of a model. It is never changed once it has
// been explored, and the slices that it returns must not be changed either.
type Graph struct {
	model      Model
	options    Options
	states     *visited
	_          cacheLine
	initial    int
	allInitial bool  // false if a limit came before the last initial state
	limit      error // why the search stopped short
	tree       searchTree

	keepsEdges   bool
	edges        []edgePage
	targetSlab   slab[ID]
	edgeBytes    int64
	zeros        []Action // the actions of the pages that have no other than 0
	expanded     int      // the states before this one have had their steps taken
	steps        int      // Rest loops included
	transitions  int
	deadEnds     int
	firstDeadEnd ID
	firings      []int

	task      Task
	witnesses []ID // for each goal of the task, the first state that meets it, or noState

	inverse func() *adjacency // computed on first use
}

// An edgePage has the steps from a page of states.
type edgePage struct {
	first   []uint32 // where each state's steps begin, and where the last one's end
	targets []ID
	actions []Action
}

// Len is the number of states.
func (g *Graph) Len() int { return g.states.count }

// Initial is the number of initial states, which have the lowest IDs.
func (g *Graph) Initial() int { return g.initial }

// Expanded is the number of states whose steps have been taken. They have the
// lowest IDs.
func (g *Graph) Expanded() int { return g.expanded }

// Complete reports whether the graph has every reachable state and step.
func (g *Graph) Complete() bool { return g.limit == nil && g.expanded == g.Len() }

// Transitions is the number of steps, without the Rest loops.
func (g *Graph) Transitions() int { return g.transitions }

// DeadEnds returns the number of expanded states that have no step, and the
// nearest if there is one.
func (g *Graph) DeadEnds() (count int, nearest ID) { return g.deadEnds, g.firstDeadEnd }

// Firings returns the number of steps of each Action, if the model is a
// Labeller. It ends with the last action that fired.
func (g *Graph) Firings() []int { return g.firings }

// State returns the state with an ID.
func (g *Graph) State(id ID) State { return g.states.state(id) }

// Find returns the ID of a state, or false if it was not reached.
func (g *Graph) Find(state State) (ID, bool) {
	id, _ := g.states.find(state, hashState(state))
	return id, id != noState
}

// Successors returns the target of each step from a state, in the model's
// order. It is empty for a state that is not expanded, and in a graph that
// was explored for a Task that needs no steps.
func (g *Graph) Successors(id ID) []ID {
	if !g.hasEdges(id) {
		return nil
	}
	page, i := &g.edges[id>>pageShift], id&(pageSize-1)
	return page.targets[page.first[i]:page.first[i+1]]
}

// Actions returns the action of each step that Successors lists.
func (g *Graph) Actions(id ID) []Action {
	if !g.hasEdges(id) {
		return nil
	}
	page, i := &g.edges[id>>pageShift], id&(pageSize-1)
	return page.actions[page.first[i]:page.first[i+1]]
}

// Predecessors returns the source of each step to a state, in ascending order.
// The first call inverts the whole graph.
func (g *Graph) Predecessors(id ID) []ID { return g.inverse().of(id) }

func (g *Graph) hasEdges(id ID) bool { return g.keepsEdges && int(id) < g.expanded }

// addSteps records the steps of the first state that has none yet. Their targets
// are given as indexes into ids.
func (g *Graph) addSteps(ids []ID, targets []int32, actions []Action) {
	if g.keepsEdges {
		page := g.openPage()
		g.edgeBytes += 4 + 8*int64(len(targets))
		start := len(page.targets)
		page.targets = slices.Grow(page.targets, len(targets))[:start+len(targets)]
		added := page.targets[start:][:len(targets)]
		for i, index := range targets {
			added[i] = ids[index]
		}
		page.actions = append(page.actions, actions...)
		page.first = append(page.first, uint32(len(page.targets)))
	}
	if len(targets) == 0 {
		if g.deadEnds++; g.deadEnds == 1 {
			g.firstDeadEnd = ID(g.expanded)
		}
	}
	g.expanded++
	g.steps += len(actions)
}

// openPage returns the page for the next state's steps. A full page keeps a
// tight copy of its slices, and hands their buffers on.
func (g *Graph) openPage() *edgePage {
	switch {
	case g.expanded == 0:
		g.edges = []edgePage{{first: []uint32{0}}}
	case g.expanded%pageSize == 0:
		full := g.edges[len(g.edges)-1]
		g.edges[len(g.edges)-1] = edgePage{slices.Clone(full.first), g.targetSlab.clone(full.targets), g.keepActions(full.actions)}
		g.edges = append(g.edges, edgePage{full.first[:1], full.targets[:0], full.actions[:0]})
	}
	return &g.edges[len(g.edges)-1]
}

// keepActions returns a copy of a full page's actions. Many models give all steps
// the action 0, and their pages share one slice.
func (g *Graph) keepActions(actions []Action) []Action {
	if slices.ContainsFunc(actions, func(action Action) bool { return action != 0 }) {
		return slices.Clone(actions)
	}
	g.zeros = resize(g.zeros, len(actions))
	g.edgeBytes -= 4 * int64(len(actions))
	return g.zeros
}

// bytes is the memory that the graph takes, without its inverse.
func (g *Graph) bytes() int64 { return g.states.bytes() + g.tree.bytes() + g.edgeBytes }

// An adjacency has a list of IDs for each ID, all in one slice.
type adjacency struct {
	first []int // where each list begins, and where the last one ends
	ids   []ID
}

func (a *adjacency) of(id ID) []ID { return a.ids[a.first[id]:a.first[id+1]] }

func adjacencyBytes(lists, entries int) int64 { return 8*int64(lists) + 4*int64(entries) }

// invert lists, for each target, the sources that have it.
func invert(sources, targets int, targetsOf func(ID) []ID) *adjacency {
	first := make([]int, targets+2)
	for source := range ID(sources) {
		for _, target := range targetsOf(source) {
			first[target+2]++
		}
	}
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	ids := make([]ID, first[targets+1])
	for source := range ID(sources) {
		for _, target := range targetsOf(source) {
			ids[first[target+1]] = source
			first[target+1]++
		}
	}
	return &adjacency{first[:targets+1], ids}
}
