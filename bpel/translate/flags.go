package translate

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// flags give each commitment and recovery label its atom, which holds after
// the next activity on the runs that passed the label.
type flags struct {
	passed map[*net.Label]*expr.Expr
	// shownBy has the flags that a step from a label leaves as they are. Another step
	// to the same place, such as a sibling's throw, clears them.
	shownBy map[*net.Edge][]expr.Var
}

func (t *translator) declareFlags() {
	t.flags = flags{map[*net.Label]*expr.Expr{}, map[*net.Edge][]expr.Var{}}
	for _, c := range t.clauses {
		for _, m := range t.ofClause[c.Clause] {
			if c.instance > 0 {
				break
			} else if m.Kind == net.CommitmentLabel {
				t.declareFlag(m, c.ID+"_opened")
			} else if m.Kind == net.RecoveryLabel {
				t.declareFlag(m, c.ID+"_recovering")
			}
		}
	}
}

// declareFlag needs a variable only where other runs join those from the label.
func (t *translator) declareFlag(m placedLabel, name string) {
	t.analysis.Poll()
	before := []*net.Location{m.at}
	var after []*net.Location
	var showing []*net.Edge
	walk(before, m.at.Branch, func(e *net.Edge) bool {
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
	t.passed[m.Label] = expr.Or(arrived...)
	if !joined {
		return
	}

	v := t.declareOwn(name, automata.Environment, automata.Control, expr.BooleanType())
	t.passed[m.Label] = expr.And(t.passed[m.Label], expr.Is(v, 1))
	t.setOnEntry(m.at, v, 1)
	t.clearOnStop(v, m.at.Branch)
	for _, l := range after {
		t.hold(v, l)
	}
	for _, e := range showing {
		t.shownBy[e] = append(t.shownBy[e], v)
	}
}
