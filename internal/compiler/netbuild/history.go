package netbuild

import (
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A history is the order in which two peer scopes in one loop have completed,
// which the source does not tell. Its register has a letter for each run that is
// remembered, the latest first.
type history struct {
	register AccessPath
	first    *frame
}

func (h *history) letter(f *frame) xpath.Expr {
	if f == h.first {
		return &xpath.Literal{Value: "a"}
	}
	return &xpath.Literal{Value: "b"}
}

func function(name string, args ...xpath.Expr) xpath.Expr { return &xpath.Call{Name: name, Args: args} }

func (h *history) push(f *frame) Copy {
	kept := function("substring", function("concat", h.letter(f), valueOf(h.register)), number(1), number(2*len(f.installed)))
	return Copy{To: h.register, Expression: onRegisters(kept)}
}

func (h *history) pop(f *frame) Copy {
	runs := valueOf(h.register)
	rest := function("concat", function("substring-before", runs, h.letter(f)), function("substring-after", runs, h.letter(f)))
	return Copy{To: h.register, Expression: onRegisters(rest)}
}

func (h *history) isLatest(f *frame) xpath.Expr {
	return function("starts-with", valueOf(h.register), h.letter(f))
}

// keepHistories gives a scope that completes in a loop one with each earlier
// peer there, unless the two run side by side with no dependency.
func (b *builder) keepHistories(f *frame) {
	for _, peer := range f.around.parent.children {
		ordered := !f.branch.Beside(peer.branch) || b.order.precedes(f.scope, peer.scope) != b.order.precedes(peer.scope, f.scope)
		if peer == f || peer.around.loop != f.around.loop || !ordered {
			continue
		}
		h := &history{b.register(b.name(), "history"), peer}
		for _, s := range []*frame{peer, f} {
			s.histories, s.completes.Copies = append(s.histories, h), append(s.completes.Copies, h.push(s))
		}
	}
}
