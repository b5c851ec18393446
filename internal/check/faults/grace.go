package faults

import (
	"context"
	"time"

	"github.com/troth-verify/troth/internal/base/memory"
)

// Once the context has ended, some states are still looked at, which finds the faults
// that lie near. A state of a wide process has many steps, so the time is bounded too.
const (
	graceVisits = 1 << 19
	graceTime   = 150 * time.Millisecond
)

// A gracePeriod bounds the work after the end of a context.
type gracePeriod struct {
	ctx        context.Context
	visits     int
	began      time.Time
	incomplete bool // whether some work was left undone
}

// expired counts a visit to a state, and reports whether the work is to stop.
func (o *gracePeriod) expired() bool {
	if o.visits == 0 && o.ctx.Err() == nil {
		return false
	}
	if o.visits++; o.visits == 1 {
		o.began = time.Now()
	} else if o.visits%1024 == 0 && time.Since(o.began) > graceTime {
		o.visits += graceVisits
	}
	o.incomplete = o.incomplete || o.visits > graceVisits
	return o.visits > graceVisits
}

// bytesPerState is what a search takes for each.
const bytesPerState = 17

// affordable returns how many of the graph's states a search has memory for.
func (f *finder) affordable() int {
	states := f.graph.Len()
	if memory.Reserve(f.ctx, bytesPerState*int64(states)) {
		return states
	}
	f.incomplete = true
	return min(states, max(int(memory.Room(f.ctx)/bytesPerState), 1<<16))
}

// canGoBack reports whether there is the time and memory to invert the graph. If not, the work is over.
func (f *finder) canGoBack() bool {
	bytes := 8*int64(f.graph.Len()) + 4*int64(f.graph.Transitions())
	if !f.inverted && bytes > 8*graceVisits && (f.ctx.Err() != nil || !memory.Reserve(f.ctx, bytes)) {
		f.visits, f.incomplete = graceVisits+1, true
		return false
	}
	f.inverted = true
	return true
}
