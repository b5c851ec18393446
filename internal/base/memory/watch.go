package memory

import (
	"context"
	"errors"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"
)

// A search counts its own tables, which is exact and the same on every machine. All other
// memory is kept in bounds by a watchdog, which compares the resident size of the program
// with a ceiling. The command calls Bound once, and does each piece of work under Watch:
//
//	ctx, done := memory.Watch(ctx)
//	defer done()
//
// Long loops look at ctx.Err() as they do for a timeout, and call Reserve before one large
// allocation. Without Bound, as in a program that uses Troth as a library, nothing is watched.

// ErrLimit is the error of a context that the watchdog has ended.
var ErrLimit = errors.New("memory limit")

const (
	// leastCeiling leaves room for the program itself and a small model.
	leastCeiling = 64 << 20
	// program is about what is resident beside the heap: code, stacks and the collector's tables.
	program = 20 << 20
	// fastestGrowth, in bytes a millisecond, tells how long the watchdog may sleep.
	fastestGrowth = 4 << 20
	// seldomPercent is the GOGC of CollectSeldom.
	seldomPercent = 300
)

// A watchdog ends all the contexts that it watches once the memory is used up.
type watchdog struct {
	ceiling  int64
	resident func() int64
	collect  func()

	// lock is held during a collection, which those who poll wait for if alert is set.
	lock    sync.Mutex
	alert   atomic.Bool
	watched map[*watch]bool
	// recovered is not nil from the end of the contexts until their work has ended too.
	recovered chan struct{}
	// seldom counts the calls of CollectSeldom that are not done.
	seldom, usualPercent int
}

var bound atomic.Pointer[watchdog]

// Bound keeps the program's resident memory near a limit, or near [Default] if that is 0.
func Bound(limit int64) {
	if limit == 0 {
		limit = Default()
	}
	d := &watchdog{ceiling: max(limit, leastCeiling), resident: resident, collect: debug.FreeOSMemory, watched: map[*watch]bool{}}
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), d.ceiling/20*19-program/2))
	if d.ceiling >= ample {
		postponeCollection()
	}
	bound.Store(d)
	go func() {
		for used := int64(program); bound.Load() == d; used = d.check(0) {
			time.Sleep(time.Duration(min(max((d.ceiling-used)/fastestGrowth, 1), 100)) * time.Millisecond)
		}
	}()
}

// CollectSeldom lets the heap grow further between collections until done is called, for work
// that keeps most of what it allocates, as a compiler does. The ceiling still holds. It does
// nothing without Bound, or if GOGC is set.
func CollectSeldom() (done func()) {
	d := bound.Load()
	if d == nil || os.Getenv("GOGC") != "" {
		return func() {}
	}
	count := func(change int) {
		d.lock.Lock()
		defer d.lock.Unlock()
		if d.seldom += change; d.seldom == 0 {
			debug.SetGCPercent(d.usualPercent)
		} else if d.seldom == change {
			d.usualPercent = debug.SetGCPercent(seldomPercent)
		}
	}
	count(1)
	return func() { count(-1) }
}

