package ctlc

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// A solver looks for a uniform strategy, by backtracking with conflict-directed backjumping
// (Prosser). It follows a strategy from the source states, and decides each choice point
// when it first reaches it. If that strategy fails, it finds the conflict set, which has
// the decisions that the failure depends on, and changes the last of those.
//
// A decision is outside the conflict set if the goal still fails without it. Say a player
// picks a door in ten rooms, and then calls a coin that it cannot see. With "heads" the
// goal fails even if the ten doors are left undecided, and so it does with "tails". So two
// strategies are tried, and not 2,048. What fails under any choice is known from
// three-valued evaluation: see bounds.
type solver struct {
	*arena
	chosen []int // by point: an option, or undecided
	latest []int // by point: the option to try first, which is the last that it had
	trail  []decision
	view   view
	held   []int

	// expansionBudget limits the joint actions that are expanded only to find a smaller
	// conflict set. It grows with the other work that is done, so a model whose strategies
	// each reach a few of its many states is never explored in full.
	expansionBudget int64
	spare           int64 // the bytes that the arena may take before that stops
	// If a conflict set had all decisions, the next few are not computed.
	skips, backoff int

	effort
}

// An effort counts the work for one formula.
type effort struct {
	strategies int   // that were tried
	largest    int   // the states of the largest
	failed     int   // the states of those that failed
	maxFailed  int   // Options.MaxStates
	work       int64 // the states and joint actions that were looked at, as often as they were
	maxWork    int64
}

const undecided = -1

// A decision gives a point an option. Its level is its index in the trail.
type decision struct {
	point     pointID
	tried     int   // options before the present one
	conflicts []int // the earlier levels in the conflict sets of those options, ascending
}

// An objective says what a strategy must achieve.
type objective struct {
	sources []ID
	// ends, unless nil, reports whether the search need not go beyond a state.
	ends func(ID) bool
	// refutes reports whether all strategies that agree with the decisions fail.
	refutes func(*view) bool
	// accepts, unless nil, decides exactly about a complete strategy that is not refuted.
	accepts func() bool
	// suggest, unless nil, may fill in promising actions for the players that are still Free
	// in a state.
	suggest func(at ID, held []int) bool
}

const (
	firstBudget   = 1 << 10
	workPerAction = 8 // the work that adds one joint action to the budget
	maxBackoff    = 256
	maxSpare      = 256 << 20
)

var errTooManyStrategies = fmt.Errorf("%w in the search for uniform strategies", ErrStateLimit)

func newSolver(a *arena, options Options) *solver {
	s := &solver{
		arena: a, expansionBudget: firstBudget * workPerAction, spare: min(options.MaxMemory/4, maxSpare),
		effort: effort{maxFailed: options.MaxStates, maxWork: maxStates},
	}
	s.view.spend = s.spend
	return s
}

// restart gives the next searches new limits.
func (s *solver) restart(maxWork int64) { s.failed, s.work, s.maxWork = 0, 0, maxWork }

// solve reports whether there is a strategy. If so, chosen has it, and view has
// the states that it reaches.
func (s *solver) solve(q *objective) bool {
	s.undo(0)
	s.held = allFree(s.model) // a limit may have ended the last search anywhere
	s.skips, s.backoff = 0, 0
	for {
		s.fillView(q, true)
		s.strategies, s.largest = s.strategies+1, max(s.largest, len(s.view.states))
		refuted, states := q.refutes(&s.view), len(s.view.states)
		if !refuted && (q.accepts == nil || q.accepts()) {
			return true
		}
		conflict := lists.Below(len(s.trail))
		if refuted {
			conflict = s.conflictSet(q, conflict)
		}
		if !s.backjump(conflict) {
			return false
		}
		if s.failed += states; s.failed > s.maxFailed {
			crash.Abort(&LimitError{errTooManyStrategies, s.failed})
		}
	}
}

// undo takes back the decisions from a level on.
func (s *solver) undo(level int) {
	for _, d := range s.trail[level:] {
		s.chosen[d.point] = undecided
	}
	s.trail = s.trail[:level]
}

// backjump gives the last decision of a conflict its next option. It returns false
// if no strategy is left.
func (s *solver) backjump(conflict []int) bool {
	for len(conflict) > 0 {
		level := conflict[len(conflict)-1]
		s.undo(level + 1)
		d := &s.trail[level]
		d.conflicts = append(d.conflicts, conflict[:len(conflict)-1]...)
		slices.Sort(d.conflicts)
		d.conflicts = slices.Compact(d.conflicts)
		if options := len(s.points[d.point].options); d.tried+1 < options {
			d.tried++
			s.chosen[d.point] = (s.chosen[d.point] + 1) % options
			s.latest[d.point] = s.chosen[d.point]
			return true
		}
		conflict = d.conflicts
	}
	return false
}

