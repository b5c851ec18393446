package xslt

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// deepest bounds the templates that are running at once.
const deepest = 24

// A runner follows one call.
type runner struct {
	*Stylesheet
	Call
	source         *Place
	inputs         []*Place         // the element of each
	given, values  map[string]value // of the parameters of the call, and of the globals so far
	properties     *value
	parsed         map[string]xpath.Expr
	steps          int
	doubts, misses []Remark
}

// A frame is what an instruction can see.
type frame struct {
	context value
	mode    string
	locals  *binding
	called  []*xmldoc.Element // the named templates that are running
	depth   int
}

type binding struct {
	name string
	value
	outer *binding
}

func newRunner(s *Stylesheet, call Call) *runner {
	r := &runner{Stylesheet: s, Call: call, given: map[string]value{}, values: map[string]value{}, parsed: map[string]xpath.Expr{}}
	add := func(input Input) *Place {
		document := newDocument(&input)
		r.inputs = append(r.inputs, document.holder())
		return document
	}
	r.source = add(call.Source)
	for _, name := range slices.Sorted(maps.Keys(call.Params)) {
		input := call.Params[name]
		switch p := add(input); {
		case !input.isReference():
			r.given[name] = value{expr: input.Expr, reads: []Read{{Place: p.holder()}}}
		case input.Document:
			r.given[name] = value{places: []*Place{p}}
		default:
			r.given[name] = value{places: []*Place{p.holder()}}
		}
	}
	if call.Properties != nil {
		r.properties = new(value{places: []*Place{add(*call.Properties)}}.vague())
	}
	return r
}

// anything is the content of what cannot be followed.
func (r *runner) anything() Content {
	return Content{Open: true, Reads: lists.Map(r.inputs, doubtful)}
}

func (r *runner) remark(e *xmldoc.Element, text string) Remark {
	if e == nil {
		return Remark{Text: text}
	}
	return Remark{r.fileOf(e), e.Pos, text}
}

func (r *runner) doubt(e *xmldoc.Element, format string, args ...any) {
	if len(r.doubts) < mostRemarks {
		r.doubts = lists.Distinct(append(r.doubts, r.remark(e, fmt.Sprintf(format, args...))))
	}
}

const mostRemarks = 100

// miss notes a path that leads to a place which the schema does not have.
func (r *runner) miss(e *xmldoc.Element, path *xpath.Path, p *Place) {
	for p.parent.missing {
		p = p.parent
	}
	cause := fmt.Sprintf("the schema has no %q there", p.resultName())
	if root := p.top().holder(); p.isRoot() && root.name.Local != p.name.Local {
		cause = fmt.Sprintf("its input %s is a %q", p.input.Expr, root.name.Local)
	} else if p.isRoot() || r.Schemas.Miss(p.input.Type, p.schemaSteps()).InOtherSpace() {
		cause = fmt.Sprintf("the schema has %q in another namespace", p.resultName())
	}
	if len(r.misses) < mostRemarks {
		r.misses = lists.Distinct(append(r.misses, r.remark(e, fmt.Sprintf("%s selects nothing in valid data, since %s", path, cause))))
	}
}

// counted charges for a content that has been walked through.
func (r *runner) counted(c Content) Content {
	if r.steps += c.size() / 4; r.steps > mostSteps {
		return Content{}
	}
	return c
}

func (r *runner) variable(at *xmldoc.Element, name string, f frame) value {
	name = localName(name)
	for b := f.locals; b != nil; b = b.outer {
		if b.name == name {
			return b.value
		}
	}
	if v, known := r.values[name]; known {
		return v
	}
	d, declared := r.globals[name]
	r.values[name] = value{reads: r.anything().Reads} // for one that is defined by itself
	switch given, isGiven := r.given[name]; {
	case !declared:
		r.doubt(at, "it has no variable $%s", name)
	case d.Local == "param" && isGiven:
		r.values[name] = given
	case d.Local == "param" && r.properties != nil:
		r.values[name] = *r.properties
	default:
		r.values[name] = r.valueOf(d.Element, frame{context: value{places: []*Place{r.source}}, depth: f.depth})
	}
	return r.values[name]
}

// valueOf is that of a variable or a parameter.
func (r *runner) valueOf(e *xmldoc.Element, f frame) value {
	switch {
	case e.Has("select"):
		return r.eval(e, e.Get("select"), f)
	case len(e.Children) == 0 && strings.TrimSpace(e.Text()) == "":
		return value{expr: &xpath.Literal{}, simple: true}
	}
	return value{tree: new(r.counted(r.body(e, f)))}
}

