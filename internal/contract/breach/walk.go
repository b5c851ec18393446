package breach

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// mostSteps is how far a walk goes beyond the run that it was given. It ends a walk round a loop.
const mostSteps = 200

// A Simulator runs a system that was compiled from a process.
type Simulator struct {
	system      *automata.System
	composition *annotation.Composition
	leaving     map[location][]ctlc.Action
	// joins has, for each branch, the steps of other branches that move it: the end of the flow
	// or scope around it is among them.
	joins map[expr.Var][]ctlc.Action
}

// A location is a branch's program counter with one of its values.
type location struct {
	channel expr.Var
	value   int
}

// NewSimulator indexes the steps of a system.
func NewSimulator(system *automata.System) *Simulator {
	s := &Simulator{system, annotation.Of(system), map[location][]ctlc.Action{}, map[expr.Var][]ctlc.Action{}}
	for action := range ctlc.Action(len(system.Transitions)) {
		from := s.source(action)
		s.leaving[from] = append(s.leaving[from], action)
		for _, a := range system.Transitions[action].Assignments {
			if a.Var != from.channel && system.Variables[a.Var].Role == annotation.Channel && s.reads(action, a.Var) {
				s.joins[a.Var] = append(s.joins[a.Var], action)
			}
		}
	}
	return s
}

func (s *Simulator) reads(action ctlc.Action, v expr.Var) bool {
	for read := range s.system.Transitions[action].Guard.Variables() {
		if read == v {
			return true
		}
	}
	return false
}

func (s *Simulator) source(action ctlc.Action) location {
	l := s.composition.Locations[s.composition.Steps[action].From]
	return location{l.Channel, l.Value}
}

// isChoice reports whether some run can go another way from where a step starts. A way on which
// the engine raises a fault, such as missingReply, does not count: it has a finding of its own.
func (s *Simulator) isChoice(action ctlc.Action) bool {
	return slices.ContainsFunc(s.leaving[s.source(action)], func(other ctlc.Action) bool {
		step := s.composition.Steps[other]
		return step.To != s.composition.Steps[action].To && !slices.ContainsFunc(step.Assertions, func(a annotation.Assertion) bool { return a.Fatal })
	})
}

// A walk is a run that can be extended, along the branch that took its last step.
type walk struct {
	*Simulator
	run    []ctlc.Action
	values []int
	// followed has that branch, and those that it has started or ended since, the latest last.
	followed []expr.Var
	spare    int // steps
}

func (s *Simulator) replay(run []ctlc.Action) *walk {
	w := &walk{Simulator: s, values: lists.Map(s.system.Variables, func(v automata.Variable) int { return v.Initial }), spare: mostSteps}
	for _, action := range run {
		w.followed = w.followed[:0]
		w.take(action)
	}
	return w
}

// take makes a step, and follows the branches that the step moves.
func (w *walk) take(action ctlc.Action) {
	follow := func(channel expr.Var) {
		w.followed = append(slices.DeleteFunc(w.followed, func(v expr.Var) bool { return v == channel }), channel)
	}
	for _, channel := range slices.Backward(w.apply(action)) {
		follow(channel)
	}
	follow(w.composition.Locations[w.composition.Steps[action].To].Channel)
}

// apply makes a step, and returns the branches that it moves.
func (w *walk) apply(action ctlc.Action) (moved []expr.Var) {
	assignments := w.system.Transitions[action].Assignments
	for i, value := range lists.Map(assignments, func(a expr.Assignment) int { return packed.Eval(a.Value, w.values) }) {
		v := assignments[i].Var
		if w.system.Variables[v].Role == annotation.Channel && w.values[v] != value {
			moved = append(moved, v)
		}
		w.values[v] = value
	}
	w.run = append(w.run, action)
	return moved
}

// follows reports whether a step belongs to a followed branch, or joins one.
func (w *walk) follows(action ctlc.Action) bool {
	return slices.ContainsFunc(w.followed, func(channel expr.Var) bool {
		return w.source(action).channel == channel || slices.Contains(w.joins[channel], action)
	})
}

func (w *walk) enabled(action ctlc.Action) bool {
	return packed.Eval(w.system.Transitions[action].Guard, w.values) != 0
}

// races reports whether a step ends a timer while another timer runs, or while another branch has
// work to do. A walk has no clocks, so it cannot tell whether that timer ever fires.
func (w *walk) races(action ctlc.Action) bool {
	if w.composition.Steps[action].Timing.Timer == 0 {
		return false
	}
	rival := func(other ctlc.Action) bool {
		timing := w.composition.Steps[other].Timing
		works := w.source(other) != w.source(action) && !w.waits(other) && timing.Pace != annotation.Optional
		return (works || timing.Timer != 0) && w.system.Transitions[other].Origin != w.system.Transitions[action].Origin && w.enabled(other)
	}
	for v, value := range w.values {
		if slices.ContainsFunc(w.leaving[location{expr.Var(v), value}], rival) {
			return true
		}
	}
	return false
}

// options returns the enabled steps of one followed branch. A branch that has work to do
// comes before one that waits.
func (w *walk) options() (waiting []ctlc.Action) {
	for _, channel := range slices.Backward(w.followed) {
		options := lists.Filter(w.leaving[location{channel, w.values[channel]}], w.enabled)
		if options == nil {
			options = lists.Filter(w.joins[channel], w.enabled)
		}
		if options != nil && !slices.ContainsFunc(options, w.waits) {
			return options
		} else if waiting == nil {
			waiting = options
		}
	}
	return waiting
}

// waits reports whether a step needs a message from outside, or an alarm.
func (s *Simulator) waits(action ctlc.Action) bool {
	pace := s.composition.Steps[action].Timing.Pace
	return pace == annotation.Outside || pace == annotation.Alarm
}

// advance makes the plainest step that is possible, and reports whether there was one.
func (w *walk) advance() bool {
	options := slices.DeleteFunc(w.options(), w.races)
	if w.spare--; len(options) == 0 || w.spare < 0 {
		return false
	}
	oddness := func(a ctlc.Action) int {
		return len(w.system.Transitions[a].Assumptions) + len(w.composition.Steps[a].Assertions)
	}
	w.take(slices.MinFunc(options, func(a, b ctlc.Action) int { return oddness(a) - oddness(b) }))
	return true
}
