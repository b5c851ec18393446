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

// checkpoints keep what the work on a file has proved so far, in case a limit ends it
// without a result. The context carries them, since any stage may add one.
type checkpoints struct {
	latest atomic.Pointer[func() report.Result]
	// compiling is set while a process is being compiled, and stays so after a limit.
	compiling atomic.Pointer[compiler.Source]
	// searching is set once the work has reached the checker.
	searching *atomic.Bool
	// The work alone touches these; see track.
	tracked *report.Result
	finish  func(*report.Result)
}

type checkpointsKey struct{}

func withCheckpoints(ctx context.Context) (context.Context, *checkpoints) {
	c := &checkpoints{searching: checkpointsOf(ctx).searching}
	return context.WithValue(ctx, checkpointsKey{}, c), c
}

// checkpointsOf returns some that nothing reads if the context has none.
func checkpointsOf(ctx context.Context) *checkpoints {
	if c, ok := ctx.Value(checkpointsKey{}).(*checkpoints); ok {
		return c
	}
	return &checkpoints{searching: new(atomic.Bool)}
}

// fallBackOn says how to make the result if the work gets no further.
func fallBackOn(ctx context.Context, result func() report.Result) {
	checkpointsOf(ctx).latest.Store(&result)
}

// noteSearch says that the work has reached the checker.
func noteSearch(ctx context.Context) { checkpointsOf(ctx).searching.Store(true) }

// track names the result that the work fills in.
func track(ctx context.Context, result *report.Result) { checkpointsOf(ctx).tracked = result }

// finishWith says what has to be done to a checkpoint before it is shown.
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

// whileCompiling returns what follows the name of a limit that came while a process, which
// may be nil, was being compiled. An interrupt needs no cause.
func whileCompiling(ctx context.Context, process *compiler.Source) string {
	if process == nil || process.Process == nil || errors.Is(ctx.Err(), context.Canceled) {
		return ""
	}
	heaviest := process.Heaviest()
	return fmt.Sprintf(" while compiling, most likely because the <%s> on %s %s; %s, or raise the limit",
		heaviest.Element, source.LineOf(heaviest.Pos), heaviest.Size, heaviest.Advice)
}
