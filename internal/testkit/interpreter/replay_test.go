package interpreter_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/testkit/interpreter"
)

// mostTries bounds the search for one real run.
const mostTries = 5_000

// An ending tells whether the interpreter has met what a finding says.
type ending func(*interpreter.Instance) bool

// confirm replays a counterexample that rests on no approximation.
func (m *model) confirm(f faults.Finding, counts tally) error {
	if f.Trace == nil || !m.isExact(f.Trace) {
		return nil
	}
	var end ending
	switch {
	case f.Rule == annotation.Deadlock:
		// Event handlers may go on while the rest is stuck.
		end = func(in *interpreter.Instance) bool { return in.Stuck() }
	case f.Rule == annotation.EndlessLoop:
	case f.Rule == annotation.UncaughtFault:
		end = func(in *interpreter.Instance) bool {
			return slices.ContainsFunc(in.Events, func(e interpreter.Event) bool { return e.Kind == interpreter.Raises && e.Line == f.Line })
		}
	case f.Severity == source.Error:
		// Of the waits that collide, either may be blamed.
		blamed := func(e interpreter.Event) bool { return e.Line == f.Line || f.Rule == annotation.ConflictingReceive }
		end = func(in *interpreter.Instance) bool {
			return slices.ContainsFunc(in.Events, func(e interpreter.Event) bool { return m.rule(e) == f.Rule && blamed(e) })
		}
	default:
		return nil
	}
	counts["counterexamples: "+string(f.Rule)]++
	if err := m.replay(f.Trace, end, counts); err != nil {
		return fmt.Errorf("%s on line %d: %w", f.Rule, f.Line, err)
	}
	return nil
}

// exactRun walks through the model for as long as isExact would hold.
func (m *model) exactRun(r *rand.Rand) []ctlc.Action {
	var run []ctlc.Action
	for state := ctlc.ID(0); len(run) < longestRun/4; {
		actions := m.graph.Actions(state)
		i := r.IntN(len(actions))
		if actions[i] == ctlc.Rest || !m.exact(actions[i]) || m.overlooks(state, actions[i]) {
			break
		}
		run, state = append(run, actions[i]), m.graph.Successors(state)[i]
	}
	return run
}

// overlooks reports whether a step goes on past a fault, which the model does
// to find later ones too. The fault itself is then reported.
func (m *model) overlooks(from ctlc.ID, a ctlc.Action) bool {
	steps := annotation.Of(m.System).Steps
	return !m.raises(a) && slices.ContainsFunc(m.graph.Actions(from), func(other ctlc.Action) bool {
		_, fault, _ := strings.Cut(m.Transitions[other].Text, "The engine raises ")
		return rules[fault] == annotation.UninitializedVariable && steps[other].From == steps[a].From || fault == "conflictingReceive"
	})
}

func (m *model) raises(a ctlc.Action) bool {
	return strings.HasPrefix(m.Transitions[a].Text, "The engine raises")
}

// isExact reports whether a run rests on no approximation, and overlooks no fault.
func (m *model) isExact(run []ctlc.Action) bool {
	var state ctlc.ID
	for _, a := range run {
		if !m.exact(a) || m.overlooks(state, a) {
			return false
		}
		state = m.graph.Successors(state)[slices.Index(m.graph.Actions(state), a)]
	}
	return true
}

// replay looks for a run of the interpreter that shows what a run of the model
// shows, with the values that the trace names, and then ends as told.
func (m *model) replay(trace []ctlc.Action, end ending, counts tally) error {
	s := &search{end: end, seen: map[string]bool{}}
	var words []string
	for _, a := range trace {
		words = append(words, fmt.Sprint(m.Transitions[a].Origin.Line, " ", m.Transitions[a].Text))
		if m.sights[a].kind != "" {
			s.script, s.ordered = append(s.script, m.sights[a]), append(s.ordered, m.sights[a].ordered...)
		}
	}
	switch {
	case s.from(interpreter.Start(m.process), 0):
		counts["runs of the model replayed"]++
	case len(s.seen) >= mostTries:
		counts["runs of the model given up"]++
	default:
		return fmt.Errorf("no real run gets past %d of the %d visible steps of %s", s.furthest, len(s.script), strings.Join(words, "; "))
	}
	return nil
}

