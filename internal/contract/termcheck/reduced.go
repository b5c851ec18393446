package termcheck

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// CheckReduced is Check with a reduced graph for each term. It leaves Verdict.Untimed undecided.
func CheckReduced(ctx context.Context, reducer *reduce.Reducer) (verdicts []Verdict, limit error) {
	system := reducer.System()
	verdicts = make([]Verdict, len(annotation.Of(system).Terms))
	for i := range verdicts {
		err := reducer.Ask(ctx, questionOf(system, &annotation.Of(system).Terms[i]), func(space *reduce.Space) error {
			if !space.Graph.Complete() {
				return nil
			}
			c, err := newChecker(ctx, space.System, space.Graph, space, reducer.Options())
			if err == nil {
				verdicts[i], err = c.judge(&c.composition.Terms[i], false)
			}
			if err == nil && !space.Keeps(reduce.Time) && timed.HasTimers(system) {
				c.askForTime(&c.composition.Terms[i], verdicts[i])
			}
			if verdicts[i].Findings != nil {
				space.Prefer(reduce.Bystanders) // they decide whether the process ends before a deadline passes
			}
			verdicts[i].Miss = verdicts[i].Miss.inFullSystem(space)
			for j := 0; j < len(verdicts[i].Findings) && err == nil; j++ {
				err = verdicts[i].Findings[j].translate(space)
			}
			return err
		})
		if _, stopped := errors.AsType[*ctlc.LimitError](err); stopped {
			verdicts[i].Answer, limit = Undecided, err
		} else if err != nil {
			return verdicts, err
		}
	}
	return verdicts, limit
}

// translate turns the run of a finding into one of the full system.
func (f *Finding) translate(space *reduce.Space) (err error) {
	var times []time.Duration
	for i, at := range f.Times {
		if space.IsStep(f.Trace[i]) {
			times = append(times, at)
		}
	}
	f.Times, f.Loop = times, len(lists.Filter(f.Trace[:f.Loop], space.IsStep))
	f.Trace, err = space.Run(f.Trace)
	return err
}

func eventsOf(t *terms.Term) terms.Set { return slices.Concat(t.E, t.T, t.Unless, t.Else) }

// questionOf makes visible the steps that the observer of a term may react to.
func questionOf(system *automata.System, t *terms.Term) reduce.Question {
	composition := annotation.Of(system)
	flagsOf := func(events terms.Set) (flags []expr.Var) {
		for _, e := range events {
			flags = slices.AppendSeq(flags, composition.Events[e].Happens.Variables())
		}
		return flags
	}
	own := flagsOf(eventsOf(t))
	question := reduce.Question{Flags: own, NotesFirst: true, Keep: reduce.PastFatal, Asserts: func(a annotation.Assertion) bool { return a.Rule == annotation.BoundReached }}
	// A finding says if a partner had broken another term first.
	for i := range composition.Terms {
		if other := &composition.Terms[i]; other.Timed() && composition.IsPartners(other) {
			question.Flags = append(question.Flags, flagsOf(eventsOf(other))...)
		}
	}
	if t.Timed() {
		question.Keep |= reduce.Time
	}

	// These steps mean more to the observer than the events that they are sure to be.
	special, letters := make([]bool, len(composition.Steps)), make([][]expr.Var, len(composition.Steps))
	for i, transition := range system.Transitions {
		for _, a := range transition.Assignments {
			if !a.Value.IsFalse() && slices.Contains(own, a.Var) {
				letters[i], special[i] = append(letters[i], a.Var), special[i] || !a.Value.IsTrue() || t.OnFields()
			}
		}
	}
	if t.Kind == terms.Owes && t.T == nil {
		markFirstMessages(system, special)
	}
	if composition.IsPartners(t) {
		question.Keep |= reduce.EarlyChoices
		markWaits(composition, slices.Concat(t.E, t.Else), special)
	}
	if t.OnFields() {
		markTransfers(composition, t, special)
	}
	question.Label = func(i int) string {
		switch step := &composition.Steps[i]; {
		case special[i]:
			return fmt.Sprint(step.From, step.Fields, step.Transfers)
		case letters[i] != nil:
			return fmt.Sprint(letters[i])
		}
		return ""
	}
	return question
}

