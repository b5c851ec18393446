package ctlc

import (
	"cmp"
	"context"
	"sync"

	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/check/stepbuffer"
)

// Explore finds the reachable states of a model and the steps between them.
// The graph is the same on any number of threads. At a limit, or when the
// context ends, it returns the part that it found and a *LimitError. With any
// other error, as for a model that panics, there is no graph.
func Explore(ctx context.Context, model Model, options Options) (*Graph, error) {
	var s *search
	err := attempt(func() {
		if s = newSearch(ctx, model, options); options.Task != nil {
			s.runTask(*options.Task)
			return
		}
		s.graph.keepsEdges = true
		s.start()
		s.run(maxStates)
	})
	if err != nil {
		return nil, err
	}
	return s.graph, errorOf(s.graph.limit, s.graph.Len())
}

// A search is breadth-first, and its queue is the visited set itself: the
// states from Graph.expanded on. Threads take batches from the queue and expand
// them side by side, looking each successor up without a lock. Batches are then
// committed one at a time, in the queue's order, and only that adds states. So
// the numbering is that of a search on one thread, and no thread waits for a
// level to end.
type search struct {
	ctx     context.Context
	graph   *Graph
	goals   []*goal
	counts  bool         // whether firings are counted
	growing sync.RWMutex // read-locked while a batch is expanded
	queue   queue
}

func newSearch(ctx context.Context, model Model, options Options) *search {
	if model.Words() < 1 {
		misbehaves("has states of %d words", model.Words())
	}
	graph := &Graph{model: model, options: options.withDefaults(), states: newVisited(model.Words())}
	_, labelled := model.(Labeller)
	return &search{ctx: ctx, graph: graph, counts: labelled}
}

// start adds the initial states. A model may have more of them than any limit
// allows, so they are taken from its buffer as they come.
func (s *search) start() {
	g, canonicalise := s.graph, canonicaliser(s.graph.model)
	var initial stepBuffer
	drain := func() {
		crash.Abort(s.ctx.Err())
		for rest := initial.States(); len(rest) > 0; rest = rest[g.states.words:] {
			state := rest[:g.states.words]
			if canonicalise != nil {
				canonicalise(state)
			}
			s.visit(state, hashState(state), noState)
		}
		initial.Reset()
	}
	initial = stepbuffer.New[Action](g.states.words, func(int64) { drain() })
	g.limit = attempt(func() {
		g.model.Initial((*Steps)(&initial))
		drain()
	})
	g.initial, g.allInitial = g.Len(), g.limit == nil
}

// run searches until the queue is empty, a limit is hit, or so many states have
// been expanded. In the last case it may be called again.
func (s *search) run(until int) {
	g := s.graph
	if g.limit == nil {
		s.queue.serve(ID(g.expanded), ID(g.Len()), ID(until), g.options.Threads, s.work)
	}
	if !isLimit(g.limit) {
		crash.Abort(g.limit)
	}
	g.inverse = sync.OnceValue(func() *adjacency { return invert(g.Len(), g.Len(), g.Successors) })
}

// work is the loop of one thread.
func (s *search) work() {
	var step func(State, *Steps)
	var canonicalise func(State)
	commit := s.commit
	for b := s.queue.take(); b != nil; b = s.queue.take() {
		if !b.steps.InSearch() {
			b.steps = stepbuffer.New[Action](s.graph.states.words, s.checkLimits)
		}
		s.growing.RLock()
		limit := attempt(func() {
			if step == nil {
				step, canonicalise = s.graph.model.Stepper(), canonicaliser(s.graph.model)
			}
			s.expand(b, step)
			b.lookUp(s.graph.states, canonicalise)
		})
		s.growing.RUnlock()
		b.limit = limit
		s.queue.submit(b, commit)
		if limit != nil {
			return // the stepper was left halfway
		}
	}
}

// expand takes every step from the states of a batch.
func (s *search) expand(b *batch, step func(State, *Steps)) {
	b.steps.Clear()
	words := b.steps.Words()
	b.ends, b.sources = b.ends[:0], s.graph.states.read(b.from, b.to, b.sources)
	b.witnesses = findWitnesses(s.goals, b.from, b.sources, words, b.witnesses[:0])
	for id, rest := b.from, b.sources; id < b.to; id, rest = id+1, rest[words:] {
		step(rest[:words:words], (*Steps)(&b.steps))
		b.ends = append(b.ends, b.steps.Seal())
		if id%16 == 0 { // some models take long over a state
			crash.Abort(s.ctx.Err())
		}
	}
}

