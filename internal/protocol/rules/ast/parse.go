package ast

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/syntax"
)

// latest is the newest version of the language. A file that names none is
// version 1 for ever, and a new keyword needs a new version.
const latest = 1

// maxTokens is 200 times the tokens of the largest case study.
const maxTokens = 500_000

var language = &syntax.Language{
	MaxTokens: maxTokens,
	Symbols: []string{
		"(", ")", "[", "]", "{", "}", ",", ";", ":", ":=", "..",
		"=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "->", "!",
	},
	// Words that messages and states are often named after, such as "no",
	// "count" and "min", are told by what follows them, and are not reserved.
	Keywords: []string{
		"parameter", "party", "type", "var", "define", "effect", "rule", "invariant", "property",
		"set", "queue", "take", "head", "when", "if", "then", "else", "for", "send",
		"and", "or", "not", "in", "mod", "true", "false", "forall", "exists", "final", "_",
		"AX", "AF", "AG", "EX", "EF", "EG",
	},
	Unreserved: []string{"version", "of", "from", "to", "expect"},
}

var grammar = syntax.NewGrammar[File](language)

// Parse reads a rule file. The error is a source.Diagnostics.
func Parse(file, text string) (*File, error) {
	if err := syntax.CheckVersion(file, text, latest); err != nil {
		return nil, err
	}
	return grammar.Parse(file, text)
}

// Parse implements participle.Parseable.
func (v *Version) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) { *v = Version(c.Number()) })
}

// Parse implements participle.Parseable.
func (n *Name) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) { *n = name(c) })
}

// Parse implements participle.Parseable.
func (l *Label) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) { *l = label(c) })
}

// Parse implements participle.Parseable.
func (d *Description) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) {
		if c.Peek().Type != syntax.String {
			c.Expected("a description")
			return
		}
		*d = Description(syntax.Unquote(c.Next().Value))
	})
}

// Parse implements participle.Parseable.
func (e *Expression) Parse(tokens *lexer.PeekingLexer) error {
	return syntax.Part(tokens, func(c *syntax.Cursor) {
		start := c.Peek().Pos.Offset
		if parsed := expressions.Parse(c); c.Err() == nil {
			last := tokens.Range(tokens.RawCursor()-1, tokens.RawCursor())[0]
			*e = *parsed
			e.Start, e.End = start, last.Pos.Offset+len(last.Value)
		}
	})
}

// Parse implements participle.Parseable.
func (*End) Parse(tokens *lexer.PeekingLexer) error {
	c := syntax.NewCursor(tokens)
	if !c.Peek().EOF() {
		c.Expected(`a declaration, such as "var" or "rule"`)
	}
	return c.Err()
}

func name(c *syntax.Cursor) Name {
	token := c.Name("a name")
	return Name{syntax.Pos(token), token.Value}
}

func label(c *syntax.Cursor) Label {
	first := c.Peek()
	if first.Type != syntax.Number {
		return Label(name(c))
	}
	text := c.Next().Value
	if next := c.Peek(); next.Type == syntax.Name && next.Pos.Offset == first.Pos.Offset+len(text) {
		text += c.Next().Value
	}
	return Label{syntax.Pos(first), text}
}
