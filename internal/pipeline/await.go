package pipeline

import (
	"context"
	"errors"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/memory"
)

// Each long loop looks at its context, so work normally returns by itself soon after a
// limit, with all that it has found. These are the times after which it is left behind.
const (
	// Each long loop polls its context, so work normally returns soon after a limit, with all that
	// it has found. These are the grace periods after which it is abandoned instead.
	stageGrace = 500 * time.Millisecond
	// fileGrace is longer, since a file's work may itself wait for a stage.
	fileGrace = 800 * time.Millisecond
)

// Await runs some work and returns its result, with a panic turned into an error. If the
// context ends and the work does not return soon, Await returns a *ctlc.LimitError and leaves
// the work running.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	return await(ctx, stageGrace, func() bool { return false }, work)
}

// await is Await with a given grace period. If patient returns true when that period ends,
// await goes on waiting for the work.
func await[T any](ctx context.Context, grace time.Duration, patient func() bool, work func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		done <- crash.Catch(func() (err error) {
			value, err = work()
			return err
		})
	}()
	late := make(chan struct{})
	giveUp := func() {
		if !patient() {
			close(late)
		}
	}
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, giveUp) })()
	select {
	case err := <-done:
		return value, asLimit(err)
	case <-late:
	case <-memory.Overrun(ctx):
	}
	return none, &ctlc.LimitError{Cause: ctx.Err()}
}

// withinLimits does the work on one file under --timeout and --max-memory.
func withinLimits[T any](ctx context.Context, options *Options, work func(context.Context) (T, error)) (T, error) {
	ctx, done := memory.Watch(ctx)
	ctx, cancel := options.withTimeout(ctx)
	defer cancel()
	// After an interrupt, all that a search has found is worth the wait. A second one ends the program.
	patient := func() bool { return errors.Is(ctx.Err(), context.Canceled) && checkpointsOf(ctx).searching.Load() }
	return await(ctx, fileGrace, patient, func() (T, error) {
		defer done()
		return work(ctx)
	})
}

// asLimit turns the panic of memory.Poll, which is no crash, into the error of a limit.
func asLimit(err error) error {
	if _, unwound := errors.AsType[*crash.Error](err); unwound && errors.Is(err, memory.ErrLimit) {
		return &ctlc.LimitError{Cause: memory.ErrLimit}
	}
	return err
}

// afterLimit runs work that reads files to complete a result. Abandoned work, or the work on
// another file, may have used up the memory. In that case it first waits a while for the memory
// to be freed.
func afterLimit(ctx context.Context, work func()) error {
	waiting, cancel := context.WithTimeout(ctx, fileGrace)
	defer cancel()
	_, done := memory.Watch(waiting)
	defer done()
	return asLimit(crash.Catch(func() error { work(); return nil }))
}
