package netbuild

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/rounds"
)

// capacity is how many one-way messages a wire holds.
const capacity = 2

// An inbox holds messages on their way along a wire, the oldest first. The
// one-way invokes of a wire share one, and each two-way invoke has its own.
type inbox struct {
	*wire
	slots []slot
	// answer holds replied or the name of a fault, and data holds what came with it. failure is the
	// fault that an unanswered call gets. A one-way inbox has none of the three.
	answer, data, failure net.Register

	// due is set while an invoke is about to send to a queue of one-way messages. sends is one such
	// invoke, and takes are the edges that take from the queue.
	due   net.Register
	sends *net.Edge
	takes []*net.Edge
}

// A slot is room for one message.
type slot struct{ full, data net.Register }

// replied is the value of inbox.answer for a normal reply. It cannot clash with a fault, since
// no XML name has a space.
const replied = "a reply"

func newInbox(x *wire, twoWay bool) *inbox {
	caller, name := x.from.member, x.from.link.Name+"_"+x.from.operation
	box, size := &inbox{wire: x}, capacity
	if twoWay {
		box.answer, box.data, box.failure = caller.NewRegister(name, "answer"), caller.NewRegister(name, "answer_data"), caller.NewRegister(name, "failure")
	}
	if twoWay || x.starts() {
		size = 1
	} else {
		box.due, caller.options.bounds.queues = caller.NewRegister(name, "due"), append(caller.options.bounds.queues, box)
		caller.Assume(x.from.pos, "up to %d %s messages are taken to wait for %s, in the order sent; the sender of another waits for room",
			capacity, x.from.operation, x.callee().Process.Name)
	}
	for i := range size {
		path := caller.NewRegister(name, "message"+strconv.Itoa(i+1))
		box.slots = append(box.slots, slot{path, caller.NewRegister(name, "data"+strconv.Itoa(i+1))})
	}
	x.callee().inboxes = append(x.callee().inboxes, box)
	return box
}

func (box *inbox) pending() *net.Expression { return box.slots[0].full.IsSet() }

func (s slot) clear() []net.Copy { return []net.Copy{s.full.Clear(), s.data.Clear()} }

func (box *inbox) clear() []net.Copy {
	var copies []net.Copy
	for _, s := range box.slots {
		copies = append(copies, s.clear()...)
	}
	return copies
}

// shift drops the oldest message.
func (box *inbox) shift() []net.Copy {
	var copies []net.Copy
	for i, next := range box.slots[1:] {
		copies = append(copies, net.Move(next.full.AccessPath, box.slots[i].full.AccessPath), net.Move(next.data.AccessPath, box.slots[i].data.AccessPath))
	}
	return append(copies, box.slots[len(box.slots)-1].clear()...)
}

// forget clears what a two-way call has got back.
func (box *inbox) forget() []net.Copy {
	if box.answer.IsZero() {
		return nil
	}
	return []net.Copy{box.answer.Clear(), box.data.Clear(), box.failure.Clear()}
}

// unpack returns the copies that fill a message's variables from a register, which
// holds a whole message of some type.
func (m *member) unpack(register net.Register, message *net.Message, of ast.QName) []net.Copy {
	var copies []net.Copy
	from := register.AccessPath
	for i, part := range message.Holds {
		if part != "" {
			copies = append(copies, net.Move(from.Child(part), message.Variables[i]))
		}
	}
	if len(message.Holds) == 0 || message.Holds[0] != "" {
		return copies
	}
	// A variable of an element stands for the only part.
	if parts, _ := m.Process.Parts(&ast.Variable{MessageType: of}); len(parts) == 1 && !m.symbols.isMessage(message.Variables[0]) {
		from = from.Child(parts[0].Name)
	}
	return append(copies, net.Move(from, message.Variables[0]))
}

// pack is the reverse of unpack.
func (m *member) pack(message *net.Message, to net.Register, of ast.QName) []net.Copy {
	copies := m.unpack(to, message, of)
	for i, c := range copies {
		copies[i] = net.Move(c.To, c.Move)
	}
	return slices.Insert(copies, 0, to.Clear())
}

// warnOfCapacity warns where the model's sender waits for a full queue although a real one
// would go on. That can matter only if the receiver counts the messages and has something else
// to wait for.
func (box *inbox) warnOfCapacity(effects *rounds.Effects) {
	for _, e := range box.takes {
		chooses := e.Branch().Fork.Wait.Branch.Fork != nil || slices.ContainsFunc(e.From[0].Out, func(other *net.Edge) bool { return other.Pos != e.Pos })
		if box.sends != nil && chooses && effects.Counts(e) {
			e.Assert(assertion(annotation.BoundReached, source.Warning, box.sends.Pos,
				"more than the %d messages that the model has room for can wait for %s, which counts them and may take another first; check by other means what follows a longer queue",
				capacity, box.callee().Process.Name), net.AllOf(box.due.IsSet(), box.slots[capacity-1].full.IsSet()))
		}
	}
}
