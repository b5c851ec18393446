package translate

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A trace label colours a service green (it complies) or red (it does not). This file looks
// ahead from a message to the next trace label of its sender. If the process tests the message
// for 'cancel' and passes a red label in that branch, then every run from the class 'cancel'
// meets red next. The search follows the net with the abstract values that the class gives, and
// explores no states.

// A colour is what the next trace label of a service will be.
type colour uint8

const (
	eitherColour colour = iota // the runs differ, or some meet no label
	red
	green
)

// A horizon is where a search for the next trace label gives up.
type horizon uint8

const (
	// untilNextClause tells desired behaviours from undesired: a label under
	// a later clause says nothing of this one.
	untilNextClause horizon = iota
	// untilNextMessage finds the label that a message colours its sender with.
	untilNextMessage
)

// provesUndesired reports whether a behaviour is undesired by the control flow and the possible
// values alone. It follows the message's own branch. Package summary has the full definition,
// in undesired.go, and may find further undesired behaviours in the state graph.
func (t *translator) provesUndesired(c *clause, e *net.Edge, class int) bool {
	return t.nextColour(e, class, c.Debtor, untilNextClause) == red
}

// nextColour returns the colour of the trace label that every run meets next
// for a service, once an edge has been taken with a class of message.
func (t *translator) nextColour(e *net.Edge, class int, service string, until horizon) colour {
	last, labelled := t.lastTrace[service]
	if !labelled {
		return eitherColour
	}
	search := func(ownWrites bool) *colourSearch {
		s := &colourSearch{translator: t, origin: e, service: service, until: until, last: last, ownWrites: ownWrites, ended: map[*net.Branch]bool{}}
		if s.enter(e.To[0]) {
			t.analysis.Follow(dataflow.Route{From: e.To[0], Known: t.values.Known(e, class), Enter: s.enter, Pass: s.pass, OwnWrites: ownWrites})
		}
		return s
	}
	s := search(false)
	if found := s.result(); found != eitherColour || !s.forked {
		return found
	}
	// The branches of a flow may decide for each other, by links or variables. What
	// they write is fully known only if none was followed short of a label.
	if s = search(true); s.escapes != nil {
		return eitherColour
	}
	return s.result()
}

type colourSearch struct {
	*translator
	origin    *net.Edge
	service   string
	until     horizon
	last      int
	ownWrites bool

	colours []colour
	hits    []*net.Branch // those in which a run meets a label
	escapes []*net.Branch // those in which a run gets past all labels
	ended   map[*net.Branch]bool
	avoided bool // some run surely meets no label, so the search can stop
	forked  bool // a run has started a flow

	loops, messages []*net.Edge
}

// escape records that a run in a branch meets no label. It returns false, which ends that run.
func (s *colourSearch) escape(b *net.Branch) bool {
	s.escapes = append(s.escapes, b)
	s.avoided = s.avoided || s.origin.Branch().Within(b)
	return false
}

func (s *colourSearch) enter(l *net.Location) bool {
	if s.avoided {
		return false
	}
	for _, label := range l.Labels {
		switch {
		case traces(label, s.service):
			found := red
			if label.Desired {
				found = green
			}
			s.colours, s.hits = append(s.colours, found), append(s.hits, l.Branch)
			return false
		case s.until == untilNextClause && opensFor(label, s.service):
			return s.escape(l.Branch)
		}
	}
	// Past the last label, a branch can still decide what a concurrent one does.
	if l == s.origin.From[0] || l.Earliest > s.last && (!s.ownWrites || s.origin.Branch().Within(l.Branch)) {
		return s.escape(l.Branch)
	}
	s.ended[l.Branch] = s.ended[l.Branch] || l == l.Branch.End
	return true
}

func (s *colourSearch) pass(e *net.Edge) bool {
	fromService := e.Kind == net.Receive && e.Message.Party == s.service
	s.forked = s.forked || len(e.To) > 1
	switch {
	case e.Finishes(), fromService && s.until == untilNextMessage:
		return s.escape(e.Branch())
	case fromService:
		s.messages = append(s.messages, e)
	case e.To[0].ID <= e.From[0].ID && !s.counts(e):
		s.loops = append(s.loops, e)
	}
	return !s.avoided
}

// counts reports whether a loop's condition reads a counter, which will end it.
func (s *colourSearch) counts(e *net.Edge) bool {
	return slices.ContainsFunc(s.analysis.Filters[e].Operands, func(slot *dataflow.Slot) bool { return slot.Counter != nil })
}

func (s *colourSearch) result() colour {
	if s.avoided || len(slices.Compact(s.colours)) != 1 {
		return eitherColour
	}
	// The service itself can keep a loop going that takes its messages.
	for _, loop := range s.loops {
		for _, m := range s.messages {
			if loop.To[0].ID <= m.From[0].ID && m.From[0].ID <= loop.From[0].ID {
				return eitherColour
			}
		}
	}
	for _, escape := range s.escapes {
		if !slices.ContainsFunc(s.hits, func(hit *net.Branch) bool { return s.meetsBeside(hit, escape) }) {
			return eitherColour
		}
	}
	return s.colours[0]
}

// meetsBeside reports whether the branch hit meets its label whatever a sibling branch does,
// unless the sibling exits.
func (s *colourSearch) meetsBeside(hit, sibling *net.Branch) bool {
	if !hit.Beside(sibling) {
		return false
	}
	for b := hit; b.Beside(sibling); b = b.Parent() {
		if s.ended[b] || slices.Contains(s.escapes, b) {
			return false
		}
	}
	return true
}
