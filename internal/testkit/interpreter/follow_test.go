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

// longestRun cuts off a run that loops.
const longestRun = 300

func local(fault string) string { return fault[strings.Index(fault, ":")+1:] }

func visible(e interpreter.Event) bool {
	return e.Kind == interpreter.Takes || e.Kind == interpreter.Sends || e.Kind == interpreter.Does
}

func (s sight) is(e interpreter.Event) bool {
	sameData := s.kind != interpreter.Sends || len(s.values) == 0 || maps.Equal(s.values, e.Data)
	return s.kind == e.Kind && s.line == e.Line && s.fault == local(e.Fault) && sameData
}

// A follower has the states in which the model can be after what a real run has shown.
type follower struct {
	*model
	states []ctlc.ID
	shown  []string
	met    map[string]bool // the constructs and faults of the run
	// faulty says that the run has had its first fault, up to which verify reports.
	faulty bool
	// excused says that it has done what the model's assumptions rule out.
	excused bool
}

// follow makes a random run of the interpreter. It must be a run of the model,
// and verify must report its first fault.
func (m *model) follow(r *rand.Rand, counts tally) error {
	f, in := &follower{model: m, met: map[string]bool{}}, interpreter.Start(m.process)
	f.states = m.silently([]ctlc.ID{0})
	counts["real runs"]++
	// A run that prefers one end of the list lets some branches get far ahead.
	bias, favourite := r.IntN(3), r.Float64()
	for range longestRun {
		moves := in.Moves()
		if moves == nil {
			return f.end(in, counts)
		}
		if r.IntN(6) == 0 {
			favourite = r.Float64()
		}
		move, answer := moves[r.IntN(len(moves))], interpreter.Answer{}
		if bias > 0 {
			move = moves[int(favourite*float64(len(moves)))]
		}
		// The model takes an activity to complete with its last step.
		if i := slices.IndexFunc(moves, func(m interpreter.Move) bool { return m.Completes }); i >= 0 {
			move = moves[i]
		}
		if move.Taker != nil {
			answer = interpreter.RandomAnswer(r, move.Taker)
		}
		in.Make(move, answer)
		for _, e := range in.Events {
			f.note(e, counts)
			if over, err := f.step(e, answer, counts); over {
				return err
			}
		}
	}
	return nil
}

// step follows an event, and reports whether the comparison ends with it.
func (f *follower) step(e interpreter.Event, answer interpreter.Answer, counts tally) (over bool, err error) {
	f.excused = f.excused || f.rulesOut(e)
	if err := f.see(e, answer); err != nil && f.excused {
		counts["real runs that an assumption rules out"]++
		return true, nil
	} else if err != nil {
		return true, fmt.Errorf("%w, in the real run %s", err, strings.Join(f.shown, "; "))
	}
	// When two waits collide is a matter of moments that no step shows.
	return local(e.Fault) == "conflictingReceive" && e.Kind == interpreter.Breaks, nil
}

// note counts the run once for each construct and fault that it meets.
func (f *follower) note(e interpreter.Event, counts tally) {
	var met []string
	if e.Kind == interpreter.Raises {
		met = []string{"raise " + local(e.Fault)}
	} else if e.Kind == interpreter.Begins && e.Line > 0 {
		for _, construct := range e.Constructs() {
			met = append(met, "begin "+construct)
		}
	}
	for _, what := range met {
		if !f.met[what] {
			f.met[what] = true
			counts["real runs that "+what]++
		}
	}
}

// rulesOut reports whether the result lists an assumption that an event breaks.
func (m *model) rulesOut(e interpreter.Event) bool {
	switch e.Kind {
	case interpreter.Multiplies:
		return e.Count > 1 && m.assumes(e.Line, "one message at a time") || e.Count > 1 && m.assumes(e.Line, "one alarm at a time") ||
			m.assumes(e.Line, fmt.Sprint("at most ", e.Count-1)) || m.assumes(e.Line, fmt.Sprint("the last ", e.Count-1))
	case interpreter.Overlaps:
		return m.assumes(0, "one after another")
	default:
		return false
	}
}

