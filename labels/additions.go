package labels

import (
	"cmp"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// Additions are what a contract file has brought to a process.
type Additions struct {
	// Parties has the party of each partner link that is not a party on its own.
	Parties map[string]string
	// Places has the position in the process of each label that was put into its
	// tree. The label's own is in the contract file, which its Composed names.
	Places map[ast.Activity]source.Pos
}

// Party returns the party that is behind a partner link.
func (c *Contract) Party(link string) string { return cmp.Or(c.parties[link], link) }

// Compare orders a clause's commitment label and another label as the process
// has them. Those of a contract file may share a position.
func (c *Clause) Compare(label *Label) int {
	return cmp.Or(c.Pos.Compare(label.Pos), c.order-label.order)
}

// join lets a party stand for all its links.
func (p parties) join(joined map[string]string) parties {
	for _, link := range p.names {
		if party, ok := joined[link]; ok && party != link {
			p.names = append(p.names, party)
			p.takenFrom[party] = append(p.takenFrom[party], p.takenFrom[link]...)
			p.sentTo[party] = append(p.sentTo[party], p.sentTo[link]...)
		}
	}
	return p
}

// relocate moves the added labels into the process, where findings are to point.
func (r *reader) relocate(places map[ast.Activity]source.Pos) {
	for activity, pos := range places {
		activity.Head().Pos = pos
		if label := r.contract.Labels[activity]; label != nil {
			if label.Pos = pos; label.Kind == Commitment && label.Clause != nil {
				label.Clause.Pos = pos
			}
		}
	}
}

// Unwrapped returns the activity that a contract file has put labels around, in
// a sequence with no element. Any other activity is returned as it is.
func (c *Contract) Unwrapped(a ast.Activity) ast.Activity {
	if sequence, ok := a.(*ast.Sequence); ok && sequence.Element == "" {
		for _, inner := range sequence.Activities {
			if c.Labels[inner] == nil {
				return inner
			}
		}
	}
	return a
}
