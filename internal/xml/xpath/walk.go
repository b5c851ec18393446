package xpath

import "iter"

// Preorder yields an expression and all those inside it, predicates and the
// variables of an Opaque included. It yields nothing for nil.
func Preorder(e Expr) iter.Seq[Expr] {
	return func(yield func(Expr) bool) { walk(e, yield) }
}

func walk(e Expr, yield func(Expr) bool) bool {
	if e == nil {
		return true
	}
	if !yield(e) {
		return false
	}
	if opaque, ok := e.(*Opaque); ok {
		for _, v := range opaque.Reads {
			if !yield(v) {
				return false
			}
		}
	}
	for _, operand := range operands(e) {
		if !walk(*operand, yield) {
			return false
		}
	}
	return true
}

// Rewrite replaces each node, from the leaves up and in place, by what replace
// returns for it.
func Rewrite(e Expr, replace func(Expr) Expr) Expr {
	for _, operand := range operands(e) {
		*operand = Rewrite(*operand, replace)
	}
	return replace(e)
}

// operands returns pointers to the children of e.
func operands(e Expr) (children []*Expr) {
	all := func(list []Expr) {
		for i := range list {
			children = append(children, &list[i])
		}
	}
	switch e := e.(type) {
	case *Negation:
		children = append(children, &e.X)
	case *Binary:
		children = append(children, &e.X, &e.Y)
	case *Call:
		all(e.Args)
	case *Filter:
		children = append(children, &e.X)
		all(e.Predicates)
	case *Path:
		if e.Start != nil {
			children = append(children, &e.Start)
		}
		for _, step := range e.Steps {
			all(step.Predicates)
		}
	}
	return children
}
