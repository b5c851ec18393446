// Package ast has the syntax tree of ISPL, with its parser and its printer. The
// sections of a file are parsed by participle, and expressions by precedence
// climbing. Names are not resolved: in the evolution line
//
//	x = ready if Action = call;
//
// x, ready and call are all just names, until package ispl looks them up.
package ast

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
)

// Environment is the name of the one agent whose variables others can observe.
const Environment = "Environment"

// A File is the syntax tree of a model. Positions are zero in a generated tree.
// Comments are printed above their node, one "--" line for each of their lines;
// the parser leaves them empty.
type File struct {
	Path    string // for messages
	Comment string
	// SingleAssignment makes each variable, not each agent, choose one of its
	// enabled evolution lines.
	SingleAssignment bool
	Agents           []*Agent // the Environment, if there is one, comes first
	Evaluation       []Proposition
	InitStates       *Expr
	Groups           []Group
	Fairness         []Formula
	Formulae         []Formula
}

// An Ident is a name where it stands in the file.
type Ident struct {
	Name string
	Pos  source.Pos
}

// An Agent has a local state, and says how it acts and how that state changes.
type Agent struct {
	Ident
	Comment   string
	Obsvars   []Variable // of the Environment: all agents observe these
	Lobsvars  []Ident    // of another agent: the Environment's Vars that it observes
	Vars      []Variable
	RedStates *Expr // nil if all states are green
	Actions   []Ident
	Protocol  []ProtocolLine
	Evolution []EvolutionLine
}

// A Variable is a declaration.
type Variable struct {
	Ident
	Comment  string
	Kind     expr.Kind
	Min, Max int     // of an Integer, both included
	Values   []Ident // of an Enumeration
}

// A ProtocolLine enables actions where its condition holds.
type ProtocolLine struct {
	Condition *Expr // nil for Other, which is the last line
	Actions   []Ident
}

// An EvolutionLine changes an agent's variables where its condition holds.
type EvolutionLine struct {
	Comment     string
	Assignments []Assignment
	Condition   *Expr
}

// An Assignment gives a variable the value of an expression in the old state.
type Assignment struct {
	Variable Ident
	Value    *Expr
}

// A Proposition defines an atom for the formulas.
type Proposition struct {
	Ident
	Comment   string
	Condition *Expr
}

// A Group names a set of agents for the formulas.
type Group struct {
	Ident
	Agents []Ident
}

// A Formula is a line of the Formulae or the Fairness section.
type Formula struct {
	Comment string
	Formula *formula.Formula
}

// Op is the operator of an expression.
type Op uint8

// The operators.
const (
	OpName   Op = iota // Name or Agent.Name: a variable, or a value of an enumeration
	OpAction           // Action or Agent.Action
	OpNumber           // Value
	OpTrue
	OpFalse

	OpOr  // two or more arguments
	OpAnd // two or more arguments
	OpNot

	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe

	OpBitOr
	OpBitXor
	OpBitAnd
	OpBitNot

	OpAdd
	OpSub
	OpMul
	OpDiv
)

// An Expr is a condition or a value. Nodes may be shared, and are never changed.
type Expr struct {
	Op    Op
	Agent string // before the dot, if there is one
	Name  string
	Value int
	Args  []*Expr
	Pos   source.Pos
}

// IsKeyword reports whether a word cannot be a name outside of formulas.
func IsKeyword(word string) bool { return slices.Contains(keywords, word) }

// keywords are the words that MCMAS reserves, except for those of formulas, which
// are plain from their position.
var keywords = []string{
	"Semantics", "Agent", "Obsvars", "Lobsvars", "Vars", "RedStates", "GreenStates", "Actions", "Action",
	"Protocol", "Other", "Evolution", "Evaluation", "InitStates", "Groups", "Fairness", "Formulae",
	"end", "boolean", "true", "false", "if", "and", "or",
}
