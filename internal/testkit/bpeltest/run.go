package bpeltest

import (
	"slices"
	"strconv"
)

// EventKind is what happens in an Event.
type EventKind string

// The kinds of event.
const (
	Marks  EventKind = "marks"
	Takes  EventKind = "takes"
	Sends  EventKind = "sends"
	Copies EventKind = "copies"
	Waits  EventKind = "waits"
	Alarms EventKind = "alarms" // its statement is the pick
	Exits  EventKind = "exits"  // by an exit or a throw
)

// An Event is something that a statement does.
type Event struct {
	Kind EventKind
	*Statement
	// To and From have a letter for each cell of memory that is written and read.
	To, From string
	Value    string // that of a message that is taken
	// Senders are the other parties whose data a message passes on, sorted.
	Senders []string
}

// A Move is one step of a run.
type Move struct {
	Events []Event
	To     int
}

// Runs has the moves from each state of a process. State 0 is the first.
type Runs [][]Move

// Run finds all runs of a process from Random, by rewriting its statements on
// concrete values. It shares nothing with the translation but XPath. It returns
// nil if there are more states than a limit.
func Run(statements []*Statement, limit int) Runs {
	states := []state{{thread: thread{todo: tasks(statements, nil)}, memory: memory{}}}
	index := map[string]int{}
	var runs Runs
	for i := 0; i < len(states); i++ {
		if len(states) > limit {
			return nil
		}
		var moves []Move
		for _, next := range states[i].thread.steps(states[i].memory) {
			if next.escapes != "" {
				next.state = state{}
			}
			key := next.thread.key() + next.memory.key()
			if index[key] == 0 {
				index[key], states = len(states), append(states, next.state)
			}
			moves = append(moves, Move{next.events, index[key]})
		}
		runs = append(runs, moves)
	}
	return runs
}

type state struct {
	thread thread
	memory memory
}

// A thread is what is left of a branch. It goes on once its forks are done.
type thread struct {
	todo  []task
	forks []thread
}

// A task is a statement, of which some steps may be done.
type task struct {
	*Statement
	stage int
}

const (
	leaving  = -1 // the stage at which the branches of a choice meet
	guarding = -2 // that of a scope with a catch, while its body runs
)

func tasks(statements []*Statement, then []task) []task {
	var todo []task
	for _, s := range statements {
		todo = append(todo, task{s, 0})
	}
	return append(todo, then...)
}

func (t thread) done() bool { return t.todo == nil && t.forks == nil }

func (t thread) key() string {
	key := "("
	if len(t.todo) > 0 {
		key += strconv.Itoa(t.todo[0].Line) + "." + strconv.Itoa(t.todo[0].stage)
	}
	for _, fork := range t.forks {
		key += fork.key()
	}
	return key + ")"
}

// settle passes the labels that come next, which take no step.
func (t thread) settle() (thread, []Event) {
	var events []Event
	for t.forks == nil && len(t.todo) > 0 {
		switch s := t.todo[0]; {
		case s.isLabel():
			events, t.todo = append(events, Event{Kind: Marks, Statement: s.Statement}), t.todo[1:]
		case s.Word == "scope" && s.Else != nil && s.stage == 0:
			t.todo = tasks(s.Body, append([]task{{s.Statement, guarding}}, t.todo[1:]...))
		case s.stage == guarding && exits(s.Else):
			t.todo = t.todo[1:]
		case s.Word == "var", s.Word == "scope" && s.stage == 0, s.Word == "else":
			t.todo = tasks(s.Body, t.todo[1:])
		default:
			return t, events
		}
	}
	if len(t.todo) == 0 {
		t.todo = nil
	}
	return t, events
}

type step struct {
	state
	events []Event
	// escapes is "exit", or "throw" until a scope has caught it.
	escapes string
}

