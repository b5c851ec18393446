package netbuild

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A conversation is what the builder has seen of the process's messages.
type conversation struct {
	inbounds []*inbound
	calls    []call
	requests []*request
	start    net.Register
}

// A call is the edge on which an invoke sends its message.
type call struct {
	edge *net.Edge
	link *partnerLink
	// exposed says that no handler would catch a fault of the transport.
	exposed bool
}

// started is the register that is set once a message has created the instance.
func (b *builder) started() net.Register {
	if b.start.IsZero() {
		b.start = b.NewRegister("started")
	}
	return b.start
}

// An exchange pairs replies with requests. It has a register for each partner
// link and operation, which names the place that took the open request.
type exchange struct {
	name      string
	registers map[operation]net.Register
	requests  []*request
}

type operation struct {
	link *partnerLink
	name string
}

// A request is an inbound that needs a reply.
type request struct {
	*inbound
	value string
}

// orphaned is the value of a request for which missingReply has been raised. It
// is raised only once (section 12.2), and a handler may still reply.
const orphaned = "orphaned"

func (r *request) isOpen() *net.Expression { return r.Request.Is(r.value) }

func (b *builder) exchange(key operation, m ast.Message, replying bool) *exchange {
	name, declaration := m.MessageExchange.String(), b.process.Info.Exchanges[m.MessageExchange]
	if name != "" && declaration == nil {
		declaration = cmp.Or(b.undeclared.exchanges[name], &ast.MessageExchange{Name: name})
		b.undeclared.exchanges[name] = declaration
	}
	x, ok := instanceOf(b.declared, exchanges, declaration)
	if !ok {
		// ODE needs no declaration, and the static rules report its lack.
		x = &exchange{name: name}
		b.frames[0].declared.exchanges[declaration] = x
	}
	// Engines let a handler or a round answer a request from outside it.
	for d := b.declared; replying && name == "" && d != nil; d = d.outer {
		if outer := d.exchanges[nil]; outer != nil {
			if x = outer; !outer.registers[key].IsZero() {
				break
			}
		}
	}
	return x
}

// answered returns the register of the request that a reply is for.
func (b *builder) answered(link *partnerLink, m ast.Message) net.Register {
	key := operation{link, m.Operation}
	return b.registerIn(b.exchange(key, m, true), key)
}

func (b *builder) registerIn(x *exchange, key operation) net.Register {
	if x.registers == nil {
		x.registers = map[operation]net.Register{}
	}
	if x.registers[key].IsZero() {
		x.registers[key] = b.NewRegister(key.link.Name, key.name, "request")
	}
	return x.registers[key]
}

// openRequest returns what taking a two-way message must check and note.
func (b *builder) openRequest(in *inbound) ([]check, net.Copy) {
	key := operation{in.link, in.Operation}
	x := b.exchange(key, in.declared, false)
	in.Request = b.registerIn(x, key)
	r := &request{in, fmt.Sprintf("open%d", len(x.requests)+1)}
	x.requests, b.requests = append(x.requests, r), append(b.requests, r)
	if b.lenient {
		return nil, in.Request.Set(r.value)
	}
	return []check{{broken: net.AllOf(in.Request.IsSet(), net.Not(in.Request.Is(orphaned))), fault: "conflictingRequest", Assertion: assertion(annotation.ConflictingRequest, source.Error, in.pos,
		"a second request from %s on %s is taken here while the first is still open; reply first, or give each its own message exchange", in.Party, in.Operation)}}, in.Request.Set(r.value)
}

func (f *frame) exchanges() []*exchange {
	return slices.SortedFunc(maps.Values(f.declared.exchanges), func(a, b *exchange) int { return cmp.Compare(a.name, b.name) })
}

// closeExchanges checks that a scope ends with no request of its own open.
func (b *builder) closeExchanges(f *frame) {
	var checks []check
	for _, x := range f.exchanges() {
		for _, r := range x.requests {
			checks = append(checks, check{broken: r.isOpen(), fault: "missingReply", copies: f.orphan(r), Assertion: assertion(annotation.MissingReply, source.Error, r.pos,
				"the request from %s on %s can be left with no reply when the %s ends; reply on every path, also in fault handlers", r.Party, r.Operation, b.description())})
		}
	}
	if checks == nil || b.lenient {
		return
	}
	b.check(checks...)
	// The last step of the process serves as that of its outermost scope.
	if f.activity != annotation.None || f.stopsFaults {
		b.Step(net.Merge, "close_"+b.name(), "The "+b.description()+" has answered its requests", b.name()+"_answered")
	}
}

// orphan returns the copies of the one fault for all of a scope's open requests.
// They matter only if the scope has a handler for it.
func (f *frame) orphan(r *request) []net.Copy {
	if !f.stopsFaults {
		return nil
	}
	var copies []net.Copy
	for _, x := range f.exchanges() {
		for _, register := range slices.SortedFunc(maps.Values(x.registers), func(a, b net.Register) int { return a.Compare(b.AccessPath) }) {
			copies = append(copies, register.Clear())
		}
	}
	return append(copies, r.Request.Set(orphaned))
}

// forgetRequests gives each run of a scope its exchanges afresh, since a fault
// may have ended the last with a request open.
func (b *builder) forgetRequests(f *frame) {
	for _, x := range f.exchanges() {
		for _, r := range x.requests {
			if f.around.repeats {
				f.opened.Arrival = append(f.opened.Arrival, r.Request.Clear())
			}
		}
	}
}

func (b *builder) exit() {
	b.abandonsCaller(b.Stop(b.name(), "The process exits"))
	b.Nowhere()
}

// abandonsCaller marks an exit that the starting request may still be open at.
func (b *builder) abandonsCaller(e *net.Edge) {
	b.later(func() {
		for _, r := range b.requests {
			if r.Start && !b.lenient {
				e.Assert(assertion(annotation.MissingReply, source.Error, r.pos,
					"the request from %s on %s gets no reply when the process exits on line %d; reply, with a fault if need be, before the exit", r.Party, r.Operation, e.Pos.Line), r.isOpen())
			}
		}
	})
}

// A correlationSet is one instance of a declaration.
type correlationSet struct {
	*ast.CorrelationSet
	initiated net.Register
	values    net.Register // has a field for each property
}

// correlate returns what using some correlation sets must check and note. The
// values are taken to match.
func (b *builder) correlate(uses []ast.Correlation, pos source.Pos) (checks []check, copies []net.Copy) {
	for _, c := range uses {
		s, ok := instanceOf(b.declared, correlations, b.process.Info.Sets[c.Set])
		switch {
		case !ok:
			reportUndeclared(b, correlations, func(s *ast.CorrelationSet) string { return s.Name }, "correlation set", c.Set.Name, c.Pos)
			continue
		case b.lenient:
			continue
		case c.Initiate == ast.InitiateNo:
			checks = append(checks, violation(s.initiated.IsClear(), "correlationViolation", pos, "the correlation set %s is used here before it is initiated", c.Set))
			continue
		case c.Initiate == ast.InitiateYes && b.process.Dialect == ast.WSBPEL:
			// Before 2.0 there was no "join", and no fault for this.
			checks = append(checks, violation(s.initiated.IsSet(), "correlationViolation", pos, `the correlation set %s is initiated here for the second time, which needs initiate="join"`, c.Set))
		}
		copies = append(copies, s.initiated.Set(yes))
	}
	return checks, copies
}
