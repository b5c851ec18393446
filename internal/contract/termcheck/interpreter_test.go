package termcheck_test

import (
	"slices"
	"time"
)

// A task is what is left of an activity that has begun. It is nil once that is done, and
// is never changed in place.
type task struct {
	*activity
	stage int           // 0 before its first step
	left  time.Duration // of a timer that runs, or else absent
	inner []*task
}

// A config is a state of the reference interpreter.
type config struct {
	root *task
	s, a string // the field f of each variable
}

// A move is a step of a task. It is silent if its site has no verb.
type move struct {
	site
	value  string // of its message
	next   *task
	escape string // "throw" or "exit"
}

// waits reports whether time may pass before the step.
func (m move) waits() bool { return m.verb == "timer" || m.verb == "take" && m.kind != "call" }

func begin(a *activity) *task {
	if a.kind == "sequence" {
		return &task{a, 0, absent, []*task{begin(a.inner[0])}}
	}
	return &task{a, 0, absent, nil}
}

// ready returns a task that waits for its message or its timer.
func ready(a *activity) *task {
	t := &task{a, 1, absent, nil}
	if a.kind == "wait" || a.kind == "onAlarm" {
		if t.left = a.length; t.left == absent {
			t.left = a.every
		}
	}
	return t
}

func (t *task) with(stage int, inner ...*task) *task { return &task{t.activity, stage, t.left, inner} }

func each(activities []*activity, start func(*activity) *task) (tasks []*task) {
	for _, a := range activities {
		tasks = append(tasks, start(a))
	}
	return tasks
}

func silent(next *task) []move { return []move{{next: next}} }

// arrive has the steps that end a wait: a message with each value, or a timer that is due.
func (t *task) arrive(next *task) []move {
	switch {
	case t.kind != "wait" && t.kind != "onAlarm":
		return []move{{site: site{"take", t.activity}, value: "yes", next: next}, {site: site{"take", t.activity}, value: "no", next: next}}
	case t.left == 0 || t.left == unknown:
		return []move{{site: site{"timer", t.activity}, next: next}}
	}
	return nil
}

// inside has the steps of one inner task, with what each leaves of the outer one.
func (t *task) inside(i int, c config, outer func(*task) *task) []move {
	moves := t.inner[i].moves(c)
	for j := range moves {
		moves[j].next = outer(moves[j].next)
	}
	return moves
}

func (t *task) replacing(i int) func(*task) *task {
	return func(inner *task) *task {
		all := slices.Clone(t.inner)
		all[i] = inner
		return t.with(t.stage, all...)
	}
}

// moves has the steps of WS-BPEL for each activity.
func (t *task) moves(c config) (moves []move) {
	if t == nil {
		return nil
	}
	parts := t.activity.inner
	switch t.kind {
	case "invoke", "reply":
		return []move{{site: site{"send", t.activity}, value: c.s}}
	case "empty":
		return []move{{site: site{"pass", t.activity}}}
	case "throw", "exit":
		return []move{{escape: t.kind}}
	case "start":
		return t.arrive(nil)
	case "call":
		if t.stage == 0 {
			return []move{{site: site{"send", t.activity}, value: c.s, next: t.with(1)}}
		}
		return t.arrive(nil)
	case "receive", "wait":
		if t.stage == 0 {
			return silent(ready(t.activity))
		}
		return t.arrive(nil)
	case "if":
		if c.a == "yes" {
			return silent(begin(parts[0]))
		}
		return silent(begin(parts[1]))
	case "pick":
		if t.stage == 0 {
			return silent(t.with(1, each(parts, ready)...))
		}
		for _, branch := range t.inner {
			moves = append(moves, branch.arrive(begin(branch.activity.inner[0]))...)
		}
		return moves
	case "sequence":
		return t.inside(0, c, func(inner *task) *task {
			switch {
			case inner != nil:
				return t.with(t.stage, inner)
			case t.stage+1 < len(parts):
				return t.with(t.stage+1, begin(parts[t.stage+1]))
			}
			return nil
		})
	case "try":
		return t.try(c)
	case "flow", "scope":
		return t.parallel(c)
	}
	return t.loop(c)
}

func (t *task) loop(c config) []move {
	if t.inner != nil && t.inner[0] != nil {
		return t.inside(0, c, t.replacing(0))
	}
	again, round := true, 1
	switch t.kind {
	case "while":
		again = c.a == "yes"
	case "repeatUntil":
		again = t.stage == 0 || c.a != "yes"
	case "forEach":
		again, round = t.stage < 2, t.stage+1
	}
	if !again {
		return silent(nil)
	}
	return silent(t.with(round, begin(t.activity.inner[0])))
}

func (t *task) try(c config) []move {
	switch {
	case t.stage == 0:
		return silent(t.with(1, begin(t.activity.inner[0])))
	case t.inner[0] == nil:
		return silent(nil)
	}
	moves := t.inside(0, c, t.replacing(0))
	for i, m := range moves {
		if m.escape == "throw" {
			moves[i] = move{next: begin(t.activity.inner[1])}
		}
	}
	return moves
}

