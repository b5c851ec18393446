package messageflow

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A step that reads a slot for each of n senders would have 2^n cases. It stays one
// transition, with a conditional assignment for each sender:
//
//	total_holds_P1 := if part_holds_P1 = bid then bid else unset

// An Option is a message that is there if a condition holds. In a list of them,
// the last of each sender whose condition holds is the one that counts.
type Option struct {
	*Message
	When *expr.Expr
}

// options lists the messages that some slots may hold.
func (pr *Provenance) options(slots []*dataflow.Slot, view dataflow.View) (options []Option) {
	holders := pr.holders(slots, view)
	for _, m := range slices.Backward(pr.candidates(slots, view)) {
		options = append(options, Option{m, holders[m]})
	}
	return options
}

// Lower returns the value of a write as one expression, or nil if the write is to be
// split into cases, or is not of this analysis.
func (pr *Provenance) Lower(w *dataflow.Write, view dataflow.View) *expr.Expr {
	if !pr.split[w.Slot] || len(w.Term.Operands()) == 0 {
		return nil
	}
	value := expr.Const(w.Slot.Encode(domain.Value{}))
	for _, o := range pr.options(w.Term.Operands(), view) {
		value = expr.If(o.When, expr.Const(w.Slot.Encode(domain.Of(o.Name))), value)
	}
	return value
}

// MayDeliver is Delivered for a send with too many cases. It lists each message that the edge
// may deliver, with the condition for that, given the explicit fulfilments that the edge
// completes. It returns nil for any other edge.
func (pr *Provenance) MayDeliver(e *net.Edge, fulfilled []*Fulfilment) (options []Option) {
	if !pr.conditional[e] {
		return nil
	}
	view, cells := pr.analysis.Passing(e), pr.cells.sent(e)
	for _, sender := range pr.sendersOf(cells) {
		options = append(options, pr.options(pr.slotsOf(cells, sender), view)...)
	}
	for _, f := range fulfilled {
		options = append(options, pr.options([]*dataflow.Slot{f.answer}, view)...)
	}
	return slices.DeleteFunc(options, func(o Option) bool { return o.Sender == e.Message.Party })
}
