package pipeline

import (
	"context"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/crash"
)

// grace is how long work may go on once its context has ended. Most stages that
// do not look at a context take much less, and then say more than a limit does.
const grace = 500 * time.Millisecond

// Await returns what some work does, with a panic as an error. Soon after the
// context has ended it returns a *ctlc.LimitError, and leaves the work running.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	return await(ctx, func() bool { return false }, work)
}

// await is Await, but waits to the end for work that by then heeds the context.
func await[T any](ctx context.Context, heeds func() bool, work func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		done <- crash.Catch(func() (err error) {
			value, err = work()
			return err
		})
	}()
	late := make(chan struct{})
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { close(late) }) })()
	select {
	case err := <-done:
		return value, err
	case <-late:
	}
	if !heeds() {
		return none, &ctlc.LimitError{Cause: ctx.Err()}
	}
	err := <-done
	return value, err
}
