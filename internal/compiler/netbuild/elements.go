package netbuild

import (
	"cmp"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// An elementList gathers the elements of a process's source map, in preorder.
type elementList struct {
	index    map[ast.Activity]int // into the activities, which leave out the labels
	elements []annotation.Element
}

func elementsOf(process *ast.Process, index map[ast.Activity]int) []annotation.Element {
	l := &elementList{index: index}
	l.scope(&process.Scope, l.add(annotation.None, annotation.Element{Kind: annotation.Process, Tag: "process", Pos: process.Pos, Name: process.Name}))
	return l.elements
}

func (l *elementList) add(parent int, e annotation.Element) int {
	e.Parent, e.Activity = parent, annotation.None
	l.elements = append(l.elements, e)
	return len(l.elements) - 1
}

func withText(e annotation.Element, x *ast.Expression) annotation.Element {
	if x != nil {
		e.Text, e.TextPos = x.Text, x.Pos
	}
	return e
}

func (l *elementList) activity(activity ast.Activity, parent int) {
	index, listed := l.index[activity]
	if !listed {
		return
	}
	head := activity.Head()
	kind, text := kindOf(activity)
	at := l.add(parent, withText(annotation.Element{Kind: kind, Tag: head.Element, Pos: head.Pos, Name: head.Name, Linked: head.Targets != nil}, text))
	l.elements[at].Activity = index
	for _, t := range head.Targets {
		l.add(at, annotation.Element{Kind: annotation.Link, Tag: "target", Pos: t.Pos, Name: t.Link.Name})
	}
	for _, s := range head.Sources {
		l.add(at, withText(annotation.Element{Kind: annotation.Link, Tag: "source", Pos: s.Pos, Name: s.Link.Name}, s.TransitionCondition))
	}
	switch a := activity.(type) {
	case *ast.Receive:
		l.message(at, a.Message, a.Correlations)
	case *ast.Reply:
		l.message(at, a.Message, a.Correlations)
	case *ast.Invoke:
		l.message(at, a.Message, a.Correlations)
	case *ast.Assign:
		for _, c := range a.Copies {
			l.add(at, annotation.Element{Kind: annotation.Copy, Tag: "copy", Pos: c.Pos, Name: spelling(c.To.Selection, c.To.Expression), Text: sourceText(c.From)})
		}
	case *ast.If:
		l.cases(a, at)
	case *ast.Pick:
		l.events(a.Messages, a.Alarms, "onMessage", at)
	case *ast.Scope:
		l.scope(a, at)
	default:
		for _, child := range ast.Children(a) {
			l.activity(child, at)
		}
	}
}

// kindOf also returns the activity's condition or timer, if it has one.
func kindOf(activity ast.Activity) (annotation.ElementKind, *ast.Expression) {
	switch a := activity.(type) {
	case *ast.Scope:
		return annotation.Scope, nil
	case *ast.Sequence:
		return annotation.Sequence, nil
	case *ast.Flow:
		return annotation.Flow, nil
	case *ast.If:
		return annotation.If, nil
	case *ast.Pick:
		return annotation.Pick, nil
	case *ast.While:
		return annotation.Loop, a.Condition
	case *ast.RepeatUntil:
		return annotation.Loop, a.Condition
	case *ast.ForEach:
		if a.Parallel {
			return annotation.Parallel, nil
		}
		return annotation.Loop, nil
	case *ast.Receive:
		return annotation.Receive, nil
	case *ast.Reply:
		return annotation.Reply, nil
	case *ast.Invoke:
		return annotation.Invoke, nil
	case *ast.Assign:
		return annotation.Assign, nil
	case *ast.Wait:
		return annotation.Pause, cmp.Or(a.For, a.Until)
	case *ast.Exit:
		return annotation.Exit, nil
	case *ast.Throw, *ast.Rethrow:
		return annotation.Throw, nil
	}
	return annotation.Other, nil
}

func (l *elementList) message(at int, m ast.Message, correlations []ast.Correlation) {
	e := &l.elements[at]
	e.PartnerLink, e.Operation, e.Exchange = m.PartnerLink.String(), m.Operation, m.MessageExchange.String()
	for _, c := range correlations {
		kind := annotation.Correlates
		if c.Initiate == ast.InitiateYes || c.Initiate == ast.InitiateJoin {
			kind = annotation.Initiates
		}
		l.add(at, annotation.Element{Kind: kind, Tag: "correlation", Pos: c.Pos, Name: c.Set.String()})
	}
}

func (l *elementList) cases(a *ast.If, at int) {
	caseTag, elseTag := "elseif", "else"
	switch a.Element {
	case "switch":
		caseTag, elseTag = "case", "otherwise"
	case "skipCondition":
		caseTag = a.Element
	}
	for _, b := range a.Branches {
		e := annotation.Element{Kind: annotation.Case, Tag: caseTag, Pos: b.Pos}
		if b.Pos == a.Pos {
			e.Tag, e.Name = a.Element, a.Name
		}
		l.activity(b.Body, l.add(at, withText(e, b.Condition)))
	}
	if a.ElsePos != (source.Pos{}) {
		l.activity(a.Else, l.add(at, annotation.Element{Kind: annotation.Else, Tag: elseTag, Pos: a.ElsePos}))
	} else if a.Else != nil { // a reader has made it
		l.activity(a.Else, l.add(at, annotation.Element{Kind: annotation.Else, Tag: a.Else.Head().Element, Pos: a.Else.Head().Pos}))
	}
}

func (l *elementList) events(messages []ast.OnMessage, alarms []ast.OnAlarm, tag string, at int) {
	for _, m := range messages {
		branch := l.add(at, annotation.Element{Kind: annotation.OnMessage, Tag: tag, Pos: m.Pos})
		l.message(branch, m.Message, m.Correlations)
		l.activity(m.Body, branch)
	}
	for _, a := range alarms {
		l.activity(a.Body, l.add(at, withText(annotation.Element{Kind: annotation.OnAlarm, Tag: "onAlarm", Pos: a.Pos}, cmp.Or(a.For, a.Until, a.RepeatEvery))))
	}
}

func (l *elementList) scope(s *ast.Scope, at int) {
	for _, v := range s.Variables {
		l.add(at, annotation.Element{Kind: annotation.Variable, Tag: "variable", Pos: v.Pos, Name: v.Name})
	}
	for _, set := range s.CorrelationSets {
		l.add(at, annotation.Element{Kind: annotation.CorrelationSet, Tag: "correlationSet", Pos: set.Pos, Name: set.Name})
	}
	handler := func(h *ast.Handler, kind annotation.ElementKind, tag string) {
		if h != nil {
			l.activity(h.Body, l.add(at, annotation.Element{Kind: kind, Tag: tag, Pos: h.Pos}))
		}
	}
	for _, c := range s.Catches {
		handler(&c.Handler, annotation.Catch, "catch")
	}
	handler(s.CatchAll, annotation.Catch, "catchAll")
	handler(s.Compensation, annotation.Cleanup, "compensationHandler")
	handler(s.Termination, annotation.Cleanup, "terminationHandler")
	l.events(s.Events, s.Alarms, "onEvent", at)
	l.activity(s.Body, at)
}

// spelling writes either form of a from or a to as XPath.
func spelling(s *ast.Selection, x *ast.Expression) string {
	switch {
	case x != nil:
		return x.Text
	case s == nil:
		return ""
	case s.Property.Local != "":
		return "the property " + s.Property.Local + " of $" + s.Variable.Name
	}
	return s.Expr().String()
}

func sourceText(from ast.From) string {
	if l := from.Literal; l != nil && l.Name == "" {
		return source.Shortf("'%s'", strings.Join(strings.Fields(l.Text), " "))
	}
	return spelling(from.Selection, from.Expression)
}
