package simulate

import (
	"context"
	"slices"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/values"
)

// A model is a scenario as a ctlc.Model, for one thread.
type model struct {
	net            *net.Net
	analysis       *dataflow.Analysis
	live           [][]*dataflow.Slot // by location
	values         *values.Concrete
	sends, answers []*message
	channels       int
	toTheEnd       bool
	// texts has, by edge, the text of a reply, or of the request that an answer echoes.
	texts       map[*net.Edge]*text
	timers      map[*net.Edge]*dataflow.Slot
	independent []bool                   // by edge
	computed    map[int][]*dataflow.Slot // by activity

	data      *table[domain.Value]
	instances *table[string]
	strings   *table[string] // interns answers, and the registers of requests
	textSize  int

	// What the search has met.
	assumptions map[automata.Assumption]bool
	exceeded    *net.Edge
}

func newModel(ctx context.Context, n *net.Net, s Scenario) (*model, error) {
	var errs source.Diagnostics
	m := &model{
		net: n, analysis: dataflow.New(ctx, n), toTheEnd: s.ToTheEnd,
		sends: resolve(n, s.Sends, isInbound, "receives", &errs), answers: resolve(n, s.Answers, isAnswerable, "invokes or waits for", &errs),
		texts: map[*net.Edge]*text{}, timers: map[*net.Edge]*dataflow.Slot{},
		data: newTable[domain.Value](), instances: newTable[string](), strings: newTable[string](),
		assumptions: map[automata.Assumption]bool{},
	}
	if err := errs.Err(); err != nil {
		return nil, err
	}
	for _, e := range n.Edges {
		e.Assertions = nil // or their registers would tell states apart
	}
	for _, l := range n.Locations {
		m.channels = max(m.channels, l.Branch.Channel+1)
		for _, fork := range l.Branch.Forks {
			m.channels = max(m.channels, fork.HighestChannel()+1)
		}
	}
	shape := m.findShape()
	m.values = values.TrackConcrete(n, m.analysis, shape.longestList())
	for _, e := range n.Edges {
		switch {
		case e.Timer != nil:
			m.timers[e] = m.values.Observe(e.Timer.Register.AccessPath, e)
		case e.Kind == net.Send && !isInvoke(e):
			m.texts[e] = m.observe(shape, e.Message.Parts, e)
		case e.Kind == net.Receive && !isInbound(e) && slices.ContainsFunc(m.answers, func(a *message) bool { return a.Value == Echo }):
			m.texts[e] = m.observe(shape, e.Message.AnswerTo.Parts, e)
		}
	}
	m.live = lists.Map(n.Locations, func(l *net.Location) []*dataflow.Slot { return m.analysis.Live(l, 0) })
	m.findIndependent()
	m.findLoops()
	return m, nil
}

// A world is a state of the search. Its first callerWords words describe the caller. Then each
// message of the scenario has messageWords words.
type world ctlc.State

const (
	sent   = iota // the number of messages that are gone
	paused        // the time since the caller could have sent the next
	phase
	callerWords
)

// The phases.
const (
	free     = iota
	held     // the caller waits for an answer
	starting // the next message has created an instance, which has yet to take it
	cut      // the run needs more instances than the net has
)

const (
	answer  = iota // 0 until there is one
	created        // the instance that the message has started, while it runs
	taker          // while the request is open, 1 + the message that has started its instance
	request        // the register of that request
	ended          // how the instance that the message has started has ended, if that is asked
	messageWords
)

func (w world) of(message int) []uint64 { return w[callerWords+message*messageWords:][:messageWords] }

// The actions of the world, which follow those of the edges.
const (
	// The actions of the environment. They are numbered after the edges of the net.
	creates = iota
	ticks
	givesUp
	drops
)

func (m *model) Words() int { return callerWords + len(m.sends)*messageWords }

func (m *model) Initial(out *ctlc.Steps) { out.Add(ctlc.Rest, make(ctlc.State, m.Words())) }

func (m *model) Atom(string) (func(ctlc.State) bool, bool) { return nil, false }

func (m *model) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) {
		if !m.isOver(from) {
			(&turn{model: m, from: from, out: out}).take()
		}
	}
}

// isOver reports whether nothing that follows can change the outcome.
func (m *model) isOver(w world) bool {
	for i := range m.sends {
		if w.of(i)[answer] == 0 || m.toTheEnd && w.of(i)[created] != 0 {
			return w[phase] == cut
		}
	}
	return true
}

// A lookahead is what an instance can do with no message from the caller.
type lookahead struct {
	*instance
	// now has the moves that need no time to pass.
	now []move
	// sometime has the moves of the timers whose length is unknown.
	sometime []move
	// running has, for each channel, the time that is left until its first timer fires.
	running map[int]time.Duration
}

func (m *model) lookahead(in *instance) lookahead {
	ahead := lookahead{instance: in}
	for _, l := range in.at {
		if l == nil {
			continue
		}
		before := len(ahead.now)
		for _, e := range l.Out {
			switch {
			case e.From[0] != l:
			case e.Timer != nil:
				m.timerMoves(&ahead, e)
			case e.Message != nil && (e.Kind == net.Receive || isInvoke(e)):
				ahead.now = append(ahead.now, m.partnerMoves(in, e)...)
			default:
				ahead.now = append(ahead.now, m.moves(in, e, nil)...)
			}
		}
		if own := ahead.now[before:]; len(own) > 0 && !slices.ContainsFunc(own, func(mv move) bool { return !m.independent[mv.edge.ID] }) {
			return lookahead{instance: in, now: own}
		}
	}
	return ahead
}

func (m *model) timerMoves(ahead *lookahead, e *net.Edge) {
	moves, channel := m.moves(ahead.instance, e, nil), e.Branch().Channel
	delay, known := e.Timer.Delay(m.view(ahead.instance)(m.timers[e])[0])
	switch left := delay - ahead.waited[channel]; {
	case moves == nil:
	case !known:
		m.assumptions[automata.Assumption{Pos: e.Pos, Message: "it is not known when this timer fires, so it may whenever the process waits"}] = true
		ahead.sometime = append(ahead.sometime, moves...)
	case left <= 0:
		ahead.now = append(ahead.now, moves...)
	case ahead.running == nil:
		ahead.running = map[int]time.Duration{channel: left}
	case ahead.running[channel] == 0 || left < ahead.running[channel]:
		ahead.running[channel] = left
	}
}

// partnerMoves are those of an invoke, of its answer, and of a message that a
// partner sends of its own accord.
func (m *model) partnerMoves(in *instance, e *net.Edge) []move {
	var moves []move
	given := false
	for _, a := range m.answers {
		if !a.isFor(e) || !isAnswerable(e) || e.Ambiguous {
			continue
		}
		if given = true; e.PartnerFault != a.fault && (!isInvoke(e) || !e.Message.TwoWay) {
			continue
		}
		if a.Value == Echo && m.texts[e] != nil {
			a = &message{Message: Message{Value: m.texts[e].String(m.view(in))}}
		}
		moves = append(moves, m.moves(in, e, a)...)
	}
	if given || isInbound(e) {
		return moves
	}
	moves = m.moves(in, e, nil)
	for i := range moves {
		moves[i].slow = e.Kind == net.Receive
	}
	return moves
}
