package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/report"
)

// checkpoints keep what the work on a file has proved so far, in case a limit ends the work
// before it returns a result. The work names its result with track, and calls checkpoint after
// each stage. If the work is abandoned, input.run reports the latest checkpoint. The context
// carries the checkpoints, since any stage may add one.
type checkpoints struct {
	latest atomic.Pointer[func() report.Result]
	// compiling is set while a process is being compiled, and stays so after a limit.
	compiling atomic.Pointer[compiler.Source]
	// searching is set once the work has reached the checker.
	searching *atomic.Bool
	// Only the goroutine that does the work touches these; see track.
	tracked *report.Result
	finish  func(*report.Result)
}

type checkpointsKey struct{}

func withCheckpoints(ctx context.Context) (context.Context, *checkpoints) {
	c := &checkpoints{searching: checkpointsOf(ctx).searching}
	return context.WithValue(ctx, checkpointsKey{}, c), c
}

// checkpointsOf returns the checkpoints of a context. If it has none, the result is a dummy
// that nothing reads.
func checkpointsOf(ctx context.Context) *checkpoints {
	if c, ok := ctx.Value(checkpointsKey{}).(*checkpoints); ok {
		return c
	}
	return &checkpoints{searching: new(atomic.Bool)}
}

// fallBackOn sets the function that makes the result if the work gets no further.
func fallBackOn(ctx context.Context, result func() report.Result) {
	checkpointsOf(ctx).latest.Store(&result)
}

// noteSearch says that the work has reached the checker.
func noteSearch(ctx context.Context) { checkpointsOf(ctx).searching.Store(true) }

// track names the result that the work fills in.
func track(ctx context.Context, result *report.Result) { checkpointsOf(ctx).tracked = result }

// finishWith sets a function that completes a checkpoint before it is reported.
func finishWith(ctx context.Context, finish func(*report.Result)) { checkpointsOf(ctx).finish = finish }

// checkpoint keeps a copy of the tracked result. Only the goroutine that fills it in may call it.
func checkpoint(ctx context.Context) {
	c := checkpointsOf(ctx)
	if c.tracked == nil {
		return
	}
	r, finish := *c.tracked, c.finish
	r.Findings, r.Properties, r.Assumptions = slices.Clone(r.Findings), slices.Clone(r.Properties), slices.Clone(r.Assumptions)
	r.Clauses, r.Terms = slices.Clone(r.Clauses), slices.Clone(r.Terms)
	for i := range r.Findings {
		r.Findings[i].Trace, r.Findings[i].Also = slices.Clone(r.Findings[i].Trace), slices.Clone(r.Findings[i].Also)
	}
	for i := range r.Properties {
		r.Properties[i].Trace = slices.Clone(r.Properties[i].Trace)
	}
	fallBackOn(ctx, func() report.Result {
		if finish != nil {
			finish(&r)
		}
		return r
	})
}

// last returns the result of the latest checkpoint, or an empty one.
func (c *checkpoints) last(path string) report.Result {
	result := report.Result{File: path}
	if latest := c.latest.Load(); latest != nil {
		// It may read a file, for which there may be no memory.
		_ = crash.Catch(func() error { result = (*latest)(); return nil })
	}
	return result
}

// whileCompiling returns the explanation that follows the name of a limit, if the limit was
// reached while a process was being compiled. It returns "" if the process is nil, and after an
// interrupt.
func whileCompiling(ctx context.Context, process *compiler.Source) string {
	if process == nil || process.Process == nil || errors.Is(ctx.Err(), context.Canceled) {
		return ""
	}
	heaviest := process.Heaviest()
	return fmt.Sprintf(" while compiling, most likely because the <%s> on %s %s; %s, or raise the limit",
		heaviest.Element, source.LineOf(heaviest.Pos), heaviest.Size, heaviest.Advice)
}
