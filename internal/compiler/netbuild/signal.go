package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Oracle's signals go between a master and the processes that it invokes as its details. A
// signal has no data and is not used up: a master may send one before it invokes the detail
// that waits for it. So each is a register of its sender, which a receiveSignal tests.

// signals has the signals that one process sends and awaits, and its calls of detail processes.
type signals struct {
	sent    map[signal]net.Register
	awaited []awaitedSignal
	details []detailCall
}

type signal struct {
	label    string
	toMaster bool
}

type awaitedSignal struct {
	*ast.ReceiveSignal
	edge *net.Edge
}

type detailCall struct {
	*ast.Invoke
	link *partnerLink
	edge *net.Edge
}

func sideOf(master bool) string {
	if master {
		return "its master"
	}
	return "its details"
}

// registerOf returns the register of a signal, even of one that is never sent.
func (ms *messenger) registerOf(s signal) net.Register {
	if ms.sent == nil {
		ms.sent = map[signal]net.Register{}
	}
	if ms.sent[s].IsZero() {
		ms.sent[s] = ms.NewRegister(s.label, "signalled")
	}
	return ms.sent[s]
}

func (ms *messenger) signal(a *ast.Signal) {
	e := ms.Step(net.Act, ms.name(), "The process signals "+a.Label+" to "+sideOf(a.ToMaster), "after_"+ms.name())
	e.Copies = []net.Copy{ms.registerOf(signal{a.Label, a.ToMaster}).Set(yes)}
}

func (ms *messenger) receiveSignal(a *ast.ReceiveSignal) {
	e := ms.Step(net.Act, ms.name(), "The process gets the signal "+a.Label+" from "+sideOf(a.FromMaster), "after_"+ms.name())
	e.Delay, ms.awaited = &net.Delay{}, append(ms.awaited, awaitedSignal{a, e})
	if ms.member == nil {
		ms.assumeSignal(a)
	}
}

func (ms *messenger) assumeSignal(a *ast.ReceiveSignal) {
	ms.Assume(a.Pos, "the signal %s from %s is taken to come; check the processes together to see that it does", a.Label, sideOf(a.FromMaster))
}

func (ms *messenger) noteDetail(a *ast.Invoke, link *partnerLink, e *net.Edge) {
	if a.Detail {
		ms.details = append(ms.details, detailCall{a, link, e})
	}
}

// detailOf returns the process that a call starts, or nil for a black box.
func (m *member) detailOf(c detailCall) *member {
	if x := m.wireFrom(c.link.PartnerLink, c.Operation); x != nil {
		return x.callee()
	}
	return nil
}

// laySignals makes each receiveSignal wait for those of its senders that are composed.
func laySignals(w *wiring) {
	for _, m := range w.members {
		for _, awaited := range m.messages.awaited {
			if awaited.FromMaster {
				m.awaitMaster(awaited)
			} else {
				m.awaitDetails(awaited)
			}
		}
	}
}

func (m *member) awaitMaster(awaited awaitedSignal) {
	var sent []*net.Expression
	for _, master := range m.wiring.members {
		if slices.ContainsFunc(master.messages.details, func(c detailCall) bool { return master.detailOf(c) == m }) {
			sent = append(sent, master.messages.registerOf(signal{awaited.Label, false}).IsSet())
		}
	}
	if sent == nil && !m.wiring.onDemand(m) {
		m.messages.assumeSignal(awaited.ReceiveSignal)
		return
	}
	awaited.edge.Require(net.AnyOf(sent...))
}

// awaitDetails waits for each detail that has been started. A composed process runs one instance
// at a time, so the next call notes whether the last instance has ended without the signal.
func (m *member) awaitDetails(awaited awaitedSignal) {
	calls := map[*member][]*net.Edge{}
	for _, c := range m.messages.details {
		if c.DetailLabel == "" || c.DetailLabel == awaited.Label {
			calls[m.detailOf(c)] = append(calls[m.detailOf(c)], c.edge)
		}
	}
	if calls[nil] != nil {
		m.messages.assumeSignal(awaited.ReceiveSignal)
	}
	for _, detail := range m.wiring.members {
		if calls[detail] == nil {
			continue
		}
		sent := detail.messages.registerOf(signal{awaited.Label, true})
		started, missed := m.NewRegister(awaited.Label, "expected"), m.NewRegister(awaited.Label, "missed")
		owed := net.AnyOf(missed.Is("true"), net.AllOf(started.IsSet(), sent.IsClear()))
		for _, e := range calls[detail] {
			e.Copies = slices.Concat([]net.Copy{{To: missed.AccessPath, Expression: owed}}, e.Copies, []net.Copy{started.Set(yes), sent.Clear()})
		}
		awaited.edge.Require(net.Not(owed))
	}
}
