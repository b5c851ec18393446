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

// instances has what the declarations of one scope stand for in the net. A scope
// is built again for each branch of a parallel loop and each caller of a handler,
// so ast.Info tells the declaration of a name, and this chain its current instance.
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
func reportUndeclared[D, T any](b *builder, table func(*instances) map[*D]T, nameOf func(*D) string, kind, name string, pos source.Pos) {
	var names []string
	for in := b.declared; in != nil; in = in.outer {
		first := len(names)
		for declaration := range table(in) {
			names = append(names, nameOf(declaration))
		}
		slices.Sort(names[first:])
	}
	b.errorf(pos, "the %s %q is not declared%s", kind, name, source.Suggest(name, names))
}

// A partnerLink is one instance of a declaration.
type partnerLink struct {
	*ast.PartnerLink
	invoked net.Register // set once the process has called the partner
}

func (b *builder) declareLink(link *ast.PartnerLink) *partnerLink {
	if party := b.contract.Party(link.Name); !b.parties[party] {
		b.parties[party] = true
		b.Net.Parties = append(b.Net.Parties, party)
	}
	return &partnerLink{link, b.NewRegister(link.Name, "invoked")}
}

func (b *builder) link(use *ast.Ident, pos source.Pos) *partnerLink {
	if link, ok := instanceOf(b.declared, links, b.process.Info.PartnerLinks[use]); ok {
		return link
	}
	if !b.process.Abstract {
		reportUndeclared(b, links, func(link *ast.PartnerLink) string { return link.Name }, "partner link", use.Name, pos)
		return &partnerLink{&ast.PartnerLink{Name: use.Name}, net.NewRegister(use.Name)}
	}
	if b.undeclared.links[use.Name] == nil {
		b.undeclared.links[use.Name] = b.declareLink(&ast.PartnerLink{Name: strings.TrimPrefix(use.Name, "##")})
	}
	return b.undeclared.links[use.Name]
}

// operation returns what the definitions say of a message's operation.
func (b *builder) operation(m ast.Message) ast.Operation {
	return b.process.Info.Operations[m.PartnerLink]
}

// declare gives a variable of a scope an access path that no other variable has.
func (b *builder) declare(in *instances, variable *ast.Variable) net.AccessPath {
	path := b.NewVariable(net.Variable{
		Name: variable.Name, Global: in == b.frames[0].declared,
		Message: variable.MessageType != ast.QName{}, Schema: schema{b.process, variable},
	})
	if in.variables == nil {
		in.variables = map[*ast.Variable]net.AccessPath{}
	}
	b.variables[path], in.variables[variable] = variable, path
	return path
}

// find returns the path of a variable. The declaration is nil if the name has none.
func (b *builder) find(declaration *ast.Variable, name string) (net.AccessPath, bool) {
	return instanceOf(b.declared, variables, cmp.Or(declaration, b.undeclared.variables[name]))
}

// need is find for a variable that has to exist.
func (b *builder) need(declaration *ast.Variable, name string, pos source.Pos) net.AccessPath {
	if path, ok := b.find(declaration, name); ok {
		return path
	}
	if !b.process.Abstract {
		reportUndeclared(b, variables, func(v *ast.Variable) string { return v.Name }, "variable", name, pos)
		return net.NewTemporary(name)
	}
	b.undeclared.variables[name] = &ast.Variable{Name: name}
	return b.declare(b.frames[0].declared, b.undeclared.variables[name])
}

// lookup is find for a name in an attribute, which may be left out.
func (b *builder) lookup(use *ast.Ident) (net.AccessPath, bool) {
	return b.find(b.process.Info.Variables[use], use.String())
}

// variable is need for a name in an attribute.
func (b *builder) variable(use *ast.Ident, pos source.Pos) net.AccessPath {
	return b.need(b.process.Info.Variables[use], use.String(), pos)
}

// expression binds the variables of an expression, which all have to exist.
func (b *builder) expression(e *ast.Expression) *net.Expression {
	x, unknown := b.bind(e)
	for _, name := range unknown {
		b.need(nil, name, e.Pos)
	}
	return x
}

// bind also returns the names that the expression needs and no scope declares.
func (b *builder) bind(e *ast.Expression) (x *net.Expression, unknown []string) {
	named := map[string]*ast.Variable{}
	for node := range xpath.Preorder(e.XPath) {
		if v := b.process.Info.References[node]; v != nil {
			named[v.Name] = v
		}
	}
	return net.Bind(e.XPath, e.Text, e.Pos, func(name string) (net.AccessPath, bool) { return b.find(named[name], name) })
}
