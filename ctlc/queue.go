package ctlc

import (
	"slices"
	"sync"
)

const (
	// A batch has about batchSteps steps and at most batchStates states: enough
	// to make its locks cheap, and few enough to stay in the cache.
	batchSteps  = 2048
	batchStates = 512
	// batchesAhead bounds, for each thread, the batches that wait for an earlier
	// one to be committed.
	batchesAhead = 4
	// parallelThreshold is the number of states up to which one thread is enough.
	parallelThreshold = 2048
)

// A queue assigns the unexpanded states to threads in batches, and has them committed
// in the same order. Further threads start, or wake, only when there is a whole
// batch for them, so a small or thin graph costs no more than on one thread.
type queue struct {
	sync.Mutex
	changed sync.Cond
	workers sync.WaitGroup
	work    func()

	next, end  ID       // the states that no batch has yet
	until      ID       // the first state that is not to be assigned
	size       ID       // of the next batch, at most
	open       []*batch // assigned and not yet committed, in order
	spare      []*batch
	committing bool
	closed     bool

	threads, started, waiting int
}

// serve runs work on up to so many threads, until the queue closes.
func (q *queue) serve(next, end, until ID, threads int, work func()) {
	q.changed.L = &q.Mutex
	q.next, q.end, q.until = next, min(end, until), until
	q.size, q.closed = 16, q.next == q.end
	q.threads, q.started, q.work = threads, 1, work
	work()
	q.workers.Wait()
}

// take returns the next batch, or nil once the search is over.
func (q *queue) take() *batch {
	q.Lock()
	defer q.Unlock()
	for !q.closed && !q.canAssign(1) {
		q.waiting++
		q.changed.Wait()
		q.waiting--
	}
	if q.closed {
		return nil
	}
	if len(q.spare) == 0 {
		q.spare = append(q.spare, new(batch))
	}
	b := q.spare[len(q.spare)-1]
	q.spare = q.spare[:len(q.spare)-1]
	b.from, b.to, b.ready = q.next, q.next+min(q.size, q.end-q.next), false
	q.next = b.to
	q.open = append(q.open, b)
	q.wakeWorker()
	return b
}

func (q *queue) canAssign(states ID) bool {
	return q.end-q.next >= states && len(q.open) < batchesAhead*q.threads
}

// wakeWorker gets one more thread to work, if there is a batch for it.
func (q *queue) wakeWorker() {
	switch {
	case !q.canAssign(q.size):
	case q.waiting > 0:
		q.changed.Signal()
	case q.started < q.threads && q.end > parallelThreshold:
		q.started++
		q.workers.Go(q.work)
	}
}

// submit takes an expanded batch back. Unless another thread is committing, this
// one then commits every batch whose turn has come.
func (q *queue) submit(b *batch, commit func(*batch) (states int, more bool)) {
	q.Lock()
	defer q.Unlock()
	b.ready = true
	for !q.committing && !q.closed && len(q.open) > 0 && q.open[0].ready {
		b = q.open[0]
		q.committing = true
		q.Unlock()
		states, more := commit(b)
		q.Lock()
		q.committing = false
		q.open, q.spare = slices.Delete(q.open, 0, 1), append(q.spare, b)
		q.end = min(ID(states), q.until)
		q.size = ID(max(1, min(batchStates, batchSteps*int(b.to-b.from)/(len(b.steps.Actions())+1))))
		if !more || b.to == q.end {
			q.closed = true
			q.changed.Broadcast()
		} else if len(q.open) > 0 {
			q.wakeWorker()
		}
	}
}
