package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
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

	operation := b.operation(a.Message)
	request.TwoWay = a.Output != nil
	faults := b.withGivenFault(b.faultsOf(a, link), a)
	text := "The process sends " + request.Operation + " to " + request.Party
	if a.Output == nil {
		// The message may have arrived although the call failed.
		for _, f := range faults {
			e := b.partnerFault(f, a, text+", and the call fails with "+f.name.Local)
			e.Message, e.Kind = request, net.Send
			e.Copies = append(e.Copies, link.invoked.Set(yes))
		}
	}
	e := b.send(request, text)
	e.Copies, e.Assertions = append(copies, link.invoked.Set(yes)), doubts
	b.requireMatch(e, a.Input, onRequest, operation.Input)
	_, caught := b.catcher.catches(transportFault)
	b.calls = append(b.calls, call{e, link, !caught && !b.catchesTransport()})
	if a.Output == nil {
		return
	}

	answer := b.message(a.Message, *a.Output, a.Pos)
	answer.NoTimeout, answer.AnswerTo = true, request
	b.ask([]string{answer.Party})
	for _, f := range faults {
		m := &net.Message{Party: answer.Party, Operation: a.Operation, Fault: f.name.Local, NoTimeout: true, AnswerTo: request}
		failed := b.partnerFault(f, a, "")
		if takes(failed, m); !failed.FaultData.IsZero() {
			m.Variables, m.Parts = []net.AccessPath{failed.FaultData}, []net.AccessPath{failed.FaultData}
		}
	}
	violations, copies = b.correlate(onResponse, a.Pos)
	e = b.arrive(answer, a.Pos, violations)
	e.Copies = append(e.Copies, copies...)
	b.requireMatch(e, *a.Output, onResponse, operation.Output)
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

func (b *builder) partnerFault(f *fault, a *ast.Invoke, text string) *net.Edge {
	e := b.raise(f, text)
	if e.PartnerFault = f.name.Local; !e.FaultData.IsZero() {
		e.Copies = append(e.Copies, e.FaultData.Initialisation().Set(yes))
	}
	if _, caught := b.catcher.catches(f); !caught {
		h := assertion(annotation.UncaughtFault, source.Warning, a.Pos,
			"%s may fail %s with %s, and no handler catches that, so the process ends; add a catch around this invoke", a.PartnerLink, a.Operation, f.name.Local)
		// Handlers that run on the way out may have faults of their own.
		h.Fatal = e.Finishes() || b.member != nil
		e.Assert(h, nil)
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

// withGivenFault adds the fault that an operation is told to fail with.
func (b *builder) withGivenFault(faults []*fault, a *ast.Invoke) []*fault {
	for _, name := range b.options.GivenFaults[a.Operation] {
		if !slices.ContainsFunc(faults, func(f *fault) bool { return f.name.Local == name }) {
			faults = append(faults, &fault{name: b.caughtAs(name)})
		}
	}
	return faults
}

// caughtAs gives a local name the namespace of the nearest catch that has it.
func (b *builder) caughtAs(local string) ast.QName {
	for c := b.catcher; c != nil && c.scope != nil; c = c.outer {
		for _, catch := range c.scope.Catches {
			if catch.FaultName.Local == local {
				return faultName(catch.FaultName)
			}
		}
	}
	return ast.QName{Space: transportFault.name.Space, Local: local}
}
