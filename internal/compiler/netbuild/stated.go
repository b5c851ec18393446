package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// Stated is what the user or a project's descriptor says about the wiring of a composition. It
// replaces the guess from port types and operations.
type Stated struct {
	// Links are pairs of partner links, with no operation, that talk to each other in both
	// directions. The other links are still guessed.
	Links [][2]Address

	// Complete says that Wires has all that there are, and nothing is guessed.
	Complete bool
	Wires    []Wire
	// Closed has the ports that get no message from outside, although no wire leads to them.
	Closed []Address
}

// An Address is an operation on a partner link of a composed process.
type Address struct {
	// Member counts from 0, which is the main process.
	Member          int
	Link, Operation string
}

// A Wire takes the messages that one process sends on an operation to another process.
type Wire struct {
	From, To Address
	// Remote says that the call crosses a network, and so may fail as one of a black box does.
	Remote bool
}

// A Port is an operation on a partner link that a process takes or invokes.
type Port struct {
	Link      *ast.PartnerLink
	Operation string
	Pos       source.Pos // of its first activity
	// Detail says that an invoke makes its partner a detail process, with which it shares signals.
	TwoWay, Detail bool
	// Starts says that a message taken here may create an instance, and Alternative
	// that it does so as one branch of a pick.
	Starts, Alternative bool
}

// PortsOf lists what a process takes and what it invokes.
func PortsOf(process *ast.Process) (takes, invokes []Port) {
	m := &member{Partner: Partner{Process: process}}
	m.findPorts()
	export := func(p *port) Port {
		return Port{p.link, p.operation, p.pos, p.defined.TwoWay, p.detail, p.starts, p.starts && p.picked}
	}
	return lists.Map(m.takes, export), lists.Map(m.invokes, export)
}

func (w *wiring) address(p *port) Address {
	return Address{slices.Index(w.members, p.member), p.link.Name, p.operation}
}

// layStated adds the wires of a complete statement.
func (w *wiring) layStated() {
	at := func(ports []*port, a Address) []*port {
		return lists.Filter(ports, func(p *port) bool { return w.address(p) == a })
	}
	for _, x := range w.stated.Wires {
		to := at(w.members[x.To.Member].takes, x.To)
		for _, from := range at(w.members[x.From.Member].invokes, x.From) {
			w.wires = append(w.wires, &wire{from: from, to: to, remote: x.Remote})
		}
	}
}

// statedPeers lists the links that a port's link is said to talk to.
func (w *wiring) statedPeers(p *port) (peers []Address) {
	own := w.address(p)
	own.Operation = ""
	for _, pair := range w.stated.Links {
		if i := slices.Index(pair[:], own); i >= 0 {
			peers = append(peers, pair[1-i])
		}
	}
	return peers
}

// isStated reports whether an invoke reaches a port by a stated pair of links.
func (w *wiring) isStated(from, to *port) bool {
	return from.operation == to.operation && slices.Contains(w.statedPeers(from), Address{Member: w.address(to).Member, Link: to.link.Name})
}
