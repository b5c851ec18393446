package bpel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// isPeople reports whether an element is of BPEL4People or WS-HumanTask.
func isPeople(e *xmldoc.Element) bool {
	return dialect.IsPeople(e.Space) || e.Local == "peopleActivity"
}

// peopleActivity makes the people a partner: the process invokes the task and,
// unless it is a notification, receives its outcome.
func (r *reader) peopleActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	link := r.implyLink(e, cmp.Or(head.Name, e.Local))
	r.linkNames[link.Name] = true
	task := &ast.Sequence{Standard: takeLinks(&head)}
	task.Activities = []ast.Activity{&ast.Invoke{
		Standard: head, Message: r.messageOn(link, "task"), Input: r.outbound(e, "inputVariable"),
	}}
	if !slices.ContainsFunc(e.Children, func(child *xmldoc.Element) bool { return strings.HasSuffix(child.Local, "otification") }) {
		task.Activities = append(task.Activities, &ast.Receive{
			Standard: head, Message: r.messageOn(link, "outcome"), Payload: r.inbound(e, "outputVariable"),
		})
	}
	return task
}
