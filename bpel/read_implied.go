package bpel

import (
	"fmt"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Business events and human tasks are messages with no partner link in the
// file. The reader declares one for them, so that later stages see only sends and receives.

// implyLink adds a partner link to the process, under a name that no declared one has.
func (r *reader) implyLink(e *xmldoc.Element, name string) *ast.PartnerLink {
	if r.linkNames[name] {
		name = fmt.Sprintf("%s_%d", name, len(r.process.PartnerLinks))
	}
	link := &ast.PartnerLink{Name: name, Pos: e.Pos, MyRole: "process", PartnerRole: "engine", Implied: true}
	r.process.PartnerLinks = append(r.process.PartnerLinks, link)
	return link
}

func (r *reader) messageOn(link *ast.PartnerLink, operation string) ast.Message {
	use := &ast.Ident{Name: link.Name}
	put(&r.process.Info.PartnerLinks, use, link)
	return ast.Message{PartnerLink: use, Operation: operation}
}

// An eventEnd is one direction of a business event. To publish an event is no callback to its last publisher.
type eventEnd struct {
	event     ast.QName
	publishes bool
}

// businessEvent makes bpelx:eventName="t:Opened" the one-way operation Opened of the party
// "events". The event's name is also the port type, by which --compose finds a subscriber.
func (r *reader) businessEvent(e *xmldoc.Element, event ast.QName) ast.Message {
	end := eventEnd{event, e.Local == "invoke"}
	if r.events[end] == nil {
		link := r.implyLink(e, "events")
		for _, other := range r.events {
			link.Name = other.Name
		}
		link.Event = event
		put(&r.events, end, link)
	}
	m := r.messageOn(r.events[end], event.Local)
	m.PortType = event
	return m
}
