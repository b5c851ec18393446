package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// matchValues gives correlation sets the values in the message of an edge, and
// returns the rules that they had no others before.
func (b *builder) matchValues(e *net.Edge, payload ast.Payload, uses []ast.Correlation, messageType ast.QName) []*net.Rule {
	var rules []*net.Rule
	for i, s := range b.setsOf(uses) {
		if s == nil {
			continue
		}
		for _, property := range s.Properties {
			c := net.Copy{To: s.values.Child(property.Local)}
			if place, ok := b.propertyIn(payload, messageType, property); ok {
				c = net.Move(place, c.To)
				rules = append(rules, &net.Rule{Edge: e, Paths: []net.AccessPath{c.To, place}, Fails: differ})
			} else {
				b.Only(net.Concrete, func() {
					b.Assume(uses[i].Pos, "the property %s was not found in this message, and is taken to match", property.Local)
				})
			}
			if uses[i].Initiate != ast.InitiateNo {
				e.Copies = append(e.Copies, c)
			}
		}
	}
	return rules
}

func numberIn(d domain.Value) float64 { return xpath.StringValue(d.Text).AsNumber() }

// differ takes a value that is not known to match.
func differ(pair []domain.Value) domain.Truth {
	return domain.TruthOf(exact(pair...) && strings.TrimSpace(pair[0].Text) != strings.TrimSpace(pair[1].Text))
}

func (b *builder) propertyIn(payload ast.Payload, messageType, property ast.QName) (net.AccessPath, bool) {
	holder, found := b.lookup(payload.Variable)
	isMessage := b.isMessage(holder)
	if isMessage {
		messageType = b.variables[holder].MessageType
	}
	s, ok := b.process.Alias(&ast.Variable{Name: "message", MessageType: messageType}, property)
	if !ok {
		return net.AccessPath{}, false
	}
	if i := slices.IndexFunc(payload.Parts, func(p ast.PartVariable) bool { return p.Part == s.Variable.Part }); i >= 0 {
		holder, found = b.lookup(payload.Parts[i].Variable)
	}
	if !found {
		return net.AccessPath{}, false
	}
	if !isMessage {
		s.Variable.Part = ""
	}
	x := boundTo(holder, b.Pos(), s.Expr(), s.Variable.Name)
	return x.PathOf(x.XPath)
}

// requireMatch raises a fault for a message that is sent, or that answers an
// invoke, with other values than its correlation sets have.
func (b *builder) requireMatch(e *net.Edge, payload ast.Payload, uses []ast.Correlation, messageType ast.QName) {
	for _, r := range b.matchValues(e, payload, uses, messageType) {
		b.enforce(r, "correlationViolation")
	}
}

// route keeps a message with other values away from an inbound, whose edges
// begin at first, and raises a fault for one that another branch could take too.
func (b *builder) route(in *inbound, first int) {
	if b.Branch.Fork != nil && !in.Start {
		taken := b.At
		b.At = in.edge.From[0]
		b.Only(net.Concrete, func() {
			e := b.raise(standardFault("ambiguousReceive"), "The engine raises ambiguousReceive")
			takes(e, &net.Message{Party: in.Party, Operation: in.Operation, Fault: "ambiguousReceive"})
			e.Ambiguous = true
		})
		b.At = taken
	}
	rules := b.matchValues(in.edge, in.payload, in.correlations, b.operation(in.declared).Input)
	for _, e := range b.Net.Edges[first:] {
		e.Unless = append(e.Unless, rules...)
	}
}
