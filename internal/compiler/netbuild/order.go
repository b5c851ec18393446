package netbuild

import "github.com/troth-verify/troth/internal/compiler/ast"

// An order answers whether one activity must happen before another. It is a happens-before
// graph over the starts and ends of activities, with the edges that nesting, sequences and
// links give.
type order struct {
	process   *ast.Process
	next      map[moment][]moment
	reached   map[ast.Activity]map[moment]bool
	positions map[ast.Activity]treePosition
}

// A treePosition is where an activity stands in the tree.
type treePosition struct {
	parent       ast.Activity
	depth, index int
	linked       ast.Activity // the outermost flow with links around it, or nil
}

// A moment is the start or the end of an activity.
type moment struct {
	activity ast.Activity
	end      bool
}

// precedes reports whether something in a must happen before b can end.
func (o *order) precedes(a, b ast.Activity) bool {
	if o.next == nil {
		o.read()
	}
	flow := o.positions[a].linked
	if flow == nil || flow != o.positions[b].linked {
		return o.precedesInTree(a, b)
	}
	if o.reached[a] == nil {
		reached := map[moment]bool{}
		for todo := []moment{{a, false}}; len(todo) > 0; todo = todo[1:] {
			for _, m := range o.next[todo[0]] {
				if !reached[m] && m.activity != flow {
					reached[m], todo = true, append(todo, m)
				}
			}
		}
		o.reached[a] = reached
	}
	return o.reached[a][moment{b, true}]
}

// precedesInTree is precedes for activities that no link can order.
func (o *order) precedesInTree(a, b ast.Activity) bool {
	for o.positions[a].depth > o.positions[b].depth {
		a = o.positions[a].parent
	}
	for o.positions[b].depth > o.positions[a].depth {
		b = o.positions[b].parent
	}
	if a == b {
		return true
	}
	for o.positions[a].parent != o.positions[b].parent {
		a, b = o.positions[a].parent, o.positions[b].parent
	}
	_, ordered := o.positions[a].parent.(*ast.Sequence)
	return ordered && o.positions[a].index < o.positions[b].index
}

func (o *order) read() {
	o.positions = map[ast.Activity]treePosition{}
	o.next, o.reached = map[moment][]moment{}, map[ast.Activity]map[moment]bool{}
	then := func(from, to moment) { o.next[from] = append(o.next[from], to) }
	sources, targets := map[*ast.Link]ast.Activity{}, map[*ast.Link]ast.Activity{}
	for a := range ast.Preorder(o.process) {
		then(moment{a, false}, moment{a, true})
		children := ast.Children(a)
		linked := o.positions[a].linked
		if flow, isFlow := a.(*ast.Flow); isFlow && linked == nil && len(flow.Links) > 0 {
			linked = a
		}
		for i, child := range children {
			o.positions[child] = treePosition{a, o.positions[a].depth + 1, i, linked}
			then(moment{a, false}, moment{child, false})
			then(moment{child, true}, moment{a, true})
			if _, ordered := a.(*ast.Sequence); ordered && i > 0 {
				then(moment{children[i-1], true}, moment{child, false})
			}
		}
		for _, source := range a.Head().Sources {
			sources[source.Link] = a
		}
		for _, target := range a.Head().Targets {
			targets[target.Link] = a
		}
	}
	for link, source := range sources {
		then(moment{source, true}, moment{targets[link], false})
	}
}
