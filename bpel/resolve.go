package bpel

import (
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// The reader binds each name as it meets it. Package scopes tells which element
// declares the name, and the node of that declaration goes into the process's Info.

// nodes has the node of each declaration that has been read or used so far.
type nodes struct {
	variables    map[scopes.Declaration]*ast.Variable
	partnerLinks map[scopes.Declaration]*ast.PartnerLink
	exchanges    map[scopes.Declaration]*ast.MessageExchange
	sets         map[scopes.Declaration]*ast.CorrelationSet
	links        map[scopes.Declaration]*ast.Link
}

// nodesOf returns the table that holds the node of a declaration. Each call of a sub-process
// has its own table for what the sub-process declares.
func (r *reader) nodesOf(d scopes.Declaration) *nodes {
	if c := r.callAround(d.Element); c != nil {
		return &c.nodes
	}
	return &r.nodes
}

// nodeOf returns the node of a declaration, and builds it on first use. A use may come before
// the declaration, as when an onEvent names a partner link of the scope inside it.
func nodeOf[T any](table *map[scopes.Declaration]*T, d scopes.Declaration, build func(*xmldoc.Element) *T) *T {
	if d.Element != nil && (*table)[d] == nil {
		put(table, d, build(d.Element))
	}
	return (*table)[d]
}

func put[K comparable, T any](table *map[K]*T, key K, node *T) {
	if *table == nil {
		*table = map[K]*T{}
	}
	if node != nil {
		(*table)[key] = node
	}
}

// declaredBy is the declaration that an element such as <variable> is.
func declaredBy(e *xmldoc.Element) scopes.Declaration {
	return scopes.Declaration{Element: e, Name: e.Get("name")}
}

// declaration resolves a name. If a sub-process does not see the name where it is written, the
// name is looked up where the sub-process is called.
func (r *reader) declaration(use *xmldoc.Element, kind scopes.Kind, name string) scopes.Declaration {
	d := r.scopes.Lookup(use, kind, name)
	for i := len(r.calls) - 1; i >= 0 && d.Element == nil; i-- {
		d = r.scopes.Lookup(r.calls[i].site, kind, name)
	}
	return d
}

// bindName returns the use of a name, or nil for an empty one, and records its node.
func bindName[T any](r *reader, uses *map[*ast.Ident]*T, use *xmldoc.Element, kind scopes.Kind, name string, node func(scopes.Declaration) *T) *ast.Ident {
	if name == "" {
		return nil
	}
	ident := &ast.Ident{Name: name}
	put(uses, ident, node(r.declaration(use, kind, name)))
	return ident
}

// findVariable returns nil if nothing declares the name.
func (r *reader) findVariable(use *xmldoc.Element, name string) *ast.Variable {
	return r.variableOf(r.declaration(use, scopes.Variable, name))
}

func (r *reader) useVariable(use *xmldoc.Element, name string) *ast.Ident {
	return bindName(r, &r.process.Info.Variables, use, scopes.Variable, name, r.variableOf)
}

func (r *reader) usePartnerLink(use *xmldoc.Element, name string) *ast.Ident {
	return bindName(r, &r.process.Info.PartnerLinks, use, scopes.PartnerLink, name, r.partnerLinkOf)
}

// reference binds an XPath variable, and reports whether it is declared. It gets
// the name of its node, which differs only for the parameters of a sub-process.
func (r *reader) reference(v *xpath.Variable, declared *ast.Variable) bool {
	if declared != nil {
		v.Name = declared.Name
		put(&r.process.Info.References, xpath.Expr(v), declared)
	}
	return declared != nil
}

// selectionOf returns the selection of a variable, or of one of its parts.
func (r *reader) selectionOf(use *xmldoc.Element, variable, part string) *ast.Selection {
	v := &xpath.Variable{Name: variable, Part: part}
	r.reference(v, r.findVariable(use, variable))
	return &ast.Selection{Variable: v}
}

func (r *reader) variableOf(d scopes.Declaration) *ast.Variable {
	return nodeOf(&r.nodesOf(d).variables, d, func(e *xmldoc.Element) *ast.Variable {
		v := &ast.Variable{Name: d.Name, Pos: e.Pos}
		switch {
		case e.Local == "variable":
			v.Name, v.Key = r.required(e, "name"), vendorAttribute(e, "relates-to")
			v.MessageType, v.Type, v.Element = r.qname(e, "messageType"), r.qname(e, "type"), r.qname(e, "element")
			if v.JSON = dialect.OracleAttribute(e, "json") != ""; dialect.OracleAttribute(e, "entity.si") != "" {
				v.Key = v.Name
			}
			return r.asParameter(e, v)
		case e.Local == "catch":
			v.MessageType, v.Element = r.qname(e, "faultMessageType"), r.qname(e, "faultElement")
		case e.Local == "onEvent" && e.Get("variable") == d.Name:
			v.MessageType, v.Element = r.qname(e, "messageType"), r.qname(e, "element")
		default:
			v.Type = ast.QName(d.Type().Type)
		}
		return v
	})
}

func (r *reader) partnerLinkOf(d scopes.Declaration) *ast.PartnerLink {
	return nodeOf(&r.nodesOf(d).partnerLinks, d, func(e *xmldoc.Element) *ast.PartnerLink {
		return &ast.PartnerLink{
			REST:        dialect.OracleAttribute(e, "wadl") != "",
			Name:        r.required(e, "name"),
			Pos:         e.Pos,
			Type:        r.qname(e, "partnerLinkType", "serviceLinkType"),
			MyRole:      r.optional(e, "myRole"),
			PartnerRole: r.optional(e, "partnerRole"),
		}
	})
}

func (r *reader) exchangeOf(d scopes.Declaration) *ast.MessageExchange {
	return nodeOf(&r.nodesOf(d).exchanges, d, func(e *xmldoc.Element) *ast.MessageExchange {
		return &ast.MessageExchange{Name: r.required(e, "name"), Pos: e.Pos}
	})
}

func (r *reader) setOf(d scopes.Declaration) *ast.CorrelationSet {
	return nodeOf(&r.nodesOf(d).sets, d, func(e *xmldoc.Element) *ast.CorrelationSet {
		set := &ast.CorrelationSet{Name: r.required(e, "name"), Pos: e.Pos}
		for property := range strings.FieldsSeq(r.optional(e, "properties")) {
			set.Properties = append(set.Properties, r.resolve(e, property))
		}
		return set
	})
}

func (r *reader) linkOf(d scopes.Declaration) *ast.Link {
	return nodeOf(&r.nodesOf(d).links, d, func(e *xmldoc.Element) *ast.Link {
		return &ast.Link{Name: r.required(e, "name"), Pos: e.Pos}
	})
}
