package syntax

import (
	"fmt"
	"strings"
	"testing"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/source"
)

var toy = &Language{
	Symbols: []string{"(", ")", "=", ";", "+", "-", "->", "*", "."}, Keywords: []string{"let"}, Joiners: "-.",
}

func TestScan(t *testing.T) {
	tokens, err := lexer.Upgrade(toy.scanner("f", source.Pos{Line: 2, Column: 5}, "let é-1.x->a. -- b\n\t\"q\\\"\" 12ab--"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for !tokens.Peek().EOF() {
		token := tokens.Next()
		got = append(got, fmt.Sprintf("%d:%d %s", token.Pos.Line, token.Pos.Column, describe(token)))
	}
	const want = `2:5 the keyword "let", 2:9 "é-1.x", 2:14 "->", 2:16 "a", 2:17 ".", 3:2 the text "q\"", 3:8 "12", 3:10 "ab"`
	if strings.Join(got, ", ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, ", "), want)
	}
}

func TestTooManyTokens(t *testing.T) {
	s := (&Language{MaxTokens: 2}).scanner("f", source.Pos{}, "a b c")
	if _, err := lexer.Upgrade(s); fmt.Sprint(err) != "f:1:5: the file has more than the limit of 2 words and symbols" {
		t.Errorf("got %v", err)
	}
}

// sum is an expression, written with all its brackets.
type sum struct{ text string }

func (s *sum) Parse(tokens *lexer.PeekingLexer) error {
	var o Operators[string]
	o.Infix = map[string]Infix{"->": {1, Right}, "-": {2, Left}, "+": {2, Left}, "*": {3, Flat}}
	o.Apply = func(operator *Token, operands []string) string {
		return "(" + strings.Join(operands, operator.Value) + ")"
	}
	o.Operand = func(c *Cursor) string {
		if !c.Accept("(") {
			return fmt.Sprint(c.Number())
		}
		defer c.Expect(")")
		return o.Parse(c)
	}
	return Part(tokens, func(c *Cursor) { s.text = o.Parse(c) })
}

type toyFile struct {
	Name string `parser:"'let' @Name '='"`
	Sum  sum    `parser:"@@ ';'"`
}

func TestGrammar(t *testing.T) {
	grammar := NewGrammar[toyFile](toy)
	for text, want := range map[string]string{
		"let x = 1 - 2 + 3 * 4 * (5) -> 6 -> 7;": "(((1-2)+(3*4*5))->(6->7))",

		"let let":             `f:1:5: expected a name, found the keyword "let"`,
		"let x = ;":           `f:1:9: expected a sum, found ";"`,
		"let x = 1 + ;":       `f:1:13: expected a number, found ";"`,
		"let x = (1":          `f:1:11: expected ")", but nothing follows`,
		"let x = 1; 2":        `f:1:12: "2" is out of place here`,
		"let x = 3000000000;": `f:1:9: the number 3000000000 is too large`,
		"LET Let = 1;":        `f:1:1: "LET" is out of place here; letter case matters, so "LET" is not "let"`,
		"let x = 1 − 2;":      `f:1:11: unexpected character '−': it is a typographic dash; write "-", or "--" before a comment`,
		"let x = “1":          `f:1:9: this quotation mark is not closed on its line`,
		"let x = ?":           `f:1:9: unexpected character '?'`,

		"let x = " + strings.Repeat("(", 1e6):   "f:1:5009: this is nested more than 5000 levels deep",
		"let x = " + strings.Repeat("1->", 1e4): "f:1:15009: this is nested more than 5000 levels deep",
	} {
		file, err := grammar.Parse("f", text)
		got := fmt.Sprint(err)
		if err == nil {
			got = file.Sum.text
		}
		if got != want {
			t.Errorf("%.40s\n got %s\nwant %s", text, got, want)
		}
	}
}
