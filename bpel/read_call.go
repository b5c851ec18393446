package bpel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// These bound the tree that calls of sub-processes unfold to.
const (
	maxCallDepth = 32
	maxUnfolded  = 16 << 20 // bytes, about as if the calls were written out
	elementSize  = 64       // bytes for an element and for an attribute, beside its text
)

// subProcesses is the state of inlining Oracle's sub-processes. Each call becomes a scope with
// its own copy of the sub-process's tree.
type subProcesses struct {
	inline   []*xmldoc.Element
	byName   map[string]*xmldoc.Element // the first sub-process of each name
	called   map[*xmldoc.Element]bool
	calls    []*call // the calls that are being inlined, the innermost last
	unfolded int
}

type call struct {
	site, target *xmldoc.Element
	nodes        nodes // of what the target declares
}

func (r *reader) findSubProcesses(standalone []*xmldoc.Element) {
	r.called, r.byName = map[*xmldoc.Element]bool{}, map[string]*xmldoc.Element{}
	r.findInline(r.root)
	for _, root := range standalone {
		r.byName[root.Get("name")] = cmp.Or(r.byName[root.Get("name")], root)
		r.findInline(root)
	}
}

func (r *reader) findInline(root *xmldoc.Element) {
	for e := range root.Preorder() {
		if e.Space == dialect.OracleSpace && e.Local == "inlineSubProcess" {
			r.inline = append(r.inline, e)
			r.byName[e.Get("name")] = cmp.Or(r.byName[e.Get("name")], e)
		}
	}
}

func (r *reader) reportUncalled() {
	for _, e := range r.inline {
		if !r.called[e] {
			r.warnf(e.Pos, "nothing calls the sub-process %s, so its activities never run", e.Get("name"))
		}
	}
}

// call inlines a call of a sub-process as a scope. If the sub-process is not found, or the call
// is recursive, it becomes an unknown extension.
func (r *reader) call(site *xmldoc.Element, head ast.Standard) ast.Activity {
	target := r.byName[site.QName("target").Local]
	if target == nil || r.limitError != nil || slices.ContainsFunc(r.calls, func(c *call) bool { return c.target == target }) {
		return r.unknownCall(site, head)
	}
	if r.unfolded += sizeOf(target); r.unfolded > maxUnfolded || len(r.calls) >= maxCallDepth {
		r.exceedsLimit(site.Pos, "calls of sub-processes unfold past the limit of %d levels or %d MiB", maxCallDepth, maxUnfolded>>20)
		return nil
	}
	r.called[target] = true
	r.calls = append(r.calls, &call{site: site, target: target})
	scope := &ast.Scope{Standard: head}
	r.readScope(target, scope, "import", "extensions")
	r.calls = r.calls[:len(r.calls)-1]
	return scope
}

// unknownCall reads a call that cannot be inlined. The call evaluates the arguments that are
// passed by value, and may write only those that are passed by reference.
func (r *reader) unknownCall(site *xmldoc.Element, head ast.Standard) ast.Activity {
	unknown := r.extension(site, head)
	byReference := map[*ast.Variable]bool{}
	for param := range site.Named("param") {
		if !vendorFlag(param, "copyByValue") {
			byReference[r.findVariable(param, cmp.Or(param.Get("variable"), strings.Trim(param.Text(), "$ \t\r\n")))] = true
		} else if value := r.from(cmp.Or(r.child(param, "from"), param)); readBy(value) != nil {
			unknown.Reads = append(unknown.Reads, value)
		}
	}
	// A sub-process of this file sees the caller's variables too.
	if r.byName[site.QName("target").Local] == nil {
		unknown.Mentions = slices.DeleteFunc(unknown.Mentions, func(v *ast.Variable) bool { return !byReference[v] })
	}
	return unknown
}

func sizeOf(subProcess *xmldoc.Element) int {
	size := len(subProcess.InnerText())
	for e := range subProcess.Preorder() {
		size += elementSize
		for _, a := range e.Attributes {
			size += elementSize + len(a.Value)
		}
	}
	return size
}

// callAround returns the call that is unfolding the sub-process around an element, or nil.
func (r *reader) callAround(e *xmldoc.Element) *call {
	for ; e != nil && len(r.calls) > 0; e = e.Parent {
		if i := slices.IndexFunc(r.calls, func(c *call) bool { return c.target == e }); i >= 0 {
			return r.calls[i]
		}
	}
	return nil
}

// argument tells whether a <variable> is a parameter of a sub-process, and returns
// the <param> that its call has for it, if any.
func (r *reader) argument(variable *xmldoc.Element) (param *xmldoc.Element, isParameter bool) {
	c := r.callAround(variable)
	if c == nil || c.target != scopes.Owner(variable) {
		return nil, false
	}
	for candidate := range c.site.Named("param") {
		if candidate.Get("name") == variable.Get("name") {
			param = candidate
		}
	}
	return param, true
}

// asParameter returns the caller's variable for a parameter that is passed by
// reference, and otherwise the variable itself.
func (r *reader) asParameter(e *xmldoc.Element, v *ast.Variable) *ast.Variable {
	param, isParameter := r.argument(e)
	if !isParameter {
		return v
	}
	v.Name = scopes.Owner(e).Get("name") + "/" + v.Name // so that reports tell it from an argument
	if param == nil || vendorFlag(param, "copyByValue") {
		return v
	}
	// The argument is resolved as it was before this call began.
	calls := r.calls
	defer func() { r.calls = calls }()
	r.calls = calls[:slices.Index(calls, r.callAround(e))]
	return cmp.Or(r.findVariable(param, param.Get("variable")), v)
}

// checkCapture refuses an expression with a name capture. A parameter that is passed by
// reference is renamed to its argument, and the expression may also read another variable of
// that name. The net would take the two for one.
func (r *reader) checkCapture(e *ast.Expression) {
	if len(r.calls) == 0 {
		return
	}
	named := map[string]*ast.Variable{}
	for node := range xpath.Preorder(e.XPath) {
		v := r.process.Info.References[node]
		if _, isVariable := node.(*xpath.Variable); !isVariable || v == nil {
			continue
		}
		if other := named[v.Name]; other != nil && other != v {
			r.errorf(e.Pos, "this expression reads two variables named %s, those of lines %d and %d, one of them through a parameter; rename one", v.Name, other.Pos.Line, v.Pos.Line)
			return
		}
		named[v.Name] = v
	}
}

// initialValue returns the element that gives a variable its first value, or nil.
func (r *reader) initialValue(variable *xmldoc.Element) *xmldoc.Element {
	if param, _ := r.argument(variable); param != nil {
		return cmp.Or(r.child(param, "from"), param)
	}
	return r.child(variable, "from")
}
