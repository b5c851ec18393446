// Package breach says in one sentence what a process does when a party breaks a promise:
//
//	If Client stays silent until the deadline of 30 days, the process sends stopWork to PSP and exits.
//
// The clause summary and the check of terms supply a shortest run up to the breach. This
// package replays that run on the system, and simulates the same branch further (walk.go).
// It reads no state graph, so it works alike after a full and a reduced search.
package breach

import (
	"slices"
	"strings"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A Breach is one way to break a promise, with what follows.
type Breach struct {
	Pos  source.Pos // of the step that is the breach
	Text string
	// After is the length of the timer that notices the breach, if it has just one.
	After *time.Duration
	Run   []ctlc.Action
}

// OfClause describes the breaches of a clause. Each run must end with a step that shows an
// undesired behaviour or passes a red label. Runs that differ only in the data of the
// debtor's message give one breach.
func (s *Simulator) OfClause(clause int, runs [][]ctlc.Action, undesired func(behaviour int) bool) (breaches []Breach) {
	type way struct {
		step, label source.Pos
		at          int
		what        string
		reaction
	}
	var ways []way
	c := s.composition.Clauses[clause]
	for _, run := range runs {
		w := s.replay(run)
		v := w.violation(clause, undesired)
		for more := true; v == nil && more; v = w.violation(clause, undesired) {
			more = w.advance()
		}
		if v == nil {
			continue // only other branches lead to the label, and the run to that label shows how
		}
		at, what := s.trigger(c, w.run, v)
		step := s.system.Transitions[w.run[at]].Origin
		if !slices.ContainsFunc(ways, func(other way) bool { return other.step == step && other.label == v.label }) {
			ways = append(ways, way{step, v.label, at, what, s.react(w.run, at, clause, nil)})
		}
	}
	for _, this := range ways {
		this.varies = this.varies || slices.ContainsFunc(ways, func(other way) bool { return other.what == this.what && !slices.Equal(other.deeds, this.deeds) })
		breaches = append(breaches, s.breach(this.at, this.what, this.reaction))
	}
	slices.SortStableFunc(breaches, func(a, b Breach) int { return a.Pos.Compare(b.Pos) })
	return breaches
}

// OfTerm describes a partner's missed deadline. The step of the run at the index alarm is
// that of the timer which ends the wait for the partner.
func (s *Simulator) OfTerm(t *terms.Term, run []ctlc.Action, alarm int) Breach {
	var first []string
	timing := s.composition.Steps[run[alarm]].Timing
	if length, known := timing.Exactly(); !known || length != t.Within {
		first = []string{strings.TrimSuffix("waits until its timer fires after "+timing.Length(), " after ")}
	}
	return s.breach(alarm, t.Debtor+" misses the deadline of "+terms.InWords(t.Within), s.react(run, alarm, annotation.None, first))
}

func (s *Simulator) breach(at int, what string, r reaction) Breach {
	b := Breach{Pos: s.system.Transitions[r.run[at]].Origin, Run: r.run}
	if length, known := s.composition.Steps[r.run[at]].Timing.Exactly(); known {
		b.After = &length
	}
	if b.Text = "If " + what + ", the process "; r.varies {
		b.Text = "If " + what + ", what follows depends on the run. For example, the process "
	}
	b.Text += phrase.Listed(r.deeds, "and") + "."
	if r.restored != "" {
		b.Text += " After that, " + r.restored + " is back in compliance."
	}
	return b
}

// A violation is a red label of a clause in a run. Its other fields are indexes into the run.
type violation struct {
	label         source.Pos
	opened, red   int
	shown, chosen int // the step with the debtor's undesired behaviour, and that behaviour; or None
}

// violation returns the one in the last step of the walk, or nil.
func (w *walk) violation(clause int, undesired func(int) bool) *violation {
	last := len(w.run) - 1
	isRed := func(e annotation.Event) bool { return e.Clause == clause && e.Kind == annotation.TurnsRed }
	events := w.composition.Steps[w.run[last]].Events
	red := slices.IndexFunc(events, isRed)
	if red < 0 {
		return nil
	}
	v := &violation{label: events[red].Pos, red: last, shown: annotation.None}
	instance := events[red].Instance
	for i, action := range slices.Backward(w.run) {
		if events = w.composition.Steps[action].Events; i == last {
			events = events[:red]
		}
		for _, e := range slices.Backward(events) {
			switch {
			case e.Clause != clause || e.Instance != instance:
			case e.Kind == annotation.Behaves && undesired(e.Behaviour):
				v.shown, v.chosen = i, e.Behaviour
			case e.Kind == annotation.Opens, e.Kind == annotation.TurnsGreen, e.Kind == annotation.TurnsRed:
				v.opened = i
				return v
			}
		}
	}
	return v
}

// trigger finds the step that is the breach, and puts it into words. That is the debtor's
// undesired behaviour, or else the last choice before the red label.
func (s *Simulator) trigger(c annotation.Clause, run []ctlc.Action, v *violation) (at int, what string) {
	if v.shown != annotation.None {
		if b := c.Behaviours[v.chosen]; b.Content != annotation.Silence {
			return v.shown, s.party(c.Debtor) + " " + annotation.Verb(s.composition.IsResponse(run[v.shown])) + " " + b.Words()
		}
		return v.shown, s.party(c.Debtor) + " " + StaysSilent(s.composition.Steps[run[v.shown]].Timing.Length())
	}
	for i := v.red; i > v.opened; i-- {
		if s.isChoice(run[i]) {
			text := s.system.Transitions[run[i]].Text
			if rest, ok := strings.CutPrefix(text, "The "); ok {
				text = "the " + rest
			}
			return i, text
		}
	}
	return v.red, "a run comes to the red label on " + source.LineOf(v.label)
}

// StaysSilent says that a debtor lets a timer fire. Its length is in words, or empty.
func StaysSilent(length string) string {
	return strings.TrimSuffix("stays silent until the deadline of "+length, " of ")
}

func (s *Simulator) party(agent automata.Agent) string {
	if name := s.system.Agents[agent]; name != terms.Self {
		return name
	}
	return "the process"
}
