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
	Agents      []string // at least one, all distinct; the first is the Environment
	Variables   []Variable
	Transitions []Transition
	Atoms       []Atom
	Properties  []Property
	Assumptions []Assumption
	// Findings are the errors and warnings that the compiler found without a search. Their
	// File is empty for the source itself, and otherwise relative to its folder, so a system
	// does not depend on where its source is.
	Findings []Diagnostic

	annotations //nolint:unused // reached through package opaque
}

// Types returns the type of each variable.
func (s *System) Types() []expr.Type {
	return lists.Map(s.Variables, func(v Variable) expr.Type { return v.Type })
}

// Owner returns the agent in whose [Projection] a conjunct of a guard belongs: the agent of
// the first variable that the conjunct reads, or else the Environment.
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
type annotations = opaque.Handle[interface{ Validate(*System) error }] //nolint:unused // as its field

// Final is an atom that every system has. It holds in the states where no transition is
// enabled.
const Final = "final"

// Agent is an index into System.Agents.
type Agent int

// Environment is the first agent, whatever its name. In a compiled system it is the
// process, and the other agents are its partner services.
const Environment Agent = 0

// A Variable belongs to one agent, among whose variables its name is unique. If two agents
// each have a variable of the same name, those are the two ends of a buffer between the
// agents, which the commitment operators C and Fu compare.
type Variable struct {
	Name    string
	Agent   Agent
	Role    Role
	Type    expr.Type
	Initial int // a value of the Type
}

// A Role is a word for what the compiler uses a variable for, such as "data" or
// "buffer". It is for those who read a store or a picture: it does not change the
// model, and later releases may use other words. Leave it empty in a system of your own.
type Role string

// A Transition is a step that may be taken where its guard holds. Its assignments happen at
// once, so each reads the values from before the step. It assigns a variable at most once,
// and only a value of that variable's type.
//
// The checker takes any such transition, but ispl.Encode asks for more. Guards and assigned
// values may read only the Environment's variables, and the variables of other agents may
// only be assigned constants. The exception is a transition whose Actor is another agent.
// Its guard must be "x = a and y = b", where x is the Environment's, y is the actor's, and
// the two tests hold in the same states.
type Transition struct {
	Name        string // its name in a formula such as <pay> done
	Actor       Agent  // who chooses the step
	Guard       *expr.Expr
	Assignments []expr.Assignment
	Origin      Pos    // where the source has it; may be zero
	Text        string // the step in a trace: "Client sends cancel"
	// Assumptions are indexes into System.Assumptions. A transition that has some may be
	// impossible in a real run, such as one outcome of a condition that the compiler could not
	// evaluate.
	Assumptions []int
}

// An Atom is a condition on states, with the name that formulas use for it. Of two atoms
// with one name, the last counts.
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

// The expectations. A property that the compiler generates from a clause has ExpectNothing:
// it is a question, and either verdict passes.
const (
	ExpectNothing Expectation = ""
	ExpectTrue    Expectation = "true"
	ExpectFalse   Expectation = "false"
)

// An Assumption is a way in which the model may differ from real runs, such as a condition
// that is taken to go either way. If transitions refer to it, it matters only if one of
// them can fire.
type Assumption struct {
	Pos
	Message string
}

// A Projection is the automaton of one agent: its part of a system's state,
// and its part in each transition. Package store computes projections.
type Projection struct {
	Agent     Agent
	Variables []expr.Var
	// Shared has, for each variable that is one end of a buffer, the agent with the other end.
	Shared map[expr.Var]Agent
	// Moves are in the order of System.Transitions, without those in which the
	// agent has no part.
	Moves []Move
}

// A Move is one agent's part in a transition: the conditions on its variables, and the
// assignments to them.
type Move struct {
	Transition  int          // index into System.Transitions
	Conditions  []*expr.Expr // the conjuncts of the guard that are about the agent
	Assignments []expr.Assignment
}
