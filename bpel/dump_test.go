package bpel_test

import (
	"fmt"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
)

// form writes a node as name(parts), without its empty parts.
func form(name string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	if kept == nil {
		return name
	}
	return name + "(" + strings.Join(kept, " ") + ")"
}

func each[T any](list []T, write func(T) string) string {
	var parts []string
	for _, item := range list {
		parts = append(parts, write(item))
	}
	return strings.Join(parts, " ")
}

func when(holds bool, text string) string {
	if holds {
		return text
	}
	return ""
}

func expression(e *ast.Expression) string {
	if e == nil {
		return ""
	}
	return "{" + e.XPath.String() + "}"
}

// dump writes a tree compactly, with links in square brackets after their activity.
func dump(a ast.Activity) string {
	if a == nil {
		return ""
	}
	head := a.Head()
	return node(a) +
		each(head.Sources, func(s ast.Source) string { return "[" + s.Link.Name + ">" + expression(s.TransitionCondition) + "]" }) +
		each(head.Targets, func(t ast.Target) string {
			return "[>" + t.Link.Name + expression(head.JoinCondition) + when(head.SuppressJoinFailure, " suppress") + "]"
		})
}

func node(a ast.Activity) string {
	name := strings.TrimPrefix(fmt.Sprintf("%T", a), "*ast.")
	switch a := a.(type) {
	case *ast.Receive:
		return form(name, a.PartnerLink.Name+"."+a.Operation, payload(&a.Payload), when(a.CreateInstance, "start"), each(a.Correlations, correlation))
	case *ast.Reply:
		return form(name, a.PartnerLink.Name+"."+a.Operation, payload(&a.Payload), a.FaultName.Local, a.MessageExchange.String())
	case *ast.Invoke:
		return form(name, a.PartnerLink.Name+"."+a.Operation, payload(&a.Input), when(a.Output != nil, "->"+payload(a.Output)), each(a.Correlations, correlation))
	case *ast.Assign:
		return form(name, each(a.Copies, copyOf))
	case *ast.Wait:
		return form(name, expression(a.For), expression(a.Until))
	case *ast.Sequence:
		return form(name, each(a.Activities, dump))
	case *ast.Flow:
		return form(name, each(a.Activities, dump))
	case *ast.If:
		return form(name, each(a.Branches, func(b ast.Branch) string { return expression(b.Condition) + dump(b.Body) }), dump(a.Else))
	case *ast.While:
		return form(name, expression(a.Condition), dump(a.Body))
	case *ast.RepeatUntil:
		return form(name, dump(a.Body), expression(a.Condition))
	case *ast.Pick:
		return form(name, each(a.Messages, onMessage), each(a.Alarms, onAlarm))
	case *ast.ForEach:
		return form(name, expression(a.Start), expression(a.Final), when(a.Parallel, "parallel"), expression(a.Branches), dump(a.Body))
	case *ast.Scope:
		return form(name, when(a.Isolated, "isolated"), when(a.ExitOnStandardFault, "exits"), each(a.Variables, variable), handlers(a), dump(a.Body))
	case *ast.Throw:
		return form(name, a.FaultName.Local, a.FaultVariable.String())
	case *ast.CompensateScope:
		return form(name, a.Target)
	case *ast.Validate:
		return form(name, each(a.Variables, (*ast.Ident).String))
	case *ast.Extension:
		return form(name, a.Element, each(a.Attributes, func(a ast.Attribute) string { return a.Name.Local + "=" + a.Value }),
			each(a.Mentions, variable), each(a.Activities, dump))
	}
	return name
}

func variable(v *ast.Variable) string {
	if v.Initial != nil {
		return "$" + v.Name + "=" + from(*v.Initial)
	}
	return "$" + v.Name
}

func handlers(s *ast.Scope) string {
	handler := func(name string, h *ast.Handler) string {
		if h == nil {
			return ""
		}
		return form(name, dump(h.Body))
	}
	catches := each(s.Catches, func(c *ast.Catch) string {
		if c.FaultVariable == nil {
			return form("catch", c.FaultName.Local, dump(c.Body))
		}
		return form("catch", c.FaultName.Local, variable(c.FaultVariable), when(c.Outer, "outer"), dump(c.Body))
	})
	return strings.Join(strings.Fields(strings.Join([]string{
		catches, handler("catchAll", s.CatchAll), handler("compensation", s.Compensation), handler("termination", s.Termination),
		each(s.Events, onMessage), each(s.Alarms, onAlarm),
	}, " ")), " ")
}

func onMessage(m ast.OnMessage) string {
	return form("on", m.Operation, payload(&m.Payload), dump(m.Body))
}

func onAlarm(a ast.OnAlarm) string {
	return form("alarm", expression(a.For), when(a.RepeatEvery != nil, "every"+expression(a.RepeatEvery)), dump(a.Body))
}

func correlation(c ast.Correlation) string {
	return form(c.Set.Name, string(c.Initiate), string(c.Pattern))
}

func payload(p *ast.Payload) string {
	if p == nil {
		return ""
	}
	return p.Variable.String() + each(p.Parts, func(v ast.PartVariable) string { return v.Part + ":" + v.Variable.Name }) +
		each(p.Headers, func(name *ast.Ident) string { return "+" + name.Name })
}

func copyOf(c ast.Copy) string {
	target := from(ast.From{Selection: c.To.Selection, Expression: c.To.Expression, PartnerLink: c.To.PartnerLink})
	return target + when(c.Kind == ast.Edit, "+") + "=" + from(c.From)
}

func from(f ast.From) string {
	switch s := f.Selection; {
	case s != nil:
		text := strings.TrimPrefix(s.Variable.String(), "$") + when(s.Property.Local != "", "#"+s.Property.Local)
		if s.Query != nil {
			text += "/" + s.Query.String()
		}
		return text
	case f.Literal != nil:
		return literal(f.Literal)
	}
	return expression(f.Expression) + f.PartnerLink.String()
}

func literal(l *ast.Literal) string { return form(l.Name+"'"+l.Text+"'", each(l.Children, literal)) }
