package datacheck

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// checkRaces looks for a write, a read that follows it in the same branch, and a concurrent
// write to the same path in a parallel branch.
//
// The concurrent write gets an assertion that the read is not enabled at that moment. If it is
// enabled, either can go first, and the value that is read depends on which. Links, isolated
// scopes and conditions that keep the two apart leave no such state, so they raise no false
// alarm.
func (ch *Checker) checkRaces(isolated map[int]bool) {
	for _, e := range ch.net.Edges {
		if e.Branch().Fork == nil || e.Noting { // what a contract asks of a message is no read of the process
			continue
		}
		for i, read := range ch.effects[e.ID] {
			if read.write || read.path.Variable() == nil {
				continue
			}
			writers, handler := ch.concurrentWriters(e.Branch(), read.path), messageHandler(e.Branch())
			if writers == nil && handler == nil {
				continue
			}
			for _, own := range ch.reaching(e, i) {
				for _, writer := range writers {
					ch.checkConcurrentWriter(own, e, read, writer)
				}
				if handler != nil && !ch.liesIn(e.Activity, isolated) {
					ch.checkRerun(own, e, read, handler)
				}
			}
		}
	}
}

func (ch *Checker) liesIn(activity int, scopes map[int]bool) bool {
	for activity != annotation.None && !scopes[activity] {
		activity = ch.net.Activities[activity].Parent
	}
	return activity != annotation.None
}

// A reachingWrite is one whose value a read can get.
type reachingWrite struct {
	write
	// linked says that the branch waits for a link between the two.
	linked bool
}

// reaching lists the writes inside the outermost fork that reach a read. There are
// none if the reader's own step has just written it all.
func (ch *Checker) reaching(reader *net.Edge, index int) (found []reachingWrite) {
	type place struct {
		at     *net.Location
		linked bool
	}
	p := ch.effects[reader.ID][index].path
	if slices.ContainsFunc(ch.effects[reader.ID][:index], func(f effect) bool { return f.replaces(p) }) {
		return nil
	}
	var places worklist[place]
	places.add(place{at: reader.From[0]})
	for here := range places.all {
		// What an earlier run of an event handler has left is no write of this one.
		if ch.overBudget() || here.at.Branch.Fork == nil || here.at.Branch.Handler && here.at == here.at.Branch.Start {
			continue
		}
		for _, e := range here.at.In {
			replaced := false
			for i, f := range slices.Backward(ch.effects[e.ID]) {
				if f.write && f.path.MayOverlap(p) && !replaced {
					found, replaced = append(found, reachingWrite{write{f, e, i}, here.linked}), f.replaces(p)
				}
			}
			for _, l := range e.From {
				if !replaced {
					places.add(place{l, here.linked || e.Links != nil})
				}
			}
		}
	}
	return found
}

func (ch *Checker) checkConcurrentWriter(own reachingWrite, reader *net.Edge, read effect, writer *net.Edge) {
	if !writer.Branch().Beside(own.edge.Branch()) {
		return
	}
	for i, f := range ch.effects[writer.ID] {
		other := write{f, writer, i}
		if ch.overBudget() || !f.write || f.partial || !f.path.MayOverlap(read.path) || !f.path.MayOverlap(own.path) || ch.isHarmless(own.write, other, reader) {
			continue
		}
		who := "a parallel branch"
		if other.pos() == own.pos() {
			who = "a parallel run of the same activity"
		}
		finding := warning(annotation.DataRace, reader.Pos,
			"$%s is written on line %d and read here, and in between %s can overwrite it on line %d; give each branch a variable in a scope of its own, or make their scopes isolated",
			read.path.Name(), own.pos().Line, who, other.pos().Line)
		finding.While = reader.From[0]
		writer.Assertions = append(slices.Clip(writer.Assertions), finding)
		// A link may hold the read back until both writes are done, in either order.
		if own.linked {
			finding.While = own.edge.From[0]
			writer.Assertions = append(writer.Assertions, finding)
		}
		return
	}
}

