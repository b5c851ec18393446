package netbuild

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A callPolicy lays out what a project's fault policy does when one invoke fails. A policy that
// retries remoteFault once and then aborts gives
//
//	attempt -> sent: send bank.pay
//	sent -> failed: receive bank.pay fault remoteFault
//	failed -> attempt: when #retries = '' do #retries := '1'
//	failed -> exhausted: when #retries = '1'
//	exhausted -> stopped: finish
type callPolicy struct {
	*messenger
	invoke *ast.Invoke
	link   *partnerLink
	policy descriptor.Policy
	// all has the faults that the invoke may get. unexpected has those among them that only the
	// policy names, and no operation or handler.
	all, unexpected []*fault
	entry           *net.Edge // leads to where the call is made, if it may be repeated
	failures        []failure
	retries         map[*descriptor.Action]net.Register
	counted         []*descriptor.Action // the keys of retries, in order
}

// A failure is the edge on which a call fails with a fault that the policy deals with.
type failure struct {
	*fault
	edge *net.Edge
}

func (ms *messenger) newCallPolicy(a *ast.Invoke, link *partnerLink) *callPolicy {
	r := &callPolicy{messenger: ms, invoke: a, link: link, retries: map[*descriptor.Action]net.Register{}}
	// A simulation is told which faults the process gets.
	if ms.options.bounds.verifying && link.Event == (ast.QName{}) {
		r.policy = ms.process.Component.PolicyOf(link.Name)
	}
	return r
}

// expect adds the transport faults that the policy names to a list of faults.
func (r *callPolicy) expect(faults []*fault) []*fault {
	for _, rule := range r.policy {
		f := &fault{name: ast.QName(rule.Fault)}
		if rule.Fault == (xmldoc.Name{}) {
			f = transportFault
		}
		named := func(other *fault) bool { return other.name == f.name }
		// A policy applies only to calls, so one that names Oracle's general runtimeFault reckons with it there.
		if (f == transportFault || isTransport(f.name) || f.name.Local == "runtimeFault") && r.options.PartnerFaults != NoFaults && !slices.ContainsFunc(faults, named) {
			faults, r.unexpected = append(faults, f), append(r.unexpected, f)
		}
	}
	return faults
}

// actionsFor returns nil for a fault that goes straight to the process.
func (r *callPolicy) actionsFor(f *fault) []*descriptor.Action {
	actions := r.policy.ActionsFor(xmldoc.Name(f.name))
	if !slices.ContainsFunc(actions, func(a *descriptor.Action) bool { return a.Kind != descriptor.Rethrow }) {
		return nil
	}
	return actions
}

// begin goes on at a location to which a retry can come back, if the policy deals with any of some faults.
func (r *callPolicy) begin(faults []*fault) {
	if r.all = faults; slices.ContainsFunc(faults, func(f *fault) bool { return r.actionsFor(f) != nil }) {
		r.entry = r.Step(net.Merge, "call_"+r.name(), "The process starts the "+r.description()+" under its fault policy", r.name()+"_attempt")
	}
}

// fail adds the edge from the current location on which the call fails with a fault.
func (r *callPolicy) fail(f *fault, text string) *net.Edge {
	if r.actionsFor(f) == nil {
		return r.raise(f, text)
	}
	from, name := r.At, r.name()+"_"+f.name.Local
	e := r.Step(net.Act, name, text, name+"_failed")
	e.PartnerFault, e.FaultData, r.At = f.name.Local, r.NewTemporary(name+"_data"), from
	e.Copies = []net.Copy{e.FaultData.Initialisation().Set(yes)}
	r.failures = append(r.failures, failure{f, e})
	return e
}

// raise gives a fault to the process.
func (r *callPolicy) raise(f *fault, text string) *net.Edge {
	unexpected := slices.Contains(r.unexpected, f)
	alike := lists.Filter(r.all, func(other *fault) bool { return slices.Contains(r.unexpected, other) == unexpected })
	e := r.partnerFault(f, alike, r.invoke, text)
	for i, finding := range e.Assertions {
		if finding.Rule == annotation.UncaughtFault && unexpected {
			e.Assertions[i].Severity = source.Note // as for any call that may fail in transport
		}
	}
	return e
}

