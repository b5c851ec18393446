package xslt

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// maxDepth bounds the templates that are running at once.
const maxDepth = 24

// A runner interprets one call of a stylesheet.
type runner struct {
	*Stylesheet
	Call
	source                 *InputPath
	inputs                 []*InputPath     // the root element of each input
	given, values          map[string]value // the call's parameters, and the globals so far
	properties             *value
	parsed                 map[string]xpath.Expr
	steps                  int
	approximations, misses []Remark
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
	add := func(input Input) *InputPath {
		document := newDocument(&input)
		r.inputs = append(r.inputs, document.holder())
		return document
	}
	r.source = add(call.Source)
	for _, name := range slices.Sorted(maps.Keys(call.Params)) {
		input := call.Params[name]
		switch p := add(input); {
		case !input.isReference():
			r.given[name] = value{expr: input.Expr, reads: []Read{{InputPath: p.holder()}}}
		case input.Document:
			r.given[name] = value{paths: []*InputPath{p}}
		default:
			r.given[name] = value{paths: []*InputPath{p.holder()}}
		}
	}
	if call.Properties != nil {
		r.properties = new(value{paths: []*InputPath{add(*call.Properties)}}.widened())
	}
	return r
}

// anything returns the top of the domain: unknown nodes that may hold any input.
func (r *runner) anything() Content {
	return Content{Open: true, Reads: lists.Map(r.inputs, unknownRead)}
}

func (r *runner) remark(e *xmldoc.Element, text string) Remark {
	if e == nil {
		return Remark{Text: text}
	}
	return Remark{r.fileOf(e), e.Pos, text}
}

// approximate records that a construct is not followed exactly.
func (r *runner) approximate(e *xmldoc.Element, format string, args ...any) {
	if len(r.approximations) < maxRemarks {
		r.approximations = lists.Distinct(append(r.approximations, r.remark(e, fmt.Sprintf(format, args...))))
	}
}

const maxRemarks = 100

// miss notes a path that leads to a path which the schema does not have.
func (r *runner) miss(e *xmldoc.Element, path *xpath.Path, p *InputPath) {
	for p.parent.missing {
		p = p.parent
	}
	cause := fmt.Sprintf("the schema has no %q there", p.resultName())
	if root := p.top().holder(); p.isRoot() && root.name.Local != p.name.Local {
		cause = fmt.Sprintf("its input %s is a %q", p.input.Expr, root.name.Local)
	} else if p.isRoot() || r.Schemas.Miss(p.input.Type, p.schemaSteps()).InOtherSpace() {
		cause = fmt.Sprintf("the schema has %q in another namespace", p.resultName())
	}
	if len(r.misses) < maxRemarks {
		r.misses = lists.Distinct(append(r.misses, r.remark(e, fmt.Sprintf("%s selects nothing in valid data, since %s", path, cause))))
	}
}

// counted adds the size of a content to the work done, and returns the content.
func (r *runner) counted(c Content) Content {
	if r.steps += c.size() / 4; r.steps > maxSteps {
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
		r.approximate(at, "it has no variable $%s", name)
	case d.Local == "param" && isGiven:
		r.values[name] = given
	case d.Local == "param" && r.properties != nil:
		r.values[name] = *r.properties
	default:
		r.values[name] = r.valueOf(d.Element, frame{context: value{paths: []*InputPath{r.source}}, depth: f.depth})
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
			r.approximate(param, "tunnel parameters are not followed")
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
		case r.steps > maxSteps:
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
