package netbuild

import "github.com/troth-verify/troth/internal/compiler/ast"

// An order is the control dependencies among a process's activities: what
// nesting, sequences and links make happen one after the other.
type order struct {
	process *ast.Process
	next    map[moment][]moment
	reached map[ast.Activity]map[moment]bool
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
	if o.reached[a] == nil {
		reached := map[moment]bool{}
		for todo := []moment{{a, false}}; len(todo) > 0; todo = todo[1:] {
			for _, m := range o.next[todo[0]] {
				if !reached[m] {
					reached[m], todo = true, append(todo, m)
				}
			}
		}
		o.reached[a] = reached
	}
	return o.reached[a][moment{b, true}]
}

func (o *order) read() {
	o.next, o.reached = map[moment][]moment{}, map[ast.Activity]map[moment]bool{}
	then := func(from, to moment) { o.next[from] = append(o.next[from], to) }
	sources, targets := map[*ast.Link]ast.Activity{}, map[*ast.Link]ast.Activity{}
	for a := range ast.Preorder(o.process) {
		then(moment{a, false}, moment{a, true})
		children := ast.Children(a)
		for i, child := range children {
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
