// Package ast has the syntax tree of rule files, and their parser. The
// language is described in docs/reference/rules.md. Participle parses declarations and
// statements from the struct tags below, and expressions are parsed by precedence
// climbing. "parameter N = 2" is a [Declaration] whose Parameter binds N to 2.
package ast

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/source"
)

// A File is a list of declarations.
type File struct {
	Version      *Version       `parser:"('version' @@ ';'?)?"`
	Declarations []*Declaration `parser:"(@@ ';'?)*"`
	End          End            `parser:"@@"`
}

// A Declaration has exactly one field that is not nil.
type Declaration struct {
	Parameter *Binding    `parser:"  'parameter' @@"`
	Party     *Binding    `parser:"| 'party' @@"`
	Type      *Binding    `parser:"| 'type' @@"`
	Variable  *Variable   `parser:"| 'var' @@"`
	Define    *Definition `parser:"| 'define' @@"`
	Effect    *Effect     `parser:"| 'effect' @@"`
	Rule      *Rule       `parser:"| 'rule' @@"`
	Invariant *Property   `parser:"| 'invariant' @@"`
	Property  *Property   `parser:"| 'property' @@"`
}

// End is the end of the file.
type End struct{}

// Version is the version of the language that a file is written in.
type Version int

// A Name is an identifier where it stands.
type Name struct {
	Pos  source.Pos
	Text string
}

// A Label is the name of a rule or a property. It may start with digits.
type Label Name

// A Description is a text in quotation marks, without them.
type Description string

// A Binding gives a name to the value of an expression.
type Binding struct {
	Name  Name        `parser:"@@ '='"`
	Value *Expression `parser:"@@"`
}

// A Variable is one cell, or an array with a cell for each of its subscripts.
// A cell holds one value of Type, or a set or a queue of them.
type Variable struct {
	Name       Name          `parser:"@@"`
	Subscripts []*Expression `parser:"('[' @@ (',' @@)* ']')* ':'"`
	Set        bool          `parser:"( @'set' 'of'"`
	Capacity   *Expression   `parser:"| 'queue' '[' @@ ']' 'of' )?"`
	Type       *Expression   `parser:"@@"`
	Initial    *Expression   `parser:"(':=' @@)?"`
}

// A Definition is a named expression.
type Definition struct {
	Name       Name        `parser:"@@"`
	Parameters []Name      `parser:"('(' @@ (',' @@)* ')')? '='"`
	Body       *Expression `parser:"@@"`
}

// An Effect is a named block.
type Effect struct {
	Name       Name   `parser:"@@"`
	Parameters []Name `parser:"('(' @@ (',' @@)* ')')?"`
	Body       Block  `parser:"@@"`
}

// A Rule is a guarded step, with one instance for each choice of parameters.
type Rule struct {
	Label       Label       `parser:"@@"`
	Parameters  []*Range    `parser:"('(' @@ (',' @@)* ')')?"`
	Description Description `parser:"@@?"`
	Take        *Take       `parser:"('take' @@)?"`
	Guard       *Expression `parser:"('when' @@)?"`
	Body        Block       `parser:"@@"`
}

// A Range binds a name to each member of a set.
type Range struct {
	Name Name        `parser:"@@ 'in'"`
	Set  *Expression `parser:"@@"`
}

// A Take removes from a queue the oldest message that matches a pattern.
type Take struct {
	Head    bool        `parser:"@'head'?"` // the message must be the oldest of all
	Pattern *Expression `parser:"@@ 'from'"`
	Queue   *Expression `parser:"@@"`
}

// A Property is a named formula. That of an invariant holds in every state.
type Property struct {
	Label       Label       `parser:"@@"`
	Description Description `parser:"@@?"`
	Expect      string      `parser:"('expect' @('true' | 'false'))? ':'"`
	Formula     *Expression `parser:"@@"`
}

// A Block is a list of statements, which run in order.
type Block struct {
	Statements []*Statement `parser:"'{' (@@ ';'?)* '}'"`
}

// A Statement has exactly one part that is not nil.
type Statement struct {
	Pos    lexer.Position
	If     *If     `parser:"  'if' @@"`
	For    *For    `parser:"| 'for' @@"`
	Send   *Send   `parser:"| 'send' @@"`
	Update *Update `parser:"| @@"`
}

// An If runs the first block whose condition holds.
type If struct {
	Condition *Expression `parser:"@@"`
	Then      Block       `parser:"@@"`
	Else      []*Else     `parser:"@@*"`
}

// An Else is a further branch of an If. Only the last may have no condition.
type Else struct {
	Pos       lexer.Position
	Condition *Expression `parser:"'else' ('if' @@)?"`
	Then      Block       `parser:"@@"`
}

// A For runs a block for each member of a set.
type For struct {
	Range Range `parser:"@@"`
	Body  Block `parser:"@@"`
}

// A Send adds a message to a set, or appends it to a queue.
type Send struct {
	Message *Expression `parser:"@@ 'to'"`
	Target  *Expression `parser:"@@"`
}

// An Update is an assignment or, with no Value, the use of an effect.
type Update struct {
	Target *Expression `parser:"(?= Name) @@"`
	Value  *Expression `parser:"(':=' @@)?"`
}

// Kind is the form of an expression.
type Kind uint8

// The forms of expression, with the fields that each uses.
const (
	Identifier Kind = iota // Text
	Number                 // Value
	Truth                  // Text, "true" or "false"
	Wildcard               // _
	Call                   // Text(Args)
	Subscript              // Text[Args]
	Set                    // {Args}
	Prefix                 // Text Args[0], where Text is "not", "-" or the "in" of "not in"
	Infix                  // Args joined by Text
	Choice                 // if Args[0] then Args[1] else Args[2]
	Quantifier             // Text Bound in Args[0]: Args[1]
	Final                  // final
	Temporal               // Text(Args), where Text is "AG", "EU", "AW" and so on
	Modality               // [Args[0]] Args[1], or the same with "<" as Text
	Fixpoint               // Text Bound: Args[0], where Text is "min" or "max"
)

// An Expression is a value, a set, a condition, a formula, a pattern or a set
// of actions: they share one syntax.
type Expression struct {
	Kind  Kind
	Pos   source.Pos
	Text  string
	Value int
	Bound Name
	Args  []*Expression
	// Start and End are the byte offsets of an expression that is not part of
	// another one.
	Start, End int
}
