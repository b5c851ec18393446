package rules

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

// A global is what a name means throughout a file. It is a symbol if it is
// nothing else.
type global struct {
	pos        source.Pos
	constant   *term   // a parameter, a type or a party
	party      *domain // its members
	variable   *variable
	definition *ast.Definition
	effect     *ast.Effect
	used       bool
}

func (g *global) isSymbol() bool {
	return g.constant == nil && g.variable == nil && g.definition == nil && g.effect == nil
}

// The built-in names.
const (
	boolName = "bool"
	sizeName = "size"
)

func (l *lowering) declare(declarations []*ast.Declaration) {
	l.globals[boolName] = &global{constant: new(whole(truths()))}
	for _, d := range declarations {
		switch {
		case d.Parameter != nil:
			l.declareParameter(d.Parameter)
		case d.Party != nil:
			l.declareParty(d.Party)
		case d.Type != nil:
			l.at = d.Type.Name.Pos
			l.bindGlobal(d.Type.Name, &global{constant: new(whole(l.declaredType(d.Type.Value)))})
		case d.Variable != nil:
			l.declareVariable(d.Variable)
		case d.Define != nil:
			l.bindGlobal(d.Define.Name, &global{definition: d.Define})
		case d.Effect != nil:
			l.bindGlobal(d.Effect.Name, &global{effect: d.Effect})
		}
	}
	l.checkSettings()
}

func (l *lowering) bindGlobal(name ast.Name, g *global) {
	l.mustBeNew(name, nil)
	g.pos = name.Pos
	l.globals[name.Text] = g
}

// mustBeNew refuses to let one name hide another.
func (l *lowering) mustBeNew(name ast.Name, in *scope) {
	pos, taken := source.Pos{}, false
	if g, ok := l.globals[name.Text]; ok {
		pos, taken = g.pos, true
	} else if local := l.lookUp(in, name.Text); local != nil {
		pos, taken = local.name.Pos, true
	}
	switch {
	case taken && pos.Line == 0:
		l.failf(name.Pos, "the name %s is built in", name.Text)
	case taken:
		l.failf(name.Pos, "the name %s is taken: see line %d", name.Text, pos.Line)
	}
}

func (l *lowering) declareParameter(b *ast.Binding) {
	l.at = b.Name.Pos
	t := l.eval(b.Value, nil)
	v, ok := l.constant(t)
	if !ok || v.kind != numberValue && v.kind != truthValue {
		l.failf(t.pos, "a parameter is a constant number, true or false")
	}
	if text, ok := l.settings[b.Name.Text]; ok {
		v = l.setting(b.Name, text, v)
	}
	l.Parameters = append(l.Parameters, Parameter{b.Name.Text, v.text})
	l.bindGlobal(b.Name, &global{constant: new(constantTerm(v, v.typeTag))})
}

func (l *lowering) setting(name ast.Name, text string, standard *value) *value {
	text = strings.TrimSpace(text)
	if n, err := strconv.ParseInt(text, 10, 32); err == nil && standard.kind == numberValue {
		return l.number(int(n))
	}
	if n := slices.Index([]string{"false", "true"}, strings.ToLower(text)); n >= 0 && standard.kind == truthValue {
		return l.truth(n)
	}
	l.failf(name.Pos, "cannot set %s to %q: it is %s, such as %s", name.Text, text, standard.typeTag, standard.text)
	return nil
}

func (l *lowering) checkSettings() {
	names := lists.Map(l.Parameters, func(p Parameter) string { return p.Name })
	for _, name := range slices.Sorted(maps.Keys(l.settings)) {
		if !slices.Contains(names, name) {
			l.failf(source.Pos{}, "there is no parameter %q to set%s", name, source.Suggest(name, names))
		}
	}
}

