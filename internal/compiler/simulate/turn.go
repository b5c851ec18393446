package simulate

import (
	"cmp"
	"slices"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A turn finds the successors of one state. The process is taken to be faster than its callers
// and its timers, so they act only when every instance waits.
type turn struct {
	*model
	from       world
	out        *ctlc.Steps
	lookaheads []lookahead // by the message that has started the instance
}

func (t *turn) take() {
	t.lookaheads = make([]lookahead, len(t.sends))
	for i := range t.sends {
		if number := t.from.of(i)[created]; number != 0 {
			t.lookaheads[i] = t.lookahead(t.load(number))
		}
	}
	for i, ahead := range t.lookaheads {
		if ahead.now == nil {
			continue
		}
		t.addAll(i, ahead.now)
		if !slices.ContainsFunc(ahead.now, func(mv move) bool { return !mv.slow }) {
			t.addAll(i, ahead.sometime)
			t.tick(0)
		}
		return
	}
	for i, ahead := range t.lookaheads {
		t.addAll(i, ahead.sometime)
	}
	t.call()
}

func (t *turn) act(action int) world { return t.out.Add(ctlc.Action(len(t.net.Edges)+action), t.from) }

// call adds what the caller does while the process waits.
func (t *turn) call() {
	next := int(t.from[sent])
	switch {
	case t.from[phase] == held:
		if t.tick(0); t.out.Len() == 0 && next < len(t.sends) {
			t.act(givesUp)[phase] = free
		}
	case next == len(t.sends):
		t.tick(0)
	case t.sends[next].Pause > time.Duration(t.from[paused]):
		t.tick(t.sends[next].Pause - time.Duration(t.from[paused]))
	case t.deliver(next):
	case t.sends[next].starts && t.from[phase] != starting:
		in := t.blank()
		in.at[0] = t.net.Root.Start
		to := t.act(creates)
		to[phase], to.of(next)[created] = starting, t.store(in)
	default:
		// The engine keeps the message, for an instance that may take it later.
		if t.tick(0); t.out.Len() == 0 {
			t.leave(t.act(drops), next)[answer] = t.strings.number(None)
		}
	}
}

// tick lets time pass until the first timer fires, or the caller's pause ends.
func (t *turn) tick(pause time.Duration) {
	passing := pause
	for _, ahead := range t.lookaheads {
		for _, left := range ahead.running {
			passing = min(cmp.Or(passing, left), left)
		}
	}
	if passing == 0 {
		return
	}
	to := t.act(ticks)
	if pause > 0 {
		to[paused] += uint64(passing)
	}
	for i, ahead := range t.lookaheads {
		for channel := range ahead.running {
			ahead.waited[channel] += passing
		}
		if ahead.running != nil {
			to.of(i)[created] = t.store(ahead.instance)
		}
	}
}

// leave notes that a message is gone, and returns its words.
func (t *turn) leave(to world, message int) []uint64 {
	to[sent], to[paused], to[phase] = uint64(message+1), 0, free
	return to.of(message)
}

// deliver offers a message to the running instances, and reports whether one takes it.
func (t *turn) deliver(message int) bool {
	before := t.out.Len()
	for i, ahead := range t.lookaheads {
		if ahead.instance == nil || t.from[phase] == starting && i != message {
			continue
		}
		for _, mv := range t.takers(ahead.instance, t.sends[message]) {
			to := t.out.Add(ctlc.Action(mv.edge.ID), t.from)
			if own := t.leave(to, message); t.sends[message].twoWay {
				to[phase], own[taker], own[request] = held, uint64(i+1), t.strings.number(mv.edge.Message.Request.String())
			} else {
				own[answer] = t.strings.number(None)
			}
			t.apply(to, i, mv)
		}
	}
	return t.out.Len() > before
}

func (m *model) takers(in *instance, s *message) []move {
	var moves []move
	for _, l := range in.at {
		if l == nil {
			continue
		}
		for _, e := range l.Out {
			if isInbound(e) && s.isFor(e) {
				moves = append(moves, m.moves(in, e, s)...)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(moves), func(mv move) bool {
		competes := func(other move) bool {
			return other.edge.Ambiguous && other.edge.Branch() != mv.edge.Branch() && other.edge.Message.Party == mv.edge.Message.Party
		}
		return mv.edge.Ambiguous != slices.ContainsFunc(moves, competes)
	})
}

func (t *turn) addAll(instance int, moves []move) {
	for _, mv := range moves {
		t.apply(t.out.Add(ctlc.Action(mv.edge.ID), t.from), instance, mv)
	}
}

// apply makes a move, and gives the caller what it answers.
func (t *turn) apply(to world, instance int, mv move) {
	e := mv.edge
	for _, a := range mv.Assumptions {
		t.assumptions[a] = true
	}
	if mv.Exceeds {
		t.exceeded, to[phase] = e, cut
		return
	}
	to.of(instance)[created] = t.after(mv)
	if e.Finishes() && t.toTheEnd {
		to.of(instance)[ended] = t.strings.number(instanceEnd(e))
	}
	if e.Finishes() && to[phase] == starting && int(to[sent]) == instance {
		t.leave(to, instance)[taker] = uint64(instance + 1)
	}
	for i := int(to[sent]) - 1; i >= 0; i-- {
		own := to.of(i)
		switch {
		case own[taker] != uint64(instance+1):
		case e.Finishes() && e.Stops == nil && own[request] != 0:
			t.answer(to, i, FaultPrefix+"missingReply") // a handler has caught that, and not replied
		case e.Finishes() && t.sends[i].twoWay:
			t.answer(to, i, ending(e))
		case e.Finishes():
			t.answer(to, i, None)
		case e.Kind == net.Send && !isInvoke(e) && t.strings.list[own[request]] == e.Message.Request.String():
			t.answer(to, i, t.reply(mv))
			return
		}
	}
}

// valueMark is put before each answer, to tell an empty answer from none.
const valueMark = "="

func (t *turn) answer(to world, message int, text string) {
	own := to.of(message)
	own[answer], own[taker], own[request] = t.strings.number(valueMark+text), 0, 0
	if to[phase] == held && int(to[sent]) == message+1 {
		to[phase] = free
	}
}

func (m *model) reply(mv move) string {
	if fault := mv.edge.Message.Fault; fault != "" {
		return FaultPrefix + fault
	}
	return m.texts[mv.edge].String(m.view(mv.from))
}

func ending(e *net.Edge) string {
	switch {
	case e.Fault != "":
		return FaultPrefix + e.Fault
	case e.Stops != nil:
		return Exit
	}
	return None
}

func instanceEnd(e *net.Edge) string {
	switch {
	case e.Fault != "":
		return FaultedPrefix + e.Fault
	case e.Stops != nil:
		return Exited
	}
	return Completed
}
