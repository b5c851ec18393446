package bpel

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

var scopeParts = []string{
	"partnerLinks", "messageExchanges", "variables", "correlationSets",
	"faultHandlers", "compensationHandler", "terminationHandler", "eventHandlers",
}

func (r *reader) readProcess() {
	p, e := r.process, r.root
	r.findSubProcesses()
	r.suppressJoinFailure = r.flag(e, "suppressJoinFailure", false)
	p.Standard = r.implied(e)
	p.Name = e.Get("name")
	for partner := range r.listed(e, "partners", "partner") {
		if partner.Has("serviceLinkType") { // BPEL4WS 1.0; in 1.1 a partner only groups links
			p.PartnerLinks = append(p.PartnerLinks, r.partnerLink(partner))
		}
	}
	r.readScope(e, &p.Scope, "import", "extensions", "partners")
	p.Body = r.withAttached(p.Body)
	r.reportUncalled()
}

func (r *reader) scope(e *xmldoc.Element, head ast.Standard) ast.Activity {
	scope := &ast.Scope{Standard: head}
	r.readScope(e, scope)
	return scope
}

func (r *reader) readScope(e *xmldoc.Element, s *ast.Scope, parts ...string) {
	r.exitOnStandardFault = r.flag(e, "exitOnStandardFault", r.exitOnStandardFault)
	s.ExitOnStandardFault = r.exitOnStandardFault
	s.Isolated = e != r.root && (r.flag(e, "isolated", false) || r.flag(e, "variableAccessSerializable", false))
	r.declarations(e, s)
	for handlers := range r.named(e, "faultHandlers") {
		r.allow(handlers, "catch", "catchAll")
		r.faultHandlers(handlers, &s.Handlers)
	}
	s.Compensation = r.handler(e, "compensationHandler")
	s.Termination = r.handler(e, "terminationHandler")
	for handlers := range r.named(e, "eventHandlers") {
		r.eventHandlers(handlers, &s.Handlers)
	}
	s.Body = r.body(e, slices.Concat(parts, scopeParts)...)
}

func (r *reader) declarations(e *xmldoc.Element, s *ast.Scope) {
	for link := range r.listed(e, "partnerLinks", "partnerLink") {
		s.PartnerLinks = append(s.PartnerLinks, r.partnerLink(link))
		r.linkNames[link.Get("name")] = true
	}
	for exchange := range r.listed(e, "messageExchanges", "messageExchange") {
		s.MessageExchanges = append(s.MessageExchanges, &ast.MessageExchange{Name: r.required(exchange, "name"), Pos: exchange.Pos})
	}
	for set := range r.listed(e, "correlationSets", "correlationSet") {
		declared := &ast.CorrelationSet{Name: r.required(set, "name"), Pos: set.Pos}
		for property := range strings.FieldsSeq(r.optional(set, "properties")) {
			declared.Properties = append(declared.Properties, r.resolve(set, property))
		}
		s.CorrelationSets = append(s.CorrelationSets, declared)
	}
	r.variables = r.variables.nest()
	for variable := range r.listed(e, "variables", "variable") {
		if v := r.readVariable(variable); !r.bindParameter(e, v) {
			r.variables.declared[v.Name] = v
			s.Variables = append(s.Variables, v)
		}
	}
}

func (r *reader) partnerLink(e *xmldoc.Element) *ast.PartnerLink {
	return &ast.PartnerLink{
		Name:        r.required(e, "name"),
		Pos:         e.Pos,
		Type:        r.qname(e, "partnerLinkType", "serviceLinkType"),
		MyRole:      r.optional(e, "myRole"),
		PartnerRole: r.optional(e, "partnerRole"),
	}
}

func (r *reader) readVariable(e *xmldoc.Element) *ast.Variable {
	r.allow(e, "from")
	v := &ast.Variable{
		Name:        r.required(e, "name"),
		Pos:         e.Pos,
		MessageType: r.qname(e, "messageType"),
		Type:        r.qname(e, "type"),
		Element:     r.qname(e, "element"),
		Key:         vendorAttribute(e, "relates-to"),
	}
	if from := r.child(e, "from"); from != nil {
		v.Initial = new(r.from(from))
	}
	return v
}