// conflictSet returns the levels whose decisions the refutation needs. It tries to undo
// halves of the trail, then quarters and so on, the later ones first.
func (s *solver) conflictSet(q *objective, levels []int) []int {
	if s.skips--; s.skips >= 0 || len(levels) == 0 {
		return levels
	}
	set := func(levels []int, option func(pointID) int) {
		for _, level := range levels {
			s.chosen[s.trail[level].point] = option(s.trail[level].point)
		}
	}
	restore := func(p pointID) int { return s.latest[p] }
	var needed []int
	var tryWithout func(levels []int, whole bool)
	tryWithout = func(levels []int, whole bool) {
		if whole {
			set(levels, func(pointID) int { return undecided })
			if s.fillView(q, false); q.refutes(&s.view) {
				return
			}
			set(levels, restore)
		}
		if len(levels) == 1 {
			needed = append(needed, levels[0])
			return
		}
		tryWithout(levels[len(levels)/2:], true)
		tryWithout(levels[:len(levels)/2], true)
	}
	tryWithout(levels, len(levels) == 1 || s.failed == 0)
	set(levels, restore)
	if s.backoff = min(2*s.backoff+1, maxBackoff); len(needed) < len(levels) {
		s.backoff = 0
	}
	s.skips = s.backoff / 2
	slices.Reverse(needed)
	return needed
}

// fillView finds the states that can be reached under the decisions so far. If deciding, it
// also decides each choice point that it meets.
func (s *solver) fillView(q *objective, deciding bool) {
	v := &s.view
	v.reset()
	for _, id := range q.sources {
		v.add(id)
	}
	v.sources = len(v.states)
	for i := 0; i < len(v.states); i++ {
		id, start := v.states[i], len(v.leaves)
		if q.ends == nil || !q.ends(id) {
			p := s.position(id)
			for len(s.chosen) < len(s.points) {
				s.chosen, s.latest = append(s.chosen, undecided), append(s.latest, 0)
			}
			if deciding {
				s.decide(q, id, p)
			}
			if !s.collect(id, &p.root, p.points, deciding) {
				v.leaves = v.leaves[:start]
			}
		}
		for _, l := range v.leaves[start:] {
			for _, to := range l.outcomes {
				v.add(to)
			}
		}
		v.ends = append(v.ends, len(v.leaves))
	}
	s.expansionBudget += int64(len(v.states) + len(v.leaves))
	s.spend(len(v.states) + len(v.leaves))
}

// spend counts work, and aborts at a limit.
func (s *solver) spend(work int) {
	s.work += int64(work)
	if s.need(s.bytes); s.work > s.maxWork {
		crash.Abort(&LimitError{errTooManyStrategies, s.failed})
	}
}

// decide gives an option to each point of a state that has none.
func (s *solver) decide(q *objective, id ID, p *position) {
	var suggested []int
	if q.suggest != nil && slices.ContainsFunc(p.points, func(p pointID) bool { return s.chosen[p] == undecided }) {
		if held := s.heldAt(id); q.suggest(id, held) {
			suggested = held
		}
	}
	for _, number := range p.points {
		if s.chosen[number] != undecided {
			continue
		}
		if point := &s.points[number]; suggested != nil {
			s.latest[number] = slices.Index(point.options, suggested[point.agent])
		}
		s.chosen[number], s.trail = s.latest[number], append(s.trail, decision{point: number})
	}
}

// heldAt returns the actions that the decisions give the players in a state.
func (s *solver) heldAt(id ID) []int {
	held := allFree(s.model)
	for _, number := range s.position(id).points {
		if point := &s.points[number]; int(number) < len(s.chosen) && s.chosen[number] != undecided {
			held[point.agent] = point.options[s.chosen[number]]
		}
	}
	return held
}

// collect adds to the view the joint actions below a node that agree with the
// decisions. It returns false if the budget does not suffice to expand them.
func (s *solver) collect(from ID, m *move, points []pointID, deciding bool) bool {
	if len(points) == 0 {
		if m.leaf == nil {
			if !deciding && (s.expansionBudget < workPerAction || s.bytes > s.spare) {
				return false
			}
			m.leaf, s.expansionBudget = s.expand(from, s.held), max(0, s.expansionBudget-workPerAction)
		}
		s.view.leaves = append(s.view.leaves, m.leaf)
		return true
	}
	point, complete := s.points[points[0]], true
	first, last := 0, len(point.options)-1
	if option := s.chosen[points[0]]; option != undecided {
		first, last = option, option
	}
	for option := first; option <= last && complete; option++ {
		s.held[point.agent] = point.options[option]
		complete = s.collect(from, s.child(m, points[0], option), points[1:], deciding)
	}
	s.held[point.agent] = strategy.Free
	return complete
}