type search struct {
	script   []sight
	ordered  []string // the fields for which several values have to be tried
	end      ending
	seen     map[string]bool
	furthest int
	found    []moved // the run, from its end
}

// A moved is an instance after a move, with what a partner has sent in it.
type moved struct {
	*interpreter.Instance
	answer interpreter.Answer
}

func (s *search) through(next moved, done int) bool {
	if !s.from(next.Instance, done) {
		return false
	}
	s.found = append(s.found, next)
	return true
}

func (s *search) from(in *interpreter.Instance, done int) bool {
	if s.furthest = max(s.furthest, done); done == len(s.script) && (s.end == nil || s.end(in)) {
		return true
	}
	key := fmt.Sprint(done, in.Key())
	if s.seen[key] || len(s.seen) >= mostTries {
		return false
	}
	s.seen[key] = true
	var wanted sight
	if done < len(s.script) {
		wanted = s.script[done]
	}
	var silent []moved
	for i, move := range in.Moves() {
		for _, answer := range s.answers(move, wanted) {
			next := moved{in.Clone(), answer}
			next.Make(next.Moves()[i], answer)
			if shown := slices.IndexFunc(next.Events, visible); shown < 0 {
				silent = append(silent, next)
			} else if wanted.is(next.Events[shown]) && s.through(next, done+1) {
				return true
			}
		}
	}
	return slices.ContainsFunc(silent, func(next moved) bool { return s.through(next, done) })
}

// answers lists what a partner may have sent, by the words of a step. These name
// no value for a field of which only the order to another matters.
func (s *search) answers(move interpreter.Move, step sight) []interpreter.Answer {
	steps := []sight{step}
	for _, field := range slices.Compact(slices.Sorted(slices.Values(s.ordered))) {
		var others []string
		if value, named := step.values[field]; !named || slices.Contains(step.examples, field) {
			others = interpreter.Values[field]
		} else if value == anyOther {
			others = []string{"other"}
		}
		if move.Taker == nil || move.Taker.Line != step.line || step.kind != interpreter.Takes {
			break
		}
		for _, varied := range steps {
			for _, other := range others {
				varied.values = maps.Clone(varied.values)
				varied.values[field], steps = other, append(steps, varied)
			}
		}
	}
	var all []interpreter.Answer
	for _, varied := range steps {
		all = append(all, answersTo(move, varied)...)
	}
	return all
}

func answersTo(move interpreter.Move, s sight) []interpreter.Answer {
	answer := interpreter.Answer{Data: interpreter.Data{".n": "0", ".s": anyOther, ".r/f": "0", ".r/g": anyOther}}
	if move.Taker == nil || move.Taker.Line != s.line {
		return []interpreter.Answer{answer}
	}
	maps.Copy(answer.Data, s.values)
	if s.fault == "" {
		return []interpreter.Answer{answer}
	}
	// A fault that the WSDL does not declare has the data that its catch asks for.
	answer.Fault, answer.Type = "tns:"+s.fault, interpreter.Message
	if s.fault == "refused" && move.Taker.Operation == "order" {
		return []interpreter.Answer{answer}
	}
	record := interpreter.Data{"/f": answer.Data[".r/f"], "/g": answer.Data[".r/g"]}
	for _, field := range []string{"f", "g"} {
		if value, named := s.values["."+field]; named { // it may be empty
			record["/"+field] = value
		}
	}
	return []interpreter.Answer{{Fault: answer.Fault}, answer, {Fault: answer.Fault, Type: interpreter.Record, Data: record}}
}
