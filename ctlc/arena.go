package ctlc

import (
	"encoding/binary"
	"slices"
)

// An arena is the game graph on which uniform strategies are searched for. The players are
// the agents that follow a strategy, and the other agents may do anything. The arena grows
// on demand, so the search pays only for the states, local states and joint actions that it
// reaches.
//
// The search is spread over these files:
//
//   - backtrack.go tries the strategies;
//   - view.go has the states that a partial strategy can reach;
//   - bounds.go evaluates a formula on those, in three values;
//   - uniform.go and partial.go ask the questions of -uniform and of -atlk 2.
type arena struct {
	model   interpreted
	players []int   // the agents that follow a strategy
	masks   []State // by agent: the local state of a player
	// number gives a state its ID, or noState if it does not count.
	number func(State) ID
	state  func(ID) State
	need   func(bytes int64) // aborts at a limit
	bytes  int64

	positions []*position // by ID; nil until the state is looked at
	points    []choicePoint
	byLocal   map[string]pointID

	protocols func(State) [][]int
	movers    map[string]heldMover // by group
	steps     Steps
	key       []byte
}

type heldMover = func(State, []int, *Steps) int

// A choicePoint is a local state in which a player has several enabled actions, its
// options. Game theory calls it an information set. A uniform strategy picks one option at
// each choice point.
type choicePoint struct {
	agent   int
	options []int
}

type pointID int32

// A position is a global state, with a tree of the players' joint actions there. Level i of
// the tree branches on the options of points[i], so two players with two and three options
// give six leaves.
type position struct {
	points []pointID
	root   move
}

// A move is a node of that tree. A leaf is one joint action of the players.
type move struct {
	children []move
	*leaf    // nil until it is expanded
}

type leaf struct {
	from     ID
	held     []int // by agent, its action or Free
	blocked  bool  // some agent has no action
	outcomes []ID
	// choices has, for a group whose members are not all players, the outcomes of
	// each choice that is left to it.
	choices map[string][][]ID
}

// The memory that the parts of an arena take, beside their lists.
const (
	positionBytes = 128
	moveBytes     = 32
	leafBytes     = 80
)

func newArena(model interpreted, players []string, need func(int64)) *arena {
	a := &arena{
		model: model, need: need, masks: make([]State, len(model.Agents())), byLocal: map[string]pointID{},
		protocols: model.Protocols(), movers: map[string]heldMover{}, steps: newSteps(0, need),
	}
	for i, agent := range model.Agents() {
		if view, _ := model.View(agent); slices.Contains(players, agent) {
			a.players, a.masks[i] = append(a.players, i), view.Mask
		}
	}
	return a
}

// localKey appends a key for an agent's local state.
func localKey(key []byte, agent int, mask, state State) []byte {
	key = binary.AppendUvarint(key, uint64(agent))
	for i, bits := range mask {
		if bits != 0 {
			key = binary.AppendUvarint(key, state[i]&bits)
		}
	}
	return key
}

func (a *arena) position(id ID) *position {
	if int(id) >= len(a.positions) {
		a.positions = append(a.positions, make([]*position, int(id)+1-len(a.positions))...)
	}
	if a.positions[id] != nil {
		return a.positions[id]
	}
	p, state := &position{}, a.state(id)
	enabled := a.protocols(state)
	blocked := slices.ContainsFunc(enabled, func(actions []int) bool { return len(actions) == 0 })
	for _, agent := range a.players {
		if blocked || len(enabled[agent]) == 1 {
			continue
		}
		a.key = localKey(a.key[:0], agent, a.masks[agent], state)
		number, known := a.byLocal[string(a.key)]
		if !known {
			number = pointID(len(a.points))
			a.byLocal[string(a.key)], a.points = number, append(a.points, choicePoint{agent, slices.Clone(enabled[agent])})
			a.bytes += positionBytes + 8*int64(len(enabled[agent]))
		}
		p.points = append(p.points, number)
	}
	a.positions[id], a.bytes = p, a.bytes+positionBytes+8*int64(len(state))
	return p
}

// child returns the subtree for an option of a point.
func (a *arena) child(m *move, p pointID, option int) *move {
	if m.children == nil {
		m.children = make([]move, len(a.points[p].options))
		a.bytes += moveBytes * int64(len(m.children))
	}
	return &m.children[option]
}

// expand asks the model for the outcomes of a joint action.
func (a *arena) expand(from ID, held []int) *leaf {
	l := &leaf{from: from, held: slices.Clone(held)}
	choices := a.play(l, "", nil)
	if l.blocked = len(choices) == 0; !l.blocked {
		l.outcomes = choices[0]
	}
	return l
}

// choicesOf returns the outcomes of each choice that a joint action of the players
// leaves to the group of an ATL formula.
func (a *arena) choicesOf(l *leaf, n *node) [][]ID {
	choices, known := l.choices[n.name]
	if !known {
		if l.choices == nil {
			l.choices, a.bytes = map[string][][]ID{}, a.bytes+4*leafBytes
		}
		choices = a.play(l, n.name, n.group)
		l.choices[n.name] = choices
	}
	return choices
}

func (a *arena) play(l *leaf, name string, group []string) [][]ID {
	if a.movers[name] == nil {
		a.movers[name] = a.model.HeldMover(group)
	}
	mover := a.movers[name]
	a.movers[name] = nil // a limit may leave it halfway
	a.steps.Reset()
	choices := make([][]ID, mover(a.state(l.from), l.held, &a.steps))
	a.movers[name] = mover
	for i := range a.steps.Len() {
		choice, state := a.steps.At(i)
		if id := a.number(state); id != noState {
			choices[choice] = append(choices[choice], id)
		}
	}
	a.bytes += leafBytes + 8*int64(len(l.held)+a.steps.Len()*(1+a.model.Words()))
	a.need(a.bytes)
	return choices
}
