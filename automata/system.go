// Package automata has the one model that every front end lowers to: a guarded
// command system. Its agents own finite variables, and its named transitions
// interleave.
//
// A shop that ships once it is paid has a variable order with the values new,
// paid and shipped, and two transitions:
//
//	pay:  order = new   ->  order := paid
//	ship: order = paid  ->  order := shipped
//
// Its model has three states in a row. The last has no enabled transition, so
// it loops and has the atom [Final].
//
// A [System] comes from the compiler or from a store, or is built by hand, as in
// the example. [Validate] says what is wrong with one, and [NewModel] compiles it
// for package ctlc. Names are the source's own, and may hold any character. An
// encoder makes them safe for its language.
//
// Later releases may add fields to a struct, so name those that you set.
package automata

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
)

// A System is a model with all that is to be checked on it. In each step one
// enabled transition fires. A state with none loops, and has the atom Final.
type System struct {
	Name        string
	Agents      []string // distinct; Agents[Environment] is the process or the medium
	Variables   []Variable
	Transitions []Transition
	Atoms       []Atom
	Properties  []Property
	Assumptions []Assumption
	// Findings are those that were made without a search, while compiling.
	// A system does not depend on where its source lay, so a File is empty for
	// the source itself, and otherwise relative to its folder.
	Findings []Diagnostic

	annotations
}

// Types returns the type of each variable.
func (s *System) Types() []expr.Type {
	return lists.Map(s.Variables, func(v Variable) expr.Type { return v.Type })
}

// Owner returns the agent that a conjunct of a guard is about: the one whose
// variable it reads first, or else the Environment.
func (s *System) Owner(conjunct *expr.Expr) Agent {
	if conjunct != nil {
		for v := range conjunct.Variables() {
			if isIndex(v, s.Variables) {
				return s.Variables[v].Agent
			}
		}
	}
	return Environment
}

// annotations tie a system to the process that it was compiled from. Their type is in
// internal/compiler/annotation, which imports this package.
type annotations = opaque.Handle[interface{ Validate(*System) error }]

// Final is the atom of a state that has no transition.
const Final = "final"

// Agent is an index into System.Agents.
type Agent int

// Environment is the agent that owns the control of a system.
const Environment Agent = 0

// A Variable belongs to one agent, and has a name of its own there. Variables
// of two agents have the same name only if they are the ends of a shared buffer.
type Variable struct {
	Name    string
	Agent   Agent
	Role    Role
	Type    expr.Type
	Initial int
}

// A Role is a word for what the compiler uses a variable for, such as "data" or
// "buffer". It is for those who read a store or a picture: it does not change the
// model, and later releases may use other words. Leave it empty in a system of your own.
type Role string

// A Transition is a guard with simultaneous assignments, one for each variable
// at most. No assignment leaves its variable's type.
//
// In a composition, guards and assigned values read only the Environment's
// variables, and a service's variables are assigned constants. The exception
// is a transition whose Actor is a service: its guard is the conjunction of
// "channel = location" and "turn = value", which hold in the same states.
type Transition struct {
	Name        string // what action modalities call it
	Actor       Agent  // who chooses the step
	Guard       *expr.Expr
	Assignments []expr.Assignment
	Origin      Pos
	Text        string // the step in a trace: "Client sends cancel"
	// Assumptions are indexes into System.Assumptions. A transition that has
	// some is one outcome of an approximation.
	Assumptions []int
}

// An Atom is a named condition on states. Of two with one name, the last counts.
type Atom struct {
	Name      string
	Condition *expr.Expr
}

// A Property is a named formula over the atoms and agents of a system.
type Property struct {
	Name    string
	Formula *formula.Formula
	Expect  Expectation
	Text    string // what it asks, in plain words; may be empty
}

// Expectation is the verdict that a property must get for a run to pass.
type Expectation string

// The expectations. A generated property is a question, and has none.
const (
	ExpectNothing Expectation = ""
	ExpectTrue    Expectation = "true"
	ExpectFalse   Expectation = "false"
)

// An Assumption is a way in which the model may differ from real runs. One
// that transitions refer to matters only if one of them can fire.
type Assumption struct {
	Pos
	Message string
}

// A Projection is the automaton of one agent: its part of a system's state,
// and its part in each transition. Package store computes projections.
type Projection struct {
	Agent     Agent
	Variables []expr.Var
	// Shared tells, for each variable that is an end of a shared buffer, who
	// has the other end.
	Shared map[expr.Var]Agent
	// Moves are in the order of System.Transitions, without those in which the
	// agent has no part.
	Moves []Move
}

// A Move is what a transition asks of one agent, and does to it.
type Move struct {
	Transition  int          // index into System.Transitions
	Conditions  []*expr.Expr // the conjuncts of the guard that are about the agent
	Assignments []expr.Assignment
}
