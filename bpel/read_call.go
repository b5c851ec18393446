package bpel

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// These bound the tree that calls of sub-processes unfold to.
const (
	maxCallDepth = 32
	maxUnfolded  = 16 << 20 // bytes, about as if the calls were written out
	elementSize  = 64       // bytes for an element and for an attribute, beside its text
)

// subProcesses is the state of unfolding Oracle's inline sub-processes.
type subProcesses struct {
	inline   []*xmldoc.Element
	byName   map[string]*xmldoc.Element // the first of each
	called   map[*xmldoc.Element]bool
	calls    []call // those being unfolded
	unfolded int
}

type call struct {
	site, target *xmldoc.Element
	variables    *names[*ast.Variable] // those visible at the site
}

func (r *reader) findSubProcesses() {
	r.called, r.byName = map[*xmldoc.Element]bool{}, map[string]*xmldoc.Element{}
	for e := range r.root.Preorder() {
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

// call unfolds a call into a scope. It returns nil if the sub-process is in
// another file or calls itself: the call is then an unknown extension.
func (r *reader) call(site *xmldoc.Element, head ast.Standard) ast.Activity {
	target := r.byName[site.QName("target").Local]
	if target == nil || r.refusal != nil || slices.ContainsFunc(r.calls, func(c call) bool { return c.target == target }) {
		return nil
	}
	if r.unfolded += sizeOf(target); r.unfolded > maxUnfolded || len(r.calls) >= maxCallDepth {
		r.refusef(site.Pos, "calls of sub-processes unfold past the limit of %d levels or %d MiB", maxCallDepth, maxUnfolded>>20)
		return nil
	}
	r.noteHiding(site)
	r.called[target] = true
	r.calls = append(r.calls, call{site, target, r.variables})
	scope := r.scope(target, head)
	r.calls = r.calls[:len(r.calls)-1]
	return scope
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

// noteHiding tells where the unfolded text sees a variable of its caller in
// place of one of the process.
func (r *reader) noteHiding(site *xmldoc.Element) {
	global := r.variables
	for global.outer != nil {
		global = global.outer
	}
	var hidden []string
	for scope := r.variables; scope != global; scope = scope.outer {
		for name, v := range scope.declared {
			if outer, ok := global.declared[name]; ok && outer != v {
				hidden = append(hidden, name)
			}
		}
	}
	slices.Sort(hidden)
	for _, name := range hidden {
		r.assumef(site.Pos, "the sub-process is taken not to use the variable %s of the process, which a scope hides here", name)
	}
}

// bindParameter passes an argument to a variable that the sub-process being
// unfolded declares. It reports whether the variable is now the caller's own.
func (r *reader) bindParameter(scope *xmldoc.Element, v *ast.Variable) bool {
	if len(r.calls) == 0 || r.calls[len(r.calls)-1].target != scope {
		return false
	}
	c, name := r.calls[len(r.calls)-1], v.Name
	// A name of its own keeps it from hiding an argument.
	v.Name = scope.Get("name") + "/" + name
	r.variables.declared[name] = v
	for param := range c.site.Named("param") {
		if param.Get("name") != name {
			continue
		}
		if argument, ok := c.variables.find(param.Get("variable")); ok && !vendorFlag(param, "copyByValue") {
			r.variables.declared[name] = argument
			return true
		}
		inner := r.variables
		r.variables = c.variables
		if from := r.child(param, "from"); from != nil {
			param = from
		}
		v.Initial = new(r.from(param))
		r.variables = inner
	}
	return false
}
