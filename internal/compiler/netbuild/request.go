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

// A requestTable pairs replies with the requests that they answer.
type requestTable struct {
	*cursor
	symbols *symbolTable

	all []*request
}

// An exchange is an instance of a message exchange. It has a register for each partner link and
// operation, whose value tells which inbound took the open request.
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
	// home is the innermost scope that declares its message exchange or its partner
	// link. No reply can come once that has ended.
	home *frame
	// dropped is true if an early end of a forEach has left it open.
	dropped net.Register
}

func (r *request) isOpen() *net.Expression { return r.Request.Is(r.value) }

func (rt *requestTable) exchange(key operation, m ast.Message, replying bool) *exchange {
	name, declaration := m.MessageExchange.String(), rt.process.Info.Exchanges[m.MessageExchange]
	if name != "" && declaration == nil {
		declaration = cmp.Or(rt.symbols.undeclared.exchanges[name], &ast.MessageExchange{Name: name})
		rt.symbols.undeclared.exchanges[name] = declaration
	}
	x, ok := instanceOf(rt.declared, exchanges, declaration)
	if !ok {
		// ODE needs no declaration, and the static rules report its lack.
		x = &exchange{name: name}
		rt.frames[0].declared.exchanges[declaration] = x
	}
	// Engines let a handler or a round answer a request from outside it.
	for d := rt.declared; replying && name == "" && d != nil; d = d.outer {
		if outer := d.exchanges[nil]; outer != nil {
			if x = outer; !outer.registers[key].IsZero() {
				break
			}
		}
	}
	return x
}

// answered returns the register of the request that a reply is for.
func (rt *requestTable) answered(link *partnerLink, m ast.Message) net.Register {
	key := operation{link, m.Operation}
	return rt.registerIn(rt.exchange(key, m, true), key)
}

func (rt *requestTable) registerIn(x *exchange, key operation) net.Register {
	if x.registers == nil {
		x.registers = map[operation]net.Register{}
	}
	if x.registers[key].IsZero() {
		x.registers[key] = rt.NewRegister(key.link.Name, key.name, "request")
	}
	return x.registers[key]
}

// openRequest returns what taking a two-way message must check and note.
func (rt *requestTable) openRequest(in *inbound) ([]check, net.Copy) {
	key := operation{in.link, in.Operation}
	x := rt.exchange(key, in.declared, false)
	in.Request = rt.registerIn(x, key)
	r := &request{inbound: in, value: fmt.Sprintf("open%d", len(x.requests)+1), home: rt.homeOf(x, in.link)}
	x.requests, rt.all = append(x.requests, r), append(rt.all, r)
	if rt.incomplete {
		return nil, in.Request.Set(r.value)
	}
	return []check{{broken: net.AllOf(in.Request.IsSet(), net.Not(in.Request.Is(orphaned))), fault: "conflictingRequest", Assertion: assertion(annotation.ConflictingRequest, source.Error, in.pos,
		"a second request from %s on %s is taken here while the first is still open; reply first, or give each its own message exchange", in.Party, in.Operation)}}, in.Request.Set(r.value)
}

func (f *frame) exchanges() []*exchange {
	return slices.SortedFunc(maps.Values(f.declared.exchanges), func(a, b *exchange) int { return cmp.Compare(a.name, b.name) })
}

// forgetRequests gives each run of a scope its exchanges afresh, since a fault
// may have ended the last with a request open.
func (rt *requestTable) forgetRequests(f *frame) {
	for _, x := range f.exchanges() {
		for _, r := range x.requests {
			if f.around.repeats {
				f.opened.Arrival = append(f.opened.Arrival, r.Request.Clear())
			}
		}
	}
}

// abandonsCaller adds a finding to an exit, for the runs in which a request is still open.
func (rt *requestTable) abandonsCaller(e *net.Edge) {
	rt.loseCaller(e, fmt.Sprintf("the process exits on line %d; reply, with a fault if need be, before the exit", e.Pos.Line))
}

// loseCaller is abandonsCaller for any end of the process. The text when describes that end.
func (rt *requestTable) loseCaller(e *net.Edge, when string) {
	rt.later(func() {
		for _, r := range rt.all {
			// An exit in another branch is there to cut the work short, so it may be meant to
			// drop a later request that happens to be open.
			severity := source.Error
			if !r.Start && r.edge.Branch().Beside(e.Branch()) {
				severity = source.Note
			}
			if !rt.incomplete {
				e.Assert(assertion(annotation.MissingReply, severity, r.pos, "the request from %s on %s gets no reply when %s", r.Party, r.Operation, when), r.isOpen())
			}
		}
	})
}

// whileCallerWaits gives an edge a finding for the runs in which the starting request is open.
func (rt *requestTable) whileCallerWaits(e *net.Edge, finding net.Assertion) {
	rt.later(func() {
		if open := rt.anyOpen(func(r *request) bool { return r.Start }); open != nil {
			e.Assert(finding, open)
		}
	})
}

// anyOpen returns the condition that one of the wanted requests is open, or nil if none is
// wanted.
func (rt *requestTable) anyOpen(wanted func(*request) bool) *net.Expression {
	var open []*net.Expression
	for _, r := range rt.all {
		if wanted(r) {
			open = append(open, r.isOpen())
		}
	}
	if open == nil {
		return nil
	}
	return net.AnyOf(open...)
}
