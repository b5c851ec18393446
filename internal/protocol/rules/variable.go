package rules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

// vacant is in the slots of a queue that hold no message. They come last, and
// their code is 0.
const vacant = "<empty>"

// A variable of a rule file is an array of cells, each of width slots. A slot is
// a variable of the automaton.
type variable struct {
	name       string
	sort       sort
	subscripts []*domain
	cells      [][]*value // the subscripts of each
	domain     *domain    // of a scalar, of a set's members or of a queue's messages
	slot       *domain
	first      expr.Var
	width      int
}

func (v *variable) at(cell, slot int) expr.Var { return v.first + expr.Var(cell*v.width+slot) }

// cellName writes a member of a party as its number, where that is plain.
func (v *variable) cellName(cell int) string {
	if len(v.subscripts) == 0 {
		return v.name
	}
	names := texts(v.cells[cell])
	for i, index := range v.cells[cell] {
		if index.kind == memberValue && len(v.subscripts[i].typeTags) == 1 {
			names[i] = strconv.Itoa(index.number)
		}
	}
	return v.name + "[" + strings.Join(names, ", ") + "]"
}

func (l *lowering) allocate(v *variable, initial []int) {
	suffixes := make([]string, v.width)
	switch v.sort {
	case setSort:
		suffixes = lists.Map(l.list(v.domain), func(member *value) string { return "." + member.text })
	case queueSort:
		for i := range suffixes {
			suffixes[i] = "." + strconv.Itoa(i+1)
		}
	default:
	}
	for cell := range v.cells {
		for i, suffix := range suffixes {
			l.System.Variables = append(l.System.Variables, automata.Variable{
				Name: v.cellName(cell) + suffix, Role: annotation.Data, Type: v.slot.Type, Initial: initial[i],
			})
		}
		if v.sort == queueSort {
			l.initLength(v, cell)
		}
	}
	l.variables = append(l.variables, v)
}

// An lvalue is the cell that an expression names: the one whose condition holds.
type lvalue struct {
	*variable
	choices []guardedCell
}

type guardedCell struct {
	cell int
	when *expr.Expr
}

func (l *lowering) lvalue(e *ast.Expression, in *scope) lvalue {
	if e.Kind == ast.Call {
		l.failf(e.Pos, "expected a variable; subscripts stand in square brackets")
	}
	if e.Kind != ast.Identifier && e.Kind != ast.Subscript {
		l.failf(e.Pos, "expected a variable")
	}
	if l.lookUp(in, e.Text) != nil || l.global(e, in).variable == nil {
		l.failf(e.Pos, "%s is not a variable", e.Text)
	}
	v := l.global(e, in).variable
	if len(e.Args) != len(v.subscripts) {
		l.failf(e.Pos, "%s takes %s, not %d", v.name, phrase.Counted(len(v.subscripts), "subscript"), len(e.Args))
	}
	choices := []guardedCell{{0, always}}
	for i, arg := range e.Args {
		choices = l.subscript(v, choices, v.subscripts[i], l.scalar(l.eval(arg, in)))
	}
	return lvalue{v, choices}
}

func (l *lowering) subscript(v *variable, rows []guardedCell, d *domain, index term) []guardedCell {
	l.mustFit(index, d.typeTags)
	_, outOfDomain := l.encode(index, d)
	l.fault(outOfDomain, OutOfRange, index.pos, fmt.Sprintf("the subscript of %s is not in %s", v.name, d))
	cases := index.cases
	if index.domain != nil {
		cases = l.common(index, whole(d))
	}
	var cells []guardedCell
	for _, row := range rows {
		for _, c := range cases {
			if code, ok := d.code(c.value); ok {
				cells = append(cells, guardedCell{row.cell*d.size() + code - d.Min, l.and(row.when, c.when)})
			}
		}
		l.spend(len(cases))
	}
	return cells
}

func (l *lowering) read(p lvalue) term {
	codes := l.load(p)
	if p.sort == scalarSort {
		return coded(p.domain, codes[0])
	}
	t := term{sort: p.sort, typeTags: p.domain.typeTags}
	for i, v := range l.list(p.domain) {
		if p.sort == setSort {
			t.cases = append(t.cases, guardedValue{v, l.isTrue(codes[i])})
		} else {
			holds := lists.Map(codes[:p.width], func(code *expr.Expr) *expr.Expr { return l.is(code, i+1) })
			t.cases = append(t.cases, guardedValue{v, l.or(holds...)})
		}
	}
	if p.sort == queueSort {
		t.code, t.size = codes[p.width], p.width
	}
	return t
}

// codesFor returns the slots of a cell that holds a term.
func (l *lowering) codesFor(v *variable, t term) []*expr.Expr {
	l.mustFit(t, v.domain.typeTags)
	switch v.sort {
	case setSort:
		l.mustHold(v, l.set(t))
		return lists.Map(l.list(v.domain), func(member *value) *expr.Expr { return l.whenHas(t, member) })
	case queueSort:
		if len(l.set(t).typeTags) > 0 {
			l.failf(t.pos, "a queue can only be assigned {}; use send to add a message")
		}
		return slices.Repeat([]*expr.Expr{expr.Const(0)}, v.keys())
	default:
		code, outOfDomain := l.encode(l.scalar(t), v.domain)
		l.fault(outOfDomain, OutOfRange, t.pos, fmt.Sprintf("%s is given a value that is not in %s", v.name, v.domain))
		return []*expr.Expr{code}
	}
}

// mustHold makes it a fault to put in a set or a queue what its type lacks.
func (l *lowering) mustHold(v *variable, t term) {
	for _, c := range l.casesOf(t) {
		if _, ok := v.domain.code(c.value); !ok {
			l.fault(c.when, OutOfRange, t.pos, fmt.Sprintf("%s cannot hold %s: it is not in %s", v.name, c.value.text, v.domain))
		}
	}
}

// Changes describes each cell that differs between the values of the system's
// variables in two states, as in "a = 1; b = {x}".
func (m *Model) Changes(before, after []int) string {
	var changes []string
	for _, v := range m.variables {
		for cell := range v.cells {
			first, end := v.at(cell, 0), v.at(cell, v.width)
			if !slices.Equal(before[first:end], after[first:end]) {
				changes = append(changes, v.cellName(cell)+" = "+v.format(after[first:end]))
			}
		}
	}
	return strings.Join(changes, "; ")
}

func (v *variable) format(codes []int) string {
	if v.sort == scalarSort {
		return v.slot.Format(codes[0])
	}
	var items []string
	for i, code := range codes {
		switch {
		case code == 0:
		case v.sort == setSort:
			items = append(items, v.domain.Format(v.domain.Min+i))
		default:
			items = append(items, v.slot.Format(code))
		}
	}
	if v.sort == setSort {
		return "{" + strings.Join(items, ", ") + "}"
	}
	return "[" + strings.Join(items, ", ") + "]"
}
