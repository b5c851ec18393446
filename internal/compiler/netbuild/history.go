package netbuild

import "github.com/troth-verify/troth/internal/compiler/net"

// A history is the order in which two peer scopes in one loop have completed,
// which the source does not tell. Its register says which of them was the latest. Each
// run saves the value that it found, and its compensation brings that back.
type history struct {
	register net.Register
	first    *frame
}

func (h *history) letter(f *frame) string {
	if f == h.first {
		return "a"
	}
	return "b"
}

func (h *history) isLatest(f *frame) *net.Expression { return h.register.Is(h.letter(f)) }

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
			s.histories, s.state = append(s.histories, h), append(s.state, h.register.AccessPath)
			s.completes.Copies = append(append(s.completes.Copies, s.push(h.register.AccessPath)...), h.register.Set(h.letter(s)))
		}
	}
}
