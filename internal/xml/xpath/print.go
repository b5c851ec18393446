package xpath

import (
	"math"
	"strings"
)

func (e *Literal) String() string  { return format(e) }
func (e *Number) String() string   { return format(e) }
func (e *Variable) String() string { return format(e) }
func (e *Negation) String() string { return format(e) }
func (e *Binary) String() string   { return format(e) }
func (e *Call) String() string     { return format(e) }
func (e *Filter) String() string   { return format(e) }
func (e *Path) String() string     { return format(e) }
func (e *Opaque) String() string   { return e.Text }

func format(e Expr) string {
	var p printer
	p.print(e)
	return p.String()
}

type printer struct{ strings.Builder }

func (p *printer) write(texts ...string) {
	for _, text := range texts {
		p.WriteString(text)
	}
}

func level(e Expr) int {
	switch e := e.(type) {
	case *Binary:
		return e.Op.level()
	case *Negation:
		return negationLevel
	case *Filter:
		return filterLevel
	case *Path:
		if len(e.Steps) == 0 {
			return 0 // a lone slash would take the operator after it for a step
		}
		return pathLevel
	}
	return primaryLevel
}

// operand prints e, in parentheses if it binds more loosely than least.
func (p *printer) operand(e Expr, least int) {
	if level(e) >= least {
		p.print(e)
		return
	}
	p.write("(")
	p.print(e)
	p.write(")")
}

func (p *printer) print(e Expr) {
	switch e := e.(type) {
	case *Literal:
		quote := "'"
		if strings.Contains(e.Value, quote) {
			quote = `"`
		}
		p.write(quote, e.Value, quote)
	case *Number:
		if math.IsInf(e.Value, 1) {
			p.write("1", strings.Repeat("0", 309)) // the first power of ten past a double
		} else {
			p.write(formatNumber(e.Value))
		}
	case *Variable:
		p.write("$", e.Name)
		if e.Part != "" {
			p.write(".", e.Part)
		}
	case *Negation:
		p.write("-")
		p.operand(e.X, negationLevel)
	case *Binary:
		p.operand(e.X, e.Op.level())
		p.write(" ", string(e.Op), " ")
		p.operand(e.Y, e.Op.level()+1)
	case *Call:
		p.call(e)
	case *Filter:
		p.operand(e.X, primaryLevel)
		p.predicates(e.Predicates)
	case *Path:
		p.path(e)
	case *Opaque:
		p.write(e.Text)
	}
}

func (p *printer) name(prefix, local string) {
	if prefix != "" {
		p.write(prefix, ":")
	}
	p.write(local)
}

func (p *printer) call(e *Call) {
	p.name(e.Prefix, e.Name)
	p.write("(")
	for i, arg := range e.Args {
		if i > 0 {
			p.write(", ")
		}
		p.print(arg)
	}
	p.write(")")
}

func (p *printer) predicates(predicates []Expr) {
	for _, predicate := range predicates {
		p.write("[")
		p.print(predicate)
		p.write("]")
	}
}

func (p *printer) path(e *Path) {
	if e.Start != nil {
		p.operand(e.Start, filterLevel)
	}
	if e.Absolute && len(e.Steps) == 0 {
		p.write("/")
	}
	doubled := false
	for i, step := range e.Steps {
		slash := i > 0 || e.Absolute || e.Start != nil
		if slash {
			p.write("/")
		}
		doubled = slash && !doubled && i < len(e.Steps)-1 && step.isAnyNode(DescendantOrSelf)
		if !doubled {
			p.step(step)
		}
	}
}

func (s Step) isAnyNode(axis Axis) bool {
	return s.Axis == axis && s.Name == anyNode && len(s.Predicates) == 0
}

func (p *printer) step(step Step) {
	switch {
	case step.isAnyNode(Self):
		p.write(".")
		return
	case step.isAnyNode(Parent):
		p.write("..")
		return
	case step.Axis == Attribute:
		p.write("@")
	case step.Axis != Child:
		p.write(string(step.Axis), "::")
	}
	p.name(step.Prefix, step.Name)
	p.predicates(step.Predicates)
}
