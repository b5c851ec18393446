package termcheck_test

import (
	"slices"
	"strconv"
	"time"
)

// A debt is one open obligation.
type debt struct {
	open bool
	age  time.Duration
	// alarmed says that all since the process last rested follows from a timer, which
	// fired while it was waiting for what is owed.
	alarmed bool
}

// A history is a point with what a term needs to know of the run to it.
type history struct {
	*point
	es, ts int // how often E and T have happened, as far as that matters
	debts  int // index into the lists of a judge
}

// What a step, or some time, shows about a term.
type facts uint

const (
	isTested facts = 1 << iota
	isSettled
	isBroken
	givesUp   // an alarm gives up on a partner before the deadline
	waitsPast // the process waits on past a partner's deadline
)

// A judge reads runs of the reference by the definition of one sentence.
type judge struct {
	sentence
	events [][]form
	// canTake has the untimed points from which E can still happen, and canKeep those from which E or Unless can.
	canTake, canKeep map[*point]bool
	longest          time.Duration
	// lists has each list of open obligations that has been met, and numbers its index.
	lists   [][]debt
	numbers map[string]int
}

func newJudge(s *sample, t sentence, first *point) *judge {
	j := &judge{sentence: t, events: s.events, longest: absent, lists: [][]debt{nil}, numbers: map[string]int{"": 0}}
	if t.partners {
		j.canTake, j.canKeep = j.leadingTo(first, t.e), j.leadingTo(first, slices.Concat(t.e, t.unless))
	}
	return j
}

func (j *judge) leadingTo(first *point, set []int) map[*point]bool {
	var goals []*point
	before := map[*point][]*point{}
	reach([]*point{first.untimed()}, func(p *point, add func(*point)) {
		for _, e := range p.steps() {
			if before[e.to] = append(before[e.to], p); j.has(e.move, set) {
				goals = append(goals, p)
			}
			add(e.to)
		}
	})
	return backwards(goals, before)
}

func backwards[T comparable](goals []T, before map[T][]T) map[T]bool {
	_, leads := reach(goals, func(s T, add func(T)) {
		for _, earlier := range before[s] {
			add(earlier)
		}
	})
	return leads
}

func (j *judge) some(set []int, fits func(form) bool) bool {
	return slices.ContainsFunc(set, func(e int) bool { return slices.ContainsFunc(j.events[e], fits) })
}

func (j *judge) has(m move, set []int) bool {
	return j.some(set, func(f form) bool { return f.site == m.site && (f.where == "" || f.where == m.value) })
}

// mayBe reports whether a step takes a message that is one of some events, if it has the right value.
func (j *judge) mayBe(m move, set []int) bool {
	return m.verb == "take" && j.some(set, func(f form) bool { return f.site == m.site })
}

func (j *judge) isReady(p *point, set []int) bool {
	return slices.ContainsFunc(p.steps(), func(e edge) bool { return j.mayBe(e.move, set) })
}

func when(condition bool, f facts) facts {
	if condition {
		return f
	}
	return 0
}

func (j *judge) step(h history, by edge) (history, facts) {
	e, t := j.has(by.move, j.e), j.has(by.move, j.t)
	if j.kind == "owes" {
		return j.owe(h, by, t || j.t == nil && by.verb == "take" && by.kind == "start")
	}
	next := history{point: by.to, es: h.es, ts: h.ts}
	if e {
		next.es = min(h.es+1, j.most+1)
	}
	if t {
		next.ts = 1
	}
	switch j.kind {
	case "only after":
		return next, when(e, isTested) | when(e && h.ts == 0, isBroken)
	case "no after":
		return next, when(t, isTested) | when(e && h.ts > 0, isBroken)
	case "never both":
		return next, when(e || t, isTested) | when(next.es > 0 && next.ts > 0, isBroken)
	case "at most":
		return next, when(e || j.most == 0, isTested) | when(next.es > j.most, isBroken)
	}
	return next, isTested | when(e, isSettled)
}

func (j *judge) owe(h history, by edge, opens bool) (history, facts) {
	shown := when(opens, isTested)
	var debts []debt
	for _, d := range j.lists[h.debts] {
		d, f := j.settle(d, h.point, by)
		if shown |= f; d.open {
			debts = append(debts, d)
		}
	}
	if opens && (!j.partners || j.canKeep[by.to.untimed()]) {
		debts = append(debts, debt{open: true})
	}
	return j.owing(by.to, debts), shown | when(by.to.root == nil && debts != nil, isBroken)
}

