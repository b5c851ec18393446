package formula

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
)

// Parse reads a formula that stands alone. Its error is of the type Errors.
func Parse(text string) (*Formula, error) { return ParseAt("formula", Pos{}, text) }

// ParseAt reads a formula whose text begins at start in a file, with no ";" at
// its end. The positions in the tree and in the error are those in the file.
//
// A name is made of letters, digits and underscores, with hyphens and dots
// inside it, or is any text in double quotes. An operator's word is a name
// where no operator could stand.
func ParseAt(file string, start Pos, text string) (*Formula, error) {
	f, err := syntax.Read(language, file, source.At(start), text, func(tokens *lexer.PeekingLexer) (*Formula, error) {
		c := syntax.NewCursor(tokens)
		f := new(parser).grammar(connectives).Parse(c)
		if !c.Peek().EOF() {
			c.Expected(`"and", "or", "->" or the end of the formula`)
		}
		return f, c.Err()
	})
	if err != nil {
		return nil, errorsOf(err)
	}
	return f, nil
}

var language = &syntax.Language{
	Symbols:  []string{"(", ")", "[", "]", ",", "!", "->", "<", ">", "*", ".", ":", ";"},
	Joiners:  "-.",
	Keywords: []string{"and", "or"},
	// Not the single letters, nor words such as "true" and "max", which are common
	// names in another letter case.
	Unreserved: []string{"AG", "AF", "AX", "EG", "EF", "EX", "LTL", "CTL"},
}

// logicAt returns OpLTL or OpCTLStar if the next word names that logic, or else 0.
func logicAt(c *syntax.Cursor) Op {
	switch {
	case c.At("LTL") && startsOperand(c.Ahead(1)):
		return OpLTL
	case c.At("CTL") && c.Ahead(1).Value == "*":
		return OpCTLStar
	}
	return 0
}

// inLogic reads the name of a logic and its formula, which reaches as far right
// as it can.
func (p *parser) inLogic(c *syntax.Cursor) *Formula {
	inner := &parser{logic: logicAt(c), bound: p.bound}
	if c.Next(); inner.logic == OpCTLStar {
		inner.Right = inner.starRight
		c.Next()
	}
	return New(inner.logic, inner.grammar(pathConnectives).Parse(c))
}

type parser struct {
	syntax.Operators[*Formula]
	logic Op       // OpLTL or OpCTLStar where path formulas may stand
	bound []string // the variables of the enclosing fixpoints
}

