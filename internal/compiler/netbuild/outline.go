package netbuild

import (
	"cmp"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
	"github.com/troth-verify/troth/labels"
)

// An outline is what the builder knows of the whole process before it starts.
type outline struct {
	index  map[ast.Activity]int // into Net.Activities
	order  *order
	thrown map[ast.QName]bool
	// hasParts has the names of the variables that some copy writes.
	hasParts map[string]bool
	skeleton skeleton // has a child for each name of a variable
	// lenient says that some of the process is hidden or cut off, which may be
	// what sets a variable, opens a request or initiates a correlation set.
	lenient bool
	endings bool // hasEndings, of the process
}

func (b *builder) prepass() {
	process := b.process
	b.outline = outline{
		index: map[ast.Activity]int{}, order: &order{process: process}, thrown: map[ast.QName]bool{}, hasParts: map[string]bool{},
		lenient: process.Abstract, endings: hasEndings(&process.Scope),
	}
	for a := range ast.Preorder(process) {
		b.skeleton.noteWrites(a)
		switch a := a.(type) {
		case *ast.Throw:
			b.thrown[a.FaultName] = true
		case *ast.Assign:
			b.noteTargets(a)
		}
	}
	for _, label := range b.contract.Labels {
		b.lenient = b.lenient || label.Kind == labels.Start || label.Kind == labels.End
	}
	b.listChildren(&process.Scope, annotation.None, compensates(process))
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

func (b *builder) noteTargets(a *ast.Assign) {
	for _, c := range a.Copies {
		if c.To.Selection != nil {
			b.hasParts[c.To.Selection.Variable.Name] = true
		} else if c.To.Expression != nil {
			for e := range xpath.Preorder(c.To.Expression.XPath) {
				if variable, ok := e.(*xpath.Variable); ok {
					b.hasParts[variable.Name] = true
					break
				}
			}
		}
	}
}

func (b *builder) listChildren(a ast.Activity, parent int, compensates bool) {
	for _, child := range ast.Children(a) {
		if b.marks.IsLabel(child) {
			continue
		}
		part := partOf(child, a, compensates)
		head := child.Head()
		if !b.acts(child) {
			part = annotation.Idle
		}
		b.index[child] = len(b.Net.Activities)
		b.Net.Activities = append(b.Net.Activities, annotation.Activity{Name: head.Name, Type: head.Element, Parent: parent, Pos: head.Pos, Part: part})
		b.listChildren(child, b.index[child], compensates)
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
func (b *builder) acts(activity ast.Activity) bool {
	switch a := activity.(type) {
	case *ast.Empty:
		return a.Name != ""
	case *ast.Scope:
		return a.Body != nil && b.acts(a.Body)
	case *ast.Sequence, *ast.Flow:
		for _, child := range ast.Children(a) {
			if b.acts(child) {
				return true
			}
		}
		return false
	}
	return !b.marks.IsLabel(activity)
}

// needsBranch reports whether an activity in a flow adds anything to the net.
func (b *builder) needsBranch(activity ast.Activity) bool {
	for a := range ast.Preorder(activity) {
		if _, isScope := a.(*ast.Scope); isScope || a.Head().Sources != nil || a.Head().Targets != nil {
			return true
		}
	}
	return b.acts(activity)
}

func (b *builder) activityAt(index int) annotation.Activity {
	if index == annotation.None {
		return annotation.Activity{Type: "process", Pos: b.process.Pos}
	}
	return b.Net.Activities[index]
}

// name is what the current activity is called in the model.
func (b *builder) name() string { return b.nameOf(b.Activity) }

func (b *builder) nameOf(index int) string {
	a := b.activityAt(index)
	return cmp.Or(a.Name, a.Type)
}

// description is what a trace calls the current activity.
func (b *builder) description() string { return b.describe(b.Activity) }

func (b *builder) describe(index int) string {
	a := b.activityAt(index)
	return describe(a.Type, a.Name)
}

func describe(element, name string) string {
	if name == "" {
		return "<" + element + ">"
	}
	return "<" + element + "> " + name
}
