package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// The words by which the name of an operation tells its part in a booking.
var (
	// The words in an operation's name that show its role in a booking.
	bookingWords    = strings.Fields("book reserve reservation hold allocate authorize authorise")
	confirmingWords = strings.Fields("confirm commit capture")
	undoingWords    = strings.Fields("cancel undo release revoke void rollback")
)

func (m message) says(some []string) bool {
	return slices.ContainsFunc(words(m.operation), func(word string) bool { return slices.Contains(some, word) })
}

// draftBookings says that each booking is confirmed or undone. A booking is a call that
// a compensation handler undoes with another, or a pair such as reserve and cancel.
func (d *Draft) draftBookings() {
	calls := lists.Filter(d.messages, func(m message) bool { return m.kind == terms.Calls })
	undoneBy := map[message][]message{}
	for a := range ast.Preorder(d.process) {
		if scope, ok := a.(*ast.Scope); ok && scope.Compensation != nil {
			made, undoing := d.callsIn(scope.Body), d.callsIn(scope.Compensation.Body)
			for _, undo := range undoing {
				if call, found := undone(made, undo); found {
					undoneBy[call] = append(undoneBy[call], undo)
				}
			}
		}
	}
	for _, own := range lists.Group(calls, func(m message) string { return m.party }) {
		confirming := lists.Filter(own, func(m message) bool { return m.says(confirmingWords) })
		undoing := lists.Filter(own, func(m message) bool { return m.says(undoingWords) })
		for _, call := range own {
			undos := undoneBy[call]
			if undos != nil || call.says(bookingWords) && !call.says(undoingWords) && !call.says(confirmingWords) {
				d.draftBooking(call, about(call, confirming), slices.Concat(undos, about(call, undoing)))
			}
		}
	}
}

func (d *Draft) callsIn(activity ast.Activity) (calls []message) {
	for a := range ast.Preorder(activity) {
		if _, ok := a.(*ast.Invoke); ok {
			calls = append(calls, d.messagesOf(a)...)
		}
	}
	return calls
}

// undone returns the call of a scope that a call in its compensation handler undoes. It is a
// call to the same party that is not itself an undo.
func undone(made []message, undo message) (message, bool) {
	made = about(undo, lists.Filter(made, func(m message) bool { return m.party == undo.party && !m.says(undoingWords) }))
	if call, found := lists.Find(made, func(m message) bool { return m.says(bookingWords) }); found {
		return call, true
	}
	return lists.Find(made, func(message) bool { return true })
}

// about returns the calls whose names share a word with that of one call, as cancelHotel does
// with reserveHotel. If none does, it returns them all.
func about(call message, others []message) []message {
	others = lists.Filter(others, func(m message) bool { return m.pos != call.pos })
	if alike := lists.Filter(others, func(m message) bool { return m.says(words(call.operation)) }); alike != nil {
		return alike
	}
	return others
}

func (d *Draft) draftBooking(call message, confirming, undoing []message) {
	if undoing == nil {
		return
	}
	t := &term{name: "settle_" + call.operation, debtor: terms.Self, creditor: call.party}
	switch {
	case slices.ContainsFunc(slices.Concat(confirming, undoing), call.sameForm): // one operation does both
		t.after = d.placeEvent("after", call.pos, call.operation+"_made")
	case call.twoWay:
		t.after = d.messageEvent(call.response())
	default:
		t.after = d.messageEvent(call)
	}
	t.owed = lists.Distinct(lists.Map(slices.Concat(confirming, undoing), func(m message) *event {
		if m.sameForm(call) {
			return d.placeEvent("before", m.pos, m.operation+"_undone")
		}
		return d.messageEvent(m)
	}))
	t.comment = fmt.Sprintf("Each %s at %s is confirmed with %s, or undone with %s", call.operation, call.party, operations(confirming), operations(undoing))
	if confirming == nil {
		t.unless = []*event{d.event("end of <process>", "completed")}
		t.comment = fmt.Sprintf("Each %s at %s is undone with %s, unless the process completes", call.operation, call.party, operations(undoing))
	}
	d.add(t)
}
