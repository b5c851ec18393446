// Package reduce answers one question about a process on a small part of its state graph.
//
// Take a flow of 50 calls, whose answers are tested one by one after it. The full graph
// has every order of the calls and every combination of the answers. Three reductions
// leave about ten states for each call:
//
//   - Slicing (slice.go) drops the variables that the question cannot depend on, such as
//     the buffers and colours of other clauses.
//   - Stubborn sets (stubborn.go, conflict.go) let only some branches move in a state, if
//     nothing is lost by letting the others move later. See Valmari, "The state explosion
//     problem", and Valmari and Vogler, "Fair testing and stubborn sets".
//   - Late choice (late.go) picks an answer where it is first read, not where it arrives.
//
// From each of its states, a reduced graph has every sequence of visible steps that the
// full graph has, every assertion that can fail, every deadlock, and a part of every bottom
// strongly connected component. So the analyses run on it unchanged. What costs more to
// preserve is a [Detail], which an analysis asks for once it finds that it needs it.
//
// The package uses these words throughout:
//
//   - A thread is a parallel branch of the process, and a location is one value of its
//     program counter (threads.go).
//   - A command is a transition of the full system, with what it reads and writes
//     (command.go).
//   - A move is a transition of the slice. It may merge several commands (slice.go).
//   - A step is visible if the question can see it, that is, if [Question].Label names it.
//   - A step is approximate if it is one outcome of a condition that the compiler could not
//     evaluate.
package reduce

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Question says what an analysis looks at.
type Question struct {
	// Label returns what the analysis sees of a transition, or "" if it is invisible. Two
	// visible steps keep their order, and are never merged, unless they have the same label.
	Label func(transition int) string
	// Asserts picks the assertions that the analysis evaluates. A run ends at a fatal one.
	Asserts func(annotation.Assertion) bool
	// Reads are the variables that the analysis reads in states.
	Reads []expr.Var
	// Flags are variables that only record what the latest step was, such as the event that it
	// raised. No transition reads them.
	Flags []expr.Var
	// NotesFirst says that the analysis lets no step come between a message and the steps that
	// record which events the message was. Those have the pace annotation.Noting.
	NotesFirst bool
	Keep       Detail
	// Timers, unless nil, limits Time to these transitions and those that may run beside them.
	// Other timers have any length.
	Timers []ctlc.Action
	Bound  Bound
}

// A Bound says how many states a search may take, within the user's limits.
type Bound uint8

// The bounds.
const (
	Unbounded Bound = iota
	Required        // for a detail that the verdict needs; see requiredStates
	Preferred       // for one that may only refine it; see spareStates
)

// A Detail is something that a reduced graph preserves only on request.
type Detail uint16

// The details.
const (
	// ExactRuns preserves what the runs without approximations can reach.
	ExactRuns Detail = 1 << iota
	// Game preserves whether partners and timing can force a step, whatever the outcomes
	// of the approximate steps. Without EarlyChoices, partners know more than they really do.
	Game
	// Time preserves what timers allow, if calls take no time.
	Time
	// SlowCalls, beside Time, lets calls take time.
	SlowCalls
	// Divergence preserves the runs that go on for ever without a visible step.
	Divergence
	// EarlyChoices preserves the step at which a run loses a possible future.
	EarlyChoices
	// Interleavings preserves all orders of steps, which leaves only slicing.
	Interleavings
	// PastFatal preserves what follows a fatal assertion. Without it, that leads to a state with no step.
	PastFatal
	// Variants preserves which messages each step passes on, and at which fault a branch waits.
	Variants
	// Bystanders, beside Time, preserves when the branches that no visible step depends on get their messages.
	Bystanders
)

func (d Detail) has(one Detail) bool { return d&one != 0 }

// A Reducer has what all questions about one system share.
type Reducer struct {
	system   *automata.System
	options  ctlc.Options
	threads  *threads
	commands []*command // by transition
	tests    [][]byte   // by location; see findTests

	states, transitions int // of all searches so far
	spare               int // see spareStates
	firstSize           int // of the first graph
	blame               string
}

// ErrUnstructured says that a system does not have the form that the compiler gives a process.
var ErrUnstructured = errors.New("the model has no branches to reduce")

