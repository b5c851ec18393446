package xslt

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

func (r *runner) instruction(e *xmldoc.Element, f frame) Content {
	if r.steps++; e.Space != Space {
		return r.literalElement(e, f)
	}
	switch e.Local {
	case "param", "sort", "fallback", "comment", "processing-instruction", "message", "namespace":
		return Content{}
	case "text":
		return unlessRaw(e, textContent(&xpath.Literal{Value: e.Text()}, nil))
	case "value-of":
		return unlessRaw(e, r.textOf(e, f))
	case "number":
		return textContent(nil, r.eval(e, cmp.Or(e.Get("value"), "0"), f).data())
	case "copy-of", "sequence":
		return r.counted(r.copyOf(r.eval(e, e.Get("select"), f), f))
	case "element":
		return r.computedNode(e, f, "", withAttributeSets(e, r.body(e, f)))
	case "attribute":
		return r.computedNode(e, f, "@", r.textOf(e, f))
	case "copy":
		return r.shallowCopy(e, f)
	case "if":
		return r.branch(e, f, func() Content { return r.body(e, f) }, func() Content { return Content{} })
	case "choose":
		return r.choose(e.Children, f)
	case "for-each", "for-each-group":
		return r.forEach(e, f)
	case "apply-templates":
		nodes := r.childNodes(f.context)
		if e.Has("select") {
			nodes = r.eval(e, e.Get("select"), f)
		}
		return r.applyToAll(e, nodes, f, strings.NewReplacer("#current", f.mode, "#default", "").Replace(e.Get("mode")), r.params(e, f), e.Child("sort") != nil)
	case "call-template":
		return r.callTemplate(e, f)
	}
	r.approximate(e, "<xsl:%s> is not followed", e.Local)
	return r.anything()
}

// unlessRaw lets text that is written without escapes be any markup.
func unlessRaw(e *xmldoc.Element, c Content) Content {
	if e.Get("disable-output-escaping") == "yes" {
		return c.flattened()
	}
	return c
}

func withAttributeSets(e *xmldoc.Element, c Content) Content {
	if xslAttribute(e, "use-attribute-sets") != "" {
		c.Open, c.Value = true, nil
	}
	return c
}

// textOf is the text of an element's select, or else of its body.
func (r *runner) textOf(e *xmldoc.Element, f frame) Content {
	c := r.valueOf(e, f).text()
	if c.Source != nil {
		// The text of an element with children is no copy of it.
		if children, _ := r.childrenOf(c.Source, elementNode); len(children) > 0 {
			c.Source, c.Value = nil, nil
		}
	}
	return c
}

func (r *runner) literalElement(e *xmldoc.Element, f frame) Content {
	for _, prefixes := range inherited(e, "extension-element-prefixes") {
		for prefix := range strings.FieldsSeq(prefixes) {
			if space, _ := e.Namespace(strings.TrimPrefix(prefix, "#default")); space == e.Space {
				r.approximate(e, "the extension <%s> is not followed", e.Local)
				return r.anything()
			}
		}
	}
	var inside Content
	for _, a := range e.Attributes {
		if a.Space != Space {
			inside = inside.then(elementContent("@"+a.Local, r.template(e, a.Value, f)))
		}
	}
	return elementContent(e.Local, withAttributeSets(e, inside.then(r.body(e, f))))
}

// template evaluates an attribute value template, such as "item-{@id}".
func (r *runner) template(e *xmldoc.Element, text string, f frame) (c Content) {
	literal := func(s string) Content {
		return textContent(&xpath.Literal{Value: strings.ReplaceAll(s, "}}", "}")}, nil)
	}
	for text != "" {
		before, after, found := strings.Cut(text, "{")
		if before != "" {
			c = c.then(literal(before))
		}
		if rest, doubled := strings.CutPrefix(after, "{"); doubled {
			c, text = c.then(literal("{")), rest
			continue
		}
		if !found {
			break
		}
		var inner string
		inner, text = cutExpression(after)
		c = c.then(r.eval(e, inner, f).text())
	}
	return c
}

// cutExpression splits a text at its first } that is in no string.
func cutExpression(text string) (inner, rest string) {
	var quote rune
	for i, c := range text {
		switch {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '\'' || c == '"':
			quote = c
		case c == '}':
			return text[:i], text[i+1:]
		}
	}
	return text, ""
}

// computedNode is xsl:element or xsl:attribute, whose name must be a constant or that of the context.
func (r *runner) computedNode(e *xmldoc.Element, f frame, mark string, inside Content) Content {
	name := ""
	if written := strings.NewReplacer(" ", "", "(.)", "()").Replace(e.Get("name")); (written == "{name()}" || written == "{local-name()}") && f.context.only() != nil {
		name = f.context.only().name.Local
	} else if v := r.template(e, e.Get("name"), f).Value; v != nil {
		if constant, known := xpath.Constant(v); known {
			name = strings.TrimLeft(localName(constant.AsString()), "@")
		}
	}
	if name == "" {
		r.approximate(e, "the name of this <xsl:%s> is not known", e.Local)
		return inside.flattened()
	}
	return elementContent(mark+name, inside)
}