// askForTime tells a space on which every timer had any length whether the verdict needs their
// real ones. Those only take runs away, and a run in which no timer fires takes no time.
func (c *checker) askForTime(t *terms.Term, v Verdict) {
	inDoubt := func(run []ctlc.Action) bool {
		return c.composition.HasTimer(run) || slices.ContainsFunc(run, func(a ctlc.Action) bool { return len(c.system.Transitions[a].Assumptions) > 0 })
	}
	// But the run that they take away may be the only way out of a loop.
	mayBeTrapped := t.Kind == terms.Owes && v.Answer == Holds && hasCycle(c.graph)
	if mayBeTrapped || inDoubt(v.witness) || slices.ContainsFunc(v.Findings, func(f Finding) bool { return inDoubt(f.Trace) }) {
		c.space.Require(reduce.Time)
	}
	c.space.Prefer(reduce.Time) // no run that is left may put the term to the test
}

// hasCycle takes away the states that nothing leads to, until only cycles can be left.
func hasCycle(graph *ctlc.Graph) bool {
	incoming, removed := make([]int, graph.Len()), []ctlc.ID{0}
	each := func(from ctlc.ID, visit func(to ctlc.ID)) {
		for i, to := range graph.Successors(from) {
			if graph.Actions(from)[i] != ctlc.Rest {
				visit(to)
			}
		}
	}
	for from := range ctlc.ID(graph.Len()) {
		each(from, func(to ctlc.ID) { incoming[to]++ })
	}
	for i := 0; i < len(removed) && incoming[0] == 0; i++ {
		each(removed[i], func(to ctlc.ID) {
			if incoming[to]--; incoming[to] == 0 {
				removed = append(removed, to)
			}
		})
	}
	return len(removed) < graph.Len() || incoming[0] > 0
}

// markFirstMessages marks the steps that may complete the first message from outside.
func markFirstMessages(system *automata.System, visible []bool) {
	composition := annotation.Of(system)
	type place struct {
		channel expr.Var
		value   int
	}
	early := map[place]bool{}
	for v, variable := range system.Variables {
		early[place{expr.Var(v), variable.Initial}] = true
	}
	noting := map[int]bool{} // locations after such a message
	for before := 0; len(early)+len(noting) > before; {
		before = len(early) + len(noting)
		for i, step := range composition.Steps {
			switch from := composition.Locations[step.From]; {
			case step.Timing.Pace == annotation.Noting && noting[step.From], step.Timing.Pace == annotation.Outside && early[place{from.Channel, from.Value}]:
				visible[i], noting[step.To] = true, true
			case early[place{from.Channel, from.Value}]:
				for _, a := range system.Transitions[i].Assignments {
					if system.Variables[a.Var].Role == annotation.Channel {
						early[place{a.Var, a.Value.Value}] = true
					}
				}
			}
		}
	}
}

// markWaits marks the steps that begin or end a wait for one of some events.
func markWaits(composition *annotation.Composition, events terms.Set, visible []bool) {
	waits := map[int]bool{}
	for _, step := range composition.Steps {
		waits[step.From] = waits[step.From] || step.AwaitsOneOf(events)
	}
	for i, step := range composition.Steps {
		visible[i] = visible[i] || waits[step.From] || waits[step.To]
	}
}

// markTransfers marks the steps that write a variable which may hold some of the field that a term follows, on its way to the other.
func markTransfers(composition *annotation.Composition, t *terms.Term, visible []bool) {
	var holders []annotation.AccessPath
	counts := reachesField(composition, t)
	overlaps := func(p annotation.AccessPath) bool {
		return slices.ContainsFunc(holders, func(h annotation.AccessPath) bool { return h.Contains(p) || p.Contains(h) })
	}
	add := func(p annotation.AccessPath) {
		if !slices.Contains(holders, p) {
			holders = append(holders, p)
		}
	}
	for before := -1; len(holders) > before; {
		before = len(holders)
		for i, step := range composition.Steps {
			for _, f := range step.Fields {
				if slices.Contains(t.T, f.Event) && f.Name == t.From.Path {
					add(f.Path)
				}
			}
			for _, transfer := range step.Transfers {
				if transfer.Kind == annotation.Guesses || slices.ContainsFunc(transfer.From, overlaps) {
					add(transfer.To)
				}
				visible[i] = visible[i] || overlaps(transfer.To) && counts(transfer)
			}
		}
	}
}
