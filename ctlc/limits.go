package ctlc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/troth-verify/troth/internal/memory"
)

// Options are the resources that a search may use.
type Options struct {
	Threads   int   // 0 means one for each core
	MaxStates int   // 0 means as many as fit
	MaxMemory int64 // in bytes; 0 means most of what the machine or container has left
	// Progress, unless nil, is told the number of states found now and then,
	// by one thread at a time.
	Progress func(states int)
}

// maxStates is the most that an ID can number.
const maxStates = math.MaxInt32 &^ (pageSize - 1)

func (o Options) withDefaults() Options {
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	// More threads than this only queue up to commit their batches.
	o.Threads = min(o.Threads, 64)
	if o.MaxStates <= 0 || o.MaxStates > maxStates {
		o.MaxStates = maxStates
	}
	if o.MaxMemory <= 0 {
		o.MaxMemory = memory.Default()
	}
	return o
}

// A Limit is a reason to stop before the answer is known.
type Limit string

// The limits.
const (
	StateLimit  Limit = "state limit"
	MemoryLimit Limit = "memory limit"
	TimeLimit   Limit = "time limit"
	Interrupted Limit = "interruption"
)

// A LimitError says that a search or an evaluation was cut short.
type LimitError struct {
	Limit  Limit
	States int // found until then
}

func (e *LimitError) Error() string {
	if e.Limit == Interrupted {
		return fmt.Sprintf("interrupted after %d states", e.States)
	}
	return fmt.Sprintf("reached the %s after %d states", e.Limit, e.States)
}

// Unwrap lets errors.Is find the error of the context that ended.
func (e *LimitError) Unwrap() error {
	switch e.Limit {
	case TimeLimit:
		return context.DeadlineExceeded
	case Interrupted:
		return context.Canceled
	default:
		return nil
	}
}

// ContextLimit tells why a context has ended, and is empty if it has not.
func ContextLimit(ctx context.Context) Limit {
	switch err := ctx.Err(); {
	case err == nil:
		return ""
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	default:
		return Interrupted
	}
}

// abort unwinds to the nearest call of attempt, unless the limit is empty. It
// spares a model's stepper and the recursion of the evaluator an error result.
func abort(limit Limit) {
	if limit != "" {
		panic(limit)
	}
}

// attempt runs work, and returns the limit at which it aborted, if any.
func attempt(work func()) (limit Limit) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case Limit:
			limit = r
		default:
			panic(r)
		}
	}()
	work()
	return ""
}
