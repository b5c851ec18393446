package compiler

import (
	"fmt"
	"math"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// A Construct is an activity that makes a process costly to compile.
type Construct struct {
	Element string
	Pos     source.Pos
	Size    string // such as "has 3,000 branches"
	Advice  string
	weight  float64
}

// Heaviest returns the construct of a process that most likely takes the compiler's time
// and memory: the one with the most parts, counting each copy that the net has of it.
func (s *Source) Heaviest() (heaviest Construct) {
	var visit func(a ast.Activity, copies float64, unfolding ast.Activity)
	visit = func(a ast.Activity, copies float64, unfolding ast.Activity) {
		if c := constructOf(a, copies, unfolding); c.weight > heaviest.weight {
			heaviest = c
		}
		for _, child := range ast.Children(a) {
			switch {
			case !isUnfolded(a, child):
				visit(child, copies, unfolding)
			case unfolding == nil:
				visit(child, 2, a)
			default:
				visit(child, 2*copies, unfolding)
			}
		}
	}
	visit(&opaque.Value(s.Process).Scope, 1, nil)
	return heaviest
}

// isUnfolded reports whether the net has several copies of a child.
func isUnfolded(parent, child ast.Activity) bool {
	switch parent := parent.(type) {
	case *ast.ForEach:
		return parent.Parallel
	case *ast.Scope:
		return child != parent.Body
	}
	return false
}

// constructOf describes the cost of one activity. If the net has more copies of the activity
// than the activity has parts, it names the outermost activity that causes those copies
// instead.
func constructOf(a ast.Activity, copies float64, unfolding ast.Activity) Construct {
	parts, noun, advice := len(ast.Children(a)), "branch", "verify it with fewer of them"
	switch a := a.(type) {
	case *ast.Assign:
		parts, noun = len(a.Copies), "copy"
	case *ast.Sequence:
		noun, advice = "activity", "verify a part of it at a time"
	case *ast.Scope:
		parts, noun = parts-1, "handler"
	}
	c := Construct{a.Head().Element, a.Head().Pos, "has " + phrase.Counted(parts, noun), advice, copies * float64(max(parts, 1))}
	if unfolding != nil && copies > float64(parts) {
		c.Element, c.Pos = unfolding.Head().Element, unfolding.Head().Pos
		c.Size = fmt.Sprintf("nests handlers or parallel loops %.0f deep", math.Log2(copies))
		c.Advice = "verify the inner ones on their own"
	}
	return c
}
