package bpel

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

func (r *reader) declareLinks(flow *xmldoc.Element) (links []*ast.Link) {
	for e := range r.listed(flow, "link") {
		link := r.linkOf(declaredBy(e))
		if first := r.scopes.In(flow, scopes.Link, link.Name); first == nil || first == e {
			links = append(links, link)
		}
	}
	return links
}

// readLinks reads the sources and targets of an activity. BPEL4WS has no lists
// around them, and has their conditions in attributes.
func (r *reader) readLinks(e *xmldoc.Element, head *ast.Standard) {
	for _, end := range slices.AppendSeq(slices.Collect(r.named(e, "source")), r.listed(e, "source")) {
		r.allow(end, "transitionCondition")
		head.Sources = append(head.Sources, ast.Source{Pos: end.Pos, Link: r.link(end), TransitionCondition: r.expression(end, "transitionCondition")})
	}
	ends, holder := slices.Collect(r.named(e, "target")), e
	if targets := r.child(e, "targets"); targets != nil {
		r.allow(targets, "target", "joinCondition")
		ends, holder = slices.AppendSeq(ends, r.named(targets, "target")), targets
	}
	for _, end := range ends {
		head.Targets = append(head.Targets, ast.Target{Pos: end.Pos, Link: r.link(end)})
	}
	if len(ends) == 0 {
		return
	}
	if head.JoinCondition = r.rawExpression(holder, "joinCondition"); head.JoinCondition != nil {
		head.JoinCondition.XPath = xpath.Rewrite(head.JoinCondition.XPath, linkStatus)
	}
}

func (r *reader) link(end *xmldoc.Element) *ast.Link {
	name := r.required(end, "linkName")
	link := r.linkOf(r.declaration(end, scopes.Link, name))
	if link == nil && name != "" {
		r.errorf(end.Pos, "no flow around this activity declares the link %s", name)
	}
	return link
}

// linkStatus gives each way to name a link the same form. A link has no parts,
// so a dot is part of its name.
func linkStatus(e xpath.Expr) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Variable:
		if e.Part != "" {
			return &xpath.Variable{Name: e.Name + "." + e.Part}
		}
	case *xpath.Call:
		if args, ok := literalArguments(e); ok && e.Name == "getLinkStatus" && len(args) == 1 {
			return &xpath.Variable{Name: args[0]}
		}
	}
	return e
}

// takeLinks moves the links of a head to the head of a new node around it.
func takeLinks(inner *ast.Standard) ast.Standard {
	outer := *inner
	inner.Sources, inner.Targets, inner.JoinCondition = nil, nil, nil
	return outer
}
