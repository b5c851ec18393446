package netbuild

import "github.com/troth-verify/troth/internal/compiler/net"

// A history records the order in which two peer scopes in one loop have completed, since they
// must be compensated in the reverse order and the source does not fix it. The register says
// which of the two completed last. Each run saves the register's previous value, and its
// compensation restores that value.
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

// keepHistories adds a history for a scope that completes in a loop and each earlier peer in
// that loop. Concurrent scopes with no control dependency need none.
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