// invoke runs a template.
func (r *runner) invoke(template *xmldoc.Element, f frame, params map[string]value) Content {
	if f.locals = nil; template.Parent == nil {
		return r.instruction(template, f)
	}
	for param := range template.Named("param") {
		name := localName(param.Get("name"))
		v, given := params[name]
		if !given || param.Get("tunnel") == "yes" {
			v = r.valueOf(param, f)
		}
		if param.Get("tunnel") == "yes" {
			r.doubt(param, "tunnel parameters are not followed")
			v = value{reads: r.anything().Reads}
		}
		f.locals = &binding{name, v, f.locals}
	}
	return r.body(template, f)
}

// body runs the children of an element.
func (r *runner) body(parent *xmldoc.Element, f frame) (c Content) {
	for _, e := range parent.Children {
		switch {
		case r.steps > mostSteps:
			return Content{}
		case e.Space == Space && e.Local == "variable":
			f.locals = &binding{localName(e.Get("name")), r.valueOf(e, f), f.locals}
		default:
			r.steps += len(c.Children) / 64
			c = c.then(r.instruction(e, f))
		}
	}
	switch text := parent.Text(); {
	case strings.TrimSpace(text) == "" && (text == "" || !preservesSpace(parent)):
		return c
	case len(parent.Children) == 0:
		return textContent(&xpath.Literal{Value: text}, nil)
	}
	return c.then(textContent(nil, nil)) // where it stands among the children is not known
}

func preservesSpace(e *xmldoc.Element) bool {
	for ; e != nil; e = e.Parent {
		if a, found := lists.Find(e.Attributes, func(a xmldoc.Attribute) bool { return a.Local == "space" && a.Space != "" }); found {
			return a.Value == "preserve"
		}
	}
	return false
}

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
	r.doubt(e, "<xsl:%s> is not followed", e.Local)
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
				r.doubt(e, "the extension <%s> is not followed", e.Local)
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
		r.doubt(e, "the name of this <xsl:%s> is not known", e.Local)
		return inside.flattened()
	}
	return elementContent(mark+name, inside)
}

func (r *runner) shallowCopy(e *xmldoc.Element, f frame) Content {
	if len(f.context.places) != 1 || f.context.isVague() || f.context.places[0].kind == elementNode && f.context.places[0].name.Local == "" {
		r.doubt(e, "the node that this <xsl:copy> copies is not known")
		return r.body(e, f).then(f.context.text()).flattened()
	}
	switch p := f.context.places[0]; p.kind {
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
	case v.isVague():
		return Content{Open: true, Reads: inexact(v.data())}
	}
	return r.loop(v, f, false, func(p *Place) Content {
		c := value{places: []*Place{p}}.text()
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
	if i < 0 || r.steps > mostSteps {
		return Content{}
	}
	if branches[i].Local != "when" {
		return r.body(branches[i], f)
	}
	return r.branch(branches[i], f, func() Content { return r.body(branches[i], f) }, func() Content { return r.choose(branches[i+1:], f) })
}

func (r *runner) forEach(e *xmldoc.Element, f frame) Content {
	nodes := r.eval(e, e.Get("select"), f)
	if nodes.isVague() {
		f.context = nodes.vague()
		g := guard{blankIfFalse: lists.Map(f.context.reads, func(read Read) *Place { return read.Place })}
		return r.counted(r.body(e, f).passedOnlyIf(g).forEach(nil, false))
	}
	return r.loop(nodes, f, e.Child("sort") != nil || e.Local == "for-each-group", func(p *Place) Content {
		inner := f
		inner.context = value{places: []*Place{p}}
		return r.body(e, inner)
	})
}

// loop runs a body for each place of some nodes.
func (r *runner) loop(nodes value, f frame, reordered bool, body func(*Place) Content) (all Content) {
	for _, p := range nodes.places {
		if r.steps++; r.steps > mostSteps {
			break
		}
		c, exact := body(p), !nodes.picked && !reordered && !p.missing
		required, single := r.occurs(p, f.context.only())
		if nodes.first && !single {
			_, single = r.occurs(p.parent, f.context.only())
		}
		g := guard{blankIfFalse: []*Place{p.holder()}, exists: p.existence()}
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

// callTemplate follows a template that calls itself once more, with nothing known of its
// parameters but what they read. That covers all further rounds.
func (r *runner) callTemplate(e *xmldoc.Element, f frame) Content {
	template, declared := r.named[e.Get("name")]
	if f.depth++; !declared || f.depth > deepest {
		r.doubt(e, "the template %s is not there, or is called too deeply", e.Get("name"))
		return r.anything()
	}
	params := r.params(e, f)
	running := len(lists.Filter(f.called, func(t *xmldoc.Element) bool { return t == template.Element }))
	if f.called = append(slices.Clip(f.called), template.Element); running == 0 {
		return r.invoke(template.Element, f, params)
	}
	all := textContent(nil, nil)
	for _, name := range slices.Sorted(maps.Keys(params)) {
		params[name] = params[name].vague()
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
