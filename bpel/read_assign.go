package bpel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

func (r *reader) assign(e *xmldoc.Element, head ast.Standard) ast.Activity {
	assign := &ast.Assign{Standard: head, Validate: r.flag(e, "validate", vendorFlag(e, "validate"))}
	for _, child := range e.Children {
		switch {
		case !r.own(child):
			assign.Copies = append(assign.Copies, r.foreignOperation(child)...)
		case child.Local == "copy":
			c := r.copy(child)
			assign.Copies = append(append(assign.Copies, c), r.sideEffects(child, c.From)...)
		case child.Local == "extensionAssignOperation":
			for _, operation := range child.Children {
				assign.Copies = append(assign.Copies, r.foreignOperation(operation)...)
			}
		case !isPart(child, nil):
			r.misplaced(child, []string{"copy"})
		}
	}
	return assign
}

func (r *reader) copy(e *xmldoc.Element) ast.Copy {
	r.allow(e, "from", "opaqueFrom", "to")
	c := ast.Copy{
		Pos:                     e.Pos,
		IgnoreMissingFromData:   vendorFlag(e, "ignoreMissingFromData") || vendorFlag(r.root, "ignoreMissingFromData"),
		IgnoreUninitializedFrom: vendorFlag(e, "ignoreUninitializedFromVariable"),
		InsertMissingToData:     vendorFlag(e, "insertMissingToData") || vendorFlag(r.root, "createTargetXPath"),
		KeepSrcElementName:      vendorFlag(e, "keepSrcElementName"),
	}
	if from := r.child(e, "from"); from != nil {
		c.From = r.from(from)
	} else if opaque := r.child(e, "opaqueFrom"); opaque != nil {
		c.From = ast.From{Pos: opaque.Pos, Expression: opaqueValue(opaque.Pos)}
	} else {
		c.From = ast.From{Pos: e.Pos, Expression: r.missing(e, "<from>")}
	}
	if to := r.child(e, "to"); to != nil {
		c.To = r.to(to)
	} else {
		r.errorf(e.Pos, "<copy> needs a <to>")
	}
	return c
}

// from reads the source of a copy, which is any variant of a target, or a literal.
func (r *reader) from(e *xmldoc.Element) ast.From {
	from := r.fromSpec(e)
	if from.Expression != nil {
		from.Transform = r.transform(cmp.Or(e.Child("expression"), e), from.Expression)
	}
	return from
}

func (r *reader) fromSpec(e *xmldoc.Element) ast.From {
	switch {
	case e.Get("variable") != "" || r.optional(e, "partnerLink") != "" || isOpaque(e):
	case e.Has("expression") || r.child(e, "expression") != nil:
		return ast.From{Pos: e.Pos, Expression: r.expression(e, "expression")}
	case r.child(e, "literal") != nil:
		holder := r.child(e, "literal")
		return ast.From{Pos: e.Pos, Literal: literalIn(holder, holder.Children)}
	case r.holdsLiteral(e):
		return ast.From{Pos: e.Pos, Literal: literalIn(e, content(e))}
	}
	end := r.to(e)
	return ast.From{Pos: e.Pos, Selection: end.Selection, PartnerLink: end.PartnerLink, Expression: end.Expression}
}

// content returns the children of an element that are data, and not annotations.
func content(e *xmldoc.Element) []*xmldoc.Element {
	return slices.DeleteFunc(slices.Clone(e.Children), isAnnotation)
}

// holdsLiteral reports whether a from with no attribute and no <literal> holds
// data, as in BPEL4WS, and not an expression.
func (r *reader) holdsLiteral(e *xmldoc.Element) bool {
	text := strings.TrimSpace(e.Text())
	switch {
	case text == "" || r.process.Dialect == dialect.BPEL4WS:
		return true
	case len(content(e)) > 0:
		return dialect.LanguageOf(e, r.root) == dialect.XPath1
	}
	return r.process.Dialect == dialect.Other && !strings.ContainsAny(text, `$('"`)
}

func literalIn(holder *xmldoc.Element, elements []*xmldoc.Element) *ast.Literal {
	switch len(elements) {
	case 0:
		return &ast.Literal{Text: holder.Text()}
	case 1:
		return literal(elements[0])
	}
	whole := literal(holder) // a list of elements, which is the content of a type
	whole.Name = ""
	return whole
}

func literal(e *xmldoc.Element) *ast.Literal {
	node := &ast.Literal{Name: e.Local, Text: e.InnerText()}
	for _, a := range e.Attributes {
		node.Children = append(node.Children, &ast.Literal{Name: "@" + a.Local, Text: a.Value})
	}
	for _, child := range e.Children {
		node.Children = append(node.Children, literal(child))
	}
	return node
}

func (r *reader) to(e *xmldoc.Element) ast.To {
	to := ast.To{Pos: e.Pos}
	switch {
	case r.optional(e, "variable") != "":
		to.Selection = r.selection(e)
	case r.optional(e, "partnerLink") != "":
		to.PartnerLink = r.usePartnerLink(e, r.optional(e, "partnerLink"))
	case isOpaque(e) || e.Get("variable") == dialect.Opaque:
		to.Expression = opaqueValue(e.Pos)
	case e.Has("expression"):
		to.Expression = r.expression(e, "expression")
	default:
		to.Expression = r.bind(e, r.parseText(e))
	}
	return to
}

func (r *reader) selection(e *xmldoc.Element) *ast.Selection {
	variable := r.optional(e, "variable")
	if property := r.qname(e, "property"); property.Local != "" {
		return r.property(e, variable, property)
	}
	selection := r.selectionOf(e, variable, r.optional(e, "part", "header"))
	var query *ast.Expression
	if child := e.Child("query"); child != nil { // in a vendor's <from>, it is the vendor's
		if strings.TrimSpace(child.Text()) != "" {
			query = r.bind(child, r.parseText(child))
		}
	} else {
		query = r.expression(e, "query")
	}
	if text := strings.TrimSpace(e.Text()); text != "" && text != selection.Variable.String() {
		if query != nil || text[0] == '$' || ast.Has(r.process.Engine, ast.IgnoresMisplacedContent) {
			r.warnf(e.Pos, "the text of this <%s> is ignored, since it names its variable in an attribute; write one expression, or a <query>", e.Local)
		} else {
			query = r.bind(e, r.parseText(e))
		}
	}
	if query != nil {
		selection.Query = ast.Relative(query.XPath)
		r.checkPaths(cmp.Or(e.Child("query"), e), query.Pos, selection.Expr())
	}
	return selection
}
