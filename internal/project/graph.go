package project

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/project/relay"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// An endpoint is an operation that a process takes, with the calls that reach it.
type endpoint struct {
	netbuild.Port
	process *Process
	callers []*call
	// exposed says that a service of the composite, or a black box in it, is wired to the link, so
	// that anyone may send to it.
	exposed bool
}

// A call is an operation that a process invokes, with the endpoint that it reaches. Oracle's
// callbacks are not calls: they go back along the wire of a call, to the instance that made it.
type call struct {
	netbuild.Port
	from *Process
	to   *endpoint
	// remote says that it leaves its composite through a reference.
	remote bool
	pos    source.Pos // of its wire, in the caller's descriptor
}

func (p *Project) assumef(file string, pos source.Pos, format string, args ...any) {
	p.Assumptions.Warnf(file, pos, format, args...)
}

// connect finds the calls of each process. It reads the processes of other composites as
// the calls reach them, and those that publish an event which a process here takes.
func (p *Project) connect() {
	for i := 0; i < len(p.all); i++ {
		process := p.all[i]
		if process.component == nil {
			continue
		}
		for _, in := range process.takes {
			in.exposed = in.exposed || p.isExposed(in)
			if event := xmldoc.Name(in.Link.Event); event.Local != "" && p.IsOwn(process) {
				p.loadPublishers(event)
			}
		}
		for _, port := range process.invokes {
			if port.Link.Event.Local != "" {
				p.publish(process, port)
			} else {
				p.invoke(process, port)
			}
		}
	}
}

func (p *Project) isExposed(in *endpoint) bool {
	home := in.process.home
	if event := xmldoc.Name(in.Link.Event); event.Local != "" {
		return slices.ContainsFunc(p.composites(), func(d *descriptor.Descriptor) bool {
			return slices.ContainsFunc(d.Components, func(c *descriptor.Component) bool { return slices.Contains(c.Publishes, event) && p.load(d, c) == nil })
		})
	}
	return slices.ContainsFunc(home.Wires, func(w descriptor.Wire) bool {
		return w.To == descriptor.End{Component: in.process.component, Link: in.Link.Name} && (w.From.Component == nil || p.load(home, w.From.Component) == nil)
	})
}

func (p *Project) composites() []*descriptor.Descriptor {
	return append([]*descriptor.Descriptor{p.Descriptor}, p.others()...)
}

// loadPublishers reads the composites that publish an event, in full, since any
// of their entries may lead to it.
func (p *Project) loadPublishers(event xmldoc.Name) {
	for _, d := range p.others() {
		if slices.ContainsFunc(d.Components, func(c *descriptor.Component) bool { return slices.Contains(c.Publishes, event) }) {
			for _, c := range d.Components {
				p.load(d, c)
			}
		}
	}
}

// endpointsAt returns, for each process of a component, the first endpoint that passes a test.
func (p *Project) endpointsAt(home *descriptor.Descriptor, c *descriptor.Component, test func(*endpoint) bool) []*endpoint {
	return lists.FlatMap(p.load(home, c), func(process *Process) []*endpoint {
		endpoints := lists.Filter(process.takes, test)
		return endpoints[:min(len(endpoints), 1)] // links of one name in several scopes share their wire
	})
}

// invoke follows the wires from a partner link.
func (p *Project) invoke(from *Process, port netbuild.Port) {
	made := call{Port: port, from: from}
	var targets []*endpoint
	var lacking *descriptor.Component // one at the end of a wire that never takes the operation
	for _, w := range from.home.Wires {
		if w.From != (descriptor.End{Component: from.component, Link: port.Link.Name}) {
			continue
		}
		home, to := from.home, w.To
		if made.pos = w.Pos; to.Component == nil {
			other, service := p.follow(home, named(home.References, to.Link))
			if other == nil {
				continue
			}
			inner, _ := lists.Find(other.Wires, func(w descriptor.Wire) bool { return w.From == descriptor.End{Link: service.Name} })
			if home, to, made.remote = other, inner.To, true; to.Component == nil {
				continue
			}
		}
		reached := p.endpointsAt(home, to.Component, func(in *endpoint) bool { return in.Link.Name == to.Link && in.Operation == port.Operation })
		if targets = append(targets, reached...); reached == nil && p.load(home, to.Component) != nil && p.IsOwn(from) {
			lacking = to.Component
		}
	}
	switch {
	case lacking == nil || targets != nil:
	case made.remote: // the server may have another revision of that composite
		p.Problems.Warnf(p.File, made.pos, "%s invokes %s on this wire, but %s never takes it, so that call is taken to go to a black box", from.Name, port.Operation, lacking.Name)
	default:
		p.Problems.Errorf(p.File, made.pos, "%s invokes %s on this wire, but %s never takes it; add that operation there, or correct the call", from.Name, port.Operation, lacking.Name)
	}
	if len(targets) > 1 && port.TwoWay {
		p.assumef(from.home.File, made.pos, "%s is taken to go to a black box, since several processes take it and the caller can get only one answer", port.Operation)
		for _, in := range targets {
			in.exposed = true
		}
		return
	}
	p.deliver(made, targets, make([]*xmldoc.Element, len(targets)), port.Operation+" of "+port.Link.Name)
}

// publish finds the subscribers of a business event.
func (p *Project) publish(from *Process, port netbuild.Port) {
	var targets []*endpoint
	var filters []*xmldoc.Element
	for _, d := range p.composites() {
		for _, c := range d.Components {
			s, listed := lists.Find(c.Subscriptions, func(s descriptor.Subscription) bool { return ast.QName(s.Event) == port.Link.Event })
			if !listed && d != from.home {
				continue
			}
			for _, in := range p.endpointsAt(d, c, func(in *endpoint) bool { return in.Link.Event == port.Link.Event }) {
				targets, filters = append(targets, in), append(filters, s.Filter)
			}
		}
	}
	p.deliver(call{Port: port, from: from, pos: from.component.Pos}, targets, filters, "Event "+port.Operation)
}

// deliver adds a call. One with several targets or a filter goes through a broadcast.
func (p *Project) deliver(made call, targets []*endpoint, filters []*xmldoc.Element, name string) {
	link := func(c call, to *endpoint) {
		c.to = to
		c.from.calls, to.callers = append(c.from.calls, &c), append(to.callers, &c)
	}
	if len(targets) == 0 {
		return
	} else if len(targets) == 1 && filters[0] == nil {
		link(made, targets[0])
		return
	}
	home := made.from.home
	s, err := relay.Broadcast(home.Document, p.definitionsOf(home), made.pos, name, made.Operation, made.Link.Event.Local != "", filters)
	if p.Problems = append(p.Problems, source.DiagnosticsOf(err)...); err != nil {
		return
	}
	broadcast := relayed(s)
	p.add(broadcast, home, nil)
	link(made, broadcast.takes[0])
	for i, port := range broadcast.invokes {
		link(call{Port: port, from: broadcast, pos: made.pos}, targets[i])
	}
}
