package simulate

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A message is a Message of the scenario, with what the net says of its operation.
type message struct {
	Message
	root           *net.Literal // nil for plain text
	fault          string
	twoWay, starts bool
}

var unknown = domain.Value{Kind: domain.Unknown}

func givenFaults(answers []Message) map[string][]string {
	faults := map[string][]string{}
	for _, a := range answers {
		if name, ok := strings.CutPrefix(a.Value, FaultPrefix); ok {
			_, unqualified, _ := strings.Cut(a.Operation, ".")
			faults[a.Operation], faults[unqualified] = append(faults[a.Operation], name), append(faults[unqualified], name)
		}
	}
	return faults
}

// listsIn has the names that repeat among the children of an element.
func listsIn(messages []Message) map[string]int {
	lists := map[string]int{}
	for _, m := range messages {
		if document, err := xmldoc.Parse(m.Operation, []byte(m.Value)); err == nil {
			literalOf(document.Root).CountLists(lists)
		}
	}
	return lists
}

func (s *message) isFor(e *net.Edge) bool {
	return s.Operation == e.Message.Operation || s.Operation == e.Message.Party+"."+e.Message.Operation
}

// isInbound reports whether an edge takes a message that is no answer to an invoke.
func isInbound(e *net.Edge) bool { return e.Kind == net.Receive && e.Message.AnswerTo == nil }

func isInvoke(e *net.Edge) bool { return e.Kind == net.Send && e.Message.Request.IsZero() }

func isEvent(e *net.Edge) bool { return e.Branch().Handler && e.From[0] == e.Branch().Start }

// isAnswerable reports whether an entry of Scenario.Answers can apply to an edge.
func isAnswerable(e *net.Edge) bool {
	return isInvoke(e) || e.Kind == net.Receive && !e.Message.Start && !isEvent(e)
}

// resolve parses the messages of a scenario. Each must be for the operation of some wanted
// edge.
func resolve(n *net.Net, given []Message, wanted func(*net.Edge) bool, verb string, errs *source.Diagnostics) []*message {
	var messages []*message
	for _, g := range given {
		s, found, names := &message{Message: g}, false, map[string]bool{}
		for _, e := range n.Edges {
			if !wanted(e) {
				continue
			}
			if names[e.Message.Operation] = true; s.isFor(e) {
				found, s.twoWay, s.starts = true, s.twoWay || !e.Message.Request.IsZero(), s.starts || e.Message.Start
			}
		}
		if known := slices.Sorted(maps.Keys(names)); !found && len(known) == 0 {
			errs.Errorf(n.File, source.Pos{}, "the process %s no operation at all", verb)
		} else if !found {
			errs.Errorf(n.File, source.Pos{}, "the process %s no operation %q, only %s", verb, g.Operation, strings.Join(known, ", "))
		}
		if name, ok := strings.CutPrefix(g.Value, FaultPrefix); ok {
			s.fault = name
		}
		if strings.HasPrefix(strings.TrimSpace(g.Value), "<") {
			if document, err := xmldoc.Parse(g.Operation, []byte(g.Value)); err != nil {
				errs.Errorf(n.File, source.Pos{}, "cannot read the value of %v", err)
			} else {
				s.root = literalOf(document.Root)
			}
		}
		messages = append(messages, s)
	}
	return messages
}

// content returns the values that a message gives to paths.
func (m *model) content(s *message) func(*net.Edge, net.AccessPath) domain.Value {
	return func(e *net.Edge, p net.AccessPath) domain.Value {
		part, steps, ok := e.Message.Locate(p)
		switch {
		case !ok || s == nil || s.Value == Unknown || e.Message.Fault != "":
			return unknown
		case s.root == nil:
			return domain.Of(s.Value)
		case p.KnownPrefix() != p:
			return unknown
		}
		if node := s.part(part).At(steps...); node != nil {
			return domain.Of(node.Text)
		}
		return domain.Value{Kind: domain.Absent}
	}
}

// part returns the child of the root that has a part's name, or else the root.
func (s *message) part(name string) *net.Literal {
	return cmp.Or(s.root.At(net.Step{Name: name}), s.root)
}

func literalOf(e *xmldoc.Element) *net.Literal {
	var children []*net.Literal
	for _, a := range e.Attributes {
		children = append(children, &net.Literal{Step: net.Step{Kind: net.AttributeStep, Name: a.Local}, Text: a.Value})
	}
	for _, child := range e.Children {
		children = append(children, literalOf(child))
	}
	return net.NewLiteral(net.Step{Name: e.Local}, e.InnerText(), children)
}
