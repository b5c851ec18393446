package netbuild

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A request is orphaned if the scope of its message exchange or partner link ends
// while it is open (section 12.2). If that scope faults or is terminated, missingReply
// comes from the next one around it that completes, or whose fault handler does.

// orphaned is the value of a request's register once missingReply has been raised for it. The
// fault is raised only once, and a handler may still reply.
const orphaned = "orphaned"

func (rt *requestTable) homeOf(x *exchange, link *partnerLink) *frame {
	for _, f := range slices.Backward(rt.frames) {
		if f.declared.links[link.PartnerLink] == link || slices.Contains(slices.Collect(maps.Values(f.declared.exchanges)), x) {
			return f
		}
	}
	return rt.frames[0]
}

// within lists the requests of an open scope, and of those inside it.
func (rt *requestTable) within(f *frame) []*request { return rt.from(f.index) }

func (rt *requestTable) from(frame int) []*request {
	return slices.DeleteFunc(slices.Clone(rt.all), func(r *request) bool { return r.home.index < frame })
}

// atCompletion lists those that can be open when a scope ends with no fault.
func (rt *requestTable) atCompletion(f *frame) []*request {
	return slices.DeleteFunc(rt.within(f), func(r *request) bool { return r.home != f && r.dropped.IsZero() })
}

// dropRequests marks the requests that terminated rounds of a forEach leave open. It must do so
// at once, since a loop may run the rounds again before a scope completes. Each step marks only
// a few, because it gets a transition for each combination of them.
func (rt *requestTable) dropRequests(firstFrame int) {
	const atOnce = 4
	for i, r := range rt.from(firstFrame) {
		if i > 0 && i%atOnce == 0 {
			rt.Step(net.Merge, "drop_"+rt.name(), "The engine notes the requests that the ended rounds leave open", rt.name()+"_dropped")
		}
		if r.dropped.IsZero() {
			r.dropped = rt.NewRegister(r.Operation, "dropped")
		}
		rt.OnArrival(net.Copy{To: r.dropped.AccessPath, Expression: r.isUnanswered()})
	}
}

func (r *request) isUnanswered() *net.Expression {
	if r.dropped.IsZero() {
		return r.isOpen()
	}
	return net.AnyOf(r.isOpen(), r.dropped.Is("true"))
}

// closeExchanges checks that a scope ends with none of some requests open.
func (b *builder) closeExchanges(f *frame, requests []*request) {
	if len(requests) == 0 || b.incomplete {
		return
	}
	// One fault stands for them all. That matters only if the run goes on.
	var forget []net.Copy
	for _, r := range b.requests.within(f) {
		for _, register := range []net.Register{r.Request, r.dropped} {
			if b.catcher != nil && !register.IsZero() {
				forget = append(forget, register.Clear())
			}
		}
	}
	var checks []check
	for _, r := range requests {
		c := check{broken: r.isUnanswered(), fault: "missingReply", Assertion: assertion(annotation.MissingReply, source.Error, r.pos,
			"the request from %s on %s can be left with no reply when the %s ends; reply on every path, also in fault handlers", r.Party, r.Operation, b.describe(r.home.activity))}
		if forget != nil {
			c.copies = append(slices.Clip(forget), r.Request.Set(orphaned))
		}
		checks = append(checks, c)
	}
	b.faults.check(checks...)
	// The last step of the process serves as that of its outermost scope.
	if f.activity != annotation.None || f.interceptsFaults {
		b.Step(net.Merge, "close_"+b.name(), "The "+b.description()+" has answered its requests", b.name()+"_answered")
	}
}