// commit adds a batch's new states and its steps to the graph. It returns the
// number of states, and whether the search is to go on.
func (s *search) commit(b *batch) (states int, more bool) {
	g, done := s.graph, 0
	g.limit = attempt(func() {
		crash.Abort(b.limit)
		recordWitnesses(b.witnesses)
		missing := b.missing
		g.states.prefetchRoom(b.hashes, missing)
		for n, end := range b.ends {
			for ; len(missing) > 0 && int(b.firstSteps[missing[0]]) < end; missing = missing[1:] {
				number := missing[0]
				b.ids[number] = s.visit(b.target(number), b.hashes[number], b.from+ID(n))
			}
			if g.expanded%pageSize == pageSize-1 {
				s.reportProgress()
			}
			g.addSteps(b.ids, b.numbers[done:end], b.steps.Actions()[done:end])
			done = end
		}
	})
	g.limit = cmp.Or(attempt(func() { s.countFirings(b.steps.Actions()[:done]) }), g.limit)
	return g.Len(), g.limit == nil
}

// visit returns the ID of a state, which it adds if it is new.
func (s *search) visit(state State, hash uint64, parent ID) ID {
	g := s.graph
	id, free := g.states.find(state, hash)
	if id != noState {
		return id
	}
	if g.Len() == g.options.MaxStates {
		crash.Abort(ErrStateLimit)
	}
	if g.Len()%256 == 0 {
		s.reserve(0)
	}
	if !g.states.fits(state) {
		s.enlarge(4*int64(g.Len()), g.states.widen)
	}
	if g.states.full() {
		s.enlarge(tableBytes(g.states.nextSize()-len(g.states.buckets)), func() { g.states.grow(g.options.Threads) })
		_, free = g.states.find(state, hash)
	}
	id = g.states.put(state, hash, free)
	g.tree.add(id, parent)
	return id
}

// enlarge rebuilds the visited set with so many more bytes, while no thread reads it.
func (s *search) enlarge(bytes int64, rebuild func()) {
	s.reserve(bytes)
	s.growing.Lock()
	defer s.growing.Unlock()
	rebuild()
}

func (s *search) reportProgress() {
	s.reserve(0)
	if g := s.graph; g.options.Progress != nil {
		g.options.Progress(g.Len())
	}
}

func (s *search) countFirings(actions []Action) {
	g, rests := s.graph, 0
	for _, action := range actions {
		rests += int(allIf(action == Rest) & 1)
	}
	if g.transitions += len(actions) - rests; !s.counts {
		return
	}
	for _, action := range actions {
		if uint(action) >= uint(len(g.firings)) {
			if action == Rest {
				continue
			}
			s.countUpTo(action)
		}
		g.firings[action]++
	}
}

func (s *search) countUpTo(action Action) {
	if action < 0 {
		misbehaves("has the negative action %d", action)
	}
	if 8*int64(action) > s.graph.options.MaxMemory {
		crash.Abort(ErrMemoryLimit)
	}
	s.graph.firings = append(s.graph.firings, make([]int, int(action)+1-len(s.graph.firings))...)
}

// reserve aborts unless the graph may grow by so many bytes.
func (s *search) reserve(bytes int64) {
	if s.graph.bytes()+bytes > s.graph.options.MaxMemory {
		crash.Abort(ErrMemoryLimit)
	}
}

// checkLimits aborts the expansion of a batch that has too many steps to finish.
func (s *search) checkLimits(bytes int64) {
	crash.Abort(s.ctx.Err())
	if options := &s.graph.options; bytes > max(options.MaxMemory/8, 16<<20) {
		crash.Abort(ErrMemoryLimit)
	}
}

func canonicaliser(model Model) func(State) {
	if symmetric, ok := model.(Symmetric); ok {
		return symmetric.Canonicaliser()
	}
	return nil
}

// resize returns a slice of some length and any content, in the same buffer if
// that is large enough.
func resize[T any](buffer []T, length int) []T {
	if length > cap(buffer) {
		return make([]T, length, 2*length)
	}
	return buffer[:length]
}
