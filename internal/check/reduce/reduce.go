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
	// Label returns what the analysis sees of a transition, or "" if that is invisible.
	// Visible steps keep their order, and only steps with the same label are merged.
	Label func(transition int) string
	// Asserts picks the assertions that it evaluates. A run ends for it at a fatal one.
	Asserts func(annotation.Assertion) bool
	// Reads are the variables that it reads in states.
	Reads []expr.Var
	// Flags are variables that tell only of the latest step, and that no transition reads.
	Flags []expr.Var
	Keep  Detail
}

// A Detail is something that a reduced graph preserves only on request.
type Detail uint8

// The details.
const (
	// ExactRuns preserves what the runs without approximations can reach.
	ExactRuns Detail = 1 << iota
	// Game preserves whether partners and timing can force a step, whichever way the
	// approximations go. It includes EarlyChoices.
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
)

func (d Detail) has(one Detail) bool { return d&one != 0 }

// A Reducer has what all questions about one system share.
type Reducer struct {
	system   *automata.System
	options  ctlc.Options
	threads  *threads
	commands []*command // by transition

	states, transitions int // of all searches so far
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
	r := &Reducer{system: system, options: options, threads: newThreads(system)}
	if r.commands = commandsOf(system, r.threads); r.commands == nil {
		return nil, ErrUnstructured
	}
	r.threads.relate(ctx, r.commands)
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

	slice               *slice
	required, preferred Detail
}

// Keeps reports whether a space preserves a detail. A nil space stands for the full graph.
func (s *Space) Keeps(d Detail) bool {
	switch {
	case s == nil || s.slice.Keep&d == d:
		return true
	case d == EarlyChoices:
		return s.slice.choices == nil
	}
	return !s.slice.reducer.threads.concurrent() && (!d.has(Game) || s.slice.choices == nil)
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
		s.preferred |= d
	}
}

// preferenceBudget bounds the states of a search for a detail that is only preferred.
const preferenceBudget = 30_000

// Ask calls an analysis on the reduced graph for a question, and again on a larger one
// whenever it has asked for more detail. The last call counts. If a limit stops the first
// search, the analysis gets the part that was found, and the error is a *ctlc.LimitError.
// So it is if a required detail is out of reach.
func (r *Reducer) Ask(ctx context.Context, q Question, analyse func(*Space) error) error {
	space, limit := r.explore(ctx, q, math.MaxInt)
	if space == nil {
		return limit
	}
	for {
		if err := cmp.Or(analyse(space), limit); err != nil {
			return err
		}
		next, most := q, math.MaxInt
		switch {
		case space.required != 0:
			next.Keep |= space.required
		case space.preferred != 0:
			next.Keep |= space.preferred
			most = preferenceBudget + 4*space.Graph.Len()
		default:
			return nil
		}
		larger, err := r.explore(ctx, next, most)
		if err != nil && (space.required != 0 || ctx.Err() != nil) {
			return err
		} else if err != nil {
			return nil
		}
		q, space = next, larger
	}
}