func (j *judge) owing(p *point, debts []debt) history {
	debts = slices.Compact(debts) // the oldest is first
	var key []byte
	for _, d := range debts {
		key = strconv.AppendBool(strconv.AppendInt(key, d.age.Milliseconds(), 10), d.alarmed)
	}
	if _, known := j.numbers[string(key)]; !known {
		j.numbers[string(key)], j.lists = len(j.lists), append(j.lists, debts)
	}
	return history{point: p, debts: j.numbers[string(key)]}
}

// settle returns what a step leaves of an obligation.
func (j *judge) settle(d debt, from *point, by edge) (debt, facts) {
	timed := j.within != absent
	early := !timed || d.age < j.within
	if (early || d.age == j.within) && (j.has(by.move, j.e) || j.has(by.move, j.unless)) || !early && j.has(by.move, j.remedy) {
		j.longest = max(j.longest, d.age)
		return debt{}, isSettled
	}
	if !j.partners {
		return d, 0
	}
	message := by.verb == "take" && by.waits()
	d.alarmed = timed && !message && (d.alarmed || by.verb == "timer" && from.rests && j.isReady(from, j.e))
	switch lost := !j.canKeep[by.to.untimed()]; {
	case lost && early:
		return debt{}, when(d.alarmed, givesUp)
	case lost && (j.remedy == nil || d.age == j.within && !d.alarmed):
		return debt{}, 0 // nothing is owed for a breach, or there has been none yet
	case !early && j.isReady(from, j.remedy) && (d.age == j.within+j.grace || message && !j.mayBe(by.move, j.e)):
		return debt{}, isSettled // it was ready for the repair to the end, or until another message came
	}
	d.alarmed = d.alarmed && !by.to.rests
	return d, 0
}

// wait lets time pass. The point of the result is nil if it cannot.
func (j *judge) wait(h history, time time.Duration) (history, facts) {
	later := h.wait(time)
	if h.point = later; later == nil || j.kind != "owes" || j.within == absent {
		return h, 0
	}
	var shown facts
	var debts []debt
	for _, d := range j.lists[h.debts] {
		switch d.age += time; {
		case d.age <= j.within+j.grace:
			debts = append(debts, d)
		case j.partners && j.remedy == nil:
			shown |= when(j.canTake[later.untimed()], waitsPast)
		case !j.partners || !j.isReady(later, j.remedy):
			shown |= isBroken
		}
	}
	return j.owing(later, debts), shown
}

// A ruling is the reference's verdict on a term.
type ruling struct {
	broken, vacuous, givesUp, waitsPast bool
	longest                             time.Duration
}

// rule follows all runs. It also returns the histories from which the process can
// never settle what it owes.
func (j *judge) rule(first *point) (ruling, map[history]bool) {
	var shown facts
	var settling []history
	before := map[history][]history{}
	all, _ := reach([]history{{point: first}}, func(h history, add func(history)) {
		follow := func(next history, f facts) {
			if shown |= f; f&(isSettled|isBroken) != 0 {
				settling = append(settling, h)
			}
			if next.point != nil && (f&isBroken == 0 || j.partners) {
				before[next] = append(before[next], h)
				add(next)
			}
		}
		for _, e := range h.steps() {
			follow(j.step(h, e))
		}
		follow(j.wait(h, unit))
	})
	traps, settles := map[history]bool{}, backwards(settling, before)
	for _, h := range all {
		if !j.partners && h.debts != 0 {
			traps[h] = !settles[h]
			shown |= when(traps[h], isBroken)
		}
	}
	r := ruling{shown&(isBroken|givesUp) != 0, shown&isTested == 0, shown&givesUp != 0, shown&waitsPast != 0, absent}
	switch {
	case j.kind == "possible":
		r.broken = shown&isSettled == 0
	case j.partners:
		r.broken = r.broken || shown == isTested // no run takes what the partner owes
	case j.kind == "owes" && j.within != absent && !r.broken:
		r.longest = j.longest
	}
	return r, traps
}
