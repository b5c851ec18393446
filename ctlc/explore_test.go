package ctlc_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// counters is a model with a word for each counter. A step raises one of them,
// modulo the size. The atom "high" holds once the first is at its top.
type counters struct {
	count int
	size  uint64
}

func (m counters) Words() int              { return m.count }
func (m counters) Initial(out *ctlc.Steps) { out.Add(ctlc.Rest, make(ctlc.State, m.count)) }

func (m counters) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) {
		for i, value := range from {
			out.Add(ctlc.Action(i), from)[i] = (value + 1) % m.size
		}
	}
}

func (m counters) Atom(name string) (func(ctlc.State) bool, bool) {
	test, ok := map[string]func(ctlc.State) bool{
		"high":  func(s ctlc.State) bool { return s[0] == m.size-1 },
		"any":   func(s ctlc.State) bool { return slices.Contains(s, m.size-1) },
		"three": func(s ctlc.State) bool { return s[0] == 3 },
		"start": func(s ctlc.State) bool { return slices.Max(s) == 0 },
		"never": func(ctlc.State) bool { return false },
	}[name]
	return test, ok
}

func (m counters) Actions(string) (func(ctlc.Action) bool, bool) { return nil, false }

// plainSearch is the textbook breadth-first search.
func plainSearch(m ctlc.Model) (order []ctlc.State, successors [][]ctlc.ID) {
	numbers := map[[8]uint64]ctlc.ID{}
	number := func(steps *ctlc.Steps) (ids []ctlc.ID) {
		for i := range steps.Len() {
			_, state := steps.At(i)
			var key [8]uint64
			copy(key[:], state)
			if _, ok := numbers[key]; !ok {
				numbers[key] = ctlc.ID(len(order))
				order = append(order, slices.Clone(state))
			}
			ids = append(ids, numbers[key])
		}
		steps.Reset()
		return ids
	}
	var steps ctlc.Steps
	m.Initial(&steps)
	number(&steps)
	for i := 0; i < len(order); i++ {
		m.Stepper()(order[i], &steps)
		successors = append(successors, number(&steps))
	}
	return order, successors
}

func TestNumberingIsBreadthFirstOnAnyThreads(t *testing.T) {
	for _, m := range []counters{{1, 1}, {1, 20000}, {2, 150}, {6, 6}} {
		order, successors := plainSearch(m)
		for _, threads := range []int{1, 2, 7} {
			g := must(ctlc.Explore(t.Context(), m, ctlc.Options{Threads: threads}))
			if g.Len() != len(order) || g.Transitions() != m.count*len(order) || g.Firings()[0] != len(order) || !g.Complete() {
				t.Fatalf("%v on %d threads: %d states, %d transitions", m, threads, g.Len(), g.Transitions())
			}
			for id := range ctlc.ID(len(order)) {
				found, _ := g.Find(order[id])
				if found != id || !slices.Equal(g.State(id), order[id]) || !slices.Equal(g.Successors(id), successors[id]) {
					t.Fatalf("%v on %d threads: state %d differs", m, threads, id)
				}
				if !slices.Contains(g.Predecessors(successors[id][0]), id) || len(g.Predecessors(id)) != m.count {
					t.Fatalf("%v on %d threads: wrong predecessors at state %d", m, threads, id)
				}
			}
		}
	}
}

func limitOf(err error) error {
	if limit, ok := errors.AsType[*ctlc.LimitError](err); ok {
		return limit.Cause
	}
	return nil
}

// exploreFor returns the checker for a task, and the limit of its search.
func exploreFor(ctx context.Context, m ctlc.Model, task ctlc.Task, options ctlc.Options) (*ctlc.Checker, error) {
	options.Task = &task
	graph, limit := ctlc.Explore(ctx, m, options)
	return must(ctlc.NewChecker(ctx, graph, task.Reading)), limit
}

func TestStateLimitIsExact(t *testing.T) {
	if _, err := ctlc.Explore(t.Context(), counters{2, 10}, ctlc.Options{MaxStates: 100}); err != nil {
		t.Error(err)
	}
	g, err := ctlc.Explore(t.Context(), counters{2, 10}, ctlc.Options{MaxStates: 99})
	if g.Len() != 99 || g.Complete() || fmt.Sprint(err) != "reached the state limit after 99 states" {
		t.Errorf("%d states, %v", g.Len(), err)
	}
}

// outcomes returns what a search decides, with the lengths of its traces.
func outcomes(ctx context.Context, m ctlc.Model, task ctlc.Task, options ctlc.Options, texts ...string) (*ctlc.Graph, []string, error) {
	for _, text := range texts {
		task.Formulas = append(task.Formulas, parse(text))
	}
	checker, limit := exploreFor(ctx, m, task, options)
	var results []string
	for _, f := range task.Formulas {
		verdict, err := checker.Check(f)
		if err != nil {
			results = append(results, fmt.Sprint(limitOf(err)))
		} else if trace := must(checker.Trace(f)); trace != nil {
			results = append(results, fmt.Sprint(verdict.Holds, len(trace.Steps)-1))
		} else {
			results = append(results, fmt.Sprint(verdict.Holds))
		}
	}
	return checker.Graph(), results, limitOf(limit)
}

