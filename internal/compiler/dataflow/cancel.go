package dataflow

import "github.com/troth-verify/troth/ctlc"

// A bailout is the value of the panic with which Poll unwinds.
type bailout struct{ cause error }

// Poll unwinds to the nearest call of Interruptible once the context has ended.
// Every long loop of the analysis and of its clients calls it. That spares terms
// and callbacks an error result, and no code sees a half-solved analysis.
func (a *Analysis) Poll() {
	if err := a.ctx.Err(); err != nil {
		panic(bailout{err})
	}
}

// Interruptible returns what some work does. If an analysis stops the work, it
// returns a *ctlc.LimitError with the error of the context that has ended.
func Interruptible[T any](work func() (T, error)) (result T, err error) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case bailout:
			err = &ctlc.LimitError{Cause: caught.cause}
		default:
			panic(caught)
		}
	}()
	return work()
}