// check ends the work unless some more bytes fit, and returns the resident size.
func (d *watchdog) check(more int64) (used int64) {
	if used = d.resident(); used+more <= d.ceiling {
		return used
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.recovered == nil && len(d.watched) > 0 {
		d.alert.Store(true)
		d.collect()
		// With less to spare, the work would do little but collect.
		if used = d.resident(); used+more <= d.ceiling/50*49 {
			d.alert.Store(false)
			return used
		}
		d.recovered = make(chan struct{})
		for w := range d.watched {
			w.end(ErrLimit)
		}
	}
	if used > d.ceiling/100*106 {
		for w := range d.watched {
			w.overran()
		}
	}
	return used
}

// isExhausted waits for a collection that is under way.
func (d *watchdog) isExhausted() bool {
	if d == nil || !d.alert.Load() {
		return false
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	return d.recovered != nil
}

// A watch is a context of its own kind, so that Err itself tells which limit was reached.
type watch struct {
	context.Context
	dog     *watchdog
	done    chan struct{}
	err     atomic.Pointer[error]
	overrun chan struct{}
	overran func()
}

type watchKey struct{}

func (w *watch) end(err error) {
	if w.err.CompareAndSwap(nil, &err) {
		close(w.done)
	}
}

func (w *watch) Done() <-chan struct{} { return w.done }

func (w *watch) Err() error {
	if err := w.Context.Err(); err != nil {
		w.end(err)
	} else if w.dog.isExhausted() {
		w.end(ErrLimit)
	}
	if err := w.err.Load(); err != nil {
		return *err
	}
	return nil
}

func (w *watch) Value(key any) any {
	if key == (watchKey{}) {
		return w
	}
	return w.Context.Value(key)
}

// Watch returns a context that also ends, with [ErrLimit], when the memory is used up.
// Done must be called when the work has ended. If the memory is used up already, Watch
// first waits for the work that holds it.
func Watch(ctx context.Context) (watched context.Context, done func()) {
	return bound.Load().watch(ctx)
}

func (d *watchdog) watch(ctx context.Context) (context.Context, func()) {
	if d == nil {
		return ctx, func() {}
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	for d.recovered != nil && ctx.Err() == nil {
		recovered := d.recovered
		d.lock.Unlock()
		select {
		case <-recovered:
		case <-ctx.Done():
		}
		d.lock.Lock()
	}
	w := &watch{Context: ctx, dog: d, done: make(chan struct{}), overrun: make(chan struct{})}
	w.overran = sync.OnceFunc(func() { close(w.overrun) })
	d.watched[w] = true
	stop := context.AfterFunc(ctx, func() { w.end(ctx.Err()) })
	return w, func() {
		stop()
		d.lock.Lock()
		defer d.lock.Unlock()
		if delete(d.watched, w); len(d.watched) == 0 && d.recovered != nil {
			close(d.recovered)
			d.recovered = nil
			d.alert.Store(false)
		}
	}
}

// Overrun returns a channel that is closed if the memory still grows after a context
// has ended for lack of it, so that there is no time left to wait for the work.
func Overrun(ctx context.Context) <-chan struct{} {
	if w, ok := ctx.Value(watchKey{}).(*watch); ok {
		return w.overrun
	}
	return nil
}

// Reserve reports whether some more bytes fit. If not, the context has ended.
func Reserve(ctx context.Context, bytes int64) bool {
	w, ok := ctx.Value(watchKey{}).(*watch)
	if !ok || bytes < fastestGrowth {
		return true
	}
	if w.dog.check(bytes)+bytes <= w.dog.ceiling {
		return true
	}
	w.end(ErrLimit)
	return false
}

// Room returns the bytes that can still be allocated without passing the ceiling.
func Room(ctx context.Context) int64 {
	if w, ok := ctx.Value(watchKey{}).(*watch); ok {
		return max(w.dog.ceiling-w.dog.resident(), 0)
	}
	return math.MaxInt64
}

// ForSearch lowers the limit of a search to what the ceiling leaves beside the data that
// the program has now, and a reserve for what is done with a search that is cut short.
func ForSearch(limit int64) int64 {
	d := bound.Load()
	if d == nil {
		return limit
	}
	// The figure is that of the last collection, and may count the search before.
	const live = "/gc/heap/live:bytes"
	if metric(live) > d.ceiling/32 {
		runtime.GC()
	}
	left := max(d.ceiling/10*9-program-metric(live), 1)
	if limit > 0 {
		return min(limit, left)
	}
	return left
}

// Poll panics with [ErrLimit] if the memory is used up. Readers of input call it: they have no
// context to cancel, and their callers may ignore an error and read on.
func Poll() {
	if bound.Load().isExhausted() {
		panic(ErrLimit)
	}
}

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// estimated is the resident size as far as the runtime knows it.
func estimated() int64 {
	return program + metric("/memory/classes/total:bytes") - metric("/memory/classes/heap/released:bytes")
}
