package ast

import "github.com/troth-verify/troth/internal/base/syntax"

// The levels of the operators, from the loosest.
const (
	implication = iota + 1
	disjunction
	conjunction
	comparison // also what "not" and the temporal operators apply to
	interval
	sum
	product
	sign
)

var expressions, actions syntax.Operators[*Expression]

// The tables refer to functions that refer to the tables.
func init() {
	actions = syntax.Operators[*Expression]{Operand: action, Apply: infix, Infix: map[string]syntax.Infix{
		"or":  {Level: disjunction, Grouping: syntax.Flat},
		"and": {Level: conjunction, Grouping: syntax.Flat},
	}}
	expressions = syntax.Operators[*Expression]{Operand: operand, Apply: infix, Infix: map[string]syntax.Infix{
		"->":  {Level: implication, Grouping: syntax.Right},
		"or":  actions.Infix["or"],
		"and": actions.Infix["and"],
		"=":   {Level: comparison}, "!=": {Level: comparison},
		"<": {Level: comparison}, "<=": {Level: comparison}, ">": {Level: comparison}, ">=": {Level: comparison},
		"in": {Level: comparison}, "not": {Level: comparison},
		"..": {Level: interval},
		"+":  {Level: sum}, "-": {Level: sum},
		"*": {Level: product}, "mod": {Level: product},
	}}
}

func node(kind Kind, at *syntax.Token, args ...*Expression) *Expression {
	return &Expression{Kind: kind, Pos: syntax.Pos(at), Text: at.Value, Args: args}
}

func infix(operator *syntax.Token, operands []*Expression) *Expression {
	return node(Infix, operator, operands...)
}

func operand(c *syntax.Cursor) *Expression {
	first := c.Peek()
	switch first.Value {
	case "not", "!":
		return negation(c, &expressions)
	case "in": // the second half of "not in"
		return node(Prefix, c.Next(), expressions.ParseLevel(c, interval))
	case "-":
		return node(Prefix, c.Next(), expressions.ParseLevel(c, sign))
	case "AX", "AF", "AG", "EX", "EF", "EG":
		return node(Temporal, c.Next(), expressions.ParseLevel(c, comparison))
	case "[":
		return modality(c, "]")
	case "<":
		return modality(c, ">")
	case "if":
		return choice(c)
	case "forall", "exists":
		return quantifier(c)
	case "no", "count":
		if c.Ahead(1).Type == syntax.Name && c.Ahead(2).Value == "in" {
			return quantifier(c)
		}
	case "min", "max":
		if c.Ahead(1).Type == syntax.Name && c.Ahead(2).Value == ":" {
			return fixpoint(c)
		}
	}
	return primary(c)
}

func primary(c *syntax.Cursor) *Expression {
	first := c.Peek()
	switch {
	case first.Type == syntax.Number:
		e := node(Number, first)
		e.Value = c.Number()
		return e
	case first.Type == syntax.Name:
		return reference(c)
	case c.At("true"), c.At("false"):
		return node(Truth, c.Next())
	case c.Accept("final"):
		return node(Final, first)
	case c.Accept("_"):
		return node(Wildcard, first)
	case c.Accept("("):
		e := expressions.Parse(c)
		c.Expect(")")
		return e
	case c.Accept("{"):
		if c.Accept("}") {
			return node(Set, first)
		}
		return node(Set, first, list(c, "}")...)
	}
	c.Expected("an expression")
	return nil
}

// list reads expressions between commas, and the bracket that ends them.
func list(c *syntax.Cursor, end string) []*Expression {
	items := []*Expression{expressions.Parse(c)}
	for c.Accept(",") && !c.At(end) {
		items = append(items, expressions.Parse(c))
	}
	c.Expect(end)
	return items
}

// reference reads a name with its arguments or subscripts.
func reference(c *syntax.Cursor) *Expression {
	first := c.Next()
	switch {
	case c.At("["):
		e := node(Subscript, first)
		for c.Accept("[") {
			e.Args = append(e.Args, list(c, "]")...)
		}
		return e
	case !c.Accept("("):
		return node(Identifier, first)
	}
	e := node(Call, first, expressions.Parse(c))
	switch {
	case (e.Text == "A" || e.Text == "E") && c.At("U"), e.Text == "A" && c.At("W"):
		e.Kind, e.Text = Temporal, e.Text+c.Next().Value
		e.Args = append(e.Args, expressions.Parse(c))
	case c.Accept(","):
		e.Args = append(e.Args, list(c, ")")...)
		return e
	}
	c.Expect(")")
	return e
}

func negation(c *syntax.Cursor, of *syntax.Operators[*Expression]) *Expression {
	e := node(Prefix, c.Next(), of.ParseLevel(c, comparison))
	e.Text = "not"
	return e
}

func choice(c *syntax.Cursor) *Expression {
	e := node(Choice, c.Next(), expressions.Parse(c))
	for _, word := range []string{"then", "else"} {
		c.Expect(word)
		e.Args = append(e.Args, expressions.Parse(c))
	}
	return e
}

func quantifier(c *syntax.Cursor) *Expression {
	e := node(Quantifier, c.Next())
	e.Bound = name(c)
	c.Expect("in")
	set := expressions.ParseLevel(c, interval)
	c.Expect(":")
	e.Args = []*Expression{set, expressions.Parse(c)}
	return e
}

func fixpoint(c *syntax.Cursor) *Expression {
	e := node(Fixpoint, c.Next())
	e.Bound = name(c)
	c.Expect(":")
	e.Args = []*Expression{expressions.Parse(c)}
	return e
}

func modality(c *syntax.Cursor, end string) *Expression {
	e := node(Modality, c.Next(), actions.Parse(c))
	c.Expect(end)
	e.Args = append(e.Args, expressions.ParseLevel(c, comparison))
	return e
}

// action reads an operand inside the brackets of a modality. A rule is a Call,
// with or without arguments.
func action(c *syntax.Cursor) *Expression {
	switch {
	case c.At("not"), c.At("!"):
		return negation(c, &actions)
	case c.At("true"), c.At("false"):
		return node(Truth, c.Next())
	case c.Accept("("):
		e := actions.Parse(c)
		c.Expect(")")
		return e
	}
	rule := label(c)
	e := &Expression{Kind: Call, Pos: rule.Pos, Text: rule.Text}
	if c.Accept("(") {
		e.Args = list(c, ")")
	}
	return e
}
