package faults

import "context"

// spareVisits is how many states are still looked at once the context has ended.
// That takes a fraction of a second, and finds the faults that lie near.
const spareVisits = 1 << 19

// An overtime bounds the work after the end of a context.
type overtime struct {
	ctx    context.Context
	visits int
	cut    bool // whether some work was left undone
}

// late counts a visit to a state, and reports whether the work is to stop.
func (o *overtime) late() bool {
	if o.visits > 0 || o.ctx.Err() != nil {
		o.visits++
	}
	o.cut = o.cut || o.visits > spareVisits
	return o.visits > spareVisits
}
