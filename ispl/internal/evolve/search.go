package evolve

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
)

// Stepper returns a successor function for one thread. It adds each successor once.
func (sys *System) Stepper() func(from ctlc.State, out *ctlc.Steps) {
	s := sys.newSearch(nil)
	return func(from ctlc.State, out *ctlc.Steps) {
		start := out.Len()
		if s.run(from, out); !s.factored {
			s.dedup.dropDuplicates(out, start)
		}
	}
}

// Mover returns a function for one thread that tells what a group of agents can
// do, as ctlc.Game describes it.
func (sys *System) Mover(group []int) func(from ctlc.State, out *ctlc.Steps) int {
	return sys.newSearch(group).run
}

// undecided stands for the action of an agent that the search has not split on.
const undecided = -1

// A search finds the steps from one state after another.
type search struct {
	*System
	byRank  []int32 // the agents in the order of splitting, the group first
	rank    []int32 // by agent
	members int32   // of the group

	from     ctlc.State
	held     []int // nil, or by agent: see hold
	out      *ctlc.Steps
	choices  int  // that the group has been found to have
	factored bool // the steps are a product, which has no repeats
	dedup    deduplicator
	poller

	actionTable
	considered []uint64 // by rule: the last epoch in which it was considered
	waiting    []int32  // by action: 1 + the index of an open rule that needs it
	ids        []int32
	root       branch
	levels     []level // by rank
	outcomes   outcomes
	factors    factors
	observer   *observer // nil while exploring
}

// A branch is a partial joint action, with the rules that it has decided.
type branch struct {
	parent *branch
	action int32      // the choice that led here
	open   []openRule // that depend on an action yet to be chosen
	rank   int32      // the least in open
	fired  []*rule    // by the last choice
	next   []uint64   // the state after all fired rules, unless there is a conflict
	// The units of all fired rules, of the last choice's and of the open rules.
	firedUnits, newUnits, openUnits uint64
	// conflict is set once a unit may have two lines, or a value is out of
	// range; newConflict if the last choice did that.
	conflict, newConflict bool
}

type openRule struct {
	*rule
	rank  int32 // of the next agent that it depends on
	needs int32 // the only action of that agent that it accepts, or undecided
}

// siblingsCompared is the number of branches with which a later sibling is compared.
const siblingsCompared = 4

// A level is the scratch space for splitting on one agent.
type level struct {
	branches [siblingsCompared + 1]branch
	others   []openRule // that need no single action of the agent
	chain    []int32    // continues search.waiting
}

func (sys *System) newSearch(group []int) *search {
	n := len(sys.agents)
	s := &search{
		System: sys, actionTable: sys.newActionTable(), rank: make([]int32, n), levels: make([]level, n),
		considered: make([]uint64, len(sys.rules)), waiting: make([]int32, len(sys.triggered)),
	}
	members := lists.Filter(sys.order, func(a int32) bool { return slices.Contains(group, int(a)) })
	s.members, s.byRank = int32(len(members)), lists.Distinct(slices.Concat(members, sys.order))
	for rank, a := range s.byRank {
		s.rank[a] = int32(rank)
	}
	return s
}

// run adds the steps from a state, and returns the number of the group's choices.
func (s *search) run(from ctlc.State, out *ctlc.Steps) int {
	s.from, s.out, s.choices, s.factored = from, out, 0, false
	if !s.enable() || !s.hold() {
		return 0
	}
	s.root.start(nil, from)
	for _, id := range s.untriggered.matching(from, &s.ids) {
		s.considerOnce(id)
	}
	for _, a := range s.active {
		for _, action := range s.enabled[a] {
			if id := s.soleRule[action]; id != undecided {
				s.considerOnce(id)
				continue
			}
			for _, id := range s.triggered[action].matching(from, &s.ids) {
				s.considerOnce(id)
			}
		}
	}
	if len(s.root.open) > 2 && !s.root.conflict && s.root.rank >= s.members && s.observer == nil {
		if factors := s.factorise(&s.root); len(factors) > 1 {
			s.choices, s.factored = 1, true
			s.multiply(factors)
			return s.choices
		}
	}
	s.descend(&s.root, true)
	return s.choices
}

func (s *search) considerOnce(id int32) {
	if s.considered[id] != s.epoch {
		s.considered[id] = s.epoch
		s.consider(&s.root, &s.rules[id])
	}
}

func (b *branch) start(parent *branch, state []uint64) {
	if b.next == nil {
		b.next = make([]uint64, len(state))
	}
	next := b.next[:len(state)]
	for i, word := range state { //nolint:staticcheck // quicker than a copy, for a few words
		next[i] = word
	}
	b.parent = parent
	b.open = b.open[:0]
	b.fired = b.fired[:0]
	b.rank, b.firedUnits, b.newUnits, b.openUnits, b.conflict, b.newConflict = holds, 0, 0, 0, false, false
	if parent != nil {
		b.firedUnits, b.conflict = parent.firedUnits, parent.conflict
	}
}

