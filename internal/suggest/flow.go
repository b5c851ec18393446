package suggest

import (
	"slices"

	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/labels"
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
	for _, p := range d.promises {
		if p.parked = false; p.debtor == labels.Self {
			continue
		}
		// A caller is more likely to be owed the data than a logger on the way.
		var first, others []string
		for _, party := range recipients(system, p) {
			if callers[party] {
				first = append(first, party)
			} else {
				others = append(others, party)
			}
		}
		p.creditors = append(first, others...)
		if p.creditors = p.creditors[:min(len(p.creditors), mostGuesses)]; p.occasion == awaited {
			p.creditors = append(p.creditors, labels.Self)
		}
	}
}

// recipients follows a message through the steps in the order of the source.
// That ignores choices and loops, which the verification then minds.
func recipients(system *automata.System, p *promise) []string {
	var parties []string
	holds := map[automata.Place]bool{}
	held := func(place automata.Place) bool { return holds[place] }
	for _, step := range system.Composition.Steps {
		for _, e := range step.Events {
			carries := slices.ContainsFunc(e.From, held) || e.Kind == automata.Takes && slices.Contains(p.taken, e.Pos)
			switch {
			case !carries:
			case e.Kind != automata.Passes:
				for _, place := range e.To {
					holds[place] = true
				}
			case system.Agents[e.Party] != p.debtor && !slices.Contains(parties, system.Agents[e.Party]):
				parties = append(parties, system.Agents[e.Party])
			}
		}
	}
	return parties
}
