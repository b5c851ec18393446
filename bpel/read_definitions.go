package bpel

import (
	"cmp"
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
	replied map[[2]string]bool // by partner link and operation
	assumed map[assumptionKey]bool
}

// An assumptionKey is what one assumption is about: a partner link in one direction, or the
// messages of a namespace. Each gets at most one assumption.
type assumptionKey struct {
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
	b := binder{reader: r, replied: map[[2]string]bool{}, assumed: map[assumptionKey]bool{}}
	p.Info.Operations = map[*ast.Ident]ast.Operation{}
	for a := range ast.Preorder(p) {
		if reply, ok := a.(*ast.Reply); ok {
			b.replied[[2]string{reply.PartnerLink.Name, reply.Operation}] = true
		}
	}
	for a := range ast.Preorder(p) {
		b.visit(a)
	}
}

func (b *binder) visit(a ast.Activity) {
	switch a := a.(type) {
	case *ast.Scope:
		b.checkMessageTypes(a)
		for _, event := range a.Events {
			b.event(event)
		}
	case *ast.Pick, *ast.Receive:
		for _, m := range ast.Inbound(a) {
			b.inbound(m.Pos, m.Message)
		}
	case *ast.Reply:
		b.lookUp(a.Message, false, true)
	case *ast.Invoke:
		// An answer with no parts needs no variable, but is waited for.
		if b.check(a.Pos, a.Message, true, a.Output != nil).TwoWay && a.Output == nil {
			a.Output = &ast.Payload{}
		}
	}
}

func (b *binder) checkMessageTypes(s *ast.Scope) {
	for _, v := range s.Variables {
		if name := v.MessageType; name.Local != "" && b.process.Definitions.Find(wsdl.Message, xmldoc.Name(name)) == nil && b.first(assumptionKey{space: name.Space}) {
			b.assumef(v.Pos, "no definition of the message %s was found in the namespace %q; "+
				"it and others like it are taken to have the parts that the process names", name.Local, name.Space)
		}
	}
}

func (b *binder) first(about assumptionKey) bool {
	first := !b.assumed[about]
	b.assumed[about] = true
	return first
}

// event gives the variables of an onEvent's parts their types.
func (b *binder) event(event ast.OnMessage) {
	if scope, ok := event.Body.(*ast.Scope); ok {
		b.checkMessageTypes(scope)
	}
	message := &ast.Variable{MessageType: b.inbound(event.Pos, event.Message).Input}
	for _, from := range event.Payload.Parts {
		if v, of := b.process.Info.Variables[from.Variable], b.process.TypeOfPart(message, from.Part); v != nil && v.Pos == event.Pos && from.Part != "" && of != (wsdl.DataType{}) {
			v.Type, v.Element = ast.QName(of.Type), ast.QName(of.Element)
		}
	}
}

func (b *binder) inbound(pos source.Pos, m ast.Message) ast.Operation {
	return b.check(pos, m, false, b.replied[[2]string{m.PartnerLink.Name, m.Operation}])
}

// check is lookUp, and also records an assumption if the operation has no definition, or
// several that differ.
func (b *binder) check(pos source.Pos, m ast.Message, outbound, seemsTwoWay bool) ast.Operation {
	operation, chosen := b.lookUp(m, outbound, seemsTwoWay)
	link, guess := b.process.Info.PartnerLinks[m.PartnerLink], "it is taken to be two-way only if some reply names it"
	if outbound {
		guess = "an invoke of it gets an answer only if it has an output, and no declared fault"
	}
	switch {
	case link == nil || link.Implied:
	case link.REST && b.first(assumptionKey{link: link, outbound: outbound}):
		b.assumef(pos, "the WADL of %s is not read, so for its method %s, %s", link.Name, m.Operation, guess)
	case !operation.Defined && b.first(assumptionKey{link: link, outbound: outbound}):
		b.assumef(pos, "no definition of %s's operation %s was found: %s", link.Name, m.Operation, guess)
	case chosen != "" && b.first(assumptionKey{link: link, outbound: outbound}):
		b.assumef(pos, "the project's files differ on the operation %s; it is taken from %s", m.Operation, filepath.Base(chosen))
	}
	return operation
}

// lookUp puts the operation of a message into the Info. If the project's files
// disagree on it, it also returns the one that was chosen.
func (b *binder) lookUp(m ast.Message, outbound, seemsTwoWay bool) (operation ast.Operation, chosen string) {
	definitions, link := b.process.Definitions, cmp.Or(b.process.Info.PartnerLinks[m.PartnerLink], &ast.PartnerLink{})
	role := link.MyRole
	if outbound {
		role = link.PartnerRole
	}
	portType := cmp.Or(definitions.RolePortType(xmldoc.Name(link.Type), role), xmldoc.Name(m.PortType))
	operation = ast.Operation{PortType: ast.QName(portType), TwoWay: seemsTwoWay}
	found := definitions.Operations(portType, m.Operation)
	for i, definition := range found {
		if o := describe(definition); i == 0 {
			operation = o
		} else if o.TwoWay != operation.TwoWay || !slices.Equal(o.Faults, operation.Faults) {
			chosen = found[0].File.Path
		}
	}
	b.process.Info.Operations[m.PartnerLink] = operation
	return operation, chosen
}

func describe(d *wsdl.Definition) ast.Operation {
	operation := ast.Operation{
		Defined:  true,
		PortType: ast.QName(d.Name),
		TwoWay:   d.Child("output") != nil,
		Input:    ast.QName(wsdl.MessageOf(d.Element, "input")),
		Output:   ast.QName(wsdl.MessageOf(d.Element, "output")),
	}
	for e := range d.Named("fault") {
		operation.Faults = append(operation.Faults, ast.Fault{Name: ast.QName{Space: d.Name.Space, Local: e.Get("name")}, MessageType: ast.QName(e.QName("message"))})
	}
	return operation
}

// property returns the selection that a property of a variable stands for. If no alias defines
// it, the selection names the property itself.
func (r *reader) property(e *xmldoc.Element, variable string, property ast.QName) *ast.Selection {
	if v := r.findVariable(e, variable); v != nil {
		if selection, ok := r.process.Alias(v, property); ok {
			r.reference(selection.Variable, v)
			return selection
		}
	}
	r.assumef(e.Pos, "no alias tells where the property %s lies in %s", property.Local, variable)
	selection := r.selectionOf(e, variable, "")
	selection.Property = property
	return selection
}
