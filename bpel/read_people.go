package bpel

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// requesterRole is the process's role on the link of a people activity.
const requesterRole = "(requester)"

// isPeople reports whether an element is of BPEL4People or WS-HumanTask.
func isPeople(e *xmldoc.Element) bool {
	return dialect.IsPeople(e.Space) || e.Local == "peopleActivity"
}

// peopleActivity makes the people a partner: the process invokes the task and,
// unless it is a notification, receives its outcome.
func (r *reader) peopleActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	link := &ast.PartnerLink{Name: cmp.Or(head.Name, e.Local), Pos: e.Pos, MyRole: requesterRole, PartnerRole: "people"}
	if r.linkNames[link.Name] {
		link.Name = fmt.Sprintf("%s_%d", link.Name, len(r.process.PartnerLinks))
	}
	r.linkNames[link.Name] = true
	r.process.PartnerLinks = append(r.process.PartnerLinks, link)

	message := func(operation string) ast.Message {
		use := &ast.Ident{Name: link.Name}
		put(&r.process.Info.PartnerLinks, use, link)
		return ast.Message{PartnerLink: use, Operation: operation}
	}
	task := &ast.Sequence{Standard: takeLinks(&head)}
	task.Activities = []ast.Activity{&ast.Invoke{
		Standard: head, Message: message("task"), Input: r.outbound(e, "inputVariable"),
	}}
	if !slices.ContainsFunc(e.Children, func(child *xmldoc.Element) bool { return strings.HasSuffix(child.Local, "otification") }) {
		task.Activities = append(task.Activities, &ast.Receive{
			Standard: head, Message: message("outcome"), Payload: r.inbound(e, "outputVariable"),
		})
	}
	return task
}
