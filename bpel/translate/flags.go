package translate

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// flags give each commitment label and recovery label an atomic proposition. It holds just
// after the next activity, on the runs that passed the label.
type flags struct {
	passed map[*net.Label]*expr.Expr
	// preservedBy has the flags that an edge from a label leaves unchanged. Any other edge to the
	// same location, such as a sibling's throw, clears them.
	preservedBy map[*net.Edge][]expr.Var
}

func (t *translator) declareFlags() {
	t.flags = flags{map[*net.Label]*expr.Expr{}, map[*net.Edge][]expr.Var{}}
	for _, c := range t.clauses {
		for _, label := range t.ofClause[c.Clause] {
			if c.instance > 0 {
				break
			} else if label.Kind == net.CommitmentLabel {
				t.declareFlag(label, c.ID+"_opened")
			} else if label.Kind == net.RecoveryLabel {
				t.declareFlag(label, c.ID+"_recovering")
			}
		}
	}
}

// declareFlag defines the proposition of a label. The location alone decides it, unless other
// runs join the runs from the label. Only then does it need a variable.
func (t *translator) declareFlag(label placedLabel, name string) {
	t.analysis.Poll()
	before := []*net.Location{label.at}
	var after []*net.Location
	var showing []*net.Edge
	walk(before, label.at.Branch, func(e *net.Edge) bool {
		if !t.analysis.Passes(e) {
			return false
		}
		if e.Kind == net.Await || e.Kind == net.Merge {
			before = appendNew(before, e.To[0])
			return true
		}
		after, showing = appendNew(after, e.To[0]), append(showing, e)
		return false
	})

	joined := false
	for _, l := range slices.Concat(before[1:], after) {
		for _, e := range l.In {
			joined = joined || t.analysis.Passes(e) && !slices.ContainsFunc(e.From, func(from *net.Location) bool { return slices.Contains(before, from) })
		}
	}
	var arrived []*expr.Expr
	for _, l := range after {
		arrived = append(arrived, t.at(l))
	}
	t.passed[label.Label] = expr.Or(arrived...)
	if !joined {
		return
	}

	v := t.declareOwn(name, automata.Environment, annotation.Control, expr.BooleanType())
	t.passed[label.Label] = expr.And(t.passed[label.Label], expr.Is(v, 1))
	t.setOnEntry(label.at, v, 1)
	t.clearOnStop(v, label.at.Branch)
	for _, l := range after {
		t.hold(v, l)
	}
	for _, e := range showing {
		t.preservedBy[e] = append(t.preservedBy[e], v)
	}
}
