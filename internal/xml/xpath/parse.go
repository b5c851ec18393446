package xpath

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
)

// These bound the height of a tree, so that every pass over it may recurse.
const (
	maxDepth     = 200
	maxOperators = 10_000
)

// Precedences, from the loosest. Those of the binary operators come first.
const (
	negationLevel = 7
	unionLevel    = 8
	pathLevel     = 9
	filterLevel   = 10
	primaryLevel  = 11
)

func (op Op) level() int {
	switch op {
	case Or:
		return 1
	case And:
		return 2
	case Eq, Ne:
		return 3
	case Lt, Le, Gt, Ge:
		return 4
	case Add, Sub:
		return 5
	case Mul, Div, Mod:
		return 6
	case Union:
		return unionLevel
	}
	return 0
}

var (
	axes = []Axis{
		Child, Attribute, Self, Parent, DescendantOrSelf, "ancestor", "ancestor-or-self", "descendant",
		"following", "following-sibling", "namespace", "preceding", "preceding-sibling",
	}
	nodeTypes = []string{"node", "text", "comment", "processing-instruction"}
)

const anyNode = "node()"

// Parse reads an XPath 1.0 expression whose first character stands at pos in
// file. Its error is a source.Diagnostics.
func Parse(text string, pos source.Pos, file string) (Expr, error) {
	p := parser{text: text, token: scan(text, 0)}
	e := p.expression()
	if p.token.kind != endToken {
		p.expected("an operator")
	}
	if p.cause == "" {
		return e, nil
	}
	if pos = source.After(pos, text[:p.failedAt]); p.pastLimit {
		return nil, source.PastLimit(file, pos, "%s", p.cause)
	}
	return nil, source.Errorf(file, pos, "bad XPath: %s", p.cause)
}

// A parser keeps its first error and then sees only the end of the text, which
// unwinds it.
type parser struct {
	text             string
	token            token
	depth, operators int
	cause            string
	failedAt         int
	pastLimit        bool
}

func (p *parser) failf(format string, args ...any) {
	if p.cause == "" {
		p.cause = fmt.Sprintf(format, args...)
		p.failedAt = min(p.token.offset, len(strings.TrimRight(p.text, whiteSpace)))
	}
	p.token = token{offset: len(p.text)}
}

// refusef fails because the expression exceeds a limit of ours, rather than for a syntax error.
func (p *parser) refusef(format string, limit int) {
	p.pastLimit = p.pastLimit || p.cause == ""
	p.failf(format, limit)
}

// count takes note of an operator, a step, a predicate or an argument.
func (p *parser) count() {
	if p.operators++; p.operators > maxOperators {
		p.refusef("the expression has more than the limit of %d operators, steps and arguments", maxOperators)
	}
}

func (p *parser) expected(what string) {
	switch first, _ := utf8.DecodeRuneInString(p.token.text); {
	case source.IsTypographic(first):
		p.failf("%s", source.DescribeTypographic(first))
	case p.token.kind == endToken:
		p.failf("expected %s, but the expression ends", what)
	case p.token.kind == unclosedToken:
		p.failf("this string is never closed")
	default:
		p.failf("expected %s, found %.40q", what, p.token.text)
	}
}

func (p *parser) peek() token { return scan(p.text, p.token.end()) }

func (p *parser) next() string {
	text := p.token.text
	p.token = p.peek()
	return text
}

func (p *parser) accept(symbol string) bool {
	if p.token.text != symbol {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.expected(strconv.Quote(symbol))
	}
}

func (p *parser) expression() Expr { return p.nested(1) }

func (p *parser) nested(level int) Expr {
	if p.depth++; p.depth > maxDepth {
		p.refusef("the expression is nested deeper than the limit of %d", maxDepth)
	}
	e := p.binary(level)
	p.depth--
	return e
}

// binary reads operators of the given level and tighter ones.
func (p *parser) binary(level int) Expr {
	var x Expr
	if level <= negationLevel && p.accept("-") {
		x = &Negation{p.nested(negationLevel)}
	} else {
		x = p.path()
	}
	for op := Op(p.token.text); op.level() >= level; op = Op(p.token.text) {
		p.count()
		p.next()
		x = &Binary{op, x, p.binary(op.level() + 1)}
	}
	return x
}

