package contractfile

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// A slot is a field of the tree that holds an activity.
type slot = *ast.Activity

// slots finds the nodes that an element has become. There are several if it is
// in a sub-process that is called more than once.
type slots struct {
	// activities has the outermost node of each activity, since the reader may
	// have put a scope or a condition around it.
	activities map[source.Pos][]slot
	bodies     map[body][]slot
	sequences  map[source.Pos][]*ast.Sequence
}

// A body is the inside of an arm, a handler, a scope or a loop. The first and
// last arm of a choice have no position of their own.
type body struct {
	pos source.Pos
	arm string
}

func findSlots(process *ast.Process) *slots {
	s := &slots{map[source.Pos][]slot{}, map[body][]slot{}, map[source.Pos][]*ast.Sequence{}}
	s.visit(&process.Scope)
	return s
}

func (s *slots) child(parent ast.Activity, at slot) {
	if *at == nil {
		return
	}
	if pos := (*at).Head().Pos; !implied(*at) && (pos != parent.Head().Pos || implied(parent)) {
		s.activities[pos] = append(s.activities[pos], at)
	}
	s.visit(*at)
}

func (s *slots) body(parent ast.Activity, key body, at slot) {
	s.bodies[key] = append(s.bodies[key], at)
	s.child(parent, at)
}

func (s *slots) list(parent ast.Activity, activities []ast.Activity) {
	for i := range activities {
		s.child(parent, &activities[i])
	}
}

func (s *slots) visit(activity ast.Activity) {
	own := body{pos: activity.Head().Pos}
	switch a := activity.(type) {
	case *ast.Sequence:
		if !implied(a) {
			s.sequences[a.Pos] = append(s.sequences[a.Pos], a)
		}
		s.list(a, a.Activities)
	case *ast.Flow:
		s.list(a, a.Activities)
	case *ast.Extension:
		s.list(a, a.Activities)
	case *ast.While:
		s.body(a, own, &a.Body)
	case *ast.RepeatUntil:
		s.body(a, own, &a.Body)
	case *ast.ForEach:
		s.fixedScope(own, a.Body)
	case *ast.Pick:
		if a.Element != "pick" {
			return // a receive with a timeout has no arms to name
		}
		for i := range a.Messages {
			s.body(a, body{pos: a.Messages[i].Pos}, &a.Messages[i].Body)
		}
		s.alarms(a, a.Alarms)
	case *ast.If:
		s.choice(a)
	case *ast.Scope:
		s.handlers(a)
		s.body(a, own, &a.Body)
	}
}

// implied reports whether a node is a sequence that has no element, and so has
// borrowed the position of its first activity.
func implied(a ast.Activity) bool {
	sequence, ok := a.(*ast.Sequence)
	return ok && sequence.Element == "sequence" && len(sequence.Activities) > 0 && sequence.Activities[0].Head().Pos == sequence.Pos
}

func (s *slots) choice(a *ast.If) {
	if a.Element == "skipCondition" {
		s.child(a, &a.Branches[0].Body)
		return
	}
	for i := range a.Branches {
		key := body{pos: a.Branches[i].Pos}
		if key.pos == a.Pos {
			key.arm = "then"
		}
		s.body(a, key, &a.Branches[i].Body)
	}
	s.body(a, body{a.Pos, "else"}, &a.Else)
}

// fixedScope is the scope of a forEach or an onEvent, beside which nothing can stand.
func (s *slots) fixedScope(outer body, scope *ast.Scope) {
	if scope.Pos != outer.pos {
		s.bodies[outer] = append(s.bodies[outer], &scope.Body)
	}
	s.visit(scope)
}

func (s *slots) alarms(parent ast.Activity, alarms []ast.OnAlarm) {
	for i := range alarms {
		s.body(parent, body{pos: alarms[i].Pos}, &alarms[i].Body)
	}
}

func (s *slots) handlers(a *ast.Scope) {
	handlers := []*ast.Handler{a.CatchAll, a.Compensation, a.Termination}
	for _, catch := range a.Catches {
		handlers = append(handlers, &catch.Handler)
	}
	for _, h := range handlers {
		if h != nil {
			s.body(a, body{pos: h.Pos}, &h.Body)
		}
	}
	for i, event := range a.Events {
		if scope, ok := event.Body.(*ast.Scope); ok {
			s.fixedScope(body{pos: event.Pos}, scope)
		} else {
			s.body(a, body{pos: event.Pos}, &a.Events[i].Body)
		}
	}
	s.alarms(a, a.Alarms)
}

func bodyOf(e *element) body {
	switch e.Local {
	case "then":
		return body{e.Parent.Pos, "then"}
	case "else", "otherwise":
		return body{e.Parent.Pos, "else"}
	}
	return body{pos: e.Pos}
}
