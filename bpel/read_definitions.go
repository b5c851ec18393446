package bpel

import (
	"path/filepath"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A binder completes the tree from the definitions, and lists what they leave open.
type binder struct {
	*reader
	links   *names[*ast.PartnerLink]
	assumed map[assumed]bool
}

// assumed is what one assumption is about: a link in one direction, or the
// messages of a namespace.
type assumed struct {
	link     *ast.PartnerLink
	outbound bool
	space    string
}

func (r *reader) bindDefinitions() {
	p := r.process
	for _, imported := range p.Definitions.Imports {
		if e := imported.Element; imported.Err != nil && e.Has("location") {
			r.assumef(e.Pos, "the import %s is left out: %v", e.Get("location"), imported.Err)
		}
	}
	if p.Engine == ast.Oracle {
		if policy := p.Definitions.FaultPolicy(); policy != "" {
			r.assumef(p.Pos, "the fault policy %s is taken to pass every fault on to the process", filepath.Base(policy))
		}
	}
	b := binder{reader: r, assumed: map[assumed]bool{}}
	b.visit(&p.Scope)
}

func (b *binder) visit(a ast.Activity) {
	outer := b.links
	switch a := a.(type) {
	case nil:
		return
	case *ast.Scope:
		b.enter(a)
		for _, event := range a.Events {
			b.event(event)
		}
	case *ast.Pick:
		for _, arm := range a.Messages {
			b.inbound(arm.Pos, arm.Message)
		}
	case *ast.Receive:
		b.inbound(a.Pos, a.Message)
	case *ast.Invoke:
		// An answer with no parts needs no variable, but is waited for.
		if b.check(a.Pos, a.Message, true).TwoWay && a.Output == nil {
			a.Output = &ast.Payload{}
		}
	}
	for _, child := range ast.Children(a) {
		b.visit(child)
	}
	b.links = outer
}

func (b *binder) enter(s *ast.Scope) {
	b.links = b.links.nest()
	for _, link := range s.PartnerLinks {
		b.links.declared[link.Name] = link
	}
	for _, v := range s.Variables {
		if name := v.MessageType; name.Local != "" && b.process.Definitions.Find(wsdl.Message, xmldoc.Name(name)) == nil && b.first(assumed{space: name.Space}) {
			b.assumef(v.Pos, "no definition of the message %s was found in the namespace %q; "+
				"it and others like it are taken to have the parts that the process names", name.Local, name.Space)
		}
	}
}

func (b *binder) first(about assumed) bool {
	first := !b.assumed[about]
	b.assumed[about] = true
	return first
}

// event gives the variables of an onEvent's parts their types. Its partner link
// may be declared in the scope inside it.
func (b *binder) event(event ast.OnMessage) {
	scope, ok := event.Body.(*ast.Scope)
	if !ok {
		b.inbound(event.Pos, event.Message)
		return
	}
	b.enter(scope)
	parts, _ := b.process.Parts(&ast.Variable{MessageType: b.inbound(event.Pos, event.Message).Input})
	b.links = b.links.outer
	for _, from := range event.Payload.Parts {
		i := slices.IndexFunc(parts, func(part ast.Part) bool { return part.Name == from.Part })
		j := slices.IndexFunc(scope.Variables, func(v *ast.Variable) bool { return v.Name == from.Variable && v.Pos == event.Pos })
		if i >= 0 && j >= 0 {
			scope.Variables[j].Type, scope.Variables[j].Element = parts[i].Type, parts[i].Element
		}
	}
}

func (b *binder) inbound(pos source.Pos, m ast.Message) ast.Operation { return b.check(pos, m, false) }

// check looks up an operation, and says what is assumed if that fails.
func (b *binder) check(pos source.Pos, m ast.Message, outbound bool) ast.Operation {
	link, ok := b.links.find(m.PartnerLink)
	if !ok || link.MyRole == requesterRole && link.Type == (ast.QName{}) {
		return ast.Operation{}
	}
	role, guess := link.MyRole, "it is taken to be two-way only if some reply names it"
	if outbound {
		role, guess = link.PartnerRole, "an invoke of it gets an answer only if it has an output, and no declared fault"
	}
	operation, chosen := b.process.Lookup(link, role, m)
	switch {
	case !operation.Defined && b.first(assumed{link: link, outbound: outbound}):
		b.assumef(pos, "no definition of %s's operation %s was found: %s", link.Name, m.Operation, guess)
	case chosen != "" && b.first(assumed{link: link, outbound: outbound}):
		b.assumef(pos, "the project's files differ on the operation %s; it is taken from %s", m.Operation, filepath.Base(chosen))
	}
	return operation
}

// property returns the selection that a property of a variable stands for. If
// no alias tells, the selection names the property itself.
func (r *reader) property(pos source.Pos, variable string, property ast.QName) *ast.Selection {
	if v, ok := r.variables.find(variable); ok {
		if selection, ok := r.process.Alias(v, property); ok {
			return selection
		}
	}
	r.assumef(pos, "no alias tells where the property %s lies in %s", property.Local, variable)
	return &ast.Selection{Variable: r.variable(variable), Property: property}
}