// end adds what follows each failure, and goes on after the call.
func (r *callPolicy) end() {
	done := r.At
	for _, f := range r.failures {
		r.choose(f, f.edge.To[0], r.actionsFor(f.fault), "")
	}
	r.At = done
	for _, retry := range r.counted {
		r.entry.Copies = append(r.entry.Copies, r.retries[retry].Clear())
		if next := retry.OnSuccess; next != nil && next.LeadsTo(descriptor.Abort) {
			e := r.abort("The fault policy aborts the instance, since a retry of " + r.invoke.Operation + " has succeeded").Require(r.retries[retry].IsSet())
			if next.Kind == descriptor.Abort {
				r.Step(net.Merge, r.name()+"_first_try", "The call needed no retry", r.name()+"_done").Require(r.retries[retry].IsClear())
			} else {
				e.Assume(javaChooses)
				r.Step(net.Merge, r.name()+"_goes_on", "The process goes on", r.name()+"_done")
			}
		}
	}
}

// policyMayReplay reports whether the fault policy can replay a scope for some call in it.
func (cu *cursor) policyMayReplay(s *ast.Scope) bool {
	if cu.process.Component == nil || s == &cu.process.Scope || !cu.options.bounds.verifying {
		return false
	}
	var calls func(ast.Activity) bool
	calls = func(a ast.Activity) bool {
		if invoke, ok := a.(*ast.Invoke); ok {
			return slices.ContainsFunc(cu.process.Component.PolicyOf(invoke.PartnerLink.String()), func(r descriptor.Rule) bool { return r.Action.LeadsTo(descriptor.Replay) })
		}
		_, isScope := a.(*ast.Scope)
		return (a == s || !isScope) && slices.ContainsFunc(ast.Children(a), calls)
	}
	return calls(s)
}

const (
	javaChooses     = "the Java class of the fault policy is taken to choose any of its actions"
	operatorChooses = "an operator is taken to retry the call, pass the fault on or abort the instance, at any time"
)

// choose adds a way from a location for each of some actions. A choice that Troth cannot
// follow has an assumption.
func (r *callPolicy) choose(f failure, from *net.Location, actions []*descriptor.Action, assumption string) {
	for _, a := range actions {
		if r.abandoned() {
			return
		}
		first := len(r.Net.Edges)
		r.At = from
		r.perform(f, a)
		for _, e := range r.Net.Edges[first:] {
			if e.From[0] == from && assumption != "" && len(actions) > 1 {
				e.Assume("%s", assumption)
			}
		}
	}
}

func (r *callPolicy) perform(f failure, a *descriptor.Action) {
	about := f.name.Local + " from " + r.contract.Party(r.link.Name)
	switch a.Kind {
	case descriptor.Rethrow:
		carry(r.raise(f.fault, "The fault policy passes "+about+" on to the process"), f.edge.FaultData)
	case descriptor.Abort:
		r.abort("The fault policy aborts the instance after " + about + ", and no handler runs")
	case descriptor.Replay:
		if len(r.replays) > 0 {
			r.faults.replay(r.replays[len(r.replays)-1], "After "+about+", the fault policy replays the ")
		} else {
			r.repeatCall(r.At, "The fault policy replays the call after "+about).Assume("no scope is around this call, so a replay is taken to repeat just the call")
		}
	case descriptor.Retry:
		r.retry(f, a)
	case descriptor.Java:
		r.choose(f, r.At, a.Outcomes, javaChooses)
	case descriptor.Operator:
		r.awaitOperator(f, about)
	}
}

