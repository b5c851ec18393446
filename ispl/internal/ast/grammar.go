package ast

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/syntax"
)

// maxTokens is 14 times the tokens of the largest public model.
const maxTokens = 4_000_000

var grammar = syntax.NewGrammar[modelSyntax](&syntax.Language{
	MaxTokens:  maxTokens,
	Keywords:   keywords,
	Unreserved: []string{"MultiAssignment", "SingleAssignment"},
	Symbols: []string{
		"(", ")", "{", "}", "[", "]", ":", ";", ",", ".", "..", "->",
		"=", "<>", "!=", "<", "<=", ">", ">=", "!", "+", "-", "*", "/", "&", "|", "^", "~",
	},
})

// The structure of a file. Where a part is missing, the message calls it by the
// name of its type.
type modelSyntax struct {
	Semantics  string               `parser:"('Semantics' '=' @('MultiAssignment' | 'SingleAssignment' | 'MA' | 'SA') ';')?"`
	Agents     []*agentSection      `parser:"@@ @@*"`
	Evaluation []*propositionSyntax `parser:"'Evaluation' @@* 'end' 'Evaluation'"`
	InitStates condition            `parser:"'InitStates' @@ ';' 'end' 'InitStates'"`
	Groups     []*groupSyntax       `parser:"('Groups' @@* 'end' 'Groups')?"`
	Fairness   []*formulaSpan       `parser:"('Fairness' (@@ ';')* 'end' 'Fairness')?"`
	Formulae   []*formulaSpan       `parser:"'Formulae' (@@ ';')* 'end' 'Formulae'"`
}

type agentSection struct {
	Name      name               `parser:"'Agent' @@"`
	Obsvars   []*variableSyntax  `parser:"('Obsvars' ':' @@* 'end' 'Obsvars')?"`
	Lobsvars  listInBraces       `parser:"('Lobsvars' '=' @@ ';')?"`
	Vars      []*variableSyntax  `parser:"('Vars' ':' @@* 'end' 'Vars')?"`
	RedStates condition          `parser:"('RedStates' ':' (@@ ';')? 'end' 'RedStates')?"`
	Actions   listInBraces       `parser:"'Actions' '=' @@ ';'"`
	Protocol  []*protocolSyntax  `parser:"'Protocol' ':' @@*"`
	Other     *listInBraces      `parser:"('Other' ':' @@ ';')? 'end' 'Protocol'"`
	Evolution []*evolutionSyntax `parser:"'Evolution' ':' @@* 'end' 'Evolution' 'end' 'Agent'"`
}

type variableSyntax struct {
	Name name         `parser:"@@ ':'"`
	Type variableType `parser:"@@ ';'"`
}

type protocolSyntax struct {
	Condition condition    `parser:"@@ ':'"`
	Actions   listInBraces `parser:"@@ ';'"`
}

type evolutionSyntax struct {
	Assignments condition `parser:"@@ 'if'"`
	Condition   condition `parser:"@@ ';'"`
}

type propositionSyntax struct {
	Name      name      `parser:"@@ 'if'"`
	Condition condition `parser:"@@ ';'"`
}

type groupSyntax struct {
	Name   name         `parser:"@@ '='"`
	Agents listInBraces `parser:"@@ ';'"`
}

type name struct{ Ident }

// Parse implements participle.Parseable.
func (n *name) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) { n.Ident = parseIdent(c) })
}

func parseIdent(c *syntax.Cursor) Ident {
	t := c.Name("a name")
	return Ident{t.Value, syntax.Pos(t)}
}

type listInBraces struct{ names []Ident }

// Parse implements participle.Parseable.
func (l *listInBraces) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) { l.names = parseIdents(c) })
}

func parseIdents(c *syntax.Cursor) []Ident {
	if c.Expect("{"); c.Accept("}") {
		return nil
	}
	names := []Ident{parseIdent(c)}
	for c.Accept(",") {
		names = append(names, parseIdent(c))
	}
	if !c.Accept("}") {
		c.Expected(`"," or "}"`)
	}
	return names
}

type variableType struct{ Variable }

// Parse implements participle.Parseable.
func (t *variableType) Parse(tokens *lexer.PeekingLexer) error {
	c := syntax.NewCursor(tokens)
	switch {
	case c.Accept("boolean"):
		t.Kind = expr.Boolean
	case c.At("{"):
		t.Kind, t.Values = expr.Enumeration, parseIdents(c)
	case c.At("-"), c.Peek().Type == syntax.Number:
		t.Kind, t.Min = expr.Integer, parseInteger(c)
		c.Expect("..")
		t.Max = parseInteger(c)
	default:
		c.Expected(`"boolean", a range such as 0 .. 3, or values in braces`)
	}
	return c.Err()
}

type condition struct{ *Expr }

// Parse implements participle.Parseable.
func (e *condition) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) { e.Expr = expressions().Parse(c) })
}
