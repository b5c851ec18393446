package breach

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// mostDeeds is how many actions of the process one sentence lists.
const mostDeeds = 5

// A reaction is what a process does after a breach.
type reaction struct {
	deeds    []string // each can follow "the process"
	varies   bool     // it passes a choice, so other runs may go another way
	restored string   // the debtor, if a green label ends the reaction
	run      []ctlc.Action
}

// react follows a run from its step at an index, and goes on beyond its end. It stops where
// the process ends or waits, where the debtor of the clause complies again, and where the
// next clause opens. The clause is None for a term.
func (s *Simulator) react(run []ctlc.Action, at, clause int, deeds []string) reaction {
	r, w := reaction{deeds: deeds}, s.replay(run[:at+1])
	for _, action := range run[at+1:] {
		if !w.follows(action) {
			w.apply(action)
			continue
		}
		w.take(action)
		r.note(s, action)
	}
	if clause != annotation.None && r.deeds == nil {
		r.varies = false // the choices so far have only led to the red label
	}
	for {
		last := w.run[len(w.run)-1]
		green, next := s.labelsIn(last, clause)
		options := w.options()
		switch {
		case s.composition.Locations[s.composition.Steps[last].To].Final:
			return r.ending(w, s.end(last))
		case green && r.deeds == nil:
			r.restored = s.party(s.composition.Clauses[clause].Debtor)
			return r.ending(w, "sends nothing")
		case green:
			r.restored, r.run = s.party(s.composition.Clauses[clause].Debtor), w.run
			return r
		case next || len(r.deeds) >= mostDeeds:
			return r.ending(w, "goes on")
		case slices.ContainsFunc(options, s.waits):
			return r.ending(w, "waits for "+s.awaited(options))
		case slices.ContainsFunc(options, w.races):
			return r.ending(w, "begins a wait of "+s.composition.Steps[options[0]].Timing.Length())
		case !w.advance():
			return r.ending(w, "goes on")
		}
		r.note(s, w.run[len(w.run)-1])
	}
}

func (r reaction) ending(w *walk, deed string) reaction {
	r.deeds, r.run = append(r.deeds, deed), w.run
	return r
}

// labelsIn reports whether a step ends with a green label of a clause, and whether it opens any clause.
func (s *Simulator) labelsIn(action ctlc.Action, clause int) (green, opens bool) {
	for _, e := range s.composition.Steps[action].Events {
		switch {
		case e.Kind == annotation.Opens:
			opens = true
		case e.Clause == clause && e.Kind == annotation.TurnsRed:
			green, opens = false, false
		case e.Clause == clause && e.Kind == annotation.TurnsGreen:
			green = true
		}
	}
	return green, opens
}

// note adds what a step does that a party to the contract would notice.
func (r *reaction) note(s *Simulator, action ctlc.Action) {
	r.varies = r.varies || s.isChoice(action)
	step := s.composition.Steps[action]
	text, _, _ := strings.Cut(s.system.Transitions[action].Text, ", ")
	// The subject is "The process", or its name if several are composed.
	_, deed, _ := strings.Cut(strings.TrimPrefix(text, "The "), " ")
	switch verb, _, _ := strings.Cut(deed, " "); {
	case step.Timing.Pace == annotation.Wait:
		r.deeds = append(r.deeds, strings.TrimSuffix("waits for "+step.Timing.Length(), " for "))
	case step.Takes == "" && slices.Contains([]string{"sends", "answers", "publishes", "throws"}, verb):
		r.deeds = append(r.deeds, deed)
	}
}

// end says how a step ends the process.
func (s *Simulator) end(action ctlc.Action) string {
	switch text := s.system.Transitions[action].Text; {
	case strings.HasSuffix(text, " exits"):
		return "exits"
	case strings.HasSuffix(text, " ends"):
		return "ends"
	}
	return "ends with a fault"
}

// awaited names the parties whose messages some steps take.
func (s *Simulator) awaited(options []ctlc.Action) string {
	var parties []string
	for _, action := range options {
		if step := s.composition.Steps[action]; step.Takes != "" {
			parties = append(parties, s.party(step.Sender))
		}
	}
	if parties == nil {
		return "an alarm"
	}
	return phrase.Listed(lists.Distinct(parties), "or")
}
