package netbuild

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A symbolTable gives each use of a variable or a partner link its instance in the net.
type symbolTable struct {
	*cursor

	variables  map[net.AccessPath]*ast.Variable // by root
	undeclared undeclared
	parties    map[string]bool
}

// instances maps the declarations of one scope to their data in the net. A scope is built again
// for each branch of a parallel loop and for each call of a handler, so a declaration can have
// several instances. ast.Info gives the declaration of a name, and the chain of instances gives
// its current instance.
type instances struct {
	outer        *instances
	variables    map[*ast.Variable]net.AccessPath
	links        map[*ast.PartnerLink]*partnerLink
	exchanges    map[*ast.MessageExchange]*exchange // nil is the default one
	correlations map[*ast.CorrelationSet]*correlationSet
}

// instanceOf finds the innermost instance of a declaration.
func instanceOf[D, T any](in *instances, table func(*instances) map[*D]T, declaration *D) (found T, ok bool) {
	for ; in != nil && !ok; in = in.outer {
		found, ok = table(in)[declaration]
	}
	return found, ok
}

func variables(in *instances) map[*ast.Variable]net.AccessPath           { return in.variables }
func links(in *instances) map[*ast.PartnerLink]*partnerLink              { return in.links }
func exchanges(in *instances) map[*ast.MessageExchange]*exchange         { return in.exchanges }
func correlations(in *instances) map[*ast.CorrelationSet]*correlationSet { return in.correlations }

// undeclared has, by name, a stand-in for each declaration that the process leaves
// out: an abstract process may, and ODE needs none for a message exchange.
type undeclared struct {
	variables map[string]*ast.Variable
	links     map[string]*partnerLink
	exchanges map[string]*ast.MessageExchange
}

// reportUndeclared suggests the nearest of the names that are in scope.
func reportUndeclared[D, T any](cu *cursor, table func(*instances) map[*D]T, nameOf func(*D) string, kind, name string, pos source.Pos) {
	var names []string
	for in := cu.declared; in != nil; in = in.outer {
		first := len(names)
		for declaration := range table(in) {
			names = append(names, nameOf(declaration))
		}
		slices.Sort(names[first:])
	}
	cu.errorf(pos, "the %s %q is not declared%s", kind, name, source.Suggest(name, names))
}

// A partnerLink is one instance of a declaration.
type partnerLink struct {
	*ast.PartnerLink
	invoked net.Register // set once the process has called the partner
}

func (st *symbolTable) declareLink(link *ast.PartnerLink) *partnerLink {
	if party := st.contract.Party(link.Name); !st.parties[party] {
		st.parties[party] = true
		st.Net.Parties = append(st.Net.Parties, party)
	}
	return &partnerLink{link, st.NewRegister(link.Name, "invoked")}
}

func (st *symbolTable) link(use *ast.Ident, pos source.Pos) *partnerLink {
	if link, ok := instanceOf(st.declared, links, st.process.Info.PartnerLinks[use]); ok {
		return link
	}
	if !st.process.Abstract {
		reportUndeclared(st.cursor, links, func(link *ast.PartnerLink) string { return link.Name }, "partner link", use.Name, pos)
		return &partnerLink{&ast.PartnerLink{Name: use.Name}, net.NewRegister(use.Name)}
	}
	if st.undeclared.links[use.Name] == nil {
		st.undeclared.links[use.Name] = st.declareLink(&ast.PartnerLink{Name: strings.TrimPrefix(use.Name, "##")})
	}
	return st.undeclared.links[use.Name]
}

// operation returns what the definitions say of a message's operation.
func (st *symbolTable) operation(m ast.Message) ast.Operation {
	return st.process.Info.Operations[m.PartnerLink]
}

// declare gives a variable of a scope an access path that no other variable has.
func (st *symbolTable) declare(in *instances, variable *ast.Variable) net.AccessPath {
	path := st.NewVariable(net.Variable{
		Name: variable.Name, Global: in == st.frames[0].declared,
		Message: variable.MessageType != ast.QName{}, Schema: schema{st.process, variable},
	})
	if in.variables == nil {
		in.variables = map[*ast.Variable]net.AccessPath{}
	}
	st.variables[path], in.variables[variable] = variable, path
	return path
}

// find returns the path of a variable. The declaration is nil if the name has none.
func (st *symbolTable) find(declaration *ast.Variable, name string) (net.AccessPath, bool) {
	return instanceOf(st.declared, variables, cmp.Or(declaration, st.undeclared.variables[name]))
}

// need is find for a variable that has to exist.
func (st *symbolTable) need(declaration *ast.Variable, name string, pos source.Pos) net.AccessPath {
	if path, ok := st.find(declaration, name); ok {
		return path
	}
	if !st.process.Abstract {
		reportUndeclared(st.cursor, variables, func(v *ast.Variable) string { return v.Name }, "variable", name, pos)
		return net.NewTemporary(name)
	}
	st.undeclared.variables[name] = &ast.Variable{Name: name}
	return st.declare(st.frames[0].declared, st.undeclared.variables[name])
}

// lookup is find for a name in an attribute, which may be left out.
func (st *symbolTable) lookup(use *ast.Ident) (net.AccessPath, bool) {
	return st.find(st.process.Info.Variables[use], use.String())
}

// variable is need for a name in an attribute.
func (st *symbolTable) variable(use *ast.Ident, pos source.Pos) net.AccessPath {
	return st.need(st.process.Info.Variables[use], use.String(), pos)
}

// expression binds the variables of an expression, which all have to exist.
func (st *symbolTable) expression(e *ast.Expression) *net.Expression {
	x, unknown := st.bind(e)
	for _, name := range unknown {
		st.need(nil, name, e.Pos)
	}
	return x
}

// bind also returns the names that the expression needs and no scope declares.
func (st *symbolTable) bind(e *ast.Expression) (x *net.Expression, unknown []string) {
	named := map[string]*ast.Variable{}
	for node := range xpath.Preorder(e.XPath) {
		if v := st.process.Info.References[node]; v != nil {
			named[v.Name] = v
		}
	}
	return net.Bind(e.XPath, e.Text, e.Pos, func(name string) (net.AccessPath, bool) { return st.find(named[name], name) })
}

func (st *symbolTable) isMessage(variable net.AccessPath) bool {
	v := st.variables[variable]
	return v != nil && v.MessageType != ast.QName{}
}

// declaration returns that of the variable in which a path lies, or an empty one.
func (st *symbolTable) declaration(p net.AccessPath) *ast.Variable {
	if v := st.variables[p.Root()]; v != nil {
		return v
	}
	return &ast.Variable{}
}

func (st *symbolTable) isWholeMessage(p net.AccessPath) bool { return p == p.Root() && st.isMessage(p) }
