package bpel

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// annotationSpaces are parts of the namespaces of diagrams, editors and logs.
var annotationSpaces = []string{"/SUNExtension/Editor", "/SUNExtension/Trace", "www.omg.org/spec/BPMN/", "www.omg.org/spec/DD/"}

func isAnnotation(e *xmldoc.Element) bool {
	return e.Local == "annotation" || e.Local == "documentation" ||
		slices.ContainsFunc(annotationSpaces, func(mark string) bool { return strings.Contains(e.Space, mark) })
}

// isDeclaration reports whether a foreign element is no activity: it does
// nothing, or it is read as a part of its parent.
func isDeclaration(e *xmldoc.Element) bool {
	return isAnnotation(e) || isOracleDeclaration(e) || isPeople(e) && e.Local != "peopleActivity" ||
		e.Local == "failureHandling" && strings.Contains(e.Space, "ode.apache.org/")
}

func (r *reader) extensionActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	var list []ast.Activity
	for _, child := range e.Children {
		if !isAnnotation(child) && (!r.own(child) || !isPart(child, nil)) {
			list = append(list, r.activity(child))
		}
	}
	if len(list) == 1 && head.Sources == nil && head.Targets == nil {
		return list[0]
	}
	if len(list) != 1 {
		r.warnf(e.Pos, "<extensionActivity> has %d elements, not one; they are read as a sequence", len(list))
	}
	return &ast.Sequence{Standard: head, Activities: list}
}

// foreign reads an activity that the language does not define, such as a vendor's.
func (r *reader) foreign(e *xmldoc.Element, head ast.Standard) ast.Activity {
	if isPeople(e) && e.Local == "peopleActivity" {
		return r.peopleActivity(e, head)
	}
	if e.Space == dialect.OracleSpace {
		if known := r.oracleActivity(e, head); known != nil {
			return known
		}
	}
	return r.extension(e, head)
}

func (r *reader) extension(e *xmldoc.Element, head ast.Standard) *ast.Extension {
	extension := &ast.Extension{Standard: head, Space: e.Space}
	for _, a := range e.Attributes {
		extension.Attributes = append(extension.Attributes, ast.Attribute{Name: ast.QName(a.Name), Value: a.Value})
	}
	r.search(e, extension)
	slices.SortStableFunc(extension.Mentions, func(a, b *ast.Variable) int { return strings.Compare(a.Name, b.Name) })
	extension.Mentions = slices.Compact(extension.Mentions)
	return extension
}

// scriptUse is a name as a script has it, with no $: before a field or an assignment.
var scriptUse = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:^|[^\pL\d_.])([\pL_][\pL\d_]*)(?:\.[\pL_@]|\s*=[^=])`)
})

// search finds the activities and the variables inside an unknown element.
func (r *reader) search(e *xmldoc.Element, extension *ast.Extension) {
	mention := func(name string) {
		if v := r.findVariable(e, strings.TrimSpace(name)); v != nil {
			extension.Mentions = append(extension.Mentions, v)
		}
	}
	texts := []string{e.Text()}
	for _, a := range e.Attributes {
		if a.Local != "name" {
			texts = append(texts, a.Value)
		}
	}
	for _, text := range texts {
		mention(text)
		for _, v := range xpath.NewOpaque(text).Reads {
			mention(v.Name)
		}
	}
	for _, use := range scriptUse().FindAllStringSubmatch(e.Text(), -1) {
		mention(use[1])
	}
	for _, child := range e.Children {
		switch {
		case r.own(child) && dialect.IsActivity(child.Local):
			extension.Activities = append(extension.Activities, r.activity(child))
		case !isAnnotation(child) && (!r.own(child) || !isPart(child, nil)):
			r.search(child, extension)
		}
	}
}

// attach reads a foreign element that stands where no activity can. If the element holds
// activities, it is kept in r.attached, and withAttached runs it after the activity around it.
func (r *reader) attach(e *xmldoc.Element) {
	if isDeclaration(e) {
		return
	}
	if extension := r.extension(e, r.implied(e)); extension.Activities != nil {
		r.attached = append(r.attached, extension)
	} else {
		r.assumef(e.Pos, "the extension <%s> is taken to do nothing", e.Local)
	}
}

// withAttached puts what was attached to an activity after it.
func (r *reader) withAttached(a ast.Activity) ast.Activity {
	if r.attached == nil {
		return a
	}
	head := ast.Standard{Element: "sequence", Pos: a.Head().Pos}
	return &ast.Sequence{Standard: head, Activities: append([]ast.Activity{a}, r.attached...)}
}

// vendorAttribute finds an attribute in whichever namespace a vendor has put it.
func vendorAttribute(e *xmldoc.Element, name string) string {
	for _, a := range e.Attributes {
		if a.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func vendorFlag(e *xmldoc.Element, name string) bool {
	value := vendorAttribute(e, name)
	return value == "yes" || value == "true"
}
