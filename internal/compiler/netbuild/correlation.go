package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// values is the register that has a place for each property of the set.
func (s *correlationSet) values() AccessPath { return s.initiated + "#values" }

// matchValues gives correlation sets the values in the message of an edge, and
// returns the rules that they had no others before.
func (b *builder) matchValues(e *Edge, uses []ast.Correlation, messageType ast.QName) []*Rule {
	if !b.options.Concrete {
		return nil
	}
	var rules []*Rule
	for i, s := range b.setsOf(uses) {
		if s == nil {
			continue
		}
		for _, property := range s.Properties {
			c := Copy{To: s.values().Child(property.Local)}
			if place, ok := b.propertyIn(e.Message.payload, messageType, property); ok {
				c = move(place, c.To)
				rules = append(rules, &Rule{Edge: e, Paths: []AccessPath{c.To, place}, Fails: differ})
			} else {
				b.assume(uses[i].Pos, "the property %s was not found in this message, and is taken to match", property.Local)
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

func (b *builder) propertyIn(payload ast.Payload, messageType, property ast.QName) (AccessPath, bool) {
	place, _ := b.lookup(payload.Variable)
	if b.isMessage(place) {
		messageType = b.net.variables[string(place)].MessageType
	}
	s, ok := b.net.Process.Alias(&ast.Variable{Name: payload.Variable, MessageType: messageType}, property)
	if !ok {
		return "", false
	}
	if i := slices.IndexFunc(payload.Parts, func(p ast.PartVariable) bool { return p.Part == s.Part }); i >= 0 {
		s.Variable = payload.Parts[i].Variable
	}
	if _, ok := b.lookup(s.Variable); !ok {
		return "", false
	}
	if !b.isMessage(place) {
		s.Part = ""
	}
	x := b.reference(s, nil, b.pos())
	return x.PathOf(x.XPath)
}

// requireMatch raises a fault for a message that is sent, or that answers an
// invoke, with other values than its correlation sets have.
func (b *builder) requireMatch(e *Edge, uses []ast.Correlation, messageType ast.QName) {
	for _, r := range b.matchValues(e, uses, messageType) {
		b.enforce(r, "correlationViolation")
	}
}

// route keeps a message with other values away from an inbound, whose edges
// begin at first, and raises a fault for one that another branch could take too.
func (b *builder) route(in *inbound, first int) {
	if b.options.Concrete && b.branch.Fork != nil && !in.Start {
		taken := b.at
		b.at = in.edge.From[0]
		e := b.raise(standardFault("ambiguousReceive"), "The engine raises ambiguousReceive")
		e.takes(&Message{Party: in.Party, Operation: in.Operation, Fault: "ambiguousReceive"})
		e.Ambiguous, b.at = true, taken
	}
	rules := b.matchValues(in.edge, in.correlations, b.net.Process.Inbound(in.link.PartnerLink, in.declared).Input)
	for _, e := range b.net.Edges[first:] {
		e.Unless = append(e.Unless, rules...)
	}
}