// variable returns the name that a reference has in the tree. It differs only
// for the parameters of a sub-process.
func (r *reader) variable(name string) string {
	if v, ok := r.variables.find(name); ok {
		return v.Name
	}
	return name
}

// bodyWith reads the body of an element that declares variables by itself.
func (r *reader) bodyWith(e *xmldoc.Element, variables []*ast.Variable, parts ...string) ast.Activity {
	r.variables = r.variables.nest()
	for _, v := range variables {
		r.variables.declared[v.Name] = v
	}
	body := r.body(e, parts...)
	r.variables = r.variables.outer
	return body
}

// scopeWith is bodyWith where the variables belong to the scope inside.
func (r *reader) scopeWith(e *xmldoc.Element, variables []*ast.Variable, parts ...string) *ast.Scope {
	body := r.bodyWith(e, variables, parts...)
	scope, ok := body.(*ast.Scope)
	if !ok {
		scope = &ast.Scope{Standard: r.implied(e), Body: body, ExitOnStandardFault: r.exitOnStandardFault}
	}
	scope.Variables = slices.Concat(variables, scope.Variables)
	return scope
}

func (r *reader) handler(parent *xmldoc.Element, name string) *ast.Handler {
	e := r.child(parent, name)
	if e == nil {
		return nil
	}
	return &ast.Handler{Pos: e.Pos, Body: r.body(e)}
}

func (r *reader) faultHandlers(parent *xmldoc.Element, h *ast.Handlers) {
	for e := range r.named(parent, "catch") {
		h.Catches = append(h.Catches, r.catch(e))
	}
	if catchAll := r.handler(parent, "catchAll"); catchAll != nil {
		if h.CatchAll != nil {
			r.errorf(catchAll.Pos, "this scope has a <catchAll> already, at line %d", h.CatchAll.Pos.Line)
		}
		h.CatchAll = catchAll
	}
}

func (r *reader) catch(e *xmldoc.Element) *ast.Catch {
	catch := &ast.Catch{FaultName: r.qname(e, "faultName")}
	var declared []*ast.Variable
	if name := r.optional(e, "faultVariable"); name != "" {
		v := &ast.Variable{Name: name, Pos: e.Pos, MessageType: r.qname(e, "faultMessageType"), Element: r.qname(e, "faultElement")}
		if outer, ok := r.variables.find(name); ok && v.MessageType == (ast.QName{}) && v.Element == (ast.QName{}) {
			catch.FaultVariable, catch.Outer = outer, true
		} else {
			catch.FaultVariable, declared = v, []*ast.Variable{v}
		}
	}
	catch.Handler = ast.Handler{Pos: e.Pos, Body: r.bodyWith(e, declared)}
	return catch
}

func (r *reader) eventHandlers(parent *xmldoc.Element, h *ast.Handlers) {
	r.allow(parent, "onEvent", "onMessage", "onAlarm")
	for e := range r.named(parent, "onMessage") {
		h.Events = append(h.Events, r.onMessage(e))
	}
	for e := range r.named(parent, "onEvent") {
		h.Events = append(h.Events, r.onEvent(e))
	}
	for e := range r.named(parent, "onAlarm") {
		alarm := ast.OnAlarm{Pos: e.Pos, RepeatEvery: r.expression(e, "repeatEvery")}
		alarm.Timer = r.timer(e, alarm.RepeatEvery == nil)
		alarm.Body = r.body(e, "for", "until", "repeatEvery")
		h.Alarms = append(h.Alarms, alarm)
	}
}

func (r *reader) onEvent(e *xmldoc.Element) ast.OnMessage {
	event := ast.OnMessage{Pos: e.Pos, Message: r.message(e), Payload: r.inbound(e, "variable"), Correlations: r.correlations(e)}
	var declared []*ast.Variable
	if name := event.Payload.Variable; name != "" {
		declared = append(declared, &ast.Variable{
			Name: name, Pos: e.Pos, MessageType: r.qname(e, "messageType"), Element: r.qname(e, "element"),
		})
	}
	for _, part := range event.Payload.Parts {
		declared = append(declared, &ast.Variable{Name: part.Variable, Pos: e.Pos})
	}
	event.Body = r.scopeWith(e, declared, "correlations", "fromParts")
	return event
}
