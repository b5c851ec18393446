package syntax

import (
	"fmt"
	"strconv"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/source"
)

var tooDeep = fmt.Sprintf("this is nested more than %d levels deep", maxDepth)

// A Cursor reads tokens for a parser that stops at the first error. From then
// on it shows only the end of the input, so that every loop ends and callers
// need to look at Err only once.
type Cursor struct {
	tokens *lexer.PeekingLexer
	err    error
	end    *Token
	depth  int // expressions that are open
	height int // of the tallest finished tree inside the innermost open expression
}

// NewCursor reads from where the tokens stand, and advances them.
func NewCursor(tokens *lexer.PeekingLexer) *Cursor { return &Cursor{tokens: tokens} }

// Err returns the first error.
func (c *Cursor) Err() error { return c.err }

// Peek returns the next token.
func (c *Cursor) Peek() *Token {
	if c.err != nil {
		return c.end
	}
	return c.tokens.Peek()
}

// Ahead returns the token n places after the next.
func (c *Cursor) Ahead(n int) *Token {
	defer c.tokens.LoadCheckpoint(c.tokens.MakeCheckpoint())
	for range n {
		c.Next()
	}
	return c.Peek()
}

// Next consumes a token.
func (c *Cursor) Next() *Token {
	if c.err != nil {
		return c.end
	}
	return c.tokens.Next()
}

// At reports whether the next token is this word or symbol.
func (c *Cursor) At(text string) bool { return c.Peek().Value == text }

// Accept consumes the next token if it is this word or symbol.
func (c *Cursor) Accept(text string) bool {
	if !c.At(text) {
		return false
	}
	c.Next()
	return true
}

// Expect consumes a word or symbol, or fails.
func (c *Cursor) Expect(text string) {
	if !c.Accept(text) {
		c.Expected(strconv.Quote(text))
	}
}

// Name consumes a name, or fails. What describes it, as in "an agent".
func (c *Cursor) Name(what string) *Token {
	if c.Peek().Type != Name {
		c.Expected(what)
	}
	return c.Next()
}

// Number consumes a number that fits in 32 bits, or fails.
func (c *Cursor) Number() int {
	if c.Peek().Type != Number {
		c.Expected("a number")
	}
	t := c.Next()
	n, err := strconv.ParseInt(t.Value, 10, 32)
	if err != nil {
		c.Failf(t, "the number %s is too large", Shorten(t.Value))
	}
	return int(n)
}

// Expected fails at the next token, which is not what the grammar needs.
func (c *Cursor) Expected(what string) { c.Failf(c.Peek(), "%s", mismatch(what, c.Peek())) }

// Failf records an error at a token, unless there is one already.
func (c *Cursor) Failf(at *Token, format string, args ...any) {
	if c.err == nil {
		c.err = source.Errorf(at.Pos.Filename, Pos(at), format, args...)
		c.end = new(lexer.EOFToken(at.Pos))
	}
}

func mismatch(expected string, found *Token) string {
	if found.EOF() {
		return fmt.Sprintf("expected %s, but nothing follows", expected)
	}
	return fmt.Sprintf("expected %s, found %s", expected, describe(found))
}

func describe(t *Token) string {
	switch t.Type {
	case String:
		return "the text " + Shorten(t.Value)
	case Keyword:
		return "the keyword " + strconv.Quote(t.Value)
	default:
		return strconv.Quote(Shorten(t.Value))
	}
}

// Shorten cuts a word or an expression for a message.
func Shorten(text string) string {
	const most = 60
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		return short + "…"
	}
	return text
}
