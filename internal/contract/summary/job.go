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
	*indexedGraph
	ctx   context.Context
	spare int64 // bytes
	limit error // the limit that it has reached, if any
}

// stops reports whether the job must end, now that it holds some bytes.
func (j *job) stops(bytes int64) bool {
	if j.limit = cmp.Or(j.limit, j.ctx.Err()); j.limit == nil && bytes > j.spare {
		j.limit = ctlc.ErrMemoryLimit
	}
	return j.limit != nil
}

// inParallel does some jobs side by side, each with its thread's part of the memory.
// One that needs more is done again alone, so that the number of threads changes
// no result. It returns the limit that a job has reached even so.
func (r *indexedGraph) inParallel(ctx context.Context, options ctlc.Options, jobs int, work func(j *job, index int)) error {
	threads := min(cmp.Or(options.Threads, runtime.GOMAXPROCS(0)), jobs)
	spare := cmp.Or(options.MaxMemory, memory.Default()) - r.bytes()
	attempt := func(index int, spare int64) error {
		j := &job{indexedGraph: r, ctx: ctx, spare: spare}
		work(j, index)
		return j.limit
	}

	limits := make([]error, jobs)
	var workers crash.Group
	for first := range threads {
		workers.Go(func() {
			var limit error
			for i := first; i < jobs; i += threads {
				if limit == nil {
					limit = attempt(i, spare/int64(threads))
				}
				limits[i] = limit
			}
		})
	}
	workers.Wait()
	for i, limit := range limits {
		if threads > 1 && errors.Is(limit, ctlc.ErrMemoryLimit) {
			limit = attempt(i, spare)
		}
		if limit != nil {
			return limit
		}
	}
	return nil
}

// bytes is about what the graph takes: its states with their index, and its steps.
func (r *indexedGraph) bytes() int64 {
	return int64(r.graph.Len())*int64(8*len(r.graph.State(0))+16) + 8*int64(r.graph.Transitions())
}
