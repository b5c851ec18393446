package control

import (
	"cmp"

	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/bpel"
	"github.com/troth-verify/troth/internal/bpel/xpath"
	"github.com/troth-verify/troth/internal/labels"
	"github.com/troth-verify/troth/internal/source"
)

// An outline is what the builder knows of the whole process before it starts.
type outline struct {
	index  map[bpel.Activity]int // into Net.Activities
	order  *order
	thrown map[bpel.QName]bool
	// hasParts has the names of the variables that some copy writes.
	hasParts map[string]bool
	skeleton skeleton // has a child for each name of a variable
	// lenient says that some of the process is hidden or cut off, which may be
	// what sets a variable, opens a request or initiates a correlation set.
	lenient bool
	endings bool // hasEndings, of the process
}

func (b *builder) survey() {
	process := b.net.Process
	b.outline = outline{
		index: map[bpel.Activity]int{}, order: &order{process: process}, thrown: map[bpel.QName]bool{}, hasParts: map[string]bool{},
		lenient: process.Abstract, endings: hasEndings(&process.Scope),
	}
	for a := range bpel.Preorder(process) {
		b.skeleton.noteWrites(a)
		switch a := a.(type) {
		case *bpel.Throw:
			b.thrown[a.FaultName] = true
		case *bpel.Assign:
			b.noteTargets(a)
		}
		if label := b.contract.Labels[a]; label != nil && (label.Kind == labels.Start || label.Kind == labels.End) {
			b.lenient = true
		}
	}
	b.listChildren(&process.Scope, automata.None, compensates(process))
}

func compensates(activity bpel.Activity) bool {
	for a := range bpel.Preorder(activity) {
		switch a.(type) {
		case *bpel.Compensate, *bpel.CompensateScope:
			return true
		}
	}
	return false
}

func (b *builder) noteTargets(a *bpel.Assign) {
	for _, c := range a.Copies {
		if c.To.Selection != nil {
			b.hasParts[c.To.Selection.Variable] = true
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

func (b *builder) listChildren(a bpel.Activity, parent int, compensates bool) {
	for _, child := range bpel.Children(a) {
		if b.contract.Labels[child] != nil {
			continue
		}
		part := partOf(child, a, compensates)
		for ; b.contract.Unwrapped(child) != child; child = b.contract.Unwrapped(child) {
			b.index[child] = len(b.net.Activities)
		}
		head := child.Head()
		if !b.acts(child) {
			part = automata.Idle
		}
		b.index[child] = len(b.net.Activities)
		b.net.Activities = append(b.net.Activities, automata.Activity{Name: head.Name, Type: head.Element, Parent: parent, Pos: head.Pos, Part: part})
		b.listChildren(child, b.index[child], compensates)
	}
}

func partOf(child, parent bpel.Activity, compensates bool) automata.Part {
	s, ok := parent.(*bpel.Scope)
	is := func(h *bpel.Handler) bool { return h != nil && h.Body == child }
	switch {
	case !ok:
		return automata.Ordinary
	case is(s.Compensation) && compensates:
		return automata.Compensation
	case is(s.Compensation), is(s.Termination), is(s.CatchAll):
		return automata.Contingency
	}
	for _, catch := range s.Catches {
		if is(&catch.Handler) {
			return automata.Contingency
		}
	}
	return automata.Ordinary
}

// acts reports whether an activity has a step whenever it runs. An empty has
// one only if it has a name for a property to ask about.
func (b *builder) acts(activity bpel.Activity) bool {
	switch a := activity.(type) {
	case *bpel.Empty:
		return a.Name != ""
	case *bpel.Scope:
		return a.Body != nil && b.acts(a.Body)
	case *bpel.Sequence, *bpel.Flow:
		for _, child := range bpel.Children(a) {
			if b.acts(child) {
				return true
			}
		}
		return false
	}
	return b.contract.Labels[activity] == nil
}

// needsBranch reports whether an activity in a flow adds anything to the net.
func (b *builder) needsBranch(activity bpel.Activity) bool {
	for a := range bpel.Preorder(activity) {
		if _, isScope := a.(*bpel.Scope); isScope || a.Head().Sources != nil || a.Head().Targets != nil {
			return true
		}
	}
	return b.acts(activity)
}

func (b *builder) activityAt(index int) automata.Activity {
	if index == automata.None {
		return automata.Activity{Type: "process", Pos: b.net.Process.Pos}
	}
	return b.net.Activities[index]
}

func (b *builder) pos() source.Pos { return b.activityAt(b.current).Pos }

// name is what the current activity is called in the model.
func (b *builder) name() string { return b.nameOf(b.current) }

func (b *builder) nameOf(index int) string {
	a := b.activityAt(index)
	return cmp.Or(a.Name, a.Type)
}

// description is what a trace calls the current activity.
func (b *builder) description() string { return b.describe(b.current) }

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
