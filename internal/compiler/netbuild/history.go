package netbuild

import "github.com/troth-verify/troth/internal/compiler/net"

// A history is the order in which two peer scopes in one loop have completed,
// which the source does not tell. Its register has a letter for each run that is
// remembered, the latest first.
type history struct {
	register net.Register
	first    *frame
}

func (h *history) letter(f *frame) *net.Expression {
	if f == h.first {
		return net.Text("a")
	}
	return net.Text("b")
}

func (h *history) push(f *frame) net.Copy {
	kept := net.Call("substring", net.Call("concat", h.letter(f), h.register.Value()), net.Number(1), net.Number(float64(2*len(f.installed))))
	return net.Copy{To: h.register.AccessPath, Expression: kept}
}

func (h *history) pop(f *frame) net.Copy {
	runs := h.register.Value()
	rest := net.Call("concat", net.Call("substring-before", runs, h.letter(f)), net.Call("substring-after", runs, h.letter(f)))
	return net.Copy{To: h.register.AccessPath, Expression: rest}
}

func (h *history) isLatest(f *frame) *net.Expression {
	return net.Call("starts-with", h.register.Value(), h.letter(f))
}

// keepHistories gives a scope that completes in a loop one with each earlier
// peer there, unless the two run side by side with no dependency.
func (b *builder) keepHistories(f *frame) {
	for _, peer := range f.around.parent.children {
		ordered := !f.branch.Beside(peer.branch) || b.order.precedes(f.scope, peer.scope) != b.order.precedes(peer.scope, f.scope)
		if peer == f || peer.around.loop != f.around.loop || !ordered {
			continue
		}
		h := &history{b.NewRegister(b.name(), "history"), peer}
		for _, s := range []*frame{peer, f} {
			s.histories, s.completes.Copies = append(s.histories, h), append(s.completes.Copies, h.push(s))
		}
	}
}