// New analyses the branches of a system that was compiled from a process. The options
// bound the memory of each search, and the states of all together.
func New(ctx context.Context, system *automata.System, options ctlc.Options) (*Reducer, error) {
	if annotation.Of(system) == nil {
		return nil, ErrUnstructured
	}
	r := &Reducer{system: system, options: options, threads: newThreads(system), spare: spareStates}
	if r.commands = commandsOf(system, r.threads); r.commands == nil {
		return nil, ErrUnstructured
	}
	r.findTests()
	r.threads.findConcurrency(ctx, r.commands)
	if ctx.Err() != nil {
		return nil, &ctlc.LimitError{Cause: context.Cause(ctx)}
	}
	return r, nil
}

// System returns the full system.
func (r *Reducer) System() *automata.System { return r.system }

// Options returns the limits of a search.
func (r *Reducer) Options() ctlc.Options { return r.options }

// Visited counts the states and transitions of all searches so far.
func (r *Reducer) Visited() (states, transitions int) { return r.states, r.transitions }

// A Space is the reduced graph for one question.
type Space struct {
	// System is the slice. Its variables and transitions have the indexes of the full
	// system's, and more may follow. A variable that is sliced away has one value.
	System *automata.System
	// Graph has the slice's states, each with one more word.
	Graph *ctlc.Graph

	slice     *slice
	required  Detail
	preferred []Detail
}

// Keeps reports whether a space preserves a detail. A nil space is the full graph, which
// preserves all.
func (s *Space) Keeps(d Detail) bool {
	switch {
	case s == nil || s.slice.Keep&d == d:
		return true
	case d == PastFatal:
		return !s.slice.stoppedAtFatal
	case d == Variants:
		return !s.slice.merged
	case d == Bystanders:
		return !s.slice.hasInstantMessages
	case d == EarlyChoices:
		return s.slice.choices == nil
	}
	return !s.slice.reducer.threads.concurrent()
}

// Require tells [Reducer.Ask] that the verdict is not known without a detail.
func (s *Space) Require(d Detail) {
	if !s.Keeps(d) {
		s.required |= d
	}
}

// Prefer tells [Reducer.Ask] that a detail could take back a finding, or add a warning.
func (s *Space) Prefer(d Detail) {
	if !s.Keeps(d) {
		s.preferred = append(s.preferred, d)
	}
}

// requiredStates bounds a search for a required detail, unless the user has given a bound.
// Without it, the findings of the earlier search would be reported only once the memory is
// full.
const requiredStates = 1_000_000

// spareStates is what the searches for details that are only preferred may waste. Each may
// use half of what is left, and four times the states of the search before it.
const spareStates = 60_000

// Ask calls an analysis on the reduced graph for a question, and again on a larger graph
// whenever the analysis has called Require or Prefer. The result of the last call counts.
//
// The error is a *ctlc.LimitError if a limit stops the first search, or the search for a
// required detail. In the first case the analysis still gets the part that was found.
func (r *Reducer) Ask(ctx context.Context, q Question, analyse func(*Space) error) error {
	space, limit := r.exploreWithin(ctx, q, q.Bound, r.firstSize)
	if space == nil {
		return limit
	}
	r.firstSize = cmp.Or(r.firstSize, space.Graph.Len())
	var tried Detail
	for space != nil {
		if err := analyse(space); err != nil || limit != nil {
			return cmp.Or(limit, err)
		}
		if space.required != 0 {
			q.Keep |= space.required
			if space, limit = r.exploreWithin(ctx, q, max(q.Bound, Required), space.Graph.Len()); limit != nil {
				return limit
			}
			continue
		}
		preferred, size := space.preferred, space.Graph.Len()
		for space = nil; space == nil && len(preferred) > 0; preferred = preferred[1:] {
			if tried.has(preferred[0]) {
				continue
			}
			next := q
			tried, next.Keep = tried|preferred[0], q.Keep|preferred[0]
			larger, err := r.exploreWithin(ctx, next, Preferred, size)
			switch {
			case err == nil:
				q, space = next, larger
			case ctx.Err() != nil:
				return err
			}
		}
	}
	return nil
}

// exploreWithin bounds a search, given the size of a graph with less detail.
func (r *Reducer) exploreWithin(ctx context.Context, q Question, bound Bound, size int) (*Space, error) {
	most := [...]int{Unbounded: math.MaxInt, Required: cmp.Or(r.options.MaxStates, requiredStates+4*size), Preferred: r.spare/2 + 4*size}[bound]
	space, err := r.explore(ctx, q, most)
	if err != nil && bound == Preferred {
		r.spare /= 2
	}
	return space, err
}
