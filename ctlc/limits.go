package ctlc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/memory"
)

// Options say what a search is for, and which resources it may use.
type Options struct {
	// Task, unless nil, lets the search do no more than some formulas need.
	Task *Task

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

// The limits of Options that a search or an evaluation can reach.
var (
	ErrStateLimit  = errors.New("state limit")
	ErrMemoryLimit = memory.ErrLimit
)

// A LimitError says that a search or an evaluation was cut short.
type LimitError struct {
	// Cause is ErrStateLimit, ErrMemoryLimit, or the error of the context that ended.
	Cause  error
	States int // found until then
}

func (e *LimitError) Error() string {
	text := fmt.Sprint("reached the ", e.Cause)
	switch {
	case errors.Is(e.Cause, context.Canceled):
		text = "interrupted"
	case errors.Is(e.Cause, context.DeadlineExceeded):
		text = "reached the time limit"
	}
	if e.States == 0 {
		return text
	}
	return fmt.Sprintf("%s after %d states", text, e.States)
}

// Unwrap returns the cause.
func (e *LimitError) Unwrap() error { return e.Cause }

// attempt runs work, and returns why it called crash.Abort or panicked, if it did.
func attempt(work func()) (cause error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case crash.Bailout:
			cause = r.Cause
		default:
			cause = crash.Of(r)
		}
	}()
	work()
	return nil
}

// finishes reports whether work ends within the limits. Other errors still abort.
func finishes(work func()) bool {
	cause := attempt(work)
	if !isLimit(cause) {
		crash.Abort(cause)
	}
	return cause == nil
}

// isLimit reports whether a cause is a limit, after which earlier results remain valid.
func isLimit(cause error) bool {
	limits := []error{ErrStateLimit, ErrMemoryLimit, context.Canceled, context.DeadlineExceeded}
	return slices.ContainsFunc(limits, func(limit error) bool { return errors.Is(cause, limit) })
}

// errorOf returns the error that a caller gets for a cause.
func errorOf(cause error, states int) error {
	if _, counted := errors.AsType[*LimitError](cause); !counted && isLimit(cause) {
		return &LimitError{cause, states}
	}
	return cause
}

// misbehaves aborts because the model breaks a rule of its interfaces.
func misbehaves(format string, args ...any) {
	crash.Abort(fmt.Errorf("ctlc: the model "+format, args...))
}
