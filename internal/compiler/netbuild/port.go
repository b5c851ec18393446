package netbuild

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// A port is an operation on a partner link, which a process takes or invokes.
type port struct {
	member    *member
	link      *ast.PartnerLink
	operation string
	pos       source.Pos // of its first activity
	defined   ast.Operation
	// starts says that a message taken here may create an instance.
	starts bool
	detail bool // some invoke has invokeAsDetail
	picked bool // in some branch of a pick
	// faults are those that the process replies with.
	faults []*fault
}

// findPorts lists what a process takes and invokes.
func (m *member) findPorts() {
	info := m.Process.Info
	inbound := func(message ast.Message, pos source.Pos) *port {
		p := m.port(&m.takes, info.PartnerLinks[message.PartnerLink], message.Operation, pos)
		p.define(info.Operations[message.PartnerLink])
		return p
	}
	branches := func(list []ast.OnMessage, starts bool) {
		for _, branch := range list {
			p := inbound(branch.Message, branch.Pos)
			p.starts = p.starts || starts
		}
	}
	for activity := range ast.Preorder(m.Process) {
		for _, assertion := range ast.Assertions(activity) {
			m.throws = append(m.throws, namedFault(assertion.FaultName, nil))
		}
		switch a := activity.(type) {
		case *ast.Scope:
			m.partnerLinks = append(m.partnerLinks, a.PartnerLinks...)
			branches(a.Events, false)
		case *ast.Pick:
			branches(a.Messages, a.CreateInstance)
			for _, branch := range a.Messages {
				inbound(branch.Message, branch.Pos).picked = true
			}
		case *ast.Receive:
			branches([]ast.OnMessage{{Message: a.Message, Pos: a.Pos}}, a.CreateInstance)
		case *ast.Reply:
			if a.FaultName != (ast.QName{}) {
				p := inbound(a.Message, a.Pos)
				p.faults = append(p.faults, namedFault(a.FaultName, info.Variables[a.Payload.Variable]))
			}
		case *ast.Throw:
			m.throws = append(m.throws, namedFault(a.FaultName, info.Variables[a.FaultVariable]))
		case *ast.Invoke:
			p := m.port(&m.invokes, info.PartnerLinks[a.PartnerLink], a.Operation, a.Pos)
			p.define(info.Operations[a.PartnerLink])
			p.detail = p.detail || a.Detail
		}
	}
}

func (m *member) port(list *[]*port, link *ast.PartnerLink, operation string, pos source.Pos) *port {
	if link == nil {
		return &port{link: &ast.PartnerLink{}} // the builder reports it
	}
	if p := portOn(*list, link, operation); p != nil {
		return p
	}
	*list = append(*list, &port{member: m, link: link, operation: operation, pos: pos})
	return (*list)[len(*list)-1]
}

func portOn(list []*port, link *ast.PartnerLink, operation string) *port {
	if i := slices.IndexFunc(list, func(p *port) bool { return p.link == link && p.operation == operation }); i >= 0 {
		return list[i]
	}
	return nil
}

// define records the definition of a port's operation. It keeps an earlier one that has a port
// type, since each activity may omit that.
func (p *port) define(operation ast.Operation) {
	if !p.hasType() {
		p.defined = operation
	}
}

func (p *port) hasType() bool { return p.defined.PortType != ast.QName{} }

// fits reports whether an invoke could reach a port: the operations have the same name, and
// their port types do not differ.
func (p *port) fits(to *port) bool {
	return p.member != to.member && p.operation == to.operation && (!p.hasType() || !to.hasType() || p.defined.PortType == to.defined.PortType)
}

// matches is fits with further evidence: both port types are known, or the partner link types
// are the same.
func (p *port) matches(to *port) bool {
	return p.fits(to) && (p.hasType() && to.hasType() || p.link.Type == to.link.Type && p.link.Type != ast.QName{})
}

func isStart(p *port) bool { return p.starts }

func listPorts(ports []*port) string {
	var names []string
	for _, p := range ports {
		names = append(names, strings.TrimPrefix(p.defined.PortType.Local+"."+p.operation, "."))
	}
	return cmp.Or(strings.Join(names, ", "), "nothing")
}