func (r *runner) shallowCopy(e *xmldoc.Element, f frame) Content {
	if len(f.context.paths) != 1 || f.context.hasUnknownNodes() || f.context.paths[0].kind == elementNode && f.context.paths[0].name.Local == "" {
		r.approximate(e, "the node that this <xsl:copy> copies is not known")
		return r.body(e, f).then(f.context.text()).flattened()
	}
	switch p := f.context.paths[0]; p.kind {
	case documentNode:
		return r.body(e, f)
	case elementNode:
		return elementContent(p.name.Local, withAttributeSets(e, r.body(e, f)))
	case attributeNode:
		return elementContent(p.resultName(), f.context.text())
	default:
		return f.context.text()
	}
}

// copyOf is xsl:copy-of.
func (r *runner) copyOf(v value, f frame) Content {
	switch {
	case v.tree != nil:
		return *v.tree
	case v.simple:
		return v.text()
	case v.hasUnknownNodes():
		return Content{Open: true, Reads: inexact(v.data())}
	}
	return r.loop(v, f, false, func(p *InputPath) Content {
		c := value{paths: []*InputPath{p}}.text()
		if p.kind == textNode {
			return c
		}
		if p = p.holder(); p.kind == elementNode {
			c.Open, c.Deep = true, c.Source != nil
		}
		return elementContent(cmp.Or(p.resultName(), "*"), c)
	})
}

func (r *runner) choose(branches []*xmldoc.Element, f frame) Content {
	i := slices.IndexFunc(branches, func(e *xmldoc.Element) bool { return e.Space == Space })
	if i < 0 || r.steps > maxSteps {
		return Content{}
	}
	if branches[i].Local != "when" {
		return r.body(branches[i], f)
	}
	return r.branch(branches[i], f, func() Content { return r.body(branches[i], f) }, func() Content { return r.choose(branches[i+1:], f) })
}

func (r *runner) forEach(e *xmldoc.Element, f frame) Content {
	nodes := r.eval(e, e.Get("select"), f)
	if nodes.hasUnknownNodes() {
		f.context = nodes.widened()
		g := guard{blankIfFalse: lists.Map(f.context.reads, func(read Read) *InputPath { return read.InputPath })}
		return r.counted(r.body(e, f).passedOnlyIf(g).forEach(nil, false))
	}
	return r.loop(nodes, f, e.Child("sort") != nil || e.Local == "for-each-group", func(p *InputPath) Content {
		inner := f
		inner.context = value{paths: []*InputPath{p}}
		return r.body(e, inner)
	})
}

// loop runs a body for each path of some nodes.
func (r *runner) loop(nodes value, f frame, reordered bool, body func(*InputPath) Content) (all Content) {
	for _, p := range nodes.paths {
		if r.steps++; r.steps > maxSteps {
			break
		}
		c, exact := body(p), !nodes.picked && !reordered && !p.missing
		required, single := r.occurs(p, f.context.only())
		if nodes.first && !single {
			_, single = r.occurs(p.parent, f.context.only())
		}
		g := guard{blankIfFalse: []*InputPath{p.holder()}, exists: p.existence()}
		switch {
		case exact && single && required:
		case exact && single:
			c = either(c, Content{}, g)
		case exact && required:
			c = c.forEach(p.holder(), true)
		default:
			c = c.passedOnlyIf(g).forEach(p.holder(), exact)
		}
		all = all.then(r.counted(c))
	}
	return all
}

func (r *runner) params(call *xmldoc.Element, f frame) map[string]value {
	params := map[string]value{}
	for param := range call.Named("with-param") {
		params[localName(param.Get("name"))] = r.valueOf(param, f)
	}
	return params
}

// callTemplate is xsl:call-template. A recursive call is followed once, with nothing known of
// its parameters but what they read. That widening covers all deeper calls.
func (r *runner) callTemplate(e *xmldoc.Element, f frame) Content {
	template, declared := r.named[e.Get("name")]
	if f.depth++; !declared || f.depth > maxDepth {
		r.approximate(e, "the template %s is not there, or is called too deeply", e.Get("name"))
		return r.anything()
	}
	params := r.params(e, f)
	running := len(lists.Filter(f.called, func(t *xmldoc.Element) bool { return t == template.Element }))
	if f.called = append(slices.Clip(f.called), template.Element); running == 0 {
		return r.invoke(template.Element, f, params)
	}
	all := textContent(nil, nil)
	for _, name := range slices.Sorted(maps.Keys(params)) {
		params[name] = params[name].widened()
		all.Reads = mergeReads(all.Reads, params[name].reads)
	}
	if running == 1 {
		all = r.counted(r.invoke(template.Element, f, params))
	}
	if len(all.Children) > 0 {
		return all.flattened()
	}
	return all.withoutValues().inexact()
}
