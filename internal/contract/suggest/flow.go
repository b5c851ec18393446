package suggest

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/labels"
)

// mostGuesses bounds the rounds of verification.
const mostGuesses = 3

// findCreditors guesses that a message is owed to whom its data goes, and else
// to the process. That the response to an invoke reaches the process says nothing.
func (d *draft) findCreditors(system *automata.System) {
	callers := map[string]bool{}
	for _, p := range d.promises {
		if p.debtor == labels.Self {
			callers[p.creditors[0]] = true
		}
	}
	reached := recipients(system, callers)
	for _, p := range d.promises {
		if p.leftOut = false; p.debtor == labels.Self {
			continue
		}
		var all []recipient
		for _, pos := range p.taken {
			all = bestOf(all, reached[pos])
		}
		p.creditors = nil
		for _, r := range all {
			if r.party != p.debtor && len(p.creditors) < mostGuesses {
				p.creditors = append(p.creditors, r.party)
			}
		}
		if p.occasion == awaited {
			p.creditors = append(p.creditors, labels.Self)
		}
	}
}

// A recipient is a party that some data goes to. The least rank is the best guess.
type recipient struct {
	party string
	rank  int
}

// bestOf joins two lists, and keeps enough for all guesses once the debtor is left out.
func bestOf(some, others []recipient) []recipient {
	all := slices.Concat(some, others)
	slices.SortFunc(all, func(a, b recipient) int { return a.rank - b.rank })
	var kept []recipient
	for _, r := range all {
		if len(kept) <= mostGuesses && !slices.ContainsFunc(kept, func(k recipient) bool { return k.party == r.party }) {
			kept = append(kept, r)
		}
	}
	return kept
}

// recipients tells where the message goes that is taken at each place. It walks
// back through the steps in the order of the source. That ignores choices and
// loops, which the verification then minds.
func recipients(system *automata.System, callers map[string]bool) map[source.Pos][]recipient {
	steps := annotation.Of(system).Steps
	ofMessage, ofPath := map[source.Pos][]recipient{}, map[annotation.AccessPath][]recipient{}
	for rank, step := range slices.Backward(steps) {
		for _, e := range slices.Backward(step.Events) {
			if e.Kind == annotation.Behaves {
				continue
			}
			var reached []recipient
			if e.Kind == annotation.Passes {
				reached = []recipient{{system.Agents[e.Party], rank}}
				// A caller is more likely to be owed the data than a logger on the way.
				if callers[reached[0].party] {
					reached[0].rank -= len(steps)
				}
			}
			for _, path := range e.To {
				reached = bestOf(reached, ofPath[path])
			}
			for _, path := range e.From {
				ofPath[path] = bestOf(ofPath[path], reached)
			}
			if e.Kind == annotation.Takes {
				ofMessage[e.Pos] = bestOf(ofMessage[e.Pos], reached)
			}
		}
	}
	return ofMessage
}
