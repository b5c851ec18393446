package memory

import (
	"context"
	"errors"
	"runtime/debug"
	"testing"
)

// A machine has live data and garbage, in MiB, under a ceiling of 1,000.
type machine struct {
	*watchdog
	live, garbage int64
}

func newMachine() *machine {
	m := &machine{}
	m.watchdog = &watchdog{
		ceiling: 1000 << 20, watched: map[*watch]bool{},
		resident: func() int64 { return (m.live + m.garbage) << 20 }, collect: func() { m.garbage = 0 },
	}
	return m
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func TestOnlyLiveDataEndsTheWork(t *testing.T) {
	m := newMachine()
	first, firstDone := m.watch(t.Context())
	second, secondDone := m.watch(t.Context())
	derived, cancel := context.WithCancel(second)
	defer cancel()

	m.live, m.garbage = 900, 300
	if m.check(0); first.Err() != nil {
		t.Fatalf("garbage: %v", first.Err())
	}
	m.live = 1010
	m.check(0)
	<-derived.Done()
	if !errors.Is(first.Err(), ErrLimit) || !errors.Is(derived.Err(), ErrLimit) || !m.isExhausted() || isClosed(Overrun(first)) {
		t.Fatalf("past the ceiling: %v and %v", first.Err(), derived.Err())
	}
	m.live = 1070
	if m.check(0); !isClosed(Overrun(derived)) {
		t.Error("the work may go on far past the ceiling")
	}

	firstDone()
	secondDone()
	m.live = 100
	if next, _ := m.watch(t.Context()); next.Err() != nil || m.isExhausted() {
		t.Errorf("the next file starts with %v", next.Err())
	}
}

func TestALargeAllocationIsRefusedBeforeItIsMade(t *testing.T) {
	m := newMachine()
	ctx, done := m.watch(t.Context())
	defer done()
	m.live, m.garbage = 500, 400
	if room := Room(ctx); room != 100<<20 || !Reserve(ctx, 400<<20) || ctx.Err() != nil {
		t.Fatalf("what fits after a collection: %v, with room for %d", ctx.Err(), room)
	}
	if Reserve(ctx, 600<<20) || !errors.Is(ctx.Err(), ErrLimit) {
		t.Errorf("what does not fit: %v", ctx.Err())
	}
	if !Reserve(t.Context(), 1<<50) {
		t.Error("work that is not watched has a limit")
	}
}

func TestAWatchedContextEndsWithItsParent(t *testing.T) {
	parent, cancel := context.WithCancel(t.Context())
	ctx, done := newMachine().watch(parent)
	defer done()
	cancel()
	if <-ctx.Done(); !errors.Is(ctx.Err(), context.Canceled) {
		t.Errorf("got %v", ctx.Err())
	}
}

func TestCollectionsAreSeldomUntilAllTheWorkIsDone(t *testing.T) {
	t.Setenv("GOGC", "")
	defer debug.SetGCPercent(debug.SetGCPercent(70))
	defer bound.Store(bound.Swap(&watchdog{}))
	const percent = "/gc/gogc:percent"
	first, second := CollectSeldom(), CollectSeldom()
	if first(); metric(percent) != seldomPercent {
		t.Errorf("GOGC is %d while one is at work", metric(percent))
	}
	if second(); metric(percent) != 70 {
		t.Errorf("GOGC is %d afterwards", metric(percent))
	}
}
