package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/terms"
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

func (ms *messenger) invoke(a *ast.Invoke) {
	link := ms.symbols.link(a.PartnerLink, a.Pos)
	request := ms.message(a.Message, a.Input, a.Pos)
	onRequest, onResponse := splitCorrelations(a.Correlations)
	ms.assert(a.Input.Assertions...)
	checks := ms.prepare(a.Pos, a.Input)
	violations, copies := ms.correlator.correlate(onRequest, a.Pos)
	ms.faults.check(slices.Concat(checks, violations)...)

	operation := ms.symbols.operation(a.Message)
	request.TwoWay = a.Output != nil
	policy := ms.newCallPolicy(a, link)
	faults, lost := policy.possibleFaults()
	policy.begin(slices.Concat(faults, lost))
	defer policy.end()
	text := "The process sends " + request.Operation + " to " + request.Party
	if request.Event != "" {
		text = "The process publishes the event " + request.Operation
	}
	occurrences := ms.events.before(terms.Calls, request)
	for _, f := range lost {
		e := policy.fail(f, "The call of "+a.Operation+" fails in transport")
		if policy.actionsFor(f) != nil {
			e.Occurrences = occurrences // a retry makes the call again
		}
	}
	if a.Output == nil {
		// The message may have arrived although the call failed.
		for _, f := range faults {
			e := policy.fail(f, text+", and the call fails with "+f.name.Local)
			e.Message, e.Kind, e.Occurrences = request, net.Send, occurrences
			e.Copies = append(e.Copies, link.invoked.Set(yes))
		}
	}
	e := ms.send(request, text)
	e.Occurrences = occurrences
	e.Copies = append(copies, link.invoked.Set(yes))
	ms.noteDetail(a, link, e)
	ms.correlator.requireMatch(e, a.Input, onRequest, operation.Input)
	_, caught := ms.catcher.catches(transportFault)
	ms.calls = append(ms.calls, call{e, link, !caught && !ms.catchesTransport() && !policy.isSafe()})
	if a.Output == nil {
		return
	}

	answer := ms.message(a.Message, *a.Output, a.Pos)
	answer.NoTimeout, answer.AnswerTo = true, request
	ms.ask([]string{answer.Party})
	for _, f := range faults {
		m := &net.Message{Party: answer.Party, Operation: a.Operation, Fault: f.name.Local, NoTimeout: true, AnswerTo: request}
		failed := policy.fail(f, "")
		if asReceive(failed, m); !failed.FaultData.IsZero() {
			m.Variables, m.Parts = []net.AccessPath{failed.FaultData}, []net.AccessPath{failed.FaultData}
		}
		ms.events.after(failed, terms.Fault)
	}
	ms.correlator.mayMismatch(answer, onResponse)
	violations, copies = ms.correlator.correlate(onResponse, a.Pos)
	e = ms.arrive(answer, a.Pos, violations)
	e.Copies = append(e.Copies, copies...)
	ms.correlator.requireMatch(e, *a.Output, onResponse, operation.Output)
	ms.events.after(e, terms.Response)
	ms.assert(a.Output.Assertions...)
}

// splitCorrelations lets the response match a set that is about both messages.
func splitCorrelations(all []ast.Correlation) (request, response []ast.Correlation) {
	for _, c := range all {
		if c.Pattern != ast.Response {
			request, c.Initiate = append(request, c), ast.InitiateNo
		}
		if c.Pattern == ast.Response || c.Pattern == ast.RequestResponse {
			response = append(response, c)
		}
	}
	return request, response
}

// partnerFault raises f, which is one of all the faults that an invoke may get. The faults that
// nothing catches share one finding.
func (ms *messenger) partnerFault(f *fault, all []*fault, a *ast.Invoke, text string) *net.Edge {
	e := ms.faults.raise(f, text)
	if e.PartnerFault = f.name.Local; !e.FaultData.IsZero() {
		e.Copies = append(e.Copies, e.FaultData.Initialisation().Set(yes))
	}
	if _, caught := ms.catcher.catches(f); !caught {
		var names []string
		for _, other := range all {
			if _, caught := ms.catcher.catches(other); !caught && !slices.Contains(names, other.name.Local) {
				names = append(names, other.name.Local)
			}
		}
		finding := assertion(annotation.UncaughtFault, source.Warning, a.Pos,
			"%s may fail %s with %s, and no handler catches that, so the process ends; add a catch around this invoke",
			ms.partner(ms.symbols.link(a.PartnerLink, a.Pos)), a.Operation, phrase.Listed(names, "or"))
		if ms.process.Relay {
			finding.Message = strings.Replace(finding.Message, "the process ends; add a catch around this invoke", "the routing ends; add an onFault to this rule", 1)
		}
		// Oracle's designer writes these calls of the engine's own services, with no catch.
		if isTaskService(ms.symbols.link(a.PartnerLink, a.Pos)) || a.PortType.Local == "IDecisionService" {
			finding.Severity = source.Note
		}
		// Handlers that run on the way out may have faults of their own.
		finding.Fatal = e.Finishes() || ms.member != nil
		// In a project, a caller's handlers are checked against this fault too.
		if ms.member != nil && ms.member.failsItsCaller() {
			if finding.Fatal = false; ms.process.Relay {
				return e
			}
		}
		e.Assert(finding, nil)
	}
	return e
}

