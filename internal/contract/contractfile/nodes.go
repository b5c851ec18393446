package contractfile

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// nodes maps the elements of the XML to the nodes of the tree. An element has several nodes if
// it lies in a sub-process that is called more than once.
type nodes struct {
	// activities has the outermost node of each activity, since the reader may
	// have put a scope or a condition around it.
	activities             map[source.Pos][]ast.Activity
	bodies                 map[body][]ast.Activity
	sequences, withoutElse map[source.Pos][]ast.Activity
}

// A body is the inside of a branch, a handler, a scope or a loop. The first and
// last branch of a choice have no position of their own.
type body struct {
	pos    source.Pos
	branch string
}

func findNodes(process *ast.Process) *nodes {
	s := &nodes{map[source.Pos][]ast.Activity{}, map[body][]ast.Activity{}, map[source.Pos][]ast.Activity{}, map[source.Pos][]ast.Activity{}}
	s.visit(&process.Scope)
	return s
}

func (s *nodes) child(parent ast.Activity, at ast.Activity) {
	if pos := at.Head().Pos; !implied(at) && (pos != parent.Head().Pos || implied(parent)) {
		s.activities[pos] = append(s.activities[pos], at)
	}
	s.visit(at)
}

func (s *nodes) body(parent ast.Activity, key body, at ast.Activity) {
	s.bodies[key] = append(s.bodies[key], at)
	s.child(parent, at)
}

func (s *nodes) visit(activity ast.Activity) {
	own := body{pos: activity.Head().Pos}
	switch a := activity.(type) {
	case *ast.Sequence, *ast.Flow, *ast.Extension:
		if _, ok := a.(*ast.Sequence); ok && !implied(a) {
			s.sequences[own.pos] = append(s.sequences[own.pos], a)
		}
		for _, child := range ast.Children(a) {
			s.child(a, child)
		}
	case *ast.While, *ast.RepeatUntil:
		s.body(a, own, ast.Children(a)[0])
	case *ast.ForEach:
		s.fixedScope(own, a.Body)
	case *ast.Pick:
		if a.Element == "pick" { // a receive with a timeout has no branches to name
			s.events(a, a.Messages, a.Alarms)
		}
	case *ast.If:
		s.choice(a)
	case *ast.Scope:
		handlers := []*ast.Handler{a.CatchAll, a.Compensation, a.Termination}
		for _, catch := range a.Catches {
			handlers = append(handlers, &catch.Handler)
		}
		for _, h := range handlers {
			if h != nil {
				s.body(a, body{pos: h.Pos}, h.Body)
			}
		}
		s.events(a, a.Events, a.Alarms)
		s.body(a, own, a.Body)
	}
}

// events visits the branches of a pick, or the event handlers of a scope.
func (s *nodes) events(parent ast.Activity, messages []ast.OnMessage, alarms []ast.OnAlarm) {
	_, isPick := parent.(*ast.Pick)
	for _, m := range messages {
		if scope, ok := m.Body.(*ast.Scope); ok && !isPick {
			s.fixedScope(body{pos: m.Pos}, scope)
		} else {
			s.body(parent, body{pos: m.Pos}, m.Body)
		}
	}
	for _, alarm := range alarms {
		s.body(parent, body{pos: alarm.Pos}, alarm.Body)
	}
}

func (s *nodes) choice(a *ast.If) {
	if a.Element == "skipCondition" {
		s.child(a, a.Branches[0].Body)
		return
	}
	for _, branch := range a.Branches {
		key := body{pos: branch.Pos}
		if key.pos == a.Pos {
			key.branch = "then"
		}
		s.body(a, key, branch.Body)
	}
	if a.Else == nil {
		s.withoutElse[a.Pos] = append(s.withoutElse[a.Pos], a)
	} else {
		s.body(a, body{a.Pos, "else"}, a.Else)
	}
}

// implied reports whether a node is a sequence that has no element, and so has
// borrowed the position of its first activity.
func implied(a ast.Activity) bool {
	sequence, ok := a.(*ast.Sequence)
	return ok && sequence.Element == "sequence" && len(sequence.Activities) > 0 && sequence.Activities[0].Head().Pos == sequence.Pos
}

// fixedScope is the scope of a forEach or an onEvent, beside which nothing can stand.
func (s *nodes) fixedScope(outer body, scope *ast.Scope) {
	if scope.Pos != outer.pos {
		s.bodies[outer] = append(s.bodies[outer], scope.Body)
	}
	s.visit(scope)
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
