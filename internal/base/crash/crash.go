// Package crash turns a panic into an error, so that a bug costs one result and
// not the whole run. Work that calls panic("oops") under [Catch] gives
// "internal error: oops (at pipeline/verify.go:12)", with the line that panicked.
package crash

import (
	"fmt"
	"path"
	"runtime"
	"strings"
	"sync"
)

// An Error is a panic that was recovered.
type Error struct {
	cause string
	place string // the file and line that raised it
	err   error  // the value of the panic, if that is an error
}

func (e *Error) Error() string { return fmt.Sprintf("internal error: %s (at %s)", e.cause, e.place) }

// Unwrap returns the value of the panic, if that is an error.
func (e *Error) Unwrap() error { return e.err }

// Of returns the error for a value of recover. The deferred function that
// recovered it must call Of, while the stack still shows that line.
func Of(recovered any) *Error {
	if known, ok := recovered.(*Error); ok {
		return known
	}
	calls := make([]uintptr, 32)
	frames, raised := runtime.CallersFrames(calls[:runtime.Callers(0, calls)]), false
	for {
		frame, more := frames.Next()
		if !more || raised && !strings.HasPrefix(frame.Function, "runtime.") {
			place := fmt.Sprintf("%s/%s:%d", path.Base(path.Dir(frame.File)), path.Base(frame.File), frame.Line)
			err, _ := recovered.(error)
			return &Error{fmt.Sprint(recovered), place, err}
		}
		raised = raised || frame.Function == "runtime.gopanic"
	}
}

// Catch returns the error of some work, or an *Error if it panics.
func Catch(work func() error) (err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			err = Of(recovered)
		}
	}()
	return work()
}

// A Bailout is the value of the panic with which Abort unwinds. The checker recovers
// it and returns the cause, so it is an early return and not a crash.
type Bailout struct{ Cause error }

// Abort ends a search or an evaluation of the checker, unless the cause is nil. It
// spares a model's stepper and the recursion of the evaluator an error result.
func Abort(cause error) {
	if cause != nil {
		panic(Bailout{cause})
	}
}

// A Group is a sync.WaitGroup that hands a goroutine's panic on to the one that
// waits, where it can be caught.
type Group struct {
	running sync.WaitGroup
	first   sync.Once
	err     error
}

// Go starts a goroutine.
func (g *Group) Go(work func()) {
	g.running.Go(func() {
		if err := Catch(func() error { work(); return nil }); err != nil {
			g.first.Do(func() { g.err = err })
		}
	})
}

// Wait waits for all goroutines, and panics if one of them did.
func (g *Group) Wait() {
	if g.running.Wait(); g.err != nil {
		panic(g.err)
	}
}
