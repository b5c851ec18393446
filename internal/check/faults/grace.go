package faults

import "context"

// graceVisits is how many states are still looked at once the context has ended.
// That takes a fraction of a second, and finds the faults that lie near.
const graceVisits = 1 << 19

// A gracePeriod bounds the work after the end of a context.
type gracePeriod struct {
	ctx        context.Context
	visits     int
	incomplete bool // whether some work was left undone
}

// expired counts a visit to a state, and reports whether the work is to stop.
func (o *gracePeriod) expired() bool {
	if o.visits > 0 || o.ctx.Err() != nil {
		o.visits++
	}
	o.incomplete = o.incomplete || o.visits > graceVisits
	return o.visits > graceVisits
}
