package ispl

import (
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// A variable is a declaration, resolved.
type variable struct {
	name   string
	owner  *agent
	index  expr.Var
	typ    expr.Type
	values map[string]int // of an enumeration
	order  int            // the same for enumerations that list the same values in the same order
	public bool           // one of the Obsvars
}

// An agent has the names that an agent declares.
type agent struct {
	*ast.Agent
	index     int
	own       []*variable
	variables map[string]*variable
	observed  []*variable // of the Environment
	actions   numbering
}

// A numbering gives each name its place in a list. A name may be listed twice,
// since MCMAS reads these lists as sets.
type numbering struct {
	names []string
	index lists.Numbering[string]
}

func number(idents []ast.Ident) numbering {
	n := numbering{index: make(lists.Numbering[string], len(idents))}
	for _, id := range idents {
		if _, isNew := n.index.Number(id.Name); isNew {
			n.names = append(n.names, id.Name)
		}
	}
	return n
}

func (n numbering) list() []string { return n.names }

// A scope has all that a file declares, and collects the errors in it.
type scope struct {
	path      string
	agents    []*agent
	byName    map[string]*agent
	variables []*variable
	orders    lists.Numbering[string] // see variable.order
	matched   int                     // see maxMatched
	messages  source.Diagnostics
	warnings  source.Diagnostics
}

// full keeps a file that is wrong throughout from costing a search for the
// nearest name at each of its words.
func (s *scope) full() bool { return len(s.messages) >= source.MaxListed }

func (s *scope) errorf(pos source.Pos, format string, args ...any) {
	if !s.full() {
		s.messages.Errorf(s.path, pos, format, args...)
	}
}

// unknown reports a name that is not among the candidates. The message is
// "SUBJECT has no KIND NAME".
func (s *scope) unknown(id ast.Ident, subject, kind string, candidates func() []string) {
	if !s.full() {
		s.errorf(id.Pos, "%s has no %s %q%s", subject, kind, id.Name, source.Suggest(id.Name, candidates()))
	}
}

func declare(f *ast.File) *scope {
	s := &scope{path: f.Path, byName: map[string]*agent{}, orders: lists.Numbering[string]{}}
	for _, a := range f.Agents {
		s.declareAgent(a)
	}
	if s.byName[ast.Environment] == nil {
		// Formulas may name it all the same. It has no state and takes no part.
		s.byName[ast.Environment] = &agent{Agent: &ast.Agent{Ident: ast.Ident{Name: ast.Environment}}, index: -1}
	}
	for _, a := range s.agents {
		s.observe(a)
		s.checkValueNames(a)
	}
	return s
}

func (s *scope) declareAgent(tree *ast.Agent) {
	a := &agent{Agent: tree, index: len(s.agents), variables: map[string]*variable{}, actions: number(tree.Actions)}
	if first, ok := s.byName[a.Name]; ok {
		s.errorf(a.Pos, "the agent %s is already declared on line %d", a.Name, first.Pos.Line)
	} else {
		s.byName[a.Name] = a
	}
	s.agents = append(s.agents, a)
	if len(a.Obsvars) > 0 && a.Name != ast.Environment {
		s.errorf(a.Obsvars[0].Pos, "only the Environment has Obsvars")
	}
	for i, v := range slices.Concat(a.Obsvars, a.Vars) {
		if a.variables[v.Name] != nil {
			s.warnings.Warnf(s.path, v.Pos, "%s already has a variable %s; the first declaration counts", a.Name, v.Name)
			continue
		}
		declared := &variable{name: v.Name, owner: a, index: expr.Var(len(s.variables)), public: i < len(a.Obsvars)}
		declared.typ, declared.values = s.typeOf(v)
		declared.order, _ = s.orders.Number(strings.Join(declared.typ.Names, ","))
		a.variables[v.Name], a.own, s.variables = declared, append(a.own, declared), append(s.variables, declared)
	}
}

func (s *scope) typeOf(v ast.Variable) (expr.Type, map[string]int) {
	switch v.Kind {
	case expr.Integer:
		if v.Min > v.Max {
			s.errorf(v.Pos, "the range %d .. %d of %s is empty", v.Min, v.Max, v.Name)
		}
		return expr.RangeType(min(v.Min, v.Max), max(v.Min, v.Max)), nil
	case expr.Enumeration:
		if len(v.Values) == 0 {
			s.errorf(v.Pos, "%s has no values", v.Name)
			return expr.EnumerationType(""), nil
		}
		values := number(v.Values)
		return expr.EnumerationType(values.names...), values.index
	default:
		return expr.BooleanType(), nil
	}
}

// observe finds the variables of the Environment that an agent sees.
func (s *scope) observe(a *agent) {
	environment := s.byName[ast.Environment]
	if a == environment {
		if len(a.Lobsvars) > 0 {
			s.errorf(a.Lobsvars[0].Pos, "Lobsvars are for an agent that observes the Environment")
		}
		return
	}
	for _, id := range a.Lobsvars {
		if environment.variables[id.Name] == nil {
			s.unknown(id, "the Environment", "variable", environment.variableNames)
		}
	}
	listed := number(a.Lobsvars).index
	for _, v := range environment.own {
		if _, ok := listed[v.name]; ok || v.public {
			a.observed = append(a.observed, v)
		}
	}
}

// checkValueNames makes sure that a name in "x = y" can mean only one thing.
func (s *scope) checkValueNames(a *agent) {
	holder := map[string]*variable{}
	for _, v := range slices.Concat(a.observed, a.own) {
		if v.public || v.owner == a {
			for _, value := range v.typ.Names {
				holder[value] = v
			}
		}
	}
	for _, v := range slices.Concat(a.Obsvars, a.Vars) {
		if other := holder[v.Name]; other != nil {
			s.errorf(v.Pos, "%s is the name of both a variable and a value of %s", v.Name, other.name)
		}
	}
}

func (s *scope) agent(id ast.Ident) *agent {
	a := s.byName[id.Name]
	if a == nil {
		s.unknown(id, "the model", "agent", s.agentNames)
	}
	return a
}

func (s *scope) agentNames() []string { return slices.Sorted(maps.Keys(s.byName)) }

func (a *agent) variableNames() []string {
	return lists.Map(a.own, func(v *variable) string { return v.name })
}

// sees reports whether a variable is part of the agent's local state.
func (a *agent) sees(v *variable) bool {
	_, found := slices.BinarySearchFunc(a.observed, v, func(x, y *variable) int { return int(x.index - y.index) })
	return found || v.owner == a
}

// unrestricted is the number of actions of an agent with an empty protocol. As
// in MCMAS, a bit pattern that no name takes is one more action, with no name.
func (a *agent) unrestricted() int {
	if n := len(a.actions.names); n < 2 || bits.OnesCount(uint(n)) > 1 {
		return n + 1
	}
	return len(a.actions.names)
}
