package control

import (
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/xpath"
	"github.com/troth-verify/troth/internal/source"
)

// declarations are the names that one scope brings in.
type declarations struct {
	outer     *declarations
	variables map[string]Place
	links     map[string]bool
}

func (d *declarations) variable(name string) (Place, bool) {
	for ; d != nil; d = d.outer {
		if place, ok := d.variables[name]; ok {
			return place, true
		}
	}
	return "", false
}

func (d *declarations) variableNames() []string {
	var names []string
	for ; d != nil; d = d.outer {
		names = append(names, slices.Sorted(maps.Keys(d.variables))...)
	}
	return names
}

func (b *builder) scope(s *bpel.Scope) {
	b.declared = &declarations{outer: b.declared, variables: map[string]Place{}, links: map[string]bool{}}
	for _, link := range s.PartnerLinks {
		b.declared.links[link.Name] = true
		if !b.parties[link.Name] {
			b.parties[link.Name] = true
			b.net.Parties = append(b.net.Parties, link.Name)
		}
	}
	var initial []Copy
	for _, variable := range s.Variables {
		place := b.declare(variable)
		if variable.Initial != nil {
			initial = append(initial, b.copyFrom(*variable.Initial, Copy{Pos: variable.Pos, To: place}))
		}
	}
	if len(initial) > 0 {
		b.step(Act, "initialise", "The variables get their initial values", "initialised").Copies = initial
	}
	b.activity(s.Body)
	b.declared = b.declared.outer
}

// declare gives a variable a name that no other scope's variable has.
func (b *builder) declare(variable *bpel.Variable) Place {
	name := variable.Name
	if b.namesakes[name]++; b.namesakes[name] > 1 {
		name = fmt.Sprintf("%s#%d", name, b.namesakes[name])
	}
	b.net.variables[name] = variable
	b.declared.variables[variable.Name] = Place(name)
	return Place(name)
}

func (b *builder) variable(name string, pos source.Pos) Place {
	place, ok := b.declared.variable(name)
	if !ok {
		b.errorf(pos, "the variable %q is not declared%s", name, source.Suggest(name, b.declared.variableNames()))
		return Place(name)
	}
	return place
}

func (b *builder) party(link string, pos source.Pos) string {
	for d := b.declared; d != nil; d = d.outer {
		if d.links[link] {
			return link
		}
	}
	b.errorf(pos, "the partner link %q is not declared%s", link, source.Suggest(link, b.net.Parties))
	return link
}

func (b *builder) expression(e *bpel.Expression) *Expression {
	x, unknown := bind(e, b.declared.variable)
	for _, name := range unknown {
		b.variable(name, e.Pos)
	}
	return x
}

// bind also returns the variables that the expression needs and lookup lacks.
func bind(e *bpel.Expression, lookup func(string) (Place, bool)) (x *Expression, unknown []string) {
	x = &Expression{XPath: e.XPath, Text: e.Text, Pos: e.Pos, variables: map[string]Place{}}
	try := func(name string) bool {
		place, ok := lookup(name)
		if ok {
			x.variables[name] = place
		}
		return ok
	}
	// Another language has variables of its own, which no scope declares.
	foreign := map[*xpath.Variable]bool{}
	for node := range xpath.Preorder(e.XPath) {
		switch node := node.(type) {
		case *xpath.Opaque:
			for _, variable := range node.Reads {
				foreign[variable] = true
				try(variable.Name)
			}
		case *xpath.Variable:
			if !foreign[node] && !try(node.Name) && !try(node.Name+"."+node.Part) {
				unknown = append(unknown, node.Name)
			}
		case *xpath.Call:
			for _, name := range namedArguments(node) {
				try(name)
			}
		}
	}
	return x, unknown
}

// Bind reads an expression from another file, in which a name stands for the
// process's variable of that name, or for the only scope's that has one.
func (n *Net) Bind(file string, e *bpel.Expression) (*Expression, error) {
	var errs source.Diagnostics
	x, unknown := bind(e, func(name string) (Place, bool) {
		variable := n.variables[name]
		if n.variables[name+"#2"] != nil && !slices.Contains(n.Process.Variables, variable) {
			errs.Errorf(file, e.Pos, "several scopes declare a variable %q; rename the one that is meant", name)
		}
		return Place(name), variable != nil
	})
	for _, name := range unknown {
		errs.Errorf(file, e.Pos, "the process has no variable %q%s", name, source.Suggest(name, slices.Sorted(maps.Keys(n.variables))))
	}
	return x, errs.Err()
}
