package bpel

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

var scopeParts = []string{
	"partnerLinks", "messageExchanges", "variables", "correlationSets",
	"faultHandlers", "compensationHandler", "terminationHandler", "eventHandlers",
}

func (r *reader) readProcess() {
	p, e := r.process, r.root
	r.suppressJoinFailure = r.flag(e, "suppressJoinFailure", false)
	p.Standard = r.implied(e)
	p.Name = e.Get("name")
	for partner := range r.listed(e, "partner") {
		if partner.Has("serviceLinkType") { // BPEL4WS 1.0; in 1.1 a partner only groups links
			p.PartnerLinks = append(p.PartnerLinks, r.partnerLinkOf(declaredBy(partner)))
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
	if e != r.root {
		r.running = append(slices.Clip(r.running), s)
	}
	r.declarations(e, s)
	for handlers := range r.named(e, "faultHandlers") {
		r.allow(handlers, "catch", "catchAll")
		r.faultHandlers(handlers, &s.Handlers)
	}
	s.Compensation = r.laterHandler(e, "compensationHandler")
	s.Termination = r.laterHandler(e, "terminationHandler")
	for handlers := range r.named(e, "eventHandlers") {
		r.eventHandlers(handlers, &s.Handlers)
	}
	s.Body = r.body(e, slices.Concat(parts, scopeParts)...)
}

func (r *reader) declarations(e *xmldoc.Element, s *ast.Scope) {
	for link := range r.listed(e, "partnerLink") {
		s.PartnerLinks = append(s.PartnerLinks, r.partnerLinkOf(declaredBy(link)))
		r.linkNames[link.Get("name")] = true
	}
	for exchange := range r.listed(e, "messageExchange") {
		s.MessageExchanges = append(s.MessageExchanges, r.exchangeOf(declaredBy(exchange)))
	}
	for set := range r.listed(e, "correlationSet") {
		s.CorrelationSets = append(s.CorrelationSets, r.setOf(declaredBy(set)))
	}
	for declaration := range r.listed(e, "variable") {
		r.allow(declaration, "from")
		v := r.variableOf(declaredBy(declaration))
		if v.Pos != declaration.Pos {
			continue // a parameter that stands for its caller's variable
		}
		if from := r.initialValue(declaration); from != nil {
			v.Initial = new(r.from(from))
		}
		s.Variables = append(s.Variables, v)
	}
}

// scopeIn reads the body of a loop or an event handler as a scope, which also has
// the variables that the element declares in its attributes.
func (r *reader) scopeIn(e *xmldoc.Element, parts ...string) *ast.Scope {
	body := r.body(e, parts...)
	scope, ok := body.(*ast.Scope)
	if !ok {
		scope = &ast.Scope{Standard: r.implied(e), Body: body, ExitOnStandardFault: r.exitOnStandardFault}
	}
	for i, name := range scopes.ImpliedVariables(e) {
		scope.Variables = slices.Insert(scope.Variables, i, r.variableOf(scopes.Declaration{Element: e, Name: name}))
	}
	return scope
}

func (r *reader) handler(parent *xmldoc.Element, name string) *ast.Handler {
	e := r.child(parent, name)
	if e == nil {
		return nil
	}
	return &ast.Handler{Pos: e.Pos, Body: r.body(e)}
}

// laterHandler reads a compensation or termination handler. It runs when the scopes around it
// have stopped, so no replay in it can name them.
func (r *reader) laterHandler(parent *xmldoc.Element, name string) *ast.Handler {
	running := r.running
	defer func() { r.running = running }()
	r.running = nil
	return r.handler(parent, name)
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
	if name := r.optional(e, "faultVariable"); name != "" {
		catch.FaultVariable, catch.Outer = r.findVariable(e, name), r.scopes.In(e, scopes.Variable, name) == nil
	}
	catch.Handler = ast.Handler{Pos: e.Pos, Body: r.body(e)}
	return catch
}

func (r *reader) eventHandlers(parent *xmldoc.Element, h *ast.Handlers) {
	r.allow(parent, "onEvent", "onMessage", "onAlarm")
	for _, e := range slices.AppendSeq(slices.Collect(r.named(parent, "onMessage")), r.named(parent, "onEvent")) {
		h.Events = append(h.Events, r.onMessage(e))
	}
	for e := range r.named(parent, "onAlarm") {
		alarm := ast.OnAlarm{Pos: e.Pos, RepeatEvery: r.expression(e, "repeatEvery")}
		alarm.Timer = r.timer(e, alarm.RepeatEvery == nil)
		alarm.Body = r.body(e, "for", "until", "repeatEvery")
		h.Alarms = append(h.Alarms, alarm)
	}
}
