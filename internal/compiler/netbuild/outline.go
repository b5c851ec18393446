package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/xml/xpath"
	"github.com/troth-verify/troth/labels"
)

// An outline is what the builder knows of the whole process before it starts.
type outline struct {
	marks      *marking.Table[labels.Label]
	activities []annotation.Activity
	index      map[ast.Activity]int // into activities
	order      *order
	thrown     map[ast.QName]bool
	// copiedTo has the names of the variables that some copy writes.
	copiedTo map[string]bool
	lists    map[string]int // the names that repeat in its literals
	// positions has the greatest length that copies may give each list, by the name of its
	// elements.
	positions map[string]int
	// transforms says that some copy calls a stylesheet.
	transforms bool
	// external has the names of the variables that the engine itself fills.
	external map[string]bool
	// incomplete says that part of the process is hidden or cut off. That part may be what sets a
	// variable, opens a request or initiates a correlation set, so those checks are off.
	incomplete      bool
	skipsAssertions bool
	cleanup         bool // hasCleanup, of the process
	// terminations has what each scope does when it is terminated, unless that is the default.
	terminations map[*ast.Scope]*ast.Handler
}

func newOutline(process *ast.Process, marks *marking.Table[labels.Label], used []*labels.Label) *outline {
	o := &outline{
		marks: marks, index: map[ast.Activity]int{}, order: &order{process: process}, thrown: map[ast.QName]bool{}, copiedTo: map[string]bool{}, lists: map[string]int{}, positions: map[string]int{}, external: map[string]bool{},
		incomplete: process.Abstract, terminations: terminationHandlers(process),
	}
	o.skipsAssertions = process.Component != nil && process.Component.SkipsAssertions
	o.cleanup = o.hasCleanup(&process.Scope)
	for a := range ast.Preorder(process) {
		for _, assertion := range ast.Assertions(a) {
			o.thrown[assertion.FaultName] = true
		}
		switch a := a.(type) {
		case *ast.Throw:
			o.thrown[a.FaultName] = true
		case *ast.Assign:
			o.noteTargets(a)
		case *ast.Scope:
			for _, v := range a.Variables {
				if v.Key != "" {
					o.external[v.Name], o.external[v.Key] = true, true
				}
				if v.Initial != nil {
					literal(v.Initial.Literal).CountLists(o.lists)
				}
			}
		}
	}
	for _, label := range used {
		o.incomplete = o.incomplete || label.Kind == labels.Start || label.Kind == labels.End
	}
	o.listChildren(&process.Scope, annotation.None, compensates(process))
	return o
}

func compensates(activity ast.Activity) bool {
	for a := range ast.Preorder(activity) {
		switch a.(type) {
		case *ast.Compensate, *ast.CompensateScope:
			return true
		}
	}
	return false
}

func (o *outline) noteTargets(a *ast.Assign) {
	for _, c := range a.Copies {
		literal(c.From.Literal).CountLists(o.lists)
		o.transforms = o.transforms || c.From.Transform != nil
		if c.To.Selection != nil {
			o.notePositions(c, c.To.Selection.Expr())
			o.copiedTo[c.To.Selection.Variable.Name] = true
		} else if c.To.Expression != nil {
			o.notePositions(c, c.To.Expression.XPath)
			for e := range xpath.Preorder(c.To.Expression.XPath) {
				if variable, ok := e.(*xpath.Variable); ok {
					o.copiedTo[variable.Name] = true
					break
				}
			}
		}
	}
}

func (o *outline) listChildren(a ast.Activity, parent int, compensates bool) {
	for _, child := range ast.Children(a) {
		if o.marks.IsLabel(child) {
			continue
		}
		part := partOf(child, a, compensates)
		head := child.Head()
		if !o.acts(child) {
			part = annotation.Idle
		}
		o.index[child] = len(o.activities)
		o.activities = append(o.activities, annotation.Activity{Name: head.Name, Type: head.Element, Parent: parent, Pos: head.Pos, Part: part})
		o.listChildren(child, o.index[child], compensates)
	}
}

func partOf(child, parent ast.Activity, compensates bool) annotation.Part {
	s, ok := parent.(*ast.Scope)
	is := func(h *ast.Handler) bool { return h != nil && h.Body == child }
	switch {
	case !ok:
		return annotation.Ordinary
	case is(s.Compensation) && compensates:
		return annotation.Compensation
	case is(s.Compensation), is(s.Termination), is(s.CatchAll):
		return annotation.Contingency
	}
	for _, catch := range s.Catches {
		if is(&catch.Handler) {
			return annotation.Contingency
		}
	}
	return annotation.Ordinary
}

// acts reports whether an activity has a step whenever it runs. An empty has
// one only if it has a name for a property to ask about.
func (o *outline) acts(activity ast.Activity) bool {
	switch a := activity.(type) {
	case *ast.Empty:
		return a.Name != ""
	case *ast.Assert:
		return !o.skipsAssertions
	case *ast.Scope:
		return a.Body != nil && o.acts(a.Body)
	case *ast.Sequence, *ast.Flow:
		for _, child := range ast.Children(a) {
			if o.acts(child) {
				return true
			}
		}
		return false
	}
	return !o.marks.IsLabel(activity)
}

// needsBranch reports whether an activity in a flow adds anything to the net.
func (o *outline) needsBranch(activity ast.Activity) bool {
	for a := range ast.Preorder(activity) {
		if _, isScope := a.(*ast.Scope); isScope || a.Head().Sources != nil || a.Head().Targets != nil {
			return true
		}
		if slices.ContainsFunc(o.marks.At(a, marking.BeforeLinks, marking.AfterLinks), func(l *labels.Label) bool { return l.Kind == labels.Event }) {
			return true
		}
	}
	return o.acts(activity)
}