// isHarmless reports whether a concurrent write leaves what the reader is meant to see: it
// writes the same value, or adds to the value as $n + 1 does, or sets a flag that the reader
// polls.
func (ch *Checker) isHarmless(own, other write, reader *net.Edge) bool {
	if own.copy == nil || other.copy == nil {
		return false
	}
	if _, isFlag := constant(other.copy); isFlag && polls(reader) && own.pos() != other.pos() {
		return true
	}
	return accumulates(other.copy) || sameValue(own.copy, other.copy) || ch.isSuperseded(own, other)
}

// isSuperseded reports whether a later copy in the same step as one of two writes replaces what
// the other wrote. The later copy is then the one that races.
func (ch *Checker) isSuperseded(own, other write) bool {
	later := func(w write, p net.AccessPath) bool {
		return slices.ContainsFunc(ch.effects[w.edge.ID][w.index+1:], func(f effect) bool { return f.replaces(p) })
	}
	return later(other, own.path) || later(own, other.path)
}

// polls reports whether an edge leaves the test of a loop, or one inside a loop.
func polls(e *net.Edge) bool {
	return slices.ContainsFunc(e.From[0].Out, func(out *net.Edge) bool { return out.Guard != nil && out.To[0].Cyclic })
}

func accumulates(c *net.Copy) bool {
	return slices.ContainsFunc(c.Reads, c.To.MayOverlap) || c.Transform != nil && slices.ContainsFunc(c.Transform.Reads, c.To.MayOverlap)
}

func sameValue(a, b *net.Copy) bool {
	x, knowX := constant(a)
	y, knowY := constant(b)
	switch {
	case a.To != b.To:
		return false
	case knowX || knowY:
		return knowX && knowY && x.AsString() == y.AsString()
	case a.Literal != nil && b.Literal != nil:
		return a.Literal.Text == b.Literal.Text
	case a.Expression != nil && b.Expression != nil:
		return a.Expression.XPath.String() == b.Expression.XPath.String() && slices.Equal(a.Reads, b.Reads)
	}
	return !a.Move.IsZero() && a.Move == b.Move
}

// messageHandler returns the innermost branch around one that serves an onEvent, or nil.
func messageHandler(b *net.Branch) *net.Branch {
	for ; b != nil; b = b.Parent() {
		if b.Handler && slices.ContainsFunc(b.Start.Out, func(e *net.Edge) bool { return e.Kind == net.Receive }) {
			return b
		}
	}
	return nil
}

// checkRerun looks for a race between two runs of one onEvent. An engine starts a run for each
// message, although the model may serve one at a time. A write races with itself if its
// variable is declared outside the handler and its value comes from inside.
func (ch *Checker) checkRerun(own reachingWrite, reader *net.Edge, read effect, handler *net.Branch) {
	isLocal := func(p net.AccessPath) bool {
		return slices.ContainsFunc(ch.writes[p.Initialisation().AccessPath], func(e *net.Edge) bool {
			return (e.Branch().Within(handler) || slices.Contains(e.To, handler.Start)) && slices.ContainsFunc(e.Copies, func(c net.Copy) bool {
				variable, cleared := c.Uninitialises()
				return cleared && variable == p.Root()
			})
		})
	}
	// BPEL4WS has no variable of the handler's own for its message.
	if own.partial || !own.edge.Branch().Within(handler) || own.edge.From[0] == handler.Start || isLocal(own.path) {
		return
	}
	if own.copy != nil && (accumulates(own.copy) || !slices.ContainsFunc(own.copy.Reads, isLocal)) {
		return
	}
	reader.Assertions = append(slices.Clip(reader.Assertions), warning(annotation.DataRace, reader.Pos,
		"$%s is written on line %d and read here, and in between the event handler can overwrite it for another message; declare it in the handler's scope, or make that scope isolated",
		read.path.Name(), own.pos().Line))
}