func (l *lowering) declareParty(b *ast.Binding) {
	l.at = b.Name.Pos
	indexes := l.declaredType(b.Value)
	if indexes.Kind != expr.Integer {
		l.failf(b.Value.Pos, "a party is a range of numbers, such as 1..N")
	}
	members := l.enumeration(lists.Map(l.list(indexes), func(n *value) *value { return l.member(b.Name.Text, n.number) }))
	l.parties = append(l.parties, members)
	l.bindGlobal(b.Name, &global{constant: new(whole(members)), party: members})
}

// declaredType evaluates a constant set, in whose braces new names are symbols.
func (l *lowering) declaredType(e *ast.Expression) *domain {
	l.declareSymbols(e)
	t := l.eval(e, nil)
	if t.sort != setSort {
		l.expected("a type, such as bool, 0..3 or {a, b}", t)
	}
	d := t.domain
	if d == nil {
		d = l.enumeration(lists.Map(t.cases, func(c guardedValue) *value {
			if !c.when.IsTrue() {
				l.failf(t.pos, "a type cannot depend on a variable")
			}
			return c.value
		}))
	}
	if d.size() == 0 {
		l.failf(t.pos, "this type is empty: %s", d)
	}
	return d
}

func (l *lowering) declareSymbols(e *ast.Expression) {
	for _, item := range e.Args {
		named := item.Kind == ast.Identifier || item.Kind == ast.Call
		if e.Kind == ast.Set && named && l.globals[item.Text] == nil {
			l.globals[item.Text] = &global{pos: item.Pos}
		}
		l.declareSymbols(item)
	}
}

func (l *lowering) declareVariable(d *ast.Variable) {
	l.at = d.Name.Pos
	v := &variable{name: d.Name.Text, first: expr.Var(len(l.System.Variables)), width: 1}
	v.subscripts = lists.Map(d.Subscripts, l.declaredType)
	if d.Type.Kind == ast.Infix && d.Type.Text == "=" {
		l.failf(d.Type.Pos, `an initial value follows ":="`)
	}
	v.domain = l.declaredType(d.Type)
	v.slot = v.domain
	switch {
	case d.Set:
		v.sort, v.width, v.slot = setSort, v.domain.size(), truths()
	case d.Capacity != nil:
		v.sort, v.width = queueSort, l.constantNumber(l.eval(d.Capacity, nil))
		v.slot = l.enumeration(append([]*value{l.symbol(vacant)}, l.list(v.domain)...))
		if v.width < 1 {
			l.failf(d.Capacity.Pos, "a queue has room for at least one message, not %d", v.width)
		}
	}
	v.cells = product(l, lists.Map(v.subscripts, l.list))
	if len(l.System.Variables)+len(v.cells)*v.width > maxVariables {
		l.tooLarge(phrase.Counted(maxVariables, "variable"))
	}
	l.allocate(v, l.initialCodes(v, d.Initial))
	l.bindGlobal(d.Name, &global{variable: v})
}

// initialCodes returns what each cell of a variable holds at first.
func (l *lowering) initialCodes(v *variable, initial *ast.Expression) []int {
	if initial == nil {
		return slices.Repeat([]int{v.slot.Min}, v.width)
	}
	// To start with one member in a special role does not break symmetry: the
	// rules still treat all alike.
	defer func(before []asymmetry) { l.asymmetries = before }(l.asymmetries)
	l.begin()
	t := l.eval(initial, nil)
	codes := l.codesFor(v, t)
	if len(l.faults) > 0 {
		l.failf(t.pos, "%s", l.faults[0].Message)
	}
	return lists.Map(codes, func(code *expr.Expr) int {
		if code.Op != expr.OpConst {
			l.failf(t.pos, "an initial value cannot depend on a variable")
		}
		return code.Value
	})
}

func (l *lowering) constantNumber(t term) int {
	n := l.asNumber(t)
	if v, ok := l.constant(t); !ok || v.kind != numberValue {
		l.failf(t.pos, "this number cannot depend on a variable")
	}
	return n.code.Value
}