func (r *callPolicy) abort(text string) *net.Edge {
	e := r.Stop(r.name()+"_aborted", text)
	r.requests.loseCaller(e, fmt.Sprintf("the fault policy aborts the instance at the call on line %d, since no handler runs then; let the policy rethrow the fault, and reply in a handler", e.Pos.Line))
	return e
}

// maxRetries bounds the retries that the model counts one by one.
const maxRetries = 50

func (r *callPolicy) retry(f failure, a *descriptor.Action) {
	if r.retries[a].IsZero() {
		r.retries[a], r.counted = r.NewRegister(r.name(), "retries"), append(r.counted, a)
	}
	count, from, most := r.retries[a], r.At, min(a.Count, maxRetries)
	if !r.options.HasQueries {
		most = min(most, 1) // only a term can tell one retry from several
	}
	made := func(n int) *net.Expression {
		if n == 0 {
			return count.IsClear()
		}
		return count.Is(strconv.Itoa(n))
	}
	for n := range most {
		e := r.repeatCall(from, "The fault policy repeats the call after "+f.name.Local).Require(made(n))
		e.Copies, e.Delay = []net.Copy{count.Set(strconv.Itoa(n + 1))}, pause(a, n)
	}
	if r.options.HasQueries && a.Count > most {
		e := r.repeatCall(from, "The fault policy repeats the call after "+f.name.Local).Require(made(most))
		e.Delay = &net.Delay{}
		e.Assume("after %d retries, the fault policy is taken to make any number of further ones", most)
	}
	r.Step(net.Merge, r.name()+"_gives_up", "The fault policy has no retry left", r.name()+"_exhausted").Require(made(most))
	r.perform(f, a.OnFailure)
}

// pause is the time before a retry, given how many came before it.
func pause(a *descriptor.Action, before int) *net.Delay {
	const century = 36500 * ast.Day
	seconds := float64(a.Seconds)
	if a.Backoff {
		seconds *= math.Exp2(float64(before))
	}
	if length := time.Duration(min(seconds, century.Seconds())) * time.Second; length < century {
		return &net.Delay{Known: true, Least: length, Most: length}
	}
	return &net.Delay{}
}

func (r *callPolicy) repeatCall(from *net.Location, text string) *net.Edge {
	return r.Connect(net.Act, r.name()+"_retry", text, from, r.entry.To[0])
}

func (r *callPolicy) awaitOperator(f failure, about string) {
	wait := r.Step(net.Act, r.name()+"_suspended", "The instance waits for an operator after "+about, r.name()+"_in_recovery")
	wait.Delay = &net.Delay{}
	r.requests.whileCallerWaits(wait, assertion(annotation.UnboundedWait, source.Warning, r.invoke.Pos,
		"after %s, the fault policy holds the instance for an operator while a caller waits for its reply; let the policy end with a rethrow", about))
	first := len(r.Net.Edges)
	r.repeatCall(r.At, "An operator repeats the call")
	r.Stop(r.name()+"_aborted", "An operator aborts the instance")
	carry(r.raise(f.fault, "An operator passes "+about+" on to the process"), f.edge.FaultData)
	for _, e := range lists.Filter(r.Net.Edges[first:], func(e *net.Edge) bool { return e.From[0] == wait.To[0] }) {
		e.Assume(operatorChooses)
	}
}

// longestWaitInTransaction is the default of Oracle's MinBPELWait. After a longer wait the
// instance is stored, and is not woken before its transaction has been committed.
const longestWaitInTransaction = 2 * time.Second

// warnOfWaitInTransaction is for the edge of a wait.
func (rt *requestTable) warnOfWaitInTransaction(e *net.Edge) {
	if c := rt.process.Component; c != nil && c.JoinsTransaction && e.Delay.Known && e.Delay.Least > longestWaitInTransaction {
		rt.whileCallerWaits(e, assertion(annotation.WaitInTransaction, source.Warning, e.Pos,
			"this wait of over two seconds comes before the reply, and composite.xml sets bpel.config.transaction to required, so the caller times out; reply first, or set it to requiresNew"))
	}
}