func (t thread) steps(m memory) []step {
	t, before := t.settle()
	var steps []step
	switch {
	case t.forks != nil:
		steps = t.forkSteps(m)
	case t.todo != nil:
		steps = t.todo[0].steps(t.todo[1:], m)
	}
	for i, s := range steps {
		scope := slices.IndexFunc(t.todo, func(s task) bool { return s.stage == guarding })
		if s.escapes == "throw" && scope >= 0 {
			handled := append([]task{{t.todo[scope].Statement, leaving}}, t.todo[scope+1:]...)
			s.thread, steps[i].escapes = thread{todo: tasks(t.todo[scope].Else.Body, handled)}, ""
		}
		var after []Event
		steps[i].thread, after = s.thread.settle()
		steps[i].events = slices.Concat(before, s.events, after)
	}
	return steps
}

func (t thread) forkSteps(m memory) []step {
	if !slices.ContainsFunc(t.forks, func(fork thread) bool { return !fork.done() }) {
		return []step{{state: state{thread{todo: t.todo[1:]}, m}}}
	}
	var steps []step
	for i, fork := range t.forks {
		for _, s := range fork.steps(m) {
			forks := slices.Clone(t.forks)
			forks[i], s.thread = s.thread, thread{t.todo, forks}
			steps = append(steps, s)
		}
	}
	return steps
}

func (s task) steps(rest []task, m memory) []step {
	to := func(todo []task, events ...Event) []step {
		return []step{{state: state{thread{todo: todo}, m}, events: events}}
	}
	later := func(stage int) []task { return append([]task{{s.Statement, stage}}, rest...) }
	switch {
	case s.stage < 0, s.Word == "wait", s.Word == "empty":
		return to(rest)
	case s.Word == "exit", s.Word == "throw":
		return []step{{state{memory: m}, []Event{{Kind: Exits, Statement: s.Statement}}, s.Word}}
	case s.Word == "set":
		return []step{m.assign(s.Statement, rest)}
	case s.Word == "flow":
		started := to(later(1))
		for _, branch := range s.Body {
			started[0].thread.forks = append(started[0].thread.forks, thread{todo: tasks(branch.Body, nil)})
		}
		return started
	case s.Word == "invoke" && s.stage == 0:
		if s.Arg(3) != "" {
			rest = later(1)
		}
		return to(rest, m.send(s.Statement))
	case s.Word == "invoke":
		return m.take(s.Statement, s.Arg(3), rest)
	case s.stage == 0 && (s.Word == "receive" || s.Word == "pick"):
		return to(later(1), Event{Kind: Waits, Statement: s.Statement})
	case s.Word == "receive":
		return m.take(s.Statement, s.Arg(2), rest)
	case s.Word == "until" && s.stage == 0:
		return to(tasks(s.Body, later(1)))
	}
	if (s.Word == "if" || s.Word == "pick") && branchesThatEnd(s.Statement) > 1 {
		rest = later(leaving)
	}
	if s.Word == "pick" {
		return m.pick(s.Statement, rest)
	}

	var steps []step
	for _, holds := range m.decide(s.Rest) {
		switch loop := s.Word == "while" || s.Word == "until"; {
		case loop && holds == (s.Word == "while"):
			steps = append(steps, to(tasks(s.Body, later(1)))...)
		case !loop && holds:
			steps = append(steps, to(tasks(s.Body, rest))...)
		case s.Else != nil:
			steps = append(steps, to(tasks([]*Statement{s.Else}, rest))...)
		default:
			steps = append(steps, to(rest)...)
		}
	}
	return steps
}

// branchesThatEnd counts the ways through a choice that do not all lead to an exit.
func branchesThatEnd(s *Statement) int {
	branches := s.Body
	if s.Word == "if" {
		branches = nil
		for branch := s; branch != nil; branch = branch.Else {
			branches = append(branches, branch)
		}
		if branches[len(branches)-1].Word != "else" {
			branches = append(branches, &Statement{})
		}
	}
	return len(slices.DeleteFunc(slices.Clone(branches), func(branch *Statement) bool { return slices.ContainsFunc(branch.Body, exits) }))
}

func exits(s *Statement) bool {
	switch s.Word {
	case "if", "pick":
		return branchesThatEnd(s) == 0
	case "while":
		return false
	case "scope":
		if s.Else != nil {
			return exits(s.Else) && slices.ContainsFunc(s.Body, exits)
		}
	}
	return s.Word == "exit" || s.Word == "throw" || slices.ContainsFunc(s.Body, exits)
}
