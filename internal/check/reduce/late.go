package reduce

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// Late choice turns the moves that take an answer, one for each class of its values,
//
//	at waiting: answer := ok          at waiting: answer := other
//
// into one that leaves the value open, and adds moves wherever the value is read:
//
//	at waiting: open := 1
//	at test, if open = 1: answer := ok, open := 0
//	at test, if open = 1: answer := other, open := 0
//
// The other moves at the test wait until open is 0. Space.Run moves each choice back to the
// step at which the answer came.

// A choice is some moves that differ only in the constants that they give to some variables.
type choice struct {
	moves     []*move
	variables []expr.Var
}

// mostChoiceMoves bounds the moves that one set of variables may add.
const mostChoiceMoves = 4096

func (s *slice) chooseLate() {
	groups := lists.Group(s.findChoices(), func(c choice) string { return fmt.Sprint(c.variables) })
	if groups == nil {
		return
	}
	users, at := make([][]*move, len(s.variables)), map[location][]*move{}
	for _, m := range s.moves {
		at[m.from] = append(at[m.from], m)
		for _, v := range append(m.inputs(), m.outputs()...) {
			users[v] = append(users[v], m)
		}
	}
	taken, dropped := make([]bool, len(s.variables)), map[*move]bool{}
	for _, group := range groups {
		variables := group[0].variables
		if slices.ContainsFunc(variables, func(v expr.Var) bool { return taken[v] || slices.Contains(s.Reads, v) }) {
			continue
		}
		var readers, overwriters []*move
		for _, m := range lists.Distinct(lists.FlatMap(variables, func(v expr.Var) []*move { return users[v] })) {
			if m.overwrites(variables) {
				overwriters = append(overwriters, m)
			} else if !slices.ContainsFunc(readers, func(other *move) bool { return other.from == m.from }) {
				readers = append(readers, m)
			}
		}
		if group = lists.Filter(group, func(c choice) bool { return s.canDefer(c, readers, dropped) }); group == nil {
			continue
		}
		for _, v := range variables {
			taken[v] = true
		}
		s.deferChoices(group, readers, overwriters, at)
		for _, c := range group {
			for _, m := range c.moves[1:] {
				dropped[m] = true
			}
		}
	}
	s.moves = append(slices.DeleteFunc(s.moves, func(m *move) bool { return dropped[m] }), s.choices...)
}

func (s *slice) findChoices() (choices []choice) {
	var key []byte
	fixed := func(w write) bool {
		return !w.value.isConstant() || s.flag[w.variable] || s.reducer.threads.isChannel(w.variable)
	}
	answers := lists.Filter(s.moves, func(m *move) bool { return !m.approximate && m.fatal == nil && s.step(m.index).Takes != "" })
	for _, moves := range lists.Group(answers, func(m *move) string {
		key = s.effectOf(keyOf(key[:0], m.guard), s.reducer.commands[m.index], fixed)
		return string(key)
	}) {
		c := choice{moves: moves}
		for i, w := range moves[0].writes {
			if slices.ContainsFunc(moves, func(m *move) bool { return m.writes[i].value != w.value }) {
				c.variables = append(c.variables, w.variable)
			}
		}
		if c.variables != nil {
			choices = append(choices, c)
		}
	}
	return choices
}

// overwrites reports whether a move gives all of some variables new values without reading any.
func (m *move) overwrites(variables []expr.Var) bool {
	inputs := m.inputs()
	return !slices.ContainsFunc(variables, func(v expr.Var) bool {
		_, writes := m.written(v)
		return !writes || slices.Contains(inputs, v)
	})
}

// canDefer reports whether deferring a choice adds few enough moves, and the thread of each
// reader would make the choice as soon as it arrives. A later choice could restart a timer.
func (s *slice) canDefer(c choice, readers []*move, dropped map[*move]bool) bool {
	first := c.moves[0]
	return len(readers)*len(c.moves) <= mostChoiceMoves && !dropped[first] && !slices.ContainsFunc(readers, func(reader *move) bool {
		parallel := s.reducer.threads.parallel != nil && s.reducer.threads.mayFire(&first.command, reader.from)
		return parallel || reader.from == first.from || slices.Contains(first.enters, reader.from) || s.step(reader.index).Timing.Pace == annotation.Noting
	})
}

// deferChoices rewrites the moves for some choices of the same variables, as shown at the
// top of this file.
func (s *slice) deferChoices(choices []choice, readers, overwriters []*move, at map[location][]*move) {
	open := expr.Var(len(s.variables))
	s.variables = append(s.variables, automata.Variable{Name: fmt.Sprint("open", open), Role: annotation.Control, Type: expr.RangeType(0, len(choices))})
	is := func(value int) *term { return &term{Expr: expr.Is(open, value), reads: []expr.Var{open}} }
	set := func(value int) write { return write{open, &term{Expr: expr.Const(value)}} }

	for _, reader := range readers {
		// The choices of other variables at this location go first.
		earlier := lists.Filter(reader.guard, func(t *term) bool { return t.reads != nil && int(t.reads[0]) >= len(s.kept) })
		for _, m := range at[reader.from] {
			m.guard = append(slices.Clip(m.guard), is(0))
		}
		for i, c := range choices {
			for _, option := range c.moves {
				m := &move{variants: option.variants, deferredBy: c.moves[0], reader: reader.index}
				m.command = command{
					index: len(s.reducer.commands) + len(s.choices), thread: reader.thread, from: reader.from,
					atFrom: reader.atFrom, needs: []location{reader.from}, guard: append([]*term{reader.atFrom, is(i + 1)}, earlier...),
					writes: append(lists.Filter(option.writes, func(w write) bool { return slices.Contains(c.variables, w.variable) }), set(0)),
				}
				m.flags = lists.Map(lists.Distinct(s.Flags), func(flag expr.Var) write { return write{flag, set(0).value} })
				s.choices = append(s.choices, m)
			}
		}
	}
	for _, m := range overwriters {
		i := slices.IndexFunc(choices, func(c choice) bool { return c.moves[0] == m })
		m.writes = append(slices.Clip(m.writes), set(i+1))
	}
}