func TestLimitsKeepWhatWasDecided(t *testing.T) {
	huge := counters{4, 1 << 20}
	for limit, options := range map[error]ctlc.Options{
		ctlc.ErrStateLimit: {MaxStates: 30000}, ctlc.ErrMemoryLimit: {MaxMemory: 2 << 20}, context.Canceled: {},
	} {
		var sizes []int
		for _, options.Threads = range []int{1, 3} {
			ctx, cancel := context.WithCancel(t.Context())
			if errors.Is(limit, context.Canceled) {
				options.Progress = func(int) { cancel() }
			}
			g, got, reached := outcomes(ctx, huge, ctlc.Task{}, options, "AG !three", "AG !high", "EF three", "EF high", "!high")
			want := []string{"false 3", limit.Error(), "true 3", limit.Error(), "true 0"}
			if !errors.Is(reached, limit) || !slices.Equal(got, want) {
				t.Errorf("at the %s: got %q, %q", limit, reached, got)
			}
			sizes = append(sizes, g.Len())
			cancel()
		}
		if !errors.Is(limit, context.Canceled) && sizes[0] != sizes[1] {
			t.Errorf("the %s depends on the threads: %d states", limit, sizes)
		}
	}
}

// endless has more initial states, and more steps from each, than any limit allows.
type endless struct {
	counters
	initial bool
}

func (m endless) Initial(out *ctlc.Steps) {
	out.Add(ctlc.Rest, ctlc.State{0})
	for i := uint64(1); m.initial; i++ {
		out.Add(ctlc.Rest, ctlc.State{i})
	}
}

func (m endless) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) {
		for {
			out.Add(0, from)
		}
	}
}

// pondering never adds a step.
type pondering struct{ counters }

func (pondering) Initial(out *ctlc.Steps) {
	for {
		out.Poll()
	}
}

func TestPollEndsAModelThatAddsNothing(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if g, err := ctlc.Explore(ctx, pondering{counters{1, 1}}, ctlc.Options{}); g.Complete() || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestLimitsReachIntoTheModel(t *testing.T) {
	expired, cancel := context.WithDeadline(t.Context(), time.Now())
	defer cancel()
	for _, initial := range []bool{true, false} {
		m := endless{counters{1, 1}, initial}
		if _, err := ctlc.Explore(t.Context(), m, ctlc.Options{MaxMemory: 4 << 20}); !errors.Is(err, ctlc.ErrMemoryLimit) {
			t.Errorf("got %v", err)
		}
		if _, err := ctlc.Explore(expired, m, ctlc.Options{}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	}
	_, got, _ := outcomes(t.Context(), endless{counters{1, 1}, true}, ctlc.Task{}, ctlc.Options{MaxStates: 2}, "!three", "!high")
	if want := []string{"state limit", "false 0"}; !slices.Equal(got, want) {
		t.Errorf("with some initial states missing: got %q", got)
	}
}

func TestStepsAreKeptOnlyIfNeeded(t *testing.T) {
	for text, want := range map[string]bool{"AG !never and EF high": false, "AG(high -> EF three)": true, "AF high": true} {
		g, _, _ := outcomes(t.Context(), counters{2, 5}, ctlc.Task{}, ctlc.Options{}, text)
		if kept := len(g.Successors(0)) > 0; kept != want || g.Len() != 25 || g.Transitions() != 50 {
			t.Errorf("%s: steps kept: %t; %d states, %d transitions", text, kept, g.Len(), g.Transitions())
		}
	}
	checker := must(exploreFor(t.Context(), counters{2, 5}, ctlc.Task{}, ctlc.Options{}))
	if _, err := checker.Check(parse("AF high")); err == nil {
		t.Error("AF was decided without steps")
	}
	if got := checker.Graph().PathTo(4).Steps; !reflect.DeepEqual(got[1:], []ctlc.Step{
		{State: ctlc.State{1, 0}, Link: ctlc.Transition, Action: 0}, {State: ctlc.State{1, 1}, Link: ctlc.Transition, Action: 1},
	}) {
		t.Errorf("got the path %v", got)
	}
}

func TestStopEarly(t *testing.T) {
	for text, want := range map[string]string{"AG !three": "false 3", "AF three": "false 5", "EF(three and EX high)": "true 4"} {
		g, got, limit := outcomes(t.Context(), counters{8, 5}, ctlc.Task{StopEarly: true}, ctlc.Options{}, text)
		if got[0] != want || limit != nil || g.Len() > 5000 {
			t.Errorf("%s: got %s after %d states", text, got, g.Len())
		}
	}
	g, got, _ := outcomes(t.Context(), counters{3, 9}, ctlc.Task{StopEarly: true}, ctlc.Options{}, "AG !three", "AG !never")
	if !slices.Equal(got, []string{"false 3", "true"}) || g.Len() != 729 {
		t.Errorf("got %s after %d states", got, g.Len())
	}
}

// zigzag starts in every value of one counter, and goes 2, size-2, 1, size-1, 0. No
// pass over its states in order follows that for more than two steps.
type zigzag struct{ counters }

func (m zigzag) Initial(out *ctlc.Steps) {
	for value := range m.size {
		out.Add(ctlc.Rest, ctlc.State{value})
	}
}

func (m zigzag) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) {
		out.Add(1, ctlc.State{(m.size - from[0] - from[0]/(m.size/2)) % m.size})
	}
}

