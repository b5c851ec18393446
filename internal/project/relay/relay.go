// Package relay models the parts of an engine that pass messages on: the routing rules of
// an Oracle Mediator, and the delivery of one message to several receivers. Each becomes a
// small BPEL process, which is then composed like any other. The rule
//
//	<case><condition><expression>$in.body/order/rush = 'yes'</expression></condition>
//	  <action><invoke reference="Depot" operation="hold"><onReply><reply/></onReply></invoke></action></case>
//
// of the operation reserve becomes
//
//	receive reserve into $in; if $in.body/rush = 'yes': invoke Depot.hold; reply its answer
//
// The activities have the positions of the elements that they stand for, so findings
// and traces point into the user's file.
package relay

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A draft is the BPEL of a relay while it is being generated.
type draft struct {
	path, name  string
	pos         source.Pos
	definitions *wsdl.Definitions
	twoWay      bool // its first message needs a reply, even if it never gives one
	links       []string
	variables   []*node
	assumptions []ast.Assumption
}

// A variable holds a message, or the content of a business event.
type variable struct {
	name    string
	event   bool
	message xmldoc.Name // zero if it is not known
}

// unknownType stands for a type that no definition tells.
var unknownType = xmldoc.Name{Space: "urn:troth:relay", Local: "content"}

func (d *draft) declare(stem string, v variable) variable {
	if v.name = stem; len(d.variables) > 0 {
		v.name = fmt.Sprint(stem, len(d.variables))
	}
	declaration := element("variable", d.pos, "name", v.name)
	switch {
	case v.event:
		declaration.setName("element", unknownType)
	case v.message.Local == "":
		declaration.setName("messageType", unknownType)
	default:
		declaration.setName("messageType", v.message)
	}
	d.variables = append(d.variables, declaration)
	return v
}

// A flag is a variable that remembers which way the routing has gone.
type flag string

func (d *draft) newFlag(stem string) flag {
	name := fmt.Sprint(stem, len(d.variables))
	declaration := element("variable", d.pos, "name", name).setName("type", xmldoc.Name{Space: wsdl.SchemaSpace, Local: "string"})
	d.variables = append(d.variables, declaration.add(element("from", d.pos).withText("'no'")))
	return flag(name)
}

func (f flag) set(pos source.Pos, value string) *node {
	return element("assign", pos).add(copyOf(element("from", pos).withText("'"+value+"'"), element("to", pos, "variable", string(f))))
}

func (f flag) is(pos source.Pos, value string) *node {
	return element("condition", pos).withText("$" + string(f) + " = '" + value + "'")
}

// message returns an activity on an operation of a partner link.
func (d *draft) message(activity string, pos source.Pos, link, operation string, portType xmldoc.Name) *node {
	if !slices.Contains(d.links, link) {
		d.links = append(d.links, link)
	}
	return element(activity, pos, "partnerLink", link, "operation", operation).setName("portType", portType)
}

func (d *draft) assumef(pos source.Pos, format string, args ...any) {
	d.assumptions = append(d.assumptions, ast.Assumption{Pos: pos, Message: source.Shortf(format, args...)})
}

// finish writes the process around a body as XML, and reads it back as any other process is
// read.
func (d *draft) finish(body *node) (*compiler.Source, error) {
	links := element("partnerLinks", d.pos)
	for _, link := range d.links {
		links.add(element("partnerLink", d.pos, "name", link, "myRole", "relay", "partnerRole", "partner"))
	}
	root := element("process", d.pos, "name", d.name, "xmlns:bpel", "http://docs.oasis-open.org/wsbpel/2.0/process/executable", "xmlns:bpelx", dialect.OracleSpace)
	var text bytes.Buffer
	var positions []source.Pos
	root.add(links, element("variables", d.pos).add(d.variables...), body).write(&text, &positions)

	file, err := bpel.Parse(d.path, text.Bytes(), bpel.Options{Engine: bpel.Oracle})
	if err != nil {
		return nil, d.unusable(err)
	}
	for e := range opaque.Value(file).Document.Root.Preorder() {
		e.Pos, e.End, positions = positions[0], positions[0], positions[1:]
	}
	opaque.Value(file).Imported = d.definitions
	process, err := file.Process()
	if err != nil {
		return nil, d.unusable(err)
	}
	// What the reader says of the BPEL is not about the user's file.
	tree := opaque.Value(process)
	tree.Relay, tree.Component, tree.Warnings, tree.Assumptions = true, nil, nil, d.assumptions
	for a := range ast.Preorder(tree) {
		if start, ok := a.(*ast.Receive); ok {
			operation := tree.Info.Operations[start.PartnerLink]
			operation.TwoWay = d.twoWay
			tree.Info.Operations[start.PartnerLink] = operation
		}
	}
	return &compiler.Source{Path: d.path, File: file, Rules: &lint.Result{}, Process: process}, nil
}

func (d *draft) unusable(err error) error {
	return source.Errorf(d.path, d.pos, "these routing rules cannot be used: %s", strings.TrimSpace(source.DiagnosticsOf(err)[0].Message))
}

// The partner links of a broadcast.
const (
	SenderLink = "sender"
	receiver   = "receiver"
)

// receiverLink names the link on which a broadcast calls a receiver, counted from 0.
func receiverLink(index int) string { return fmt.Sprint(receiver, index+1) }

// Broadcast returns a process that takes a one-way message on SenderLink, and gives it to
// each of some receivers whose filter lets it through. A filter is nil, or is that of a
// subscription to a business event.
func Broadcast(descriptor *xmldoc.Document, definitions *wsdl.Definitions, pos source.Pos, name, operation string, isEvent bool, filters []*xmldoc.Element) (*compiler.Source, error) {
	d := &draft{path: descriptor.File, name: name, pos: pos, definitions: definitions}
	in := d.declare("in", variable{event: isEvent})
	steps := []*node{d.message("receive", pos, SenderLink, operation, xmldoc.Name{}).set("variable", in.name).set("createInstance", "yes")}
	for i, filter := range filters {
		var condition *node
		if filter != nil {
			text := eventContent().ReplaceAllString(filter.Get("expression"), "$$in.payload/")
			condition = d.expression("condition", filter, text, scope{in, in})
			condition.pos = pos // the subscription may be in another composite
		}
		steps = append(steps, when(condition, d.message("invoke", pos, receiverLink(i), operation, xmldoc.Name{}).set("inputVariable", in.name)))
	}
	return d.finish(sequence(pos, steps...))
}