func (p *parser) grammar(infix map[string]syntax.Infix) *parser {
	p.Infix = infix
	p.Operand = func(c *syntax.Cursor) *Formula {
		pos := source.PointOf(syntax.Pos(c.Peek()))
		f := p.operand(c)
		if f != nil && f.Pos == (Pos{}) {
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
		defer c.Expect(")")
		return p.Parse(c)
	case c.Accept("!"):
		return New(OpNot, p.ParseLevel(c, levelNot))
	case c.Accept("["):
		return Modality(OpBox, actions(c, "]"), p.ParseLevel(c, levelOperand))
	case c.Accept("<"):
		return p.strategyOrDiamond(c)
	case c.Accept("true"):
		return New(OpTrue)
	case c.Accept("false"):
		return New(OpFalse)
	case logicAt(c) != 0:
		return p.inLogic(c)
	case c.At("and"), c.At("or"):
		c.Expected("a formula")
		return nil
	case c.Peek().Type == syntax.Name && startsOperand(c.Ahead(1)):
		if f := p.operator(c); f != nil {
			return f
		}
	}
	return p.atom(c)
}

func startsOperand(t *syntax.Token) bool {
	switch t.Value {
	case "(", "!", "<", "[":
		return true
	case "and", "or", "U":
		return false
	}
	return t.Type == syntax.Name || t.Type == syntax.String
}

// operator reads a word that an operand follows, if that word is an operator.
func (p *parser) operator(c *syntax.Cursor) *Formula {
	word := c.Peek().Value
	if op, ok := prefixes[word]; ok {
		c.Next()
		return New(op, p.ParseLevel(c, levelOperand))
	}
	if op, ok := pathPrefixes[word]; ok && p.logic != 0 {
		if c.Next(); op == OpA && c.Accept("(") {
			return p.allPaths(c)
		}
		return New(op, p.pathOperand(c))
	}
	if op, ok := fixpoints[word]; ok && c.Ahead(2).Value == ":" {
		c.Next()
		return p.fixpoint(c, op)
	}
	opens := c.Ahead(1).Value == "("
	if op, ok := pathPrefixes[word]; ok && (!opens || op != OpA && op != OpE) {
		c.Failf(c.Peek(), "%s on its own is an operator only in a formula that starts with LTL or CTL*", word)
	}
	if opens {
		return p.call(c)
	}
	return nil
}

// call reads an operator whose operands stand in brackets.
func (p *parser) call(c *syntax.Cursor) *Formula {
	word := c.Next()
	c.Expect("(")
	defer c.Expect(")")
	if op, ok := commitments[word.Value]; ok {
		return Commitment(op, argument(c, "the debtor"), argument(c, "the creditor"), p.Parse(c))
	}
	if op, ok := conditionals[word.Value]; ok {
		return p.conditional(c, op)
	}
	if op, ok := agentOperators[word.Value]; ok {
		return Named(op, argument(c, "an agent or a group"), p.Parse(c))
	}
	switch word.Value {
	case "at":
		return Atom("at(" + name(c, "the name of an activity") + ")")
	case "E":
		return p.until(c, OpEU)
	case "A":
		return p.until(c, OpAU)
	}
	c.Failf(word, "there is no operator %q%s", word.Value, source.Suggest(word.Value, operatorWords()))
	return nil
}

// conditional reads the operands of a conditional commitment.
func (p *parser) conditional(c *syntax.Cursor, op Op) *Formula {
	f := &Formula{Op: op, Debtor: argument(c, "the debtor"), Creditor: argument(c, "the creditor")}
	if op == OpDeS {
		f.Name = argument(c, "the new debtor")
	}
	condition := p.Parse(c)
	if !c.Accept(",") {
		c.Expected(`"," and what is owed under that condition`)
	}
	f.Args = []*Formula{condition, p.Parse(c)}
	return f
}

// until reads "f U g", or "f W g" after A.
func (p *parser) until(c *syntax.Cursor, op Op) *Formula {
	first := p.Parse(c)
	if op == OpAU && c.Accept("W") {
		return New(OpAW, first, p.Parse(c))
	}
	c.Expect("U")
	return New(op, first, p.Parse(c))
}

// allPaths reads what follows "A(" in LTL and CTL*, where W is still no operator
// by itself.
func (p *parser) allPaths(c *syntax.Cursor) *Formula {
	first := p.Parse(c)
	if c.Accept("W") {
		defer c.Expect(")")
		return New(OpAW, first, p.Parse(c))
	}
	c.Expect(")")
	return New(OpA, p.absorbConnective(c, first))
}

// strategyOrDiamond reads what follows "<": a group with X, F, G or U, and
// otherwise actions with a formula.
func (p *parser) strategyOrDiamond(c *syntax.Cursor) *Formula {
	names := actions(c, ">")
	if op, ok := strategies[c.Peek().Value]; ok && len(names) == 1 {
		c.Next()
		return Named(op, names[0], p.ParseLevel(c, levelOperand))
	}
	if len(names) != 1 || !c.Accept("(") {
		return Modality(OpDiamond, names, p.ParseLevel(c, levelOperand))
	}
	defer c.Expect(")")
	first := p.Parse(c)
	switch {
	case c.Accept("U"):
		return Named(OpCanU, names[0], first, p.Parse(c))
	case first != nil && first.Op == OpU:
		return Named(OpCanU, names[0], first.Args...)
	default:
		return Modality(OpDiamond, names, first)
	}
}

func (p *parser) fixpoint(c *syntax.Cursor, op Op) *Formula {
	variable := c.Name("the name of a variable").Value
	c.Expect(":")
	p.bound = append(p.bound, variable)
	body := p.Parse(c)
	p.bound = p.bound[:len(p.bound)-1]
	return Named(op, variable, body)
}

func (p *parser) atom(c *syntax.Cursor) *Formula {
	if slices.Contains(p.bound, c.Peek().Value) {
		return Named(OpVariable, c.Next().Value)
	}
	parts := []string{name(c, "a formula")}
	for c.Accept(".") {
		parts = append(parts, name(c, "a name"))
	}
	return Atom(strings.Join(parts, "."))
}

// actions reads names or patterns, and the bracket that closes them.
func actions(c *syntax.Cursor, closing string) []string {
	if c.Accept(closing) {
		return nil
	}
	defer c.Expect(closing)
	patterns := []string{pattern(c)}
	for c.Accept(",") {
		patterns = append(patterns, pattern(c))
	}
	return patterns
}

// pattern reads a name in which "*" may stand.
func pattern(c *syntax.Cursor) string {
	var text strings.Builder
	if !c.At("*") {
		text.WriteString(name(c, "a group or an action"))
	}
	for c.Accept("*") {
		text.WriteByte('*')
		if c.Peek().Type == syntax.Name {
			text.WriteString(c.Next().Value)
		}
	}
	return text.String()
}

// argument reads a name and the comma after it.
func argument(c *syntax.Cursor, what string) string {
	defer c.Expect(",")
	return name(c, what)
}

func name(c *syntax.Cursor, what string) string {
	switch c.Peek().Type {
	case syntax.String:
		return syntax.Unquote(c.Next().Value)
	case syntax.Keyword: // which may name an agent or an action
		return c.Next().Value
	default:
		return c.Name(what).Value
	}
}