// Only the way to the start needs predecessors, for which the lower limit has no room.
func TestEvaluationStopsAtTheMemoryLimit(t *testing.T) {
	for bytes, first := range map[int64]string{9 << 18: "memory limit", 4 << 20: "true"} {
		_, got, limit := outcomes(t.Context(), zigzag{counters{1, 1 << 16}}, ctlc.Task{}, ctlc.Options{MaxMemory: bytes},
			"AG EF start", "AG (high -> EX start)", "AG !never")
		if limit != nil || !slices.Equal(got, []string{first, "true", "true"}) {
			t.Errorf("in %d bytes: got %q, %q", bytes, got, limit)
		}
	}
}

// sorted is counters up to their order.
type sorted struct{ counters }

func (sorted) Canonicaliser() func(ctlc.State) { return slices.Sort[ctlc.State] }

func TestSymmetricTracesAreRealRuns(t *testing.T) {
	m := sorted{counters{3, 4}}
	for _, text := range []string{"AG !any", "AF never", "AG(any -> AF !any)", "LTL F G any"} {
		f := parse(text)
		checker := must(exploreFor(t.Context(), m, ctlc.Task{Formulas: []*formula.Formula{f}}, ctlc.Options{}))
		if got := checker.Graph().Len(); got != 20 { // the multisets of 3 from 4
			t.Errorf("%d orbits", got)
		}
		trace, state := must(checker.Trace(f)), make(ctlc.State, 3)
		for i, step := range trace.Steps[1:] {
			if state[step.Action] = (state[step.Action] + 1) % 4; !slices.Equal(state, step.State) {
				t.Fatalf("%s: step %d leads to %v, not %v", text, i+1, state, step.State)
			}
		}
		if trace.Loop >= 0 && !slices.Equal(state, trace.Steps[trace.Loop].State) {
			t.Errorf("%s: the loop does not close", text)
		}
	}
}

func TestLongRunsNeedNoStack(t *testing.T) {
	_, got, _ := outcomes(t.Context(), counters{1, 200000}, ctlc.Task{}, ctlc.Options{}, "AF never", "LTL F G high", "AG AF high")
	if want := []string{"false 200000", "false 200000", "true"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func BenchmarkExplore(b *testing.B) {
	for name, m := range map[string]counters{"tiny": {3, 8}, "thin": {1, 1 << 20}, "wide": {5, 16}} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			states := 0
			for b.Loop() {
				states += must(ctlc.Explore(b.Context(), m, ctlc.Options{})).Len()
			}
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		})
	}
}

// watched is counters, each of which an agent named by its number sees.
type watched struct{ counters }

func (m watched) Group(string) ([]string, bool) { return []string{"0", "1"}, true }

func (m watched) View(agent string) (ctlc.View, bool) {
	mask := make(ctlc.State, m.count)
	mask[agent[0]-'0'] = map[bool]uint64{true: 0xff, false: ^uint64(0)}[agent == "0"] // few bits, or many
	return ctlc.View{Mask: mask}, true
}

// Large graphs are evaluated in parallel, and group their states in other ways.
func TestEvaluationOfALargeGraph(t *testing.T) {
	const size = 35
	high, anyHigh := formula.Atom("high"), formula.Atom("any")
	g := must(ctlc.Explore(t.Context(), watched{counters{3, size}}, ctlc.Options{Threads: 3}))
	checker := must(ctlc.NewChecker(t.Context(), g, ctlc.Standard))
	for f, holds := range map[*formula.Formula]func(ctlc.State) bool{
		formula.Named(formula.OpK, "0", anyHigh):   func(s ctlc.State) bool { return s[0] == size-1 },
		formula.Named(formula.OpK, "1", anyHigh):   func(s ctlc.State) bool { return s[1] == size-1 },
		formula.Named(formula.OpDK, "g", anyHigh):  func(s ctlc.State) bool { return max(s[0], s[1]) == size-1 },
		formula.Named(formula.OpGCK, "g", anyHigh): func(ctlc.State) bool { return false },
		formula.New(formula.OpEX, high):            func(s ctlc.State) bool { return s[0] >= size-2 },
		formula.New(formula.OpEG, high):            func(s ctlc.State) bool { return s[0] == size-1 },
	} {
		set := make([]bool, g.Len())
		for id := range must(checker.Where(f)) {
			set[id] = true
		}
		for id := range ctlc.ID(g.Len()) {
			if set[id] != holds(g.State(id)) {
				t.Fatalf("%s is %t in %v", f, set[id], g.State(id))
			}
		}
	}
}
