package formula

import (
	"github.com/troth-verify/troth/internal/source"
	"github.com/troth-verify/troth/internal/syntax"
)

// Parse reads a formula that stands alone.
func Parse(text string) (*Formula, error) { return ParseAt("formula", source.Pos{}, text) }

// ParseAt reads a formula whose text begins at start in a file, with no ";" at
// its end. The positions in the tree and in the error are those in the file.
//
// A name is made of letters, digits and underscores, with hyphens and dots
// inside it, or is any text in double quotes. An operator's word is a name
// where no operator could stand.
func ParseAt(file string, start source.Pos, text string) (*Formula, error) {
	tokens, err := language.Scan(file, start, text)
	if err != nil {
		return nil, err
	}
	c := syntax.NewCursor(tokens)
	f := newParser().Parse(c)
	if !c.Peek().EOF() {
		c.Expected(`"and", "or", "->" or the end of the formula`)
	}
	if c.Err() != nil {
		return nil, c.Err()
	}
	return f, nil
}

var language = &syntax.Language{
	Symbols: []string{"(", ")", ",", "!", "->", "<", ">", "*", ".", ";"},
	Joiners: "-.",
}

// The levels of the operators, from the loosest.
const (
	levelImplies = iota + 1
	levelOr
	levelAnd
	levelNot
	levelOperand
)

var connectives = map[string]syntax.Infix{
	"->":  {Level: levelImplies, Grouping: syntax.Right},
	"or":  {Level: levelOr},
	"and": {Level: levelAnd},
}

// The operators by their spelling, in the forms "f and g", "AG f" and
// "C(i, j, f)".
var (
	infixes     = map[string]Op{"->": OpImplies, "or": OpOr, "and": OpAnd}
	prefixes    = map[string]Op{"EX": OpEX, "EF": OpEF, "EG": OpEG, "AX": OpAX, "AF": OpAF, "AG": OpAG}
	commitments = map[string]Op{"C": OpC, "Fu": OpFu, "Committed": OpCommitted}
)

type parser struct {
	syntax.Operators[*Formula]
}

func newParser() *parser {
	p := &parser{}
	p.Infix = connectives
	p.Operand = func(c *syntax.Cursor) *Formula {
		pos := syntax.Pos(c.Peek())
		f := p.operand(c)
		if f != nil && f.Pos == (source.Pos{}) {
			f.Pos = pos
		}
		return f
	}
	p.Apply = func(operator *syntax.Token, operands []*Formula) *Formula {
		return &Formula{Op: infixes[operator.Value], Args: operands, Pos: operands[0].Pos}
	}
	return p
}

func (p *parser) operand(c *syntax.Cursor) *Formula {
	switch {
	case c.Accept("("):
		f := p.Parse(c)
		c.Expect(")")
		return f
	case c.Accept("!"):
		return New(OpNot, p.ParseLevel(c, levelNot))
	case c.Accept("true"):
		return New(OpTrue)
	case c.Accept("false"):
		return New(OpFalse)
	case c.At("and"), c.At("or"):
		c.Expected("a formula")
		return nil
	}
	word, next := c.Peek().Value, c.Ahead(1)
	if op, ok := prefixes[word]; ok && startsOperand(next) {
		c.Next()
		return New(op, p.ParseLevel(c, levelOperand))
	}
	if c.Peek().Type == syntax.Name && next.Value == "(" {
		return p.call(c)
	}
	atom := name(c, "a formula")
	for c.Accept(".") {
		atom += "." + name(c, "a name")
	}
	return Atom(atom)
}

func startsOperand(t *syntax.Token) bool {
	switch t.Value {
	case "(", "!", "<":
		return true
	case "and", "or", "U":
		return false
	}
	return t.Type == syntax.Name || t.Type == syntax.String
}

// call reads an operator whose operands stand in brackets.
func (p *parser) call(c *syntax.Cursor) *Formula {
	word := c.Next()
	c.Expect("(")
	defer c.Expect(")")
	if op, ok := commitments[word.Value]; ok {
		debtor := argument(c, "the debtor")
		creditor := argument(c, "the creditor")
		return Commitment(op, debtor, creditor, p.Parse(c))
	}
	switch word.Value {
	case "at":
		return Atom("at(" + name(c, "the name of an activity") + ")")
	case "E":
		return p.until(c, OpEU)
	case "A":
		return p.until(c, OpAU)
	}
	c.Failf(word, "there is no operator %q%s", word.Value, source.Suggest(word.Value, operatorWords))
	return nil
}

var operatorWords = []string{"AG", "AF", "AX", "EG", "EF", "EX", "A", "E", "C", "Fu", "Committed", "at"}

// until reads "f U g", or "f W g" after A.
func (p *parser) until(c *syntax.Cursor, op Op) *Formula {
	first := p.Parse(c)
	if op == OpAU && c.Accept("W") {
		return New(OpAW, first, p.Parse(c))
	}
	c.Expect("U")
	return New(op, first, p.Parse(c))
}

// argument reads a name and the comma after it.
func argument(c *syntax.Cursor, what string) string {
	defer c.Expect(",")
	return name(c, what)
}

func name(c *syntax.Cursor, what string) string {
	if c.Peek().Type == syntax.String {
		return syntax.Unquote(c.Next().Value)
	}
	return c.Name(what).Value
}