func (ms *messenger) partnerFaults(operation ast.Operation, twoWay bool) []*fault {
	if ms.options.PartnerFaults == NoFaults {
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
	anything := ms.options.PartnerFaults == AllFaults
	for c := ms.catcher; c != nil && c.scope != nil; c = c.outer {
		for _, catch := range c.scope.Catches {
			f := namedFault(catch.FaultName, catch.FaultVariable)
			if catch.FaultName == (ast.QName{}) {
				f.name = ast.QName{Space: transportFault.name.Space, Local: "fault"}
			}
			// A fault that the process throws itself is why the handler is there,
			// unless it is the engine's for any call.
			if !f.standard && (twoWay && !ms.thrown[catch.FaultName] || isTransport(f.name)) {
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

func (ms *messenger) catchesTransport() bool {
	for c := ms.catcher; c != nil && c.scope != nil; c = c.outer {
		if slices.ContainsFunc(c.scope.Catches, func(catch *ast.Catch) bool { return isTransport(catch.FaultName) }) {
			return true
		}
	}
	return false
}

// withGivenFault adds the fault that an operation is told to fail with.
func (ms *messenger) withGivenFault(faults []*fault, a *ast.Invoke) []*fault {
	for _, name := range ms.options.GivenFaults[a.Operation] {
		if !slices.ContainsFunc(faults, func(f *fault) bool { return f.name.Local == name }) {
			faults = append(faults, &fault{name: ms.caughtAs(name)})
		}
	}
	return faults
}

// caughtAs gives a local name the namespace of the nearest catch that has it.
func (ms *messenger) caughtAs(local string) ast.QName {
	for c := ms.catcher; c != nil && c.scope != nil; c = c.outer {
		for _, catch := range c.scope.Catches {
			if catch.FaultName.Local == local {
				return faultName(catch.FaultName)
			}
		}
	}
	return ast.QName{Space: transportFault.name.Space, Local: local}
}

// A call is the edge on which an invoke sends its message.
type call struct {
	edge *net.Edge
	link *partnerLink
	// unguarded says that no handler would catch a transport fault of the call.
	unguarded bool
}

// possibleFaults returns the faults that an invoke may get from its partner. A composed partner
// gives only the faults that it can raise. For such a partner, lost has the faults of a call
// that does not arrive.
func (r *callPolicy) possibleFaults() (faults, lost []*fault) {
	a, m := r.invoke, r.member
	expected := func() []*fault { return r.expect(r.partnerFaults(r.symbols.operation(a.Message), a.Output != nil)) }
	if m == nil || m.wireFrom(r.link.PartnerLink, a.Operation) == nil {
		return r.withGivenFault(expected(), a), nil
	}
	x := m.wireFrom(r.link.PartnerLink, a.Operation)
	if x.remote {
		lost = lists.Filter(expected(), func(f *fault) bool { return f == transportFault || isTransport(f.name) })
	} else if r.options.PartnerFaults == AllFaults {
		lost = []*fault{transportFault}
	}
	if m.twoWay[r.Activity] = a.Output != nil; a.Output == nil {
		return nil, lost
	}
	for _, p := range x.to {
		faults = append(faults, p.faults...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Concat(faults, x.callee().throws, []*fault{transportFault}), func(f *fault) bool {
		again := seen[f.name.Local]
		seen[f.name.Local] = true
		return again
	}), lost
}

// isSafe reports whether a failure in transport needs no handler here: the call stays within
// its composite, or a relay leaves it to its own caller.
func (r *callPolicy) isSafe() bool {
	if r.process.Relay {
		return true
	}
	if r.member == nil || !r.member.wiring.stated.Complete {
		return false
	}
	x := r.member.wireFrom(r.link.PartnerLink, r.invoke.Operation)
	return x != nil && !x.remote
}