func (f *follower) see(e interpreter.Event, answer interpreter.Answer) error {
	switch {
	case e.Kind == interpreter.Takes && e.Fault != "":
		f.shown = append(f.shown, fmt.Sprint(e.Line, " fails with ", answer))
	case visible(e):
		f.shown = append(f.shown, fmt.Sprint(e.Line, " ", e.Kind, " ", e.Fault))
		if e.Kind == interpreter.Takes {
			f.shown[len(f.shown)-1] += fmt.Sprint(answer.Data)
		}
		if f.states = f.after(e, answer.Data); f.states == nil {
			return fmt.Errorf("the model lacks the last step")
		}
	case e.Kind == interpreter.Begins:
		for a := e.Activity; a != nil && e.Children == nil && e.Line > 0; a = a.Parent() {
			if f.reports(annotation.UnreachableActivity, a.Line) {
				return fmt.Errorf("line %d is called unreachable", a.Line)
			}
		}
	case !f.faulty:
		rule := f.rule(e)
		if rule == "" {
			return nil
		}
		f.faulty = e.Kind == interpreter.Breaks
		if !f.reports(rule, e.Line) && (rule != annotation.ConflictingReceive || !f.reports(rule, 0)) {
			return fmt.Errorf("%s on line %d (%s) is not reported", rule, e.Line, e.Fault)
		}
	}
	return nil
}

var rules = map[string]source.Rule{
	"missingReply": annotation.MissingReply, "missingRequest": annotation.MissingRequest, "joinFailure": annotation.JoinFailure,
	"conflictingReceive": annotation.ConflictingReceive, "conflictingRequest": annotation.ConflictingRequest,
	"uninitializedVariable": annotation.UninitializedVariable, "selectionFailure": annotation.UninitializedVariable,
	"scopeInitializationFailure": annotation.UninitializedVariable,
}

// rule names the finding that an event earns, by docs/reference/findings.md.
func (m *model) rule(e interpreter.Event) source.Rule {
	switch {
	case e.Kind == interpreter.Breaks && (!e.Uncaught || rules[local(e.Fault)] != ""):
		return rules[local(e.Fault)]
	case e.Kind == interpreter.Abandons:
		return annotation.MissingReply
	case e.Kind == interpreter.Escapes, e.Kind == interpreter.Breaks:
		return annotation.UncaughtFault
	}
	return ""
}

// reports is for any line if that is 0.
func (m *model) reports(rule source.Rule, line int) bool {
	return slices.ContainsFunc(m.findings, func(f faults.Finding) bool { return f.Rule == rule && (line == 0 || f.Line == line) })
}

func (f *follower) end(in *interpreter.Instance, counts tally) error {
	stands := func(state ctlc.ID) bool { return f.graph.Actions(state)[0] == ctlc.Rest }
	var problem string
	switch {
	case f.excused:
	case in.Ended() && !slices.ContainsFunc(f.states, stands):
		problem = "the model cannot end"
	case !in.Ended() && !f.faulty:
		if counts["real deadlocks"]++; !f.reports(annotation.Deadlock, 0) {
			problem = "no deadlock is reported"
		}
	}
	if problem == "" {
		return nil
	}
	return fmt.Errorf("%s after the real run %s", problem, strings.Join(f.shown, "; "))
}

// after returns the states to which an event leads. A value that stands for a
// class of the model must be taken as that class.
func (f *follower) after(e interpreter.Event, data interpreter.Data) []ctlc.ID {
	offered := map[[2]string]bool{}
	for _, s := range f.sights {
		for field, value := range s.values {
			offered[[2]string{field, value}] = offered[[2]string{field, value}] || s.is(e) && value != anyOther
		}
	}
	fits := func(s sight) bool {
		for field, value := range s.values {
			if answers := s.contains[field]; answers != nil {
				for part, has := range answers {
					if strings.Contains(data[field], part) != has {
						return false
					}
				}
				value = anyOther
			}
			if value != data[field] && (offered[[2]string{field, data[field]}] || isText(field) && value != anyOther) {
				return false
			}
		}
		return true
	}
	var next []ctlc.ID
	for _, state := range f.states {
		for i, a := range f.graph.Actions(state) {
			if a != ctlc.Rest && f.sights[a].is(e) && fits(f.sights[a]) {
				next = append(next, f.graph.Successors(state)[i])
			}
		}
	}
	return f.silently(next)
}

func isText(field string) bool { return field == ".s" || field == ".r/g" }

// silently returns all that some states lead to with nothing to see. That goes
// for a partner's fault, which the model may take later than the process did.
func (m *model) silently(states []ctlc.ID) []ctlc.ID {
	var all []ctlc.ID
	seen := map[ctlc.ID]bool{}
	for ; len(states) > 0; states = states[1:] {
		if seen[states[0]] {
			continue
		}
		seen[states[0]], all = true, append(all, states[0])
		for i, a := range m.graph.Actions(states[0]) {
			if a != ctlc.Rest && (m.sights[a].kind == "" || m.sights[a].kind == interpreter.Takes && m.sights[a].fault != "") {
				states = append(states, m.graph.Successors(states[0])[i])
			}
		}
	}
	return all
}
