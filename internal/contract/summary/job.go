package summary

import (
	"cmp"
	"context"
	"errors"
	"runtime"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/memory"
)

// A job is the work on one clause, with the limits that can cut it short.
type job struct {
	*runs
	ctx   context.Context
	spare int64 // bytes
	cause error // the limit that it has reached, if any
}

// stops reports whether the job must end, now that it holds some bytes.
func (j *job) stops(bytes int64) bool {
	if j.cause = cmp.Or(j.cause, j.ctx.Err()); j.cause == nil && bytes > j.spare {
		j.cause = ctlc.ErrMemoryLimit
	}
	return j.cause != nil
}

// share does some jobs side by side, each with its thread's part of the memory.
// One that needs more is done again alone, so that the number of threads changes
// no result. It returns the limit that a job has reached even so.
func (r *runs) share(ctx context.Context, options ctlc.Options, jobs int, work func(j *job, index int)) error {
	threads := min(cmp.Or(options.Threads, runtime.GOMAXPROCS(0)), jobs)
	spare := cmp.Or(options.MaxMemory, memory.Default()) - r.bytes()
	attempt := func(index int, spare int64) error {
		j := &job{runs: r, ctx: ctx, spare: spare}
		work(j, index)
		return j.cause
	}

	causes := make([]error, jobs)
	var workers crash.Group
	for first := range threads {
		workers.Go(func() {
			var cause error
			for i := first; i < jobs; i += threads {
				if cause == nil {
					cause = attempt(i, spare/int64(threads))
				}
				causes[i] = cause
			}
		})
	}
	workers.Wait()
	for i, cause := range causes {
		if threads > 1 && errors.Is(cause, ctlc.ErrMemoryLimit) {
			cause = attempt(i, spare)
		}
		if cause != nil {
			return cause
		}
	}
	return nil
}

// bytes is about what the graph takes: its states with their index, and its steps.
func (r *runs) bytes() int64 {
	return int64(r.graph.Len())*int64(8*len(r.graph.State(0))+16) + 8*int64(r.graph.Transitions())
}
