package svg

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/labels"
)

// basicNode describes an activity that holds no other.
func basicNode(activity ast.Activity) node {
	head := activity.Head()
	n := node{class: "node", icon: plainIcon, title: cmp.Or(head.Name, head.Element), pos: head.Pos}
	if head.Name != "" {
		n.detail = head.Element
	}
	message := func(icon icon, m ast.Message, direction string) {
		n.class, n.icon, n.detail = "node message", icon, direction+m.PartnerLink.Name+": "+m.Operation
	}
	switch a := activity.(type) {
	case *ast.Receive:
		message(takeIcon, a.Message, "from ")
	case *ast.Reply:
		answer := a.Message
		answer.Operation = cmp.Or(a.FaultName.Local, a.Operation)
		message(sendIcon, answer, "reply to ")
	case *ast.Invoke:
		if message(sendIcon, a.Message, "to "); a.Output != nil {
			message(callIcon, a.Message, "call ")
		}
	case *ast.Assign:
		if n.icon = assignIcon; len(assigned(a)) > 0 {
			n.detail = "sets " + strings.Join(assigned(a), ", ")
		}
	case *ast.Wait:
		n.icon, n.detail = clockIcon, "wait "+timer(a.Timer)
	case *ast.Exit:
		n.icon = stopIcon
	case *ast.Throw:
		n.icon, n.detail = faultIcon, "throws "+a.FaultName.Local
	case *ast.Assert:
		n.icon, n.detail = checkIcon, "asserts "+a.Assertion.Condition.Text
	case *ast.Replay:
		n.icon, n.detail = undoIcon, "replays "+cmp.Or(a.Scope.Name, "its scope")
	case *ast.Signal:
		n.icon, n.detail = sendIcon, "signals "+a.Label
	case *ast.ReceiveSignal:
		n.icon, n.detail = clockIcon, "awaits "+a.Label
	case *ast.Rethrow:
		n.icon = faultIcon
	case *ast.Compensate:
		n.icon = undoIcon
	case *ast.CompensateScope:
		n.icon, n.detail = undoIcon, "compensates "+a.Target
	case *ast.Validate:
		var names []string
		for _, v := range a.Variables {
			names = append(names, v.Name)
		}
		n.icon, n.detail = checkIcon, "validates "+strings.Join(names, ", ")
	}
	return n
}

func assigned(a *ast.Assign) []string {
	var names []string
	for _, c := range a.Copies {
		name := c.To.PartnerLink.String()
		if c.To.Selection != nil {
			name = c.To.Selection.Variable.Name
		} else if c.To.Expression != nil {
			name, _, _ = strings.Cut(strings.TrimPrefix(c.To.Expression.Text, "$"), "/")
		}
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func labelNode(label *labels.Label) node {
	n := node{class: "mark", icon: flagIcon, pos: label.Pos}
	switch label.Kind {
	case labels.Commitment:
		n.title, n.detail = label.Clause.ID, report.Party(label.Clause.Debtor)+" promises "+report.Party(label.Clause.Creditor)
	case labels.Fulfillment:
		n.icon, n.title = checkIcon, "fulfils "+label.Clause.ID
	case labels.Recovery:
		n.icon, n.title, n.detail = undoIcon, "recovery", "of "+label.Clause.ID
	case labels.Trace:
		n.class, n.title = "mark breach", report.Party(label.Service)+" is in breach"
		if label.Desired {
			n.class, n.icon, n.title = "mark kept", checkIcon, report.Party(label.Service)+" returns to compliance"
		}
	case labels.Event:
		n.title, n.detail = label.Event, "event"
	case labels.Start:
		n.title = "checked from here"
	case labels.End:
		n.title = "checked up to here"
	}
	return n
}

func caption(head *ast.Standard) string { return strings.TrimSpace(head.Element + " " + head.Name) }

func text(e *ast.Expression) string {
	if e == nil {
		return ""
	}
	return e.Text
}

func timer(t ast.Timer) string {
	switch {
	case t.For != nil:
		if delay := netbuild.DelayOf(t, ast.StandardEngine); delay.Known {
			return "for " + terms.Between(delay.Least, delay.Most)
		}
		return "for " + t.For.Text
	case t.Until != nil:
		return "until " + t.Until.Text
	}
	return ""
}