// parallel has the steps of a flow, or of a scope's body and its event handlers. Those take
// no event once the body is done, and the scope ends when none is running.
func (t *task) parallel(c config) (moves []move) {
	parts := t.activity.inner
	switch {
	case t.stage == 0 && t.kind == "flow":
		return silent(t.with(1, each(parts, begin)...))
	case t.stage == 0:
		return silent(t.with(1, append(each(parts[:1], begin), each(parts[1:], ready)...)...))
	}
	running := false
	for i, branch := range t.inner {
		var own []move
		switch {
		case branch == nil:
		case i == 0 || t.kind == "flow":
			running, own = true, branch.moves(c)
		case branch.inner != nil:
			running, own = true, branch.serve(c)
		case t.inner[0] != nil:
			own = branch.arrive(&task{branch.activity, 1, branch.every, []*task{begin(branch.activity.inner[0])}})
		}
		for _, m := range own {
			m.next = t.replacing(i)(m.next)
			moves = append(moves, m)
		}
	}
	if !running {
		return silent(nil)
	}
	return moves
}

// serve has the steps of an event handler that is running.
func (t *task) serve(c config) []move {
	switch {
	case t.inner[0] != nil:
		return t.inside(0, c, t.replacing(0))
	case t.kind == "onAlarm" && t.every == absent:
		return silent(nil)
	}
	return silent(t.with(1))
}

// timers returns a task with each timer of known length changed. The alarms of a scope
// stop when its body is done.
func (t *task) timers(change func(time.Duration) time.Duration) *task {
	if t == nil {
		return nil
	}
	changed := t.with(t.stage, slices.Clone(t.inner)...)
	if t.left >= 0 {
		changed.left = change(t.left)
	}
	for i, inner := range changed.inner {
		if t.kind == "scope" && t.inner[0] == nil && inner != nil {
			inner = &task{inner.activity, inner.stage, absent, inner.inner}
		}
		changed.inner[i] = inner.timers(change)
	}
	return changed
}

// after returns the config that a move leads to.
func (c config) after(m move) config {
	if m.escape != "" || m.next == nil {
		return config{}
	}
	if c.root = m.next; m.verb == "take" && m.kind != "onEvent" {
		c.a = m.value
	}
	if m.verb == "take" && m.kind == "start" {
		c.s = m.value
	}
	return c
}

// resting reports whether the process has nothing to do but wait.
func (c config) resting() bool {
	return c.root != nil && !slices.ContainsFunc(c.root.moves(c), func(m move) bool { return !m.waits() })
}

// delay lets time pass, unless the process has work to do or a timer is due before then.
func (c config) delay(d time.Duration) (config, bool) {
	allowed := c.resting()
	c.root = c.root.timers(func(left time.Duration) time.Duration {
		allowed = allowed && left >= d
		return left - d
	})
	return c, allowed
}

// timeless gives every timer any length.
func (c config) timeless() config {
	c.root = c.root.timers(func(time.Duration) time.Duration { return unknown })
	return c
}

func (c config) key() string { return string(c.root.key([]byte(c.s + " " + c.a))) }

func (t *task) key(b []byte) []byte {
	if t == nil {
		return append(b, 0)
	}
	left := min(t.left, t.left/time.Millisecond)
	b = append(b, byte(t.id), byte(t.stage), byte(left), byte(left>>8), byte(len(t.inner)))
	for _, inner := range t.inner {
		b = inner.key(b)
	}
	return b
}

// A point is a config with its steps, which are worked out when they are first needed.
type point struct {
	config
	runs  *runs
	edges []edge
	rests bool
	later map[time.Duration]*point
	loose *point
}

type edge struct {
	move
	to *point
}

// runs has each config that has been met. With untimed, every timer has any length.
type runs struct {
	points  map[string]*point
	untimed *runs
}

func newRuns() *runs {
	return &runs{points: map[string]*point{}, untimed: &runs{points: map[string]*point{}}}
}

func (r *runs) point(c config) *point {
	if r.untimed == nil {
		c = c.timeless()
	}
	key := c.key()
	if r.points[key] == nil {
		r.points[key] = &point{config: c, runs: r, rests: c.resting()}
	}
	return r.points[key]
}

func (p *point) steps() []edge {
	if p.edges == nil {
		for _, m := range p.root.moves(p.config) {
			p.edges = append(p.edges, edge{m, p.runs.point(p.after(m))})
		}
	}
	return p.edges
}

// wait returns the point after some time, or nil if that cannot pass.
func (p *point) wait(d time.Duration) *point {
	if !p.rests {
		return nil
	}
	if _, known := p.later[d]; !known {
		if p.later == nil {
			p.later = map[time.Duration]*point{}
		}
		p.later[d] = nil
		if c, allowed := p.delay(d); allowed {
			p.later[d] = p.runs.point(c)
		}
	}
	return p.later[d]
}

func (p *point) untimed() *point {
	if p.loose == nil {
		p.loose = p.runs.untimed.point(p.config)
	}
	return p.loose
}

// reach returns all that some steps lead to from some states, those included.
func reach[T comparable](from []T, steps func(from T, add func(T))) (all []T, seen map[T]bool) {
	seen = map[T]bool{}
	add := func(s T) {
		if !seen[s] {
			seen[s], all = true, append(all, s)
		}
	}
	for _, s := range from {
		add(s)
	}
	for i := 0; i < len(all); i++ {
		steps(all[i], add)
	}
	return all, seen
}
