package reference

import (
	"cmp"
	"context"
	"errors"

	"github.com/troth-verify/troth/ctlc"
)

// A budget is the time and memory that are left. It keeps the first error, after
// which every loop ends early and its result is discarded.
type budget struct {
	ctx   context.Context
	bytes int64
	err   error
}

func (b *budget) fail(err error) { b.err = cmp.Or(b.err, err) }

func (b *budget) stopped() bool {
	b.fail(b.ctx.Err())
	return b.err != nil
}

// reserve takes some bytes from the budget, or gives them back if negative.
func (b *budget) reserve(bytes int) {
	if b.bytes -= int64(bytes); b.bytes < 0 {
		b.fail(ctlc.ErrMemoryLimit)
	}
}

// failure returns the error for a caller.
func (b *budget) failure(states int) error {
	if errors.Is(b.err, ctlc.ErrStateLimit) || errors.Is(b.err, ctlc.ErrMemoryLimit) || errors.Is(b.err, b.ctx.Err()) {
		return &ctlc.LimitError{Cause: b.err, States: states}
	}
	return b.err
}
