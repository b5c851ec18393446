package verdict

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/protocol"
)

// The markings can be exponentially many. These bounds on one search for them
// keep it to some seconds; ruling out all of WS-BA's takes 9 markings.
const (
	maxMarkings = 500
	maxStates   = 5_000_000 // in all markings together
)

// findMarking looks for a marking of messages as unordered under which a medium,
// with multiple channels, is bounded and correct. It adds such a proof to
// m.proved, and reports whether it gave up before it had ruled out all markings.
//
// The search is counterexample-guided, smallest markings first. A marking that is
// bounded must take out of the full queue one of the messages in it, or the one
// that did not fit, or else the same run would fill the queue again. A mark only
// adds runs, so no superset of an incorrect marking is tried.
func (m *matrix) findMarking(ctx context.Context, n protocol.Network) (gaveUp bool, err error) {
	n.Capacity = max(n.Capacity, n.Medium.DefaultCapacity())
	todo := []protocol.Network{marked(n), marked(n, m.Protocol.Starred()...)}
	task := ctlc.Task{Formulas: []*formula.Formula{protocol.NeverInvalid(), protocol.Fits()}, StopEarly: true}
	tried := map[string]bool{}
	var incorrect []protocol.Network
	for budget := maxStates; len(todo) > 0; todo = todo[1:] {
		candidate := todo[0]
		key := fmt.Sprint(candidate.Marked)
		if tried[key] || slices.ContainsFunc(incorrect, candidate.Generalises) {
			continue
		}
		if tried[key] = true; len(tried) > maxMarkings || budget <= 0 {
			return true, nil
		}
		options := m.Search
		options.MaxStates = min(cmp.Or(options.MaxStates, budget), budget)
		s, err := explore(ctx, m.Protocol.Lower(candidate), task, options)
		if err != nil {
			return false, err
		}
		budget -= s.Graph().Len()
		correct := s.holds(protocol.NeverInvalid())
		if is(correct, false) {
			incorrect = append(incorrect, candidate)
			continue
		}
		if is(correct, true) && is(s.holds(protocol.Fits()), true) {
			m.proved = append(m.proved, provedVerdict{network: candidate, correct: true})
			return false, nil
		}
		if trace := s.run(protocol.Fits()); trace != nil {
			overflow, waiting := s.overflow(trace)
			for _, message := range append(waiting, overflow.Message) {
				todo = append(todo, marked(candidate, message))
			}
		}
		gaveUp = gaveUp || s.limit != nil
	}
	return gaveUp, nil
}

// marked returns a network with multiple channels and more marks.
func marked(n protocol.Network, more ...protocol.MessageID) protocol.Network {
	n.Marked = slices.Compact(slices.Sorted(slices.Values(slices.Concat(n.Marked, more))))
	n.Channels = protocol.Multiple
	if len(n.Marked) > 0 {
		n.Channels = protocol.Unordered
	}
	return n
}
