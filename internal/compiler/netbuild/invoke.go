package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// PartnerFaults says which faults an invoke may get.
type PartnerFaults string

// The choices. The zero value is ExpectedFaults.
const (
	// ExpectedFaults are those that the operation declares or a handler catches.
	ExpectedFaults PartnerFaults = "expected"
	// AllFaults adds a fault of the transport to every invoke.
	AllFaults PartnerFaults = "all"
	NoFaults  PartnerFaults = "none"
)

// transportFault stands for every fault that has no name in the process.
var transportFault = &fault{name: ast.QName{Space: "urn:troth", Local: "transportFault"}}

func (b *builder) invoke(a *ast.Invoke) {
	link := b.link(a.PartnerLink, a.Pos)
	request := b.message(a.Message, a.Input, a.Pos)
	onRequest, onResponse := splitCorrelations(a.Correlations)
	checks, doubts := b.complete(a.Pos, a.Input)
	violations, copies := b.correlate(onRequest, a.Pos)
	b.check(slices.Concat(checks, violations)...)

	operation := b.net.Process.Outbound(link.PartnerLink, a)
	request.TwoWay = a.Output != nil
	faults := b.withGivenFault(b.faultsOf(a, link), a)
	text := "The process sends " + request.Operation + " to " + request.Party
	if a.Output == nil {
		// The message may have arrived although the call failed.
		for _, f := range faults {
			e := b.partnerFault(f, a, text+", and the call fails with "+f.name.Local)
			e.Message, e.Kind = request, Send
			e.Copies = append(e.Copies, set(link.invoked, yes))
		}
	}
	e := b.send(request, text)
	e.Copies, e.Assertions = append(copies, set(link.invoked, yes)), doubts
	b.requireMatch(e, onRequest, operation.Input)
	_, caught := b.catcher.catches(transportFault)
	b.calls = append(b.calls, call{e, link, !caught && !b.catchesTransport()})
	if a.Output == nil {
		return
	}

	answer := b.message(a.Message, *a.Output, a.Pos)
	answer.NoTimeout, answer.AnswerTo = true, request
	b.ask([]string{answer.Party})
	for _, f := range faults {
		m := &Message{Party: answer.Party, Operation: a.Operation, Fault: f.name.Local, NoTimeout: true, AnswerTo: request}
		failed := b.partnerFault(f, a, "")
		if failed.takes(m); failed.data != "" {
			m.Variables, m.Parts = []AccessPath{failed.data}, []AccessPath{failed.data}
		}
	}
	violations, copies = b.correlate(onResponse, a.Pos)
	e = b.arrive(answer, a.Pos, violations)
	e.Copies = append(e.Copies, copies...)
	b.requireMatch(e, onResponse, operation.Output)
}

func splitCorrelations(all []ast.Correlation) (request, response []ast.Correlation) {
	for _, c := range all {
		if c.Pattern == ast.Response {
			response = append(response, c)
		} else {
			request = append(request, c)
		}
	}
	return request, response
}

func (b *builder) partnerFault(f *fault, a *ast.Invoke, text string) *Edge {
	e := b.raise(f, text)
	if e.PartnerFault = f.name.Local; e.data != "" {
		e.Copies = append(e.Copies, set(initialisation(e.data), yes))
	}
	if _, caught := b.catcher.catches(f); !caught {
		h := assertion(annotation.UncaughtFault, source.Warning, a.Pos,
			"%s may fail %s with %s, and no handler catches that, so the process ends; add a catch around this invoke", a.PartnerLink, a.Operation, f.name.Local)
		// Handlers that run on the way out may have faults of their own.
		h.Fatal = e.Finishes() || b.options.member != nil
		e.risk(h, nil)
	}
	return e
}

func (b *builder) partnerFaults(operation ast.Operation, twoWay bool) []*fault {
	if b.options.PartnerFaults == NoFaults {
		return nil
	}
	var faults []*fault
	for _, declared := range operation.Faults {
		faults = append(faults, namedFault(declared.Name, &ast.Variable{MessageType: declared.MessageType}))
	}
	declared := faults
	// A fault that is not declared may have the data of any handler for it.
	add := func(f *fault) {
		named := func(other *fault) bool { return other.name == f.name }
		if !slices.ContainsFunc(declared, named) && !slices.ContainsFunc(faults, func(other *fault) bool { return *other == *f }) {
			faults = append(faults, f)
		}
	}
	anything := b.options.PartnerFaults == AllFaults
	for c := b.catcher; c != nil && c.scope != nil; c = c.outer {
		for _, catch := range c.scope.Catches {
			f := namedFault(catch.FaultName, catch.FaultVariable)
			if catch.FaultName == (ast.QName{}) {
				f.name = ast.QName{Space: transportFault.name.Space, Local: "fault"}
			}
			// A fault that the process throws itself is why the handler is there,
			// unless it is the engine's for any call.
			if !f.standard && (twoWay && !b.thrown[catch.FaultName] || isTransport(f.name)) {
				add(f)
			}
		}
		anything = anything || c.scope.CatchAll != nil
	}
	if anything {
		add(transportFault)
	}
	return faults
}

// isTransport reports whether a name is an engine's for a call that went wrong.
func isTransport(name ast.QName) bool {
	return slices.Contains([]string{"remotefault", "bindingfault", "activityfailure", "systemfault"}, strings.ToLower(name.Local))
}

func (b *builder) catchesTransport() bool {
	for c := b.catcher; c != nil && c.scope != nil; c = c.outer {
		if slices.ContainsFunc(c.scope.Catches, func(catch *ast.Catch) bool { return isTransport(catch.FaultName) }) {
			return true
		}
	}
	return false
}
