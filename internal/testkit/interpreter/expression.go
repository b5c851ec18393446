package interpreter

import (
	"math"
	"strconv"
	"strings"
)

// An Expr is an XPath expression whose operands have the types that its
// operator expects. Numbers are always written in the same way, so two values
// are equal if their texts are.
type Expr struct {
	Op     Op
	Args   []*Expr
	Text   string // of a literal
	Access AccessPath
	Link   *Link
	line   int // set by XML
}

// Op is an operator or a function of XPath, or one of the leaves below.
type Op string

const (
	number Op = "a number"
	quoted Op = "a string"
	read   Op = "a place"
	status Op = "a link"
)

func apply(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

func (e *Expr) variables() []*Variable {
	if e == nil {
		return nil
	}
	all := []*Variable{e.Access.Variable}
	for _, arg := range e.Args {
		all = append(all, arg.variables()...)
	}
	return all
}

func (e *Expr) String() string {
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		args[i] = arg.String()
	}
	switch e.Op {
	case number:
		return e.Text
	case quoted:
		return "'" + e.Text + "'"
	case read:
		return "$" + e.Access.Name + e.Access.Path
	case status:
		return "$" + e.Link.Name
	case "true", "false", "not", "concat", "contains", "string-length":
		return string(e.Op) + "(" + strings.Join(args, ", ") + ")"
	}
	return "(" + strings.Join(args, " "+string(e.Op)+" ") + ")"
}

// evaluate returns the text of a value, or false if it reads what is not set.
func (n *node) evaluate(e *Expr) (string, bool) {
	switch e.Op {
	case number, quoted:
		return e.Text, true
	case read:
		text, set := n.read(e.Access)[""]
		return text, set
	case status:
		return strconv.FormatBool(n.of(e.Link.flow).links[e.Link].taken), true
	}
	var args [2]string
	for i, arg := range e.Args {
		text, ok := n.evaluate(arg)
		// XPath 1.0, section 3.4: the right operand is then not evaluated.
		if !ok || e.Op == "or" && text == "true" || e.Op == "and" && text == "false" {
			return text, ok
		}
		args[i] = text
	}
	return compute(e.Op, args[0], args[1]), true
}

func compute(op Op, left, right string) string {
	x, _ := strconv.ParseFloat(left, 64)
	y, _ := strconv.ParseFloat(right, 64)
	truth, arithmetic := strconv.FormatBool, func(z float64) string { return strconv.FormatFloat(z+0, 'f', -1, 64) }
	switch op {
	case "true", "false":
		return string(op)
	case "and", "or":
		return right
	case "not":
		return truth(left == "false")
	case "=":
		return truth(left == right)
	case "!=":
		return truth(left != right)
	case "<":
		return truth(x < y)
	case "<=":
		return truth(x <= y)
	case ">":
		return truth(x > y)
	case ">=":
		return truth(x >= y)
	case "+":
		return arithmetic(x + y)
	case "-":
		return arithmetic(x - y)
	case "*":
		return arithmetic(x * y)
	case "mod":
		return arithmetic(math.Mod(x, y))
	case "concat":
		return left + right
	case "contains":
		return truth(strings.Contains(left, right))
	case "string-length":
		return strconv.Itoa(len(left))
	}
	panic("unknown operator " + op)
}
