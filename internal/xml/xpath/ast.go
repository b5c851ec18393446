// Package xpath parses, prints and evaluates the XPath 1.0 of conditions and
// copies. The parser is recursive descent, and evaluation is partial: a value may
// be unknown. "$paid and $order/total > 100" parses to
//
//	Binary(and, Variable(paid), Binary(>, Path($order, total), Number(100)))
//
// and [Eval] gives false if $paid is false, even if the total is not known.
package xpath

import "strings"

// An Expr is an expression. Parentheses leave no node.
type Expr interface {
	// String prints the expression in a normal form that parses to the same tree.
	String() string
	expr()
}

// Op is a binary operator, as XPath spells it.
type Op string

// The binary operators.
const (
	Or    Op = "or"
	And   Op = "and"
	Eq    Op = "="
	Ne    Op = "!="
	Lt    Op = "<"
	Le    Op = "<="
	Gt    Op = ">"
	Ge    Op = ">="
	Add   Op = "+"
	Sub   Op = "-"
	Mul   Op = "*"
	Div   Op = "div"
	Mod   Op = "mod"
	Union Op = "|"
)

// Axis is the direction of a step, as XPath spells it.
type Axis string

// The axes that have abbreviations. The others are kept by name too.
const (
	Child            Axis = "child"
	Attribute        Axis = "attribute"
	Self             Axis = "self"
	Parent           Axis = "parent"
	DescendantOrSelf Axis = "descendant-or-self"
)

type (
	// A Literal is a quoted string.
	Literal struct{ Value string }

	// A Number is a numeral.
	Number struct{ Value float64 }

	// A Variable is $name, or $name.part for a message.
	Variable struct{ Name, Part string }

	// A Negation is a unary minus.
	Negation struct{ X Expr }

	// A Binary is an operator between two expressions.
	Binary struct {
		Op   Op
		X, Y Expr
	}

	// A Call is a function call. Prefix is empty for XPath's own functions.
	Call struct {
		Prefix, Name string
		Args         []Expr
	}

	// A Filter is an expression with predicates: $list[1].
	Filter struct {
		X          Expr
		Predicates []Expr
	}

	// A Path is a series of steps. It starts at Start, or if that is nil at
	// the root (Absolute) or the context node.
	Path struct {
		Start    Expr
		Absolute bool
		Steps    []Step
	}

	// An Opaque is text in another language, such as XQuery, with the
	// variables that it mentions.
	Opaque struct {
		Text  string
		Reads []*Variable
	}
)

// A Step selects nodes along an axis. Name is a local name, "*", or a node
// type with its parentheses, such as "text()".
type Step struct {
	Axis         Axis
	Prefix, Name string
	Predicates   []Expr
}

// IsNamed reports whether a step asks for a name, and not for any node or one of a type.
func (s Step) IsNamed() bool { return s.Name != "*" && !strings.HasSuffix(s.Name, ")") }

func (*Literal) expr()  {}
func (*Number) expr()   {}
func (*Variable) expr() {}
func (*Negation) expr() {}
func (*Binary) expr()   {}
func (*Call) expr()     {}
func (*Filter) expr()   {}
func (*Path) expr()     {}
func (*Opaque) expr()   {}
