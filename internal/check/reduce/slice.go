package reduce

import (
	"encoding/binary"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A slice is the part of a system in the cone of influence of a question: the variables
// that guards and the question read, and those from which these get their values.
// Transitions that then do the same are merged. The result is bisimilar to the system.
type slice struct {
	Question
	reducer *Reducer
	labels  []string // by transition
	// variables has those of the system, and then the ones that late choices add.
	variables  []automata.Variable
	kept, flag []bool // by variable
	moves      []*move
	// choices has the moves that make a late choice, by index less the system's transitions.
	choices []*move
	// merged says that the slice lacks the detail Variants, and hasInstantMessages that it
	// lacks Bystanders.
	merged, hasInstantMessages bool
	// stoppedAtFatal says that a search of the slice has ended a run at a fatal assertion.
	stoppedAtFatal bool
	region         bitset // see timedRegion
}

// A move is a transition of a slice.
type move struct {
	command
	// variants are the transitions of the full system that were merged into it.
	variants []int
	flags    []write // its writes of the question's Flags, which are not in writes
	// reads has the variables of assigned values and of fatal assertions, in order.
	reads []expr.Var
	// fatal and checks are the conditions of its fatal assertions, and of the others.
	checks      []*expr.Expr
	fatal       []*expr.Expr
	visible     bool
	approximate bool
	mergesWaits bool // see mergeEquivalentWaits
	madeInstant bool // see makeBystandersInstant
	// For a late choice, deferredBy is the move that took the answer, and reader is a
	// transition that reads the answer next. Otherwise deferredBy is nil.
	deferredBy *move
	reader     int
}

func newSlice(r *Reducer, q Question) *slice {
	count := len(r.system.Variables)
	s := &slice{Question: q, reducer: r, labels: make([]string, len(r.commands)), kept: make([]bool, count), flag: make([]bool, count)}
	for _, v := range q.Flags {
		s.flag[v] = true
	}
	sources := make([][]*term, count)
	needed := slices.Concat(r.threads.channels, q.Reads, q.Flags)
	for i, c := range r.commands {
		if q.Label != nil {
			s.labels[i] = q.Label(i)
		}
		for _, conjunct := range c.guard {
			needed = append(needed, conjunct.reads...)
		}
		for _, a := range s.assertions(i) {
			needed = slices.AppendSeq(needed, a.Condition.Variables())
		}
		for _, w := range c.writes {
			if w.value.reads != nil {
				sources[w.variable] = append(sources[w.variable], w.value)
			}
		}
	}
	for len(needed) > 0 {
		for ; len(needed) > 0; needed = needed[1:] {
			if v := needed[0]; !s.kept[v] {
				s.kept[v] = true
				for _, source := range sources[v] {
					needed = append(needed, source.reads...)
				}
			}
		}
		needed = s.merge()
	}
	s.variables = slices.Clone(r.system.Variables)
	for v := range s.variables {
		if variable := &s.variables[v]; !s.kept[v] {
			variable.Type.Min, variable.Type.Max = variable.Initial, variable.Initial
		}
	}
	if !q.Keep.has(Variants) && r.threads.concurrent() {
		s.mergeEquivalentWaits()
	}
	if !q.Keep.has(EarlyChoices) {
		s.chooseLate()
	}
	if s.region = s.timedRegion(); q.Keep.has(Time) && !q.Keep.has(Bystanders) && r.threads.concurrent() {
		s.hasInstantMessages = newConflicts(s).makeBystandersInstant()
	}
	return s
}

func (s *slice) step(transition int) *annotation.Step {
	return &annotation.Of(s.reducer.system).Steps[transition]
}

func (s *slice) assertions(transition int) []annotation.Assertion {
	if s.Asserts == nil {
		return nil
	}
	return lists.Filter(s.step(transition).Assertions, s.Asserts)
}

// merge makes one move of the variants of a step that do the same to the kept variables.
// Where they differ, it returns the variables that tell them apart, if those are not kept.
func (s *slice) merge() (needed []expr.Var) {
	s.moves = s.moves[:0]
	var key []byte
	byGuard := lists.Group(s.reducer.commands, func(c *command) string {
		key = keyOf(key[:0], c.guard)
		return string(key)
	})
	for _, alternatives := range byGuard {
		classes := [][]*command{alternatives}
		if len(alternatives) > 1 {
			classes = lists.Group(alternatives, func(c *command) string {
				key = s.effectOf(key[:0], c, func(write) bool { return true })
				return string(key)
			})
		}
		for _, class := range classes {
			cases := class[0].cases
			if countCases(class) == cases && !s.Keep.has(Variants) || slices.ContainsFunc(class, func(c *command) bool { return c.provenance == nil }) {
				s.moves, s.merged = append(s.moves, s.newMove(class, nil)), s.merged || cases != 0
				continue
			}
			for _, c := range class {
				s.moves = append(s.moves, s.newMove([]*command{c}, c.provenance))
				for _, conjunct := range c.provenance {
					needed = append(needed, lists.Filter(conjunct.reads, func(v expr.Var) bool { return !s.kept[v] })...)
				}
			}
		}
	}
	slices.SortFunc(s.moves, func(a, b *move) int { return a.index - b.index })
	return needed
}

// countCases counts the different conditions on provenance of some commands.
func countCases(commands []*command) int {
	if len(commands) == 1 {
		return min(len(commands[0].provenance), 1)
	}
	cases := map[string]bool{}
	for _, c := range commands {
		if c.provenance != nil {
			cases[string(keyOf(nil, c.provenance))] = true
		}
	}
	return len(cases)
}

// effectOf identifies what a command does in the slice. Of some writes it leaves out the value.
func (s *slice) effectOf(key []byte, c *command, withValue func(write) bool) []byte {
	key = binary.AppendUvarint(key, uint64(c.kind))
	key = append(binary.AppendUvarint(key, uint64(len(s.labels[c.index]))), s.labels[c.index]...)
	for _, w := range c.writes {
		if !s.kept[w.variable] {
			continue
		}
		if key = binary.AppendUvarint(key, uint64(w.variable)); withValue(w) {
			key = binary.AppendUvarint(key, uint64(w.value.id)+1)
		} else {
			key = append(key, 0)
		}
	}
	return key
}

func (s *slice) newMove(class []*command, conditions []*term) *move {
	first := class[0]
	m := &move{
		command: *first, variants: lists.Map(class, func(c *command) int { return c.index }),
		visible: s.labels[first.index] != "", approximate: len(s.reducer.system.Transitions[first.index].Assumptions) > 0,
	}
	m.guard, m.provenance, m.writes = append(slices.Clip(first.guard), conditions...), nil, nil
	for _, w := range first.writes {
		switch {
		case !s.kept[w.variable]:
			continue
		case s.flag[w.variable]:
			m.flags = append(m.flags, w)
		default:
			m.writes = append(m.writes, w)
		}
		m.reads = append(m.reads, w.value.reads...)
	}
	for _, a := range s.assertions(first.index) {
		if a.Fatal {
			m.fatal, m.reads = append(m.fatal, a.Condition), slices.AppendSeq(m.reads, a.Condition.Variables())
		} else if a.Condition.Op != expr.OpConst {
			m.checks = append(m.checks, a.Condition)
		}
	}
	if !s.Keep.has(PastFatal) && expr.Or(m.fatal...).IsTrue() {
		m.writes, m.enters = nil, nil
	}
	slices.Sort(m.reads)
	m.reads = slices.Compact(m.reads)
	return m
}

func (m *move) condition() *expr.Expr {
	return expr.And(lists.Map(m.guard, func(t *term) *expr.Expr { return t.Expr })...)
}

func (m *move) assignments() []expr.Assignment {
	return lists.Map(slices.Concat(m.writes, m.flags), func(w write) expr.Assignment {
		return expr.Assignment{Var: w.variable, Value: w.value.Expr}
	})
}

// inputs lists the variables that a move reads, some more than once.
func (m *move) inputs() []expr.Var {
	inputs := append(lists.FlatMap(m.guard, func(t *term) []expr.Var { return t.reads }), m.reads...)
	for _, check := range m.checks {
		inputs = slices.AppendSeq(inputs, check.Variables())
	}
	return inputs
}

func (m *move) outputs() []expr.Var {
	return lists.Map(m.writes, func(w write) expr.Var { return w.variable })
}

// system returns the slice as a system that an analysis can read, but not run. A transition
// has its guard in the slice, and the assignments of all its variants, even those to
// variables that are sliced away.
func (s *slice) system() *automata.System {
	full := s.reducer.system
	view, composition := *full, *annotation.Of(full)
	view.Variables, view.Transitions = s.variables, slices.Clone(full.Transitions)
	annotation.Attach(&view, &composition)
	composition.Steps = slices.Clone(composition.Steps)
	never := expr.Bool(false)
	for i := range view.Transitions {
		view.Transitions[i].Guard = never
	}
	for _, m := range s.choices {
		view.Transitions = append(view.Transitions, automata.Transition{Name: "choose"})
		at := s.step(m.reader).From
		composition.Steps = append(composition.Steps, annotation.Step{From: at, To: at, Activity: annotation.None})
	}
	for _, m := range s.moves {
		t, step := &view.Transitions[m.index], &composition.Steps[m.index]
		if m.mergesWaits {
			step.Activity = annotation.None // the steps before it have reached that
		}
		if s.region != nil && !s.region.has(m.from) {
			step.Timing.Timer = 0
		}
		if m.madeInstant {
			step.Timing.Pace = annotation.Immediate
		}
		if t.Guard = m.condition(); m.visible && len(m.variants) > 1 {
			t.Assignments = lists.FlatMap(m.variants, func(i int) []expr.Assignment { return full.Transitions[i].Assignments })
		}
	}
	return &view
}