// consider fires a rule, drops it or keeps it open.
func (s *search) consider(b *branch, r *rule) {
	rank, needs := s.decideRule(r)
	switch {
	case rank == fails:
	case rank != holds:
		b.keep(openRule{r, rank, needs})
	case !b.hasFired(r):
		if r.units&b.firedUnits != 0 || !r.update.Apply(s.from, b.next) {
			b.conflict, b.newConflict = true, true
		}
		b.fired = append(b.fired, r)
		b.firedUnits, b.newUnits = b.firedUnits|r.units, b.newUnits|r.units
	}
}

func (b *branch) keep(o openRule) {
	if !b.hasFired(o.rule) {
		b.open = append(b.open, o)
		b.rank, b.openUnits = min(b.rank, o.rank), b.openUnits|o.units
	}
}

// hasFired reports whether other rules have enabled all the lines of a rule.
func (b *branch) hasFired(r *rule) bool {
	return r.units&^b.firedUnits == 0 && !r.onlyRule && b.hasLines(r.lines)
}

func (b *branch) hasLines(lines []*line) bool {
	for _, l := range lines {
		found := false
		for at := b; at != nil && !found; at = at.parent {
			found = slices.ContainsFunc(at.fired, func(r *rule) bool { return slices.Contains(r.lines, l) })
		}
		if !found {
			return false
		}
	}
	return true
}

// descend adds the steps that complete a branch. While choosing, it counts a new choice of
// the group at each branch whose open rules depend on no member any more.
func (s *search) descend(b *branch, choosing bool) {
	if choosing && b.rank >= s.members {
		s.choices, choosing = s.choices+1, false
	}
	switch {
	case len(b.open) > 0:
		s.split(b, choosing)
	case b.conflict || s.observer != nil:
		s.combine(b)
	default:
		s.out.Add(ctlc.Action(s.choices-1), b.next)
	}
}

// split tries the actions of the first agent that an open rule depends on.
func (s *search) split(b *branch, choosing bool) {
	s.poll(s.out)
	agent := s.byRank[b.rank]
	l, othersDepend := s.sortOpen(b, agent)
	kept, triedUnnamed := 0, false
	for _, action := range s.enabled[agent] {
		// The actions that no open rule names all lead the same way.
		if s.waiting[action] == 0 && !othersDepend {
			if triedUnnamed {
				continue
			}
			triedUnnamed = true
		}
		child := &l.branches[kept]
		child.start(b, b.next)
		child.action, s.chosen[agent] = action, action
		for i := s.waiting[action]; i != 0; i = l.chain[i-1] {
			s.consider(child, b.open[i-1].rule)
		}
		for _, o := range l.others {
			if o.rank == b.rank {
				s.consider(child, o.rule)
			} else {
				child.keep(o)
			}
		}
		if !child.duplicates(l.branches[:kept], agent) {
			kept = min(kept+1, siblingsCompared)
			s.descend(child, choosing)
		}
	}
	s.chosen[agent] = undecided
}

// sortOpen lists the open rules under the action of an agent that they need,
// and reports whether any of the others depends on that agent too.
func (s *search) sortOpen(b *branch, agent int32) (l *level, othersDepend bool) {
	l = &s.levels[b.rank]
	for _, action := range s.enabled[agent] {
		s.waiting[action] = 0
	}
	if l.others = l.others[:0]; len(l.chain) < len(b.open) {
		l.chain = make([]int32, 2*len(b.open))
	}
	for i, o := range b.open {
		if o.rank == b.rank && o.needs != undecided {
			l.chain[i], s.waiting[o.needs] = s.waiting[o.needs], int32(i+1)
		} else {
			l.others = append(l.others, o)
			othersDepend = othersDepend || o.rank == b.rank
		}
	}
	return l, othersDepend
}

// duplicates reports whether a branch has the same steps below it as a sibling.
func (b *branch) duplicates(siblings []branch, agent int32) bool {
	for i := range siblings {
		other := &siblings[i]
		if b.next[0] != other.next[0] || !slices.Equal(b.next, other.next) || !slices.Equal(b.open, other.open) {
			continue
		}
		// Different rules may have had the same effect, if nothing competes with them.
		settled := !b.newConflict && !other.newConflict && (b.newUnits|other.newUnits)&b.openUnits == 0
		if (settled || slices.Equal(b.fired, other.fired)) && b.sameAfter(agent, other.action) {
			return true
		}
	}
	return false
}

// sameAfter reports whether the open rules would leave the same to decide if the agent had
// taken another action. That is so for every open rule without a disjunction.
func (b *branch) sameAfter(agent, action int32) bool {
	for _, o := range b.open {
		if o.hasDisjunction && distinguishes(o.tests, agent, b.action, action) {
			return false
		}
	}
	return true
}

// A poller lets a limit end work that may go on for long without adding a step.
type poller struct{ work uint32 }

// pollEvery is a fraction of a millisecond of the lightest work.
const pollEvery = 1 << 12

func (p *poller) poll(out *ctlc.Steps) {
	if p.work++; p.work%pollEvery == 0 {
		out.Poll()
	}
}
