package netbuild

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// capacity is how many one-way messages a wire holds.
const capacity = 2

// An inbox holds messages on their way along a wire, the oldest first. The
// one-way invokes of a wire share one, and each two-way invoke has its own.
type inbox struct {
	*wire
	slots []slot
	// Answer is the reply or the name of its fault, and data what it carries.
	// Failure is the fault that an unanswered call gets. One-way has none.
	answer, data, failure AccessPath
}

// A slot is room for one message.
type slot struct{ full, data AccessPath }

// replied is the answer that is no fault. No XML name has a space.
const replied = "a reply"

func newInbox(x *wire, twoWay bool) *inbox {
	caller, name := x.from.member, x.from.link.Name+"_"+x.from.operation
	box, size := &inbox{wire: x}, capacity
	if twoWay {
		box.answer, box.data, box.failure = caller.register(name, "answer"), caller.register(name, "answer_data"), caller.register(name, "failure")
	}
	if twoWay || x.starts() {
		size = 1
	} else {
		caller.assume(x.from.pos, "up to %d %s messages are taken to wait for %s, in the order sent; the sender of another waits for room",
			capacity, x.from.operation, x.callee().Process.Name)
	}
	for i := range size {
		place := caller.register(name, "message"+strconv.Itoa(i+1))
		box.slots = append(box.slots, slot{place, caller.register(name, "data"+strconv.Itoa(i+1))})
	}
	x.callee().inboxes = append(x.callee().inboxes, box)
	return box
}

func (box *inbox) pending() xpath.Expr { return isSet(box.slots[0].full) }

func (s slot) clear() []Copy { return []Copy{reset(s.full), reset(s.data)} }

func (box *inbox) clear() []Copy {
	var copies []Copy
	for _, s := range box.slots {
		copies = append(copies, s.clear()...)
	}
	return copies
}

// shift drops the oldest message.
func (box *inbox) shift() []Copy {
	var copies []Copy
	for i, next := range box.slots[1:] {
		copies = append(copies, move(next.full, box.slots[i].full), move(next.data, box.slots[i].data))
	}
	return append(copies, box.slots[len(box.slots)-1].clear()...)
}

// forget clears what a two-way call has got back.
func (box *inbox) forget() []Copy {
	if box.answer == "" {
		return nil
	}
	return []Copy{reset(box.answer), reset(box.data), reset(box.failure)}
}

// unpack returns the copies that fill a message's variables from a place, which
// holds a whole message of some type.
func (m *member) unpack(from AccessPath, message *Message, of ast.QName) []Copy {
	var copies []Copy
	whole := message.payload.Variable != "" && message.payload.Variable != dialect.Opaque
	for i, part := range message.payload.Parts {
		if whole {
			i++
		}
		copies = append(copies, move(from.Child(part.Part), message.Variables[i]))
	}
	if !whole {
		return copies
	}
	// A variable of an element stands for the only part.
	if parts, _ := m.Process.Parts(&ast.Variable{MessageType: of}); len(parts) == 1 && !m.isMessage(message.Variables[0]) {
		from = from.Child(parts[0].Name)
	}
	return append(copies, move(from, message.Variables[0]))
}

// pack is the reverse of unpack.
func (m *member) pack(message *Message, to AccessPath, of ast.QName) []Copy {
	copies := m.unpack(to, message, of)
	for i, c := range copies {
		copies[i] = move(c.To, c.Move)
	}
	return slices.Insert(copies, 0, reset(to))
}
