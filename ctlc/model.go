// Package ctlc is the model checker: it explores the states of a Model, labels
// them with the formulas that hold there, and finds the runs that show why.
package ctlc

// A State is a global state, packed into Model.Words machine words.
type State = []uint64

// Action says which of a model's transitions made a step. Its meaning is the
// model's own.
type Action int32

// Rest is the action of the loop at a state that has no transition.
const Rest Action = -1

// A Model is a finite transition system with named atoms.
type Model interface {
	// Words is the length of every state.
	Words() int
	// Initial adds the initial states.
	Initial(out *Steps)
	// Stepper returns the successor function. Each thread asks for its own,
	// so the function may keep scratch space.
	Stepper() func(from State, out *Steps)
	// Atom returns the test for an atomic proposition, or false if the model
	// has none of that name. Several threads may call the test at once.
	Atom(name string) (func(State) bool, bool)
}

// A Viewer is a model whose agents each see a part of the state, which is what
// the operators for commitments and knowledge ask about.
type Viewer interface {
	// View returns what an agent sees, or false if there is no such agent.
	View(agent string) (View, bool)
}

// A View is an agent's local state.
type View struct {
	// Mask has the bits of the local state: the agent's own variables and
	// those that it observes.
	Mask State
	// Own lists the agent's own variables. Two agents share those that have
	// the same name.
	Own []Field
}

// A Field is the place of a variable in a state. It lies within one word.
type Field struct {
	Name        string
	Word        int
	Shift, Bits uint
	// Values tells, for each bit pattern, which value it stands for, so that
	// shared variables of different types can be compared.
	Values func(pattern uint64) string
}

// Steps collects successors in a buffer that the explorer reuses.
type Steps struct {
	states  []uint64
	actions []Action
}

// Add appends a copy of a state and returns it, for the caller to change
// before it calls Add again.
func (s *Steps) Add(action Action, state State) State {
	start := len(s.states)
	s.states = append(s.states, state...)
	s.actions = append(s.actions, action)
	return s.states[start:]
}

// Len is the number of steps added so far.
func (s *Steps) Len() int { return len(s.actions) }
