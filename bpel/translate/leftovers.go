package translate

import (
	"math/big"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// findLeftOvers tells each exit, and each branch that a fault can stop, which
// ends of buffers it has to empty: only those that can be full.
func (t *translator) findLeftOvers() {
	if len(t.pairs) == 0 {
		return
	}
	// A set of ends has a bit for each variable from the first end on.
	first := annotation.Of(t.system).Buffers[0].Ends[0]
	full := t.mayBeFull(first)
	each := func(ends *big.Int, do func(expr.Var)) {
		for bit := range ends.BitLen() {
			if ends.Bit(bit) == 1 {
				do(first + expr.Var(bit))
			}
		}
	}

	stopped := map[*net.Branch]*big.Int{}
	note := func(b *net.Branch, ends *big.Int) {
		if stopped[b] == nil {
			stopped[b] = new(big.Int)
		}
		stopped[b].Or(stopped[b], ends)
	}
	for _, e := range t.net.Edges {
		before := fullBefore(e, full)
		if e.Finishes() {
			each(before, func(end expr.Var) { t.leftOver[e] = append(t.leftOver[e], end) })
		}
		for _, l := range e.To {
			note(l.Branch, before)
			note(l.Branch, &full[l.ID])
		}
	}
	for b, ends := range stopped {
		each(ends, func(end expr.Var) { t.clearOnStop(end, b) })
	}
}

// mayBeFull has, for each location, the senders' ends that a message may have
// filled and no delivery has cleared since.
func (t *translator) mayBeFull(first expr.Var) []big.Int {
	full := make([]big.Int, len(t.net.Locations))
	for _, e := range t.net.Edges {
		fill := func(sender, addressee string) {
			at := &full[e.To[0].ID]
			at.SetBit(at, int(t.buffer(sender, addressee).ends[sender]-first), 1)
		}
		for _, m := range t.messages[e] {
			for _, addressee := range m.addressees {
				fill(m.Sender, addressee)
			}
		}
		for _, b := range t.behavioursOn[e] {
			fill(b.clause.Debtor, b.clause.Creditor)
		}
	}
	for grown := true; grown; {
		grown = false
		for _, e := range t.net.Edges {
			t.analysis.Poll()
			after := fullBefore(e, full)
			for _, l := range e.From {
				for _, cleared := range t.onExit[l] {
					if cleared >= first {
						after.SetBit(after, int(cleared-first), 0)
					}
				}
			}
			for _, l := range e.To {
				if joined := new(big.Int).Or(&full[l.ID], after); joined.Cmp(&full[l.ID]) != 0 {
					full[l.ID].Set(joined)
					grown = true
				}
			}
		}
	}
	return full
}

func fullBefore(e *net.Edge, full []big.Int) *big.Int {
	ends := new(big.Int)
	for _, l := range e.From {
		ends.Or(ends, &full[l.ID])
	}
	return ends
}
