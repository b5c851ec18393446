package ast

import (
	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
)

// Parse reads the text of a model. The path is for messages. The error is a
// source.Diagnostics.
func Parse(path, text string) (*File, error) {
	text = norm.NFC.String(text) // so that names which look the same are the same
	file, err := parse(path, text)
	if err != nil {
		return nil, otherDialect(path, text, err)
	}
	return file, nil
}

func parse(path, text string) (*File, error) {
	parsed, err := grammar.Parse(path, text)
	if err != nil {
		return nil, err
	}
	b := treeBuilder{path: path, text: text}
	file := b.file(parsed)
	if err := b.errors.Err(); err != nil {
		return nil, err
	}
	return file, nil
}

// A treeBuilder turns what the grammar captured into the syntax tree.
type treeBuilder struct {
	path, text string
	errors     source.Diagnostics
}

func (b *treeBuilder) file(parsed *modelSyntax) *File {
	f := &File{
		Path:             b.path,
		SingleAssignment: parsed.Semantics == "SingleAssignment" || parsed.Semantics == "SA",
		InitStates:       parsed.InitStates.Expr,
		Fairness:         b.formulas(parsed.Fairness),
		Formulae:         b.formulas(parsed.Formulae),
		Agents:           lists.Map(parsed.Agents, b.agent),
	}
	for _, p := range parsed.Evaluation {
		f.Evaluation = append(f.Evaluation, Proposition{Ident: p.Name.Ident, Condition: p.Condition.Expr})
	}
	for _, g := range parsed.Groups {
		f.Groups = append(f.Groups, Group{Ident: g.Name.Ident, Agents: g.Agents.names})
	}
	return f
}

func (b *treeBuilder) agent(parsed *agentSection) *Agent {
	a := &Agent{
		Ident:     parsed.Name.Ident,
		Obsvars:   declared(parsed.Obsvars),
		Lobsvars:  parsed.Lobsvars.names,
		Vars:      declared(parsed.Vars),
		RedStates: parsed.RedStates.Expr,
		Actions:   parsed.Actions.names,
	}
	for _, line := range parsed.Protocol {
		a.Protocol = append(a.Protocol, ProtocolLine{Condition: line.Condition.Expr, Actions: line.Actions.names})
	}
	if parsed.Other != nil {
		a.Protocol = append(a.Protocol, ProtocolLine{Actions: parsed.Other.names})
	}
	for _, line := range parsed.Evolution {
		a.Evolution = append(a.Evolution, EvolutionLine{
			Assignments: b.assignments(line.Assignments.Expr), Condition: line.Condition.Expr,
		})
	}
	return a
}

func declared(parsed []*variableSyntax) []Variable {
	var variables []Variable
	for _, v := range parsed {
		v.Type.Ident = v.Name.Ident
		variables = append(variables, v.Type.Variable)
	}
	return variables
}

// assignments takes apart "x = a and y = b", which was read as a condition.
func (b *treeBuilder) assignments(e *Expr) []Assignment {
	if e.Op == OpAnd {
		return lists.FlatMap(e.Args, b.assignments)
	}
	if e.Op != OpEq || e.Args[0].Op != OpName {
		b.errors.Errorf(b.path, e.Pos, `expected assignments before "if", as in "x = 1 and y = 2"`)
		return nil
	}
	target := e.Args[0]
	if target.Agent != "" {
		b.errors.Errorf(b.path, e.Pos, "an agent assigns only its own variables, and names them without %q", target.Agent+".")
	}
	return []Assignment{{Variable: Ident{target.Name, target.Pos}, Value: e.Args[1]}}
}

// maxFormulas is enough for the generated properties of 4,000 clauses.
const maxFormulas = 100_000

func (b *treeBuilder) formulas(spans []*formulaSpan) []Formula {
	var lines []Formula
	if len(spans) > maxFormulas {
		b.errors.Errorf(b.path, syntax.Position(spans[maxFormulas].start), "the section has more than the limit of %s", phrase.Counted(maxFormulas, "formula"))
		return nil
	}
	for _, span := range spans {
		if len(b.errors) >= source.MaxListed {
			break
		}
		f, err := formula.ParseAt(b.path, source.PointOf(syntax.Position(span.start)), b.text[span.start.Offset:span.end])
		b.errors = append(b.errors, source.DiagnosticsOf(err)...)
		lines = append(lines, Formula{Formula: f})
	}
	return lines
}

// A formulaSpan is the place of a formula, which package formula reads.
type formulaSpan struct {
	start lexer.Position
	end   int
}

// Parse implements participle.Parseable.
func (s *formulaSpan) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) {
		over := func() bool { return c.At(";") || c.At("end") || c.Peek().EOF() }
		if over() {
			c.Expected("a formula")
		}
		s.start = c.Peek().Pos
		for !over() {
			c.Next()
		}
		s.end = c.Peek().Pos.Offset
	})
}
