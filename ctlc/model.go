// Package ctlc is an explicit-state model checker for CTL with commitments and
// knowledge, and for LTL, CTL*, ATL and the modal mu-calculus. A breadth-first
// search builds the graph of a model's reachable states. The labelling algorithm
// then computes, from the atoms upwards, the set of states that satisfy each
// subformula, and a formula holds if its set has every initial state.
//
// Take the graph 0 -> 1 -> 2, with loops at 1 and 2, where only 2 satisfies
// done. AF done is rewritten to !EG !done. The set of !done is {0, 1}, and so is
// that of EG !done, since a path can stay in 1. That leaves {2} for AF done,
// which therefore fails in the initial state 0. The counterexample is the lasso
// 0, 1, 1, ...
//
// Implement [Model], call [Explore], and give the [Graph] to [NewChecker]. That
// is enough for CTL, LTL, CTL* and fixpoints. For more, a model also implements
// [Viewer], [Grouper], [Colourer], [Game], [Labeller], [FairModel], [Symmetric] or
// [Namer]. The conditional commitments, and traces that follow the strategy of an
// ATL formula, need a model from package ispl.
//
// Later releases may add fields to a struct, so name those that you set.
package ctlc

import (
	"github.com/troth-verify/troth/ctlc/formula"
)

// A State is a global state, packed into Model.Words machine words.
type State = []uint64

// Action says which of a model's transitions made a step. Its meaning is the
// model's own. It is Rest, or counts from 0.
type Action int32

// Rest is the action of a loop that a model may add at a state where it has
// nothing left to do, so that the state is no dead end. The loop does not count
// as a transition, and action modalities ignore it.
const Rest Action = -1

// A Model is a finite transition system with named atoms.
type Model interface {
	// Words is the length of every state, at least 1.
	Words() int
	// Initial adds the initial states, with any action. With none, every formula
	// holds.
	Initial(out *Steps)
	// Stepper returns the successor function. Each thread asks for its own,
	// so the function may keep scratch space. It must give the same steps in
	// the same order whenever it is asked about a state.
	//
	// A state with no step is a dead end, and no path goes on from it: AX f and
	// AF f hold there whatever f is. Add a [Rest] loop where runs may end.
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

// A Field is the position of a variable in a state. It lies within one word.
type Field struct {
	Name        string
	Word        int
	Shift, Bits uint
	// Values tells, for each bit pattern, which value it stands for, so that
	// shared variables of different types can be compared.
	Values func(pattern uint64) string
}

// A Grouper is a model with named groups of agents, for GK, GCK, DK and ATL.
type Grouper interface {
	// Group returns a group's members, or false if there is no such group.
	Group(name string) ([]string, bool)
}

// A Colourer is a model whose agents may misbehave, which is what O asks about.
type Colourer interface {
	// Red returns the test for an agent's red states, or false if there is no
	// such agent.
	Red(agent string) (func(State) bool, bool)
}

// A FairModel is a model of which only some paths count.
type FairModel interface {
	// Fairness returns formulas that a fair path satisfies infinitely often.
	Fairness() []*formula.Formula
}

// A Game is a model whose agents choose their actions at once, for ATL.
type Game interface {
	// Mover returns a function that tells what a group can do in a state. It
	// returns the number of the group's choices, which is 0 where some agent
	// has no action, and adds each state that a choice may lead to, with the
	// number of that choice, from 0, as the action. A choice may lead nowhere,
	// and choices that have the same outcomes need not be told apart. As with
	// Stepper, each thread asks for its own function.
	Mover(group []string) func(from State, out *Steps) (choices int)
}

// A Labeller is a model whose actions have names, for the action modalities.
type Labeller interface {
	// Actions returns the test for the actions that a name or pattern stands
	// for, or false if it stands for none.
	Actions(pattern string) (func(Action) bool, bool)
}

// A Namer is a model that lists its names, so that an error about an unknown
// one can offer the nearest.
type Namer interface {
	Names() Names
}

// Names are the names that formulas about a model may use.
type Names struct {
	Atoms, Agents, Groups, Actions []string
}

// A Symmetric model is explored up to its symmetries: the graph holds one
// state of each orbit, and traces are replayed on the model itself. Verdicts
// are right only for formulas whose atoms and actions the symmetries preserve,
// and the operators that name agents or groups are refused, except O.
type Symmetric interface {
	// Canonicaliser returns a function that rewrites a state, in place, to the
	// representative of its orbit. Each thread asks for its own.
	Canonicaliser() func(State)
}
