package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A callback is a message that a partner waits for: the partner has started the process with a
// one-way message, and the process can go on to invoke that partner.
type callback struct {
	start *inbound
	calls []*net.Edge
	// before has the locations from which one of the calls can be reached.
	before map[*net.Location]bool
	// awaited is the condition that the partner has started the process and has not been invoked
	// yet.
	awaited *net.Expression
}

// findCallbacks lists the callbacks, and makes the receive that starts each one set a register.
func (ms *messenger) findCallbacks() []*callback {
	var callbacks []*callback
	for _, in := range ms.inbounds {
		if !in.Start || !in.Request.IsZero() || in.edge.From[0].ID == net.Unreachable || ms.ctx.Err() != nil {
			continue
		}
		c := &callback{start: in}
		for _, call := range ms.calls {
			if call.link == in.link && call.edge.From[0].ID != net.Unreachable {
				c.calls = append(c.calls, call.edge)
			}
		}
		if c.before = locationsBefore(c.calls); c.before[in.edge.To[0]] {
			taken := ms.NewRegister(in.Operation, "taken")
			in.edge.Copies = append(in.edge.Copies, taken.Set(yes))
			c.awaited, callbacks = net.AllOf(taken.IsSet(), in.link.invoked.IsClear()), append(callbacks, c)
		}
	}
	return callbacks
}

func locationsBefore(edges []*net.Edge) map[*net.Location]bool {
	before := map[*net.Location]bool{}
	for todo := slices.Clone(edges); len(todo) > 0; todo = todo[1:] {
		for _, l := range todo[0].From {
			if !before[l] {
				before[l], todo = true, append(todo, l.In...)
			}
		}
	}
	return before
}

// followsOnly reports whether the callback has to wait for an edge on another partner link: a
// call can follow the edge, and no concurrent branch makes one.
func (c *callback) followsOnly(e *net.Edge, link *partnerLink) bool {
	beside := func(call *net.Edge) bool { return call.Branch().Beside(e.Branch()) }
	return link != c.start.link && c.before[e.To[0]] && !slices.ContainsFunc(c.calls, beside)
}

// warnOfCallback looks for ends of the process at which a callback is still awaited.
func (ms *messenger) warnOfCallback(c *callback) {
	start := c.start
	for _, e := range ms.Net.Edges {
		if e.Finishes() {
			e.Assert(assertion(annotation.MissingCallback, source.Warning, start.pos,
				"some runs call %s back after this %q message and another ends without doing so, which leaves %s waiting; call back on every path, also in fault handlers",
				start.Party, start.Operation, start.Party), c.awaited)
		}
	}
}