func (p *parser) path() Expr {
	switch {
	case p.token.text == "/" || p.token.text == "//":
		if p.token.text == "/" && !startsStep(p.peek()) {
			p.next()
			return &Path{Absolute: true}
		}
		return &Path{Absolute: true, Steps: p.steps(nil)}
	case startsStep(p.token) && !p.atCall():
		return &Path{Steps: p.steps([]Step{p.step()})}
	}
	x := p.primary()
	if predicates := p.predicates(); predicates != nil {
		x = &Filter{x, predicates}
	}
	if steps := p.steps(nil); steps != nil {
		return &Path{Start: x, Steps: steps}
	}
	return x
}

func startsStep(t token) bool {
	return t.kind == nameToken || t.text == "*" || t.text == "@" || t.text == "." || t.text == ".."
}

func (p *parser) atCall() bool {
	return p.token.kind == nameToken && p.peek().text == "(" &&
		!slices.Contains(nodeTypes, p.token.text) && !strings.HasSuffix(p.token.text, "*")
}

// steps appends each step that a slash introduces.
func (p *parser) steps(steps []Step) []Step {
	for {
		if p.accept("//") {
			steps = append(steps, Step{Axis: DescendantOrSelf, Name: anyNode})
		} else if !p.accept("/") {
			return steps
		}
		steps = append(steps, p.step())
	}
}

func (p *parser) step() Step {
	step := Step{Axis: Child}
	p.count()
	switch {
	case p.accept("."):
		return Step{Axis: Self, Name: anyNode}
	case p.accept(".."):
		return Step{Axis: Parent, Name: anyNode}
	case p.accept("@"):
		step.Axis = Attribute
	case p.token.kind == nameToken && p.peek().text == "::":
		if step.Axis = Axis(p.token.text); !slices.Contains(axes, step.Axis) {
			p.expected("an axis")
		}
		p.next()
		p.next()
	}
	if p.token.kind != nameToken && p.token.text != "*" {
		p.expected("the name of a node")
	}
	name := p.next()
	step.Prefix, step.Name = splitName(name)
	if slices.Contains(nodeTypes, name) && p.accept("(") {
		target := ""
		if name == "processing-instruction" && p.token.kind == literalToken {
			target = p.next()
		}
		p.expect(")")
		step.Name += "(" + target + ")"
	}
	step.Predicates = p.predicates()
	return step
}

func (p *parser) predicates() (predicates []Expr) {
	for p.accept("[") {
		p.count()
		predicates = append(predicates, p.expression())
		p.expect("]")
	}
	return predicates
}

func (p *parser) primary() Expr {
	switch {
	case p.token.kind == literalToken:
		quoted := p.next()
		return &Literal{quoted[1 : len(quoted)-1]}
	case p.token.kind == numberToken:
		return &Number{parseNumber(p.next())}
	case p.token.kind == nameToken:
		return p.call()
	case p.accept("$"):
		// XPath allows no space here, but Bataineh's thesis prints one.
		if p.token.kind != nameToken {
			p.expected("the name of a variable")
		}
		return newVariable(p.next())
	case p.accept("("):
		e := p.expression()
		p.expect(")")
		return e
	}
	p.expected("a value")
	return &Literal{}
}

func (p *parser) call() Expr {
	call, name := &Call{}, p.token
	call.Prefix, call.Name = splitName(p.next())
	p.expect("(")
	if !p.accept(")") {
		for more := true; more; more = p.accept(",") {
			p.count()
			call.Args = append(call.Args, p.expression())
		}
		p.expect(")")
	}
	if f, ok := functions[name.text]; ok && !f.takes(len(call.Args)) {
		p.token = name
		p.failf("%s cannot take %d arguments", name.text, len(call.Args))
	}
	return call
}

func newVariable(reference string) *Variable {
	name, part, _ := strings.Cut(reference, ".")
	return &Variable{name, part}
}

func splitName(name string) (prefix, local string) {
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		return prefix, local
	}
	return "", name
}

// NewOpaque wraps text in another language, and finds the variables that it mentions.
func NewOpaque(text string) *Opaque {
	opaque, seen := &Opaque{Text: text}, map[string]bool{}
	_, rest, _ := strings.Cut(text, "$")
	for after := range strings.SplitSeq(rest, "$") {
		if name := after[:nameLength(after)]; name != "" && !seen[name] {
			seen[name] = true
			opaque.Reads = append(opaque.Reads, newVariable(name))
		}
	}
	return opaque
}
