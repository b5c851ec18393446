package netbuild

import (
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// declarations are the names that one scope brings in.
type declarations struct {
	outer        *declarations
	variables    map[string]net.AccessPath
	links        map[string]*partnerLink
	exchanges    map[string]*exchange // the default one is ""
	correlations map[string]*correlationSet
}

// resolve finds the innermost declaration of a name.
func resolve[T any](d *declarations, table func(*declarations) map[string]T, name string) (found T, ok bool) {
	for ; d != nil && !ok; d = d.outer {
		found, ok = table(d)[name]
	}
	return found, ok
}

// declared is resolve, with an error for a name that no scope declares.
func declared[T any](b *builder, table func(*declarations) map[string]T, kind, name string, pos source.Pos) (T, bool) {
	found, ok := resolve(b.declared, table, name)
	if !ok {
		var names []string
		for d := b.declared; d != nil; d = d.outer {
			names = append(names, slices.Sorted(maps.Keys(table(d)))...)
		}
		b.errorf(pos, "the %s %q is not declared%s", kind, name, source.Suggest(name, names))
	}
	return found, ok
}

func variables(d *declarations) map[string]net.AccessPath     { return d.variables }
func links(d *declarations) map[string]*partnerLink           { return d.links }
func exchanges(d *declarations) map[string]*exchange          { return d.exchanges }
func correlations(d *declarations) map[string]*correlationSet { return d.correlations }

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

func (b *builder) link(name string, pos source.Pos) *partnerLink {
	if _, ok := resolve(b.declared, links, name); !ok && b.process.Abstract {
		link := b.declareLink(&ast.PartnerLink{Name: strings.TrimPrefix(name, "##")})
		b.frames[0].declared.links[name] = link
	}
	link, ok := declared(b, links, "partner link", name, pos)
	if !ok {
		return &partnerLink{&ast.PartnerLink{Name: name}, net.NewRegister(name)}
	}
	return link
}

// declare gives a variable a place that no other scope's variable has.
func (b *builder) declare(variable *ast.Variable) net.AccessPath {
	place := b.NewVariable(net.Variable{
		Name: variable.Name, Global: b.declared == b.frames[0].declared,
		Message: variable.MessageType != ast.QName{}, Schema: schema{b.process, variable},
	})
	if b.declared.variables == nil {
		b.declared.variables = map[string]net.AccessPath{}
	}
	b.variables[place], b.declared.variables[variable.Name] = variable, place
	return place
}

func (b *builder) variable(name string, pos source.Pos) net.AccessPath {
	if _, ok := b.lookup(name); !ok && b.process.Abstract {
		around := b.declared
		b.declared = b.frames[0].declared
		b.declare(&ast.Variable{Name: name})
		b.declared = around
	}
	place, ok := declared(b, variables, "variable", name, pos)
	if !ok {
		return net.NewTemporary(name)
	}
	return place
}

func (b *builder) lookup(name string) (net.AccessPath, bool) {
	return resolve(b.declared, variables, name)
}

func (b *builder) expression(e *ast.Expression) *net.Expression {
	x, unknown := b.bind(e)
	for _, name := range unknown {
		b.variable(name, e.Pos)
	}
	return x
}

// bind also returns the names that the expression needs and no scope declares.
func (b *builder) bind(e *ast.Expression) (x *net.Expression, unknown []string) {
	return net.Bind(e.XPath, e.Text, e.Pos, b.lookup)
}
